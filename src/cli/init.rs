//! `ogbuild init`: writes a commented config, and copies a built-in theme out for editing.

use std::process::ExitCode;

use ogbuild::{Overrides, Report, Started};

use super::terminal::Terminal;

pub fn run(overrides: &Overrides, terminal: &Terminal) -> ExitCode {
    let theme = overrides.theme.as_deref();
    match ogbuild::init(overrides) {
        Ok(started) => {
            terminal.print_report(&Report::default(), &summary(started, theme));
            ExitCode::SUCCESS
        }
        Err(error) => terminal.refuse(&[error]),
    }
}

fn summary(started: Started, theme: Option<&str>) -> String {
    let mut lines = Vec::new();
    for path in &started.written {
        lines.push(format!("Wrote {}", path.display()));
    }
    for path in &started.kept {
        lines.push(format!("Kept {}, which was there already", path.display()));
    }
    // A config that was there already has not been told about the theme.
    if let Some(theme) = theme
        && !started.kept.is_empty()
    {
        lines.push(format!(
            "To use the theme, put theme = \"{theme}\" at the top of the config"
        ));
    }
    lines.extend(started.advice);
    lines.join("\n")
}
