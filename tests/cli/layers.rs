//! The source's modules import only downward, as `docs/architecture.md` describes.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use walkdir::WalkDir;

/// From the bottom up. A module may import only those before it, so there can be no cycle.
const LAYERS: [(&str, &[&str]); 7] = [
    (
        "Ground",
        &[
            "paths",
            "hashed",
            "gps",
            "net",
            "fonts",
            "text",
            "url",
            "diagnostic",
            "input",
            "data",
            "page",
            "compress",
            "html",
            "output",
            "cache",
        ],
    ),
    ("Other tools", &["generator"]),
    ("Settings", &["config", "deployment", "assets", "theme"]),
    ("Sources", &["content", "built"]),
    (
        "Products",
        &["browser", "site", "card", "check", "fontsource"],
    ),
    ("Pipeline", &["pipeline"]),
    ("Fronts", &["preview", "service", "fuzzing", "cli"]),
];

/// Imports that would go downward, but that would tie together what must stay apart.
const FORBIDDEN: [(&str, &[&str]); 3] = [
    // These two know nothing of where a page came from.
    ("site", &["content", "built"]),
    ("card", &["content", "built"]),
    ("built", &["content"]),
];

fn modules() -> Vec<&'static str> {
    LAYERS
        .iter()
        .flat_map(|(_, modules)| *modules)
        .copied()
        .collect()
}

fn may_import(module: &str, imported: &str) -> bool {
    let modules = modules();
    let position = |name: &str| modules.iter().position(|known| *known == name);
    let is_forbidden = FORBIDDEN
        .iter()
        .any(|(from, to)| *from == module && to.contains(&imported));
    // `crate::Config` and `crate::{…}` name no module, and could hide an import from anywhere.
    position(imported).is_some() && position(imported) <= position(module) && !is_forbidden
}

/// What follows each path to the crate's root in a file that is `depth` modules below it.
fn imports(source: &str, depth: usize) -> BTreeSet<&str> {
    // In a file's unit tests, `super` is the file itself.
    let outside_tests = source.split("\nmod tests {").next().unwrap();
    let by_crate = source.split("crate::").skip(1);
    let up_to_root = "super::".repeat(depth);
    let by_super: Vec<&str> = outside_tests.split(&up_to_root).skip(1).collect();
    by_crate
        .chain(by_super)
        .map(|rest| {
            rest.split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
                .unwrap()
        })
        .collect()
}

#[test]
fn every_module_imports_only_those_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = BTreeSet::new();
    let mut violations = Vec::new();
    for entry in WalkDir::new(&root) {
        let file = entry.unwrap().into_path();
        let name = file.strip_prefix(&root).unwrap().to_str().unwrap();
        let Some(stem) = name
            .strip_suffix(".rs")
            .filter(|stem| !["lib", "main"].contains(stem))
        else {
            continue;
        };
        let path: Vec<&str> = stem
            .split(['/', '\\'])
            .filter(|part| *part != "mod")
            .collect();
        found.insert(path[0].to_owned());
        for imported in imports(&fs::read_to_string(&file).unwrap(), path.len()) {
            if !may_import(path[0], imported) {
                violations.push(format!("src/{name} imports crate::{imported}"));
            }
        }
    }
    assert_eq!(found, modules().into_iter().map(String::from).collect());
    assert!(violations.is_empty(), "{violations:#?}");
}

#[test]
fn upward_and_disguised_imports_are_caught() {
    let source = "use crate::site::Site;\nuse super::super::card;\nuse crate::{Config, input};";
    let imported = imports(source, 2);
    assert_eq!(imported, BTreeSet::from(["", "card", "site"]));
    assert!(!imported.iter().any(|name| may_import("config", name)));
    assert!(may_import("config", "page"));
    assert!(!may_import("card", "content"));
}

#[test]
fn the_architecture_page_lists_the_same_layers() {
    let page = include_str!("../../docs/architecture.md");
    for (layer, modules) in LAYERS {
        let row = page
            .lines()
            .find(|line| line.starts_with(&format!("| {layer} |")));
        let cell = row.unwrap().split('|').nth(2).unwrap();
        let listed: BTreeSet<&str> = cell.split('`').skip(1).step_by(2).collect();
        assert_eq!(listed, modules.iter().copied().collect(), "{layer}");
    }
}
