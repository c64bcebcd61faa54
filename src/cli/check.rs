//! `ogbuild check`: audits a built site.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use ogbuild::{Config, Diagnostic};

use super::terminal::{Terminal, count, say};

#[derive(Args)]
pub struct CheckArgs {
    /// The built site [default: the output folder]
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
    let folder = args.folder.as_deref().unwrap_or(config.out());
    match (ogbuild::check(config, folder), args.format) {
        (Ok(report), Format::Json) => {
            say(&serde_json::json!({ "version": 1, "pages": report.pages, "findings": report.diagnostics }).to_string());
            terminal.status(&report)
        }
        (Ok(report), Format::Github) => {
            terminal
                .shown(&report)
                .iter()
                .for_each(|finding| say(&annotation(finding)));
            terminal.status(&report)
        }
        (outcome, _) => terminal.conclude(outcome, |report| {
            format!(
                "Checked {} in {}",
                count(report.pages, "page"),
                folder.display()
            )
        }),
    }
}

fn annotation(finding: &Diagnostic) -> String {
    let data = |text: &str| {
        text.replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A")
    };
    let property = |name: &str, text: &str| {
        format!(
            "{name}={}",
            data(text).replace(':', "%3A").replace(',', "%2C")
        )
    };
    let properties = [
        finding
            .file
            .as_ref()
            .map(|file| property("file", &file.to_string_lossy())),
        finding.line.map(|line| format!("line={line}")),
        finding.rule.map(|rule| property("title", rule)),
    ];
    let level = if finding.is_error() {
        "error"
    } else {
        "warning"
    };
    let help = finding
        .help
        .as_ref()
        .map(|help| format!("\nhelp: {help}"))
        .unwrap_or_default();
    format!(
        "::{level} {}::{}",
        properties
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(","),
        data(&format!("{}{help}", finding.message))
    )
}
