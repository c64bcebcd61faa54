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

pub fn run(site: Overrides, args: &PreviewArgs, terminal: &Terminal) -> ExitCode {
    let error = match Preview::bind(site, args.port) {
        Ok(preview) => {
            say(&format!(
                "Previewing at {} (Ctrl+C stops it)",
                preview.url()
            ));
            preview.run()
        }
        Err(error) => error,
    };
    terminal.refuse(&[error])
}
