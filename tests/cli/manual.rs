//! The docs against the binary, and the commands that describe it: `schema`, `completions` and `init`.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::site::{Site, assert_holds, assert_lacks};

const REFERENCE: &str = include_str!("../../docs/reference.md");

/// The README and each page of the docs, by path.
fn pages() -> Vec<(std::path::PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = root
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    paths
        .filter_map(|path| Some((path.clone(), std::fs::read_to_string(path).ok()?)))
        .collect()
}

#[test]
fn every_config_example_loads() {
    let site = Site::new(&[("fonts/a.txt", "")]);
    let pages = pages();
    let examples = Vec::from_iter(
        pages
            .iter()
            .flat_map(|(_, text)| text.split("```toml\n").skip(1))
            .map(|rest| rest.split("```").next().unwrap()),
    );
    assert!(examples.len() > 10);
    for example in examples {
        site.write("ogbuild.toml", example);
        site.run(&["check", "nowhere"])
            .exits(2, &["there is no built site at nowhere"]);
    }
}

#[test]
fn every_link_in_the_docs_leads_somewhere() {
    let anchor = |heading: &str| {
        heading
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (path, text) in pages() {
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.contains("://"))
        {
            let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            let text = std::fs::read_to_string(&target).unwrap_or_default();
            let mut headings = text.lines().filter_map(|line| {
                line.strip_prefix('#')?
                    .trim_start_matches('#')
                    .strip_prefix(' ')
            });
            assert!(
                target.exists()
                    && (fragment.is_empty() || headings.any(|it| anchor(it) == fragment)),
                "{link} in {}",
                path.display()
            );
        }
    }
}

#[test]
fn every_flag_and_variable_is_in_the_reference() {
    let site = Site::new(&[]);
    for command in ["", "card", "preview", "check", "init"] {
        let help = site
            .run(&Vec::from_iter(
                [command, "--help"].into_iter().filter(|it| !it.is_empty()),
            ))
            .stdout;
        let words = help.split([' ', '\n', '=', ',', ';']).filter(|word| {
            word.starts_with("--") || word.starts_with("OGBUILD_") && !word.contains('*')
        });
        assert_holds(REFERENCE, &Vec::from_iter(words));
    }
}

fn keys(schema: &Value, path: &str, found: &mut BTreeSet<String>) {
    let properties = schema["properties"].as_object().into_iter().flatten();
    for (name, inner) in properties {
        let path = format!("{path}.{name}");
        found.extend(inner["properties"].is_null().then(|| path[1..].to_owned()));
        keys(inner, &path, found);
    }
    let inner = [&schema["items"], &schema["additionalProperties"]]
        .into_iter()
        .chain(schema["anyOf"].as_array().into_iter().flatten());
    inner
        .filter(|it| it.is_object())
        .for_each(|it| keys(it, path, found));
}

#[test]
fn every_key_of_the_schema_is_in_the_reference() {
    let mut all = BTreeSet::new();
    keys(
        &serde_json::from_str(&Site::new(&[]).run(&["schema"]).stdout).unwrap(),
        "",
        &mut all,
    );
    assert!(
        all.len() > 100 && all.contains("languages.tagline") && all.contains("sections.image.zoom")
    );
    for key in all.iter().map(|key| {
        key.replace("sections.image.", "image.")
            .replace("sections.", "sections.FOLDER.")
    }) {
        // The keys of a table in a list are named in that list's row.
        let in_row = |(table, name): (&str, &str)| {
            REFERENCE.lines().any(|row| {
                row.starts_with(&format!("| `{table}`")) && row.contains(&format!("`{name}`"))
            })
        };
        let is_named = ["`", "."]
            .iter()
            .any(|end| REFERENCE.contains(&format!("`{key}{end}")));
        assert!(
            is_named || key.rsplit_once('.').is_some_and(in_row),
            "{key}"
        );
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_holds(
            &Site::new(&[])
                .run(&["completions", shell])
                .exits(0, &[])
                .stdout,
            &["cards-only", "preview"],
        );
    }
}

#[test]
fn init_gives_the_line_for_the_generator_in_the_folder() {
    for (file, text, line) in [
        (
            "astro.config.mjs",
            "// outDir: 'old'\nexport default {}",
            "\"postbuild\": \"ogbuild --site dist\"",
        ),
        (
            "astro.config.ts",
            "export default { outDir: './www/' }",
            "\"postbuild\": \"ogbuild --site www\"",
        ),
        (
            "next.config.js",
            "module.exports = {}",
            "ogbuild --site out\"\n\nNext writes HTML files only with",
        ),
        (
            ".eleventy.js",
            "return { dir: { output: \"built\" } }",
            "\"postbuild\": \"ogbuild --site built\"",
        ),
        (
            "config.toml",
            "baseURL = '/'\npublishDir = 'docs'",
            "hugo && ogbuild --site docs",
        ),
        (
            "config.toml",
            "base_url = '/'",
            "zola build && ogbuild --site public",
        ),
        (
            "_config.yml",
            "title: Notes",
            "jekyll build && ogbuild --site _site",
        ),
        (
            "mkdocs.yml",
            "site_dir: web",
            "mkdocs build && ogbuild --site web",
        ),
    ] {
        assert_holds(
            &Site::new(&[(file, text)])
                .run(&["init"])
                .exits(0, &[])
                .stdout,
            &[line],
        );
    }
    assert_lacks(
        &Site::new(&[("config.toml", "")])
            .run(&["init"])
            .exits(0, &[])
            .stdout,
        &["--site"],
    );
}
