//! Shows progress, diagnostics and the summary, and picks the exit status.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering};

use clap::Args;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use ogbuild::{Diagnostic, Progress, Report};

const CONTENT_FAULT: u8 = 1;
const USAGE_FAULT: u8 = 2;
/// Without a terminal, a line is printed for every so many pages.
const PAGES_A_LINE: u64 = 1000;

#[derive(Args)]
pub struct Terminal {
    /// Fail on warnings too
    #[arg(long, global = true, env = "OGBUILD_STRICT")]
    strict: bool,
    /// Print only warnings and errors
    #[arg(short, long, global = true, env = "OGBUILD_QUIET")]
    quiet: bool,
    /// List every warning, instead of counting those that are alike
    #[arg(short, long, global = true, env = "OGBUILD_VERBOSE")]
    verbose: bool,
}

impl Terminal {
    pub fn progress(&self) -> impl Progress {
        let has_bar = !self.quiet && io::stderr().is_terminal() && !super::is_ci();
        let target = if has_bar {
            ProgressDrawTarget::stderr()
        } else {
            ProgressDrawTarget::hidden()
        };
        let style = ProgressStyle::with_template("Building {wide_bar} {pos}/{len}")
            .expect("the template is valid");
        let bar = ProgressBar::with_draw_target(None, target)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        Meter {
            bar,
            prints_lines: !self.quiet && !has_bar,
            done: AtomicU64::new(0),
        }
    }

    /// Reports faults in the command or the config.
    pub fn refuse(&self, errors: &[Diagnostic]) -> ExitCode {
        show(errors);
        ExitCode::from(USAGE_FAULT)
    }

    pub fn conclude(
        &self,
        outcome: Result<Report, Diagnostic>,
        summary: impl Fn(&Report) -> String,
    ) -> ExitCode {
        let report = match outcome {
            Ok(report) => report,
            Err(error) => return self.refuse(&[error]),
        };
        report
            .notes
            .iter()
            .filter(|_| !self.quiet)
            .for_each(|note| say(note));
        show(&self.shown(&report));
        let errors = report
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .count();
        let warnings = report.diagnostics.len() - errors;
        let fails_strictly = self.strict && warnings > 0;
        if !self.quiet {
            let tally = [(errors, "error"), (warnings, "warning")]
                .into_iter()
                .filter(|(number, _)| *number > 0);
            let tally: String = tally
                .map(|(number, noun)| format!("; {}", count(number, noun)))
                .collect();
            say(&format!(
                "{}{tally}{}",
                summary(&report),
                if fails_strictly {
                    ", which --strict refuses"
                } else {
                    ""
                }
            ));
        }
        self.status(&report)
    }

    pub fn shown(&self, report: &Report) -> Vec<Diagnostic> {
        if self.verbose {
            report.diagnostics.clone()
        } else {
            Diagnostic::grouped(&report.diagnostics)
        }
    }

    pub fn status(&self, report: &Report) -> ExitCode {
        let fails = report
            .diagnostics
            .iter()
            .any(|diagnostic| self.strict || diagnostic.is_error());
        if fails {
            ExitCode::from(CONTENT_FAULT)
        } else {
            ExitCode::SUCCESS
        }
    }
}

struct Meter {
    bar: ProgressBar,
    prints_lines: bool,
    done: AtomicU64,
}

impl Progress for Meter {
    fn start(&self, pages: usize) {
        self.bar.set_length(pages as u64);
        if self.prints_lines {
            say(&format!("Drawing {}", count(pages, "card")));
        }
    }

    fn page_done(&self) {
        self.bar.inc(1);
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        if self.prints_lines && done.is_multiple_of(PAGES_A_LINE) {
            say(&format!("{done} of {}", self.bar.length().unwrap_or(done)));
        }
    }
}

pub fn crashed(cause: &(dyn std::any::Any + Send)) -> ExitCode {
    let cause = cause
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(cause.downcast_ref::<&str>().copied());
    let help = "this is a bug; please report it, with what RUST_BACKTRACE=1 prints";
    let _ = writeln!(
        io::stderr(),
        "error: ogbuild crashed: {}\nhelp: {help}",
        cause.unwrap_or("no reason given")
    );
    ExitCode::from(CONTENT_FAULT)
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

// A closed pipe, as in `ogbuild | head`, is no reason to stop a build, so these ignore failure.

pub fn say(line: &str) {
    let _ = writeln!(io::stdout(), "{line}");
}

fn show(diagnostics: &[Diagnostic]) {
    let mut stderr = io::BufWriter::new(io::stderr().lock());
    for diagnostic in diagnostics {
        let _ = writeln!(stderr, "{diagnostic}\n");
    }
}
