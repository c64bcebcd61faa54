//! Runs the real binary on small sites. One crate, so that the tests link once.

mod bodies;
mod caching;
mod cards;
mod check;
mod config;
mod covers;
mod data;
mod feeds;
mod frontmatter;
mod hosting;
mod hubs;
mod icons;
mod languages;
mod metadata;
mod ownership;
mod pages;
mod picture;
mod postbuild;
mod reference;
mod remote;
mod rendering;
mod site;
mod themes;
mod urls;
