//! Recognises the site generator in a folder, and says how to run ogbuild after it.

use std::path::Path;

use crate::diagnostic::Diagnostics;
use crate::input;

struct Generator {
    name: &'static str,
    /// How its config's name starts, and a word in it where others use that name too.
    configs: &'static [&'static str],
    word: &'static str,
    /// The setting that moves its output, and the usual folder.
    key: &'static str,
    out: &'static str,
    /// Empty where npm runs it.
    command: &'static str,
}

const fn by_npm(
    name: &'static str,
    configs: &'static [&'static str],
    key: &'static str,
    out: &'static str,
) -> Generator {
    Generator {
        name,
        configs,
        word: "",
        key,
        out,
        command: "",
    }
}

const GENERATORS: [Generator; 13] = [
    by_npm("Astro", &["astro.config."], "outDir", "dist"),
    by_npm("Next.js", &["next.config."], "distDir", "out"),
    by_npm(
        "Eleventy",
        &["eleventy.config.", ".eleventy."],
        "output",
        "_site",
    ),
    by_npm("Docusaurus", &["docusaurus.config."], "", "build"),
    by_npm("Gatsby", &["gatsby-config."], "", "public"),
    by_npm("SvelteKit", &["svelte.config."], "pages", "build"),
    Generator {
        command: "hugo",
        ..by_npm(
            "Hugo",
            &["hugo.toml", "hugo.yaml", "hugo.json"],
            "publishDir",
            "public",
        )
    },
    Generator {
        command: "hugo",
        word: "baseurl",
        ..by_npm(
            "Hugo",
            &["config.toml", "config.yaml"],
            "publishDir",
            "public",
        )
    },
    Generator {
        command: "zola build",
        word: "base_url",
        ..by_npm(
            "Zola",
            &["config.toml", "zola.toml"],
            "output_dir",
            "public",
        )
    },
    Generator {
        word: "public_dir",
        ..by_npm("Hexo", &["_config.yml"], "public_dir", "public")
    },
    Generator {
        command: "jekyll build",
        ..by_npm(
            "Jekyll",
            &["_config.yml", "_config.yaml"],
            "destination",
            "_site",
        )
    },
    Generator {
        command: "mkdocs build",
        ..by_npm("MkDocs", &["mkdocs.y"], "site_dir", "site")
    },
    Generator {
        command: "sphinx-build . _build/html",
        ..by_npm("Sphinx", &["conf.py"], "", "_build/html")
    },
];

/// Lines for the user. The config is only searched, never run, so a computed folder is taken to be the usual one.
pub fn advice(root: &Path) -> Option<String> {
    let mut names = Vec::from_iter(
        Path::new(".")
            .join(root)
            .read_dir()
            .ok()?
            .flatten()
            .filter_map(|it| it.file_name().into_string().ok()),
    );
    names.sort();
    let (generator, config) = GENERATORS.iter().find_map(|generator| {
        let named = names.iter().filter(|name| {
            generator
                .configs
                .iter()
                .any(|start| name.starts_with(start))
        });
        let mut texts = named
            .filter_map(|name| input::read_text(&root.join(name), &Diagnostics::default()).ok());
        Some((
            generator,
            texts.find(|text| text.to_lowercase().contains(generator.word))?,
        ))
    })?;
    let line = format!(
        "ogbuild --site {}",
        setting(&config, generator.key).unwrap_or(generator.out)
    );
    let mut advice = match generator.command {
        "" => {
            format!(
                "Found {}. Add this to \"scripts\" in package.json:\n\n  \"postbuild\": \"{line}\"",
                generator.name
            )
        }
        command => format!(
            "Found {}. Build the site with:\n\n  {command} && {line}",
            generator.name
        ),
    };
    if generator.name == "Next.js" && setting(&config, "output") != Some("export") {
        advice += "\n\nNext writes HTML files only with `output: \"export\"` in its config.";
    }
    Some(advice)
}

/// The plain word or path after `key:` or `key =`, outside comments.
fn setting<'a>(config: &'a str, key: &str) -> Option<&'a str> {
    let mut lines = config
        .lines()
        .filter(|line| !key.is_empty() && !line.trim_start().starts_with(['#', '/', '*']));
    lines.find_map(|line| {
        let (before, rest) = line
            .split_once(key)
            .filter(|(before, _)| !before.ends_with(char::is_alphanumeric))?;
        let rest = rest
            .trim_start_matches(['"', '\'', ' '])
            .strip_prefix([':', '='])?
            .trim();
        let quoted = rest
            .strip_prefix(['"', '\''])
            .and_then(|rest| rest.split(['"', '\'']).next());
        let value = quoted
            .or(Some(rest).filter(|_| before.is_empty()))?
            .trim_start_matches("./")
            .trim_end_matches('/');
        Some(value).filter(|it| {
            !it.is_empty()
                && it
                    .chars()
                    .all(|c| c.is_alphanumeric() || "._-/".contains(c))
        })
    })
}
