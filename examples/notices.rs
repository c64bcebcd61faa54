//! Prints THIRD-PARTY-NOTICES.md from the licence files of all that the binary links: `cargo run --example notices`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use walkdir::WalkDir;

const TARGETS: [&str; 3] = [
    "x86_64-unknown-linux-gnu",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
];
const OPENING: &str = "# Third-party notices

The ogbuild binary includes the works below. Where one offers a choice of licences, one is given here. The source of each
crate, including those under the MPL, is on crates.io. `cargo run --example notices` prints this file.

- The fonts are Inter, by the Inter Project Authors, and Libertinus Serif, by the Libertinus Project Authors (both SIL Open
  Font License 1.1), and DejaVu Sans Mono (Bitstream Vera licence).
- The emoji are Twemoji, by Twitter, Inc. and other contributors, under
  [CC BY 4.0](https://creativecommons.org/licenses/by/4.0/).
- This software is based in part on the work of the Independent JPEG Group.
";

/// By a licence's words: its text, the works under it, and their copyright lines.
type Licences = BTreeMap<String, (String, BTreeSet<String>, BTreeSet<String>)>;

fn cargo(args: &[&str]) -> String {
    let output = Command::new(env!("CARGO"))
        .args(args)
        .arg("--locked")
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output();
    let output = output.expect("cargo runs");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn add(licences: &mut Licences, work: &str, text: &str) {
    let names_holder = |line: &&str| {
        ["Copyright (", "Copyright ©", "Copyright 1", "Copyright 2"]
            .iter()
            .any(|it| line.trim_start().starts_with(it))
    };
    let (holders, terms): (Vec<&str>, Vec<&str>) =
        text.lines().map(str::trim_end).partition(names_holder);
    let terms = terms.join("\n");
    let words = terms
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
        .replace("themitlicensemit", "")
        .replace("mitlicense", "");
    let (_, works, lines) = licences.entry(words).or_insert_with(|| {
        (
            terms.trim_matches('\n').to_owned(),
            BTreeSet::new(),
            BTreeSet::new(),
        )
    });
    works.insert(work.to_owned());
    lines.extend(holders.iter().map(|line| line.trim().to_owned()));
}

/// Crates that wrap a C library keep its licence in a folder.
fn licence_texts(folder: &Path, expression: &str) -> Vec<String> {
    let files = WalkDir::new(folder)
        .max_depth(2)
        .sort_by_file_name()
        .into_iter()
        .flatten()
        .filter(|it| it.file_type().is_file());
    let named = files.map(|file| {
        (
            file.file_name().to_string_lossy().to_uppercase(),
            file.into_path(),
        )
    });
    let is_licence = |name: &str| {
        ["LICEN", "COPYING", "NOTICE", "PATENTS"]
            .iter()
            .any(|start| name.starts_with(start))
            && !name.ends_with(".RS")
    };
    let mut found = Vec::from_iter(named.filter(|(name, _)| is_licence(name)));
    if !expression.contains(" AND ") && found.iter().any(|(name, _)| name.contains("MIT")) {
        found.retain(|(name, _)| !name.contains("APACHE") && !name.contains("ZLIB"));
    }
    found
        .into_iter()
        .filter_map(|(_, path)| std::fs::read_to_string(path).ok())
        .collect()
}

fn main() {
    let tree = |target| {
        cargo(&[
            "tree",
            "--edges=normal,no-proc-macro",
            "--prefix=none",
            "--target",
            target,
        ])
    };
    let linked = TARGETS.map(tree).concat();
    let linked: BTreeSet<String> = linked
        .lines()
        .map(|line| Vec::from_iter(line.split(' ').take(2)).join(" "))
        .collect();
    let metadata: Value = serde_json::from_str(&cargo(&["metadata", "--format-version=1"]))
        .expect("cargo prints JSON");
    let (mut licences, mut bare) = (Licences::new(), BTreeSet::new());
    for package in metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|package| !package["source"].is_null())
    {
        let [name, version, manifest, expression] = ["name", "version", "manifest_path", "license"]
            .map(|key| package[key].as_str().unwrap_or(""));
        if linked.contains(&format!("{name} v{version}")) {
            let texts = licence_texts(
                Path::new(manifest)
                    .parent()
                    .expect("a manifest is in a folder"),
                expression,
            );
            texts.iter().for_each(|text| add(&mut licences, name, text));
            bare.extend(texts.is_empty().then(|| format!("- {name}: {expression}")));
        }
    }
    for grammar in two_face::acknowledgement::listing().for_syntaxes() {
        let name = grammar
            .rel_path
            .parent()
            .and_then(Path::file_name)
            .unwrap_or_default();
        add(
            &mut licences,
            &format!("the {} grammar", name.display()),
            &grammar.text,
        );
    }

    println!(
        "{OPENING}\nThese crates name their licence and ship no text of it:\n\n{}",
        Vec::from_iter(bare).join("\n")
    );
    let mut licences = Vec::from_iter(licences.into_values());
    licences.sort_by(|a, b| (&a.1, &a.0).cmp(&(&b.1, &b.0)));
    for (terms, works, holders) in licences {
        let holders = String::from_iter(holders.iter().map(|line| format!("{line}\n")));
        println!(
            "\n---\n\n{}\n\n````text\n{holders}\n{terms}\n````",
            Vec::from_iter(works).join(", ")
        );
    }
}
