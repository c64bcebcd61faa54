//! Writes the files that hosts read, and warns of what a host would refuse or ignore.

use std::path::PathBuf;

use super::Loaded;
use crate::output::{Origin, Output, Sink, WriteError};
use crate::site::host_files::{self, HEADERS, NO_JEKYLL, REDIRECTS};
use crate::site::limits::Footprint;
use crate::{Config, Diagnostic, input};

/// The files that are merged rather than copied from a static folder.
pub const MERGED: [&str; 2] = [HEADERS, REDIRECTS];

/// `source` finds the user's version of a merged file in their static folder.
pub fn finish(
    config: &Config,
    loaded: &Loaded,
    source: &dyn Fn(&str) -> Option<PathBuf>,
    output: &Output,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let (site, mut texts) = (&loaded.site, [String::new(), String::new()]);
    if config.host_files {
        let rooted = |path: &str| {
            if path.starts_with('/') {
                site.url.rooted(path)
            } else {
                path.to_owned()
            }
        };
        let rules: Vec<_> = config
            .redirects
            .iter()
            .chain(&loaded.rules)
            .map(|rule| (rooted(&rule.from), rooted(&rule.to)))
            .collect();
        let mergers: [&dyn Fn(&str) -> String; 2] = [
            &|theirs| host_files::headers(theirs, &site.url),
            &|theirs| host_files::redirects(theirs, &rules),
        ];
        for ((name, merge), text) in MERGED.into_iter().zip(mergers).zip(&mut texts) {
            match merge_file(name, source(name), merge, output) {
                Ok(merged) => *text = merged,
                Err(error) => diagnostics.push(error),
            }
        }
        // Whatever the user's own holds, it does the same job.
        if let Err(WriteError::Failed(error)) =
            source(NO_JEKYLL).map_or_else(|| output.write(NO_JEKYLL, b"", Origin::SITE), |_| Ok(0))
        {
            diagnostics.push(*error);
        }
    }
    let footprint = Footprint {
        usage: output.take_usage(),
        headers: &texts[0],
        redirects: &texts[1],
    };
    diagnostics.extend(footprint.warnings(site.host));
    if site.url.rooted("") != "/" && config.warns_of_base_path {
        let warning = Diagnostic::warning(format!(
            "crawlers read robots.txt only at a host's root, not under {}",
            site.url.rooted("")
        ));
        diagnostics.push(
            warning
                .help("put its lines in the root's robots.txt; `warn_base_path = false` under [robots] silences this"),
        );
    }
}

/// A version that is already in the output, and is not ours, is edited where it is.
fn merge_file(
    name: &str,
    source: Option<PathBuf>,
    merge: &dyn Fn(&str) -> String,
    output: &Output,
) -> Result<String, Diagnostic> {
    let in_place = Some(output.path(name))
        .filter(|path| source.is_none() && path.exists() && !output.earlier().owns(name));
    let old = match (&source, &in_place) {
        (Some(path), _) => input::read_text(path, &mut Vec::new())?,
        (_, Some(path)) => {
            std::fs::read_to_string(path).map_err(|cause| input::unreadable(path, &cause))?
        }
        _ => String::new(),
    };
    let merged = merge(&host_files::without_ours(&old));
    match in_place {
        Some(_) if merged != old => output.edit(name, merged.as_bytes())?,
        None if !merged.is_empty() => {
            output.write(name, merged.as_bytes(), Origin::SITE)?;
        }
        _ => {}
    }
    Ok(merged)
}
