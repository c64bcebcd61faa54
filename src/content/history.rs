//! Dates posts by their latest commits.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use crate::Diagnostic;
use crate::page::{Page, PageDate};

/// The error is a warning: the pages then keep the dates that they state.
pub fn date_pages(folder: &Path, pages: &mut [Page]) -> Result<(), Diagnostic> {
    let refuse = |why: &str, help: &str| {
        Diagnostic::warning(format!("`lastmod` is not taken from git, because {why}"))
            .in_file(folder)
            .help(help)
    };
    let git = |args: &[&str]| {
        let output = Command::new("git")
            .args(args)
            .current_dir(folder)
            .output()
            .ok()
            .filter(|it| it.status.success());
        let unknown = || {
            refuse(
                "git gives no history here",
                "install git and commit the posts, or remove `git` under [sitemap]",
            )
        };
        output
            .map(|it| String::from_utf8_lossy(&it.stdout).into_owned())
            .ok_or_else(unknown)
    };
    if git(&["rev-parse", "--is-shallow-repository"])?.trim() != "false" {
        let help = "fetch the whole history, with `git fetch --unshallow` or `fetch-depth: 0`";
        return Err(refuse(
            "a shallow clone gives every old file the same date",
            help,
        ));
    }
    let log = git(&[
        "log",
        "--no-show-signature",
        "--format=%x01%cI",
        "--name-only",
        "--no-renames",
        "--relative",
        "-z",
        "--",
        ".",
    ])?;
    let (mut latest, mut date) = (HashMap::new(), None);
    for field in log.split('\0').map(|field| field.trim_start_matches('\n')) {
        match field.strip_prefix('\u{1}') {
            Some(text) => date = PageDate::parse(text).ok(),
            None => _ = latest.entry(field).or_insert(date),
        }
    }
    pages
        .iter_mut()
        .for_each(|page| page.committed = latest.get(page.source_name()).copied().flatten());
    Ok(())
}
