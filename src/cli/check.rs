//! `ogbuild check`: audits a built site.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use ogbuild::{Config, Diagnostic, Report};

use super::terminal::{Terminal, count, say};

/// The version of the shape that `--format json` prints.
const JSON_VERSION: u32 = 1;

#[derive(Args)]
pub struct CheckArgs {
    /// The built site [default: the output folder, or the one that another tool built]
    folder: Option<PathBuf>,
    /// How to print the findings
    #[arg(long, env = "OGBUILD_FORMAT", default_value = "human")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Human,
    Json,
    /// Workflow commands, which GitHub Actions shows as annotations
    Github,
}

pub fn run(config: &Config, args: &CheckArgs, terminal: &Terminal) -> ExitCode {
    let checked = folder_to_check(config, args)
        .and_then(|folder| Ok((ogbuild::check(config, &folder)?, folder)));
    let (mut report, folder) = match checked {
        Ok(checked) => checked,
        Err(error) => return terminal.refuse(&[error]),
    };
    match args.format {
        Format::Human => {
            report.sort_by_urgency();
            terminal.print_report(&report, &summary(&report, &folder));
        }
        Format::Json => say(&json(&report)),
        Format::Github => {
            report.sort_by_urgency();
            for finding in terminal.diagnostics_to_show(&report) {
                say(&annotation(&finding));
            }
        }
    }
    terminal.status(&report)
}

fn folder_to_check(config: &Config, args: &CheckArgs) -> Result<PathBuf, Diagnostic> {
    let found = match &args.folder {
        Some(named) => Some(named.clone()),
        None if config.out().exists() => None,
        None => config.find_built_site()?,
    };
    Ok(found.unwrap_or_else(|| config.out().to_owned()))
}

fn summary(report: &Report, folder: &Path) -> String {
    let pages = count(report.pages, "page");
    let checked = format!("Checked {pages} in {}", folder.display());
    match report.broken_previews() {
        0 => checked,
        broken => format!("{checked}, {broken} with a broken preview"),
    }
}

fn json(report: &Report) -> String {
    let json = serde_json::json!({
        "version": JSON_VERSION,
        "pages": report.pages,
        "findings": report.diagnostics,
    });
    json.to_string()
}

/// A GitHub Actions workflow command, such as `::error file=a.html,line=3::message`.
fn annotation(finding: &Diagnostic) -> String {
    let level = if finding.is_error() {
        "error"
    } else {
        "warning"
    };
    let mut properties = Vec::new();
    if let Some(file) = &finding.file {
        properties.push(format!("file={}", escape_property(&file.to_string_lossy())));
    }
    if let Some(line) = finding.line {
        properties.push(format!("line={line}"));
    }
    if let Some(rule) = finding.rule {
        properties.push(format!("title={}", escape_property(rule)));
    }
    let mut message = finding.message.clone();
    if let Some(help) = &finding.help {
        message += &format!("\nhelp: {help}");
    }
    format!(
        "::{level} {}::{}",
        properties.join(","),
        escape_data(&message)
    )
}

fn escape_data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}
