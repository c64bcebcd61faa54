//! `ogbuild preview`: serves a gallery of the site's cards until it is stopped.

use std::process::ExitCode;

use clap::Args;
use ogbuild::{Overrides, Preview};

use super::terminal::{Terminal, say};

#[derive(Args)]
pub struct PreviewArgs {
    /// The port to listen on, on this machine only; 0 picks a free one
    #[arg(long, env = "OGBUILD_PORT", value_name = "N", default_value = "4630")]
    port: u16,
}

pub fn run(overrides: Overrides, args: &PreviewArgs, terminal: &Terminal) -> ExitCode {
    let preview = match Preview::bind(overrides, args.port) {
        Ok(preview) => preview,
        Err(error) => return terminal.refuse(&[error]),
    };
    let url = preview.url();
    say(&format!("Previewing at {url} (Ctrl+C stops it)"));
    // The server returns only if it fails.
    let error = preview.run();
    terminal.refuse(&[error])
}
