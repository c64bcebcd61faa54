//! Recognises the site generator in a folder, and says how to run ogbuild after it.

use std::path::Path;

use crate::diagnostic::Diagnostics;
use crate::input;

struct Generator {
    name: &'static str,
    /// What the name of its config file may start with.
    config_prefixes: &'static [&'static str],
    /// A word that its config must hold, in lower case, where others use that file name too.
    config_marker: Option<&'static str>,
    /// The setting that moves its output.
    output_key: Option<&'static str>,
    default_output: &'static str,
    runner: Runner,
}

/// How people start a generator's build.
enum Runner {
    Npm,
    Command(&'static str),
}

/// The first that matches is taken, so Hexo, which has a marker, comes before Jekyll.
const GENERATORS: [Generator; 13] = [
    Generator {
        name: "Astro",
        config_prefixes: &["astro.config."],
        config_marker: None,
        output_key: Some("outDir"),
        default_output: "dist",
        runner: Runner::Npm,
    },
    Generator {
        name: "Next.js",
        config_prefixes: &["next.config."],
        config_marker: None,
        output_key: Some("distDir"),
        default_output: "out",
        runner: Runner::Npm,
    },
    Generator {
        name: "Eleventy",
        config_prefixes: &["eleventy.config.", ".eleventy."],
        config_marker: None,
        output_key: Some("output"),
        default_output: "_site",
        runner: Runner::Npm,
    },
    Generator {
        name: "Docusaurus",
        config_prefixes: &["docusaurus.config."],
        config_marker: None,
        output_key: None,
        default_output: "build",
        runner: Runner::Npm,
    },
    Generator {
        name: "Gatsby",
        config_prefixes: &["gatsby-config."],
        config_marker: None,
        output_key: None,
        default_output: "public",
        runner: Runner::Npm,
    },
    Generator {
        name: "SvelteKit",
        config_prefixes: &["svelte.config."],
        config_marker: None,
        output_key: Some("pages"),
        default_output: "build",
        runner: Runner::Npm,
    },
    Generator {
        name: "Hugo",
        config_prefixes: &["hugo.toml", "hugo.yaml", "hugo.json"],
        config_marker: None,
        output_key: Some("publishDir"),
        default_output: "public",
        runner: Runner::Command("hugo"),
    },
    Generator {
        name: "Hugo",
        config_prefixes: &["config.toml", "config.yaml"],
        config_marker: Some("baseurl"),
        output_key: Some("publishDir"),
        default_output: "public",
        runner: Runner::Command("hugo"),
    },
    Generator {
        name: "Zola",
        config_prefixes: &["config.toml", "zola.toml"],
        config_marker: Some("base_url"),
        output_key: Some("output_dir"),
        default_output: "public",
        runner: Runner::Command("zola build"),
    },
    Generator {
        name: "Hexo",
        config_prefixes: &["_config.yml"],
        config_marker: Some("public_dir"),
        output_key: Some("public_dir"),
        default_output: "public",
        runner: Runner::Npm,
    },
    Generator {
        name: "Jekyll",
        config_prefixes: &["_config.yml", "_config.yaml"],
        config_marker: None,
        output_key: Some("destination"),
        default_output: "_site",
        runner: Runner::Command("jekyll build"),
    },
    Generator {
        name: "MkDocs",
        config_prefixes: &["mkdocs.y"],
        config_marker: None,
        output_key: Some("site_dir"),
        default_output: "site",
        runner: Runner::Command("mkdocs build"),
    },
    Generator {
        name: "Sphinx",
        config_prefixes: &["conf.py"],
        config_marker: None,
        output_key: None,
        default_output: "_build/html",
        runner: Runner::Command("sphinx-build . _build/html"),
    },
];

/// Lines for the user, if `root` holds the config of a generator that ogbuild knows.
pub fn advice(root: &Path) -> Option<String> {
    // `root` is empty for the working directory, which cannot be listed by that name.
    let entries = Path::new(".").join(root).read_dir().ok()?;
    let mut file_names: Vec<String> = entries
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    file_names.sort();
    GENERATORS.iter().find_map(|generator| {
        let config = generator.read_config(root, &file_names)?;
        Some(generator.advice(&config))
    })
}

impl Generator {
    /// The text of its config, if that is among the files in `root`.
    fn read_config(&self, root: &Path, file_names: &[String]) -> Option<String> {
        file_names
            .iter()
            .filter(|name| {
                self.config_prefixes
                    .iter()
                    .any(|prefix| name.starts_with(prefix))
            })
            .filter_map(|name| input::read_text(&root.join(name), &Diagnostics::default()).ok())
            .find(|text| {
                self.config_marker
                    .is_none_or(|word| text.to_lowercase().contains(word))
            })
    }

    /// The config is only searched, never run, so a computed folder is taken to be the default.
    fn advice(&self, config: &str) -> String {
        let output = self
            .output_key
            .and_then(|key| setting(config, key))
            .unwrap_or(self.default_output);
        let ogbuild = format!("ogbuild --site {output}");
        let instruction = match self.runner {
            Runner::Npm => {
                let script = format!("\"postbuild\": \"{ogbuild}\"");
                format!("Add this to \"scripts\" in package.json:\n\n  {script}")
            }
            Runner::Command(command) => format!("Build the site with:\n\n  {command} && {ogbuild}"),
        };
        let mut advice = format!("Found {}. {instruction}", self.name);
        if self.name == "Next.js" && setting(config, "output") != Some("export") {
            advice += "\n\nNext writes HTML files only with `output: \"export\"` in its config.";
        }
        advice
    }
}

/// The plain word or path after `key:` or `key =`, outside comments, in a config of any language.
fn setting<'a>(config: &'a str, key: &str) -> Option<&'a str> {
    config
        .lines()
        .filter(|line| !line.trim_start().starts_with(['#', '/', '*']))
        .find_map(|line| setting_in_line(line, key))
}

fn setting_in_line<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    const QUOTES: [char; 2] = ['"', '\''];

    let (before, after) = line.split_once(key)?;
    if before.ends_with(char::is_alphanumeric) {
        return None;
    }
    let written = after
        .trim_start_matches(['"', '\'', ' '])
        .strip_prefix([':', '='])?
        .trim();
    let value = match written.strip_prefix(QUOTES) {
        Some(quoted) => quoted.split(QUOTES).next()?,
        // At the top level of YAML a bare word is text. Elsewhere it may be a variable.
        None if before.is_empty() => written,
        None => return None,
    };
    let value = value.trim_start_matches("./").trim_end_matches('/');
    let is_plain = |c: char| c.is_alphanumeric() || "._-/".contains(c);
    if value.is_empty() || !value.chars().all(is_plain) {
        return None;
    }
    Some(value)
}
