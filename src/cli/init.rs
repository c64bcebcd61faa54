//! `ogbuild init`: writes a commented config, and copies a built-in theme out for editing.

use std::process::ExitCode;

use ogbuild::{Overrides, Report};

use super::terminal::Terminal;

pub fn run(site: &Overrides, terminal: &Terminal) -> ExitCode {
    let started = match ogbuild::init(
        site.config.as_deref(),
        site.theme.as_deref(),
        site.url.as_deref(),
    ) {
        Ok(started) => started,
        Err(error) => return terminal.refuse(&[error]),
    };
    let mut lines: Vec<String> = started
        .written
        .iter()
        .map(|path| format!("Wrote {}", path.display()))
        .collect();
    lines.extend(
        started
            .kept
            .iter()
            .map(|path| format!("Kept {}, which was there already", path.display())),
    );
    if let Some(theme) = site.theme.as_ref().filter(|_| !started.kept.is_empty()) {
        lines.push(format!(
            "To use the theme, put theme = \"{theme}\" at the top of the config"
        ));
    }
    lines.extend(started.advice);
    terminal.conclude(Ok(Report::default()), |_| lines.join("\n"))
}
