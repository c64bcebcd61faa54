//! `ogbuild` with no command: builds the site.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::Args;
use ogbuild::{BuildOptions, Config, Report};

use super::terminal::{Terminal, count};

const MAX_JOBS: i64 = 1024;
/// A heading in the help.
pub const SPEED: &str = "Speed";

#[derive(Args)]
#[command(next_help_heading = "What to build")]
pub struct BuildArgs {
    /// Write only the cards, for a framework that writes its own pages and tags
    #[arg(long, env = "OGBUILD_CARDS_ONLY")]
    cards_only: bool,
    /// Also build drafts and future posts
    #[arg(long, env = "OGBUILD_DRAFTS")]
    drafts: bool,
    /// Say what would change, and change nothing
    #[arg(long, env = "OGBUILD_DRY_RUN")]
    pub dry_run: bool,
    /// Write each page's URL, source, metadata and card to a JSON file
    #[arg(long, env = "OGBUILD_MANIFEST", value_name = "FILE")]
    manifest: Option<PathBuf>,
    /// How many threads to use [default: one a core]
    #[arg(long, env = "OGBUILD_JOBS", value_name = "N", help_heading = SPEED)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MAX_JOBS))]
    jobs: Option<u16>,
    /// Draw every card afresh, and keep nothing for the next build
    #[arg(long, global = true, env = "OGBUILD_NO_CACHE", help_heading = SPEED)]
    no_cache: bool,
}

pub fn run(config: &Config, args: &BuildArgs, terminal: &Terminal) -> ExitCode {
    let started = Instant::now();
    let options = BuildOptions {
        cards_only: args.cards_only,
        drafts: args.drafts,
        no_cache: args.no_cache,
        dry_run: args.dry_run,
        require_url: super::is_ci(),
        manifest: args.manifest.clone(),
        jobs: args.jobs.and_then(|jobs| NonZeroUsize::new(jobs.into())),
    };
    let outcome = ogbuild::build(config, &options, &terminal.progress());
    terminal.conclude(outcome, |report| {
        let verb = if args.dry_run { "Would build" } else { "Built" };
        let mut built = count(report.cards, "card");
        if !args.cards_only {
            built = format!("{} and {built}", count(report.pages, "page"));
        }
        let out = config.out().display();
        let seconds = started.elapsed().as_secs_f32();
        format!(
            "{verb} {built} in {out} in {seconds:.2} s: {}",
            details(report)
        )
    })
}

/// The end of the summary, such as "2 drawn, 5 files written, 1 draft left out".
fn details(report: &Report) -> String {
    let mut parts = Vec::new();
    if report.drawn < report.cards {
        parts.push(format!("{} drawn", report.drawn));
    }
    parts.push(format!("{} written", count(report.written, "file")));
    if report.removed > 0 {
        parts.push(format!("{} removed", report.removed));
    }
    for (number, noun, reason) in [
        (report.drafts, "draft", ""),
        (report.scheduled, "future post", ""),
        (report.with_password, "post", " for a password"),
        (report.excluded, "excluded file", ""),
        (report.in_doubt, "post", " in doubt"),
    ] {
        if number > 0 {
            parts.push(format!("{} left out{reason}", count(number, noun)));
        }
    }
    parts.join(", ")
}
