//! Turns a folder of Markdown into pages, social cards, a sitemap and robots.txt.
//!
//! Load a [`Config`], then call [`build`] or [`draw_card`]. Nothing here prints: whatever the
//! user should hear comes back as [`Diagnostic`] values.

mod assets;
mod browser;
mod built;
mod cache;
mod card;
mod check;
mod compress;
mod config;
mod content;
mod diagnostic;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod html;
mod input;
mod lock;
mod loopback;
mod memo;
mod output;
mod page;
mod paths;
mod pipeline;
mod preview;
mod render;
mod site;
mod theme;

pub use config::{Config, Overrides};
pub use diagnostic::{Diagnostic, Report, Severity};
pub use pipeline::{BuildOptions, CardRequest, Progress, Started, build, check, draw_card, init};
pub use preview::Preview;
