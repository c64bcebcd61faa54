//! Runs the stages in order, for a whole site or for one card.

mod build;
mod complete;
mod copy;
mod generator;
mod host;
mod init;
mod load;
mod postbuild;
mod single;
mod whole;

use std::num::NonZeroUsize;

pub use self::build::{BuildOptions, build};
pub use self::init::{Started, init};
pub use self::load::{Loaded, load};
pub use self::single::{CardRequest, draw_card};
use crate::{Config, Diagnostic, Report};

/// Layout recurses once for each level of a card's HTML, in large frames.
pub const STACK_BYTES: usize = 32 * 1024 * 1024;

/// Told how a build is getting on, from any thread.
pub trait Progress: Sync {
    fn start(&self, pages: usize);
    fn page_done(&self);
}

/// Audits the built site in `folder`. An `Err` means that there is none.
pub fn check(config: &Config, folder: &std::path::Path) -> Result<Report, Diagnostic> {
    run(config, None, || crate::check::check(config, folder))
}

/// Does `work` on its own threads, and puts its diagnostics in order.
fn run(
    config: &Config,
    jobs: Option<NonZeroUsize>,
    work: impl FnOnce() -> Result<Report, Diagnostic> + Send,
) -> Result<Report, Diagnostic> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.map_or(0, NonZeroUsize::get))
        .stack_size(STACK_BYTES)
        .build();
    let pool = pool.map_err(|cause| {
        Diagnostic::error(format!("threads cannot be started: {cause}")).help("lower --jobs")
    })?;
    let mut report = pool.install(work)?;
    config.check.apply_levels(&mut report.diagnostics);
    report.diagnostics.sort();
    report.diagnostics.dedup();
    Ok(report)
}
