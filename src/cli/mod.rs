//! Parses the command line and the `OGBUILD_*` variables, and runs a command.

mod build;
mod card;
mod check;
mod init;
mod preview;
mod terminal;

use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, panic};

use clap::builder::BoolishValueParser;
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use ogbuild::{Config, Overrides};

use self::terminal::Terminal;

/// Builds a site from Markdown: a page and a social card for each post, a sitemap and robots.txt.
#[derive(Parser)]
#[command(
    version,
    after_help = "Flags beat OGBUILD_* variables, which beat ogbuild.toml."
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    site: SiteArgs,
    #[command(flatten)]
    build: build::BuildArgs,
    #[command(flatten)]
    terminal: Terminal,
}

#[derive(Subcommand)]
enum Command {
    /// Draw one card, from a post, an HTML file or a title
    Card(card::CardArgs),
    /// Serve a gallery of the cards, as each platform shows them, with live reload
    Preview(preview::PreviewArgs),
    /// Audit a built site as crawlers will see it
    Check(check::CheckArgs),
    /// Write a commented config, and give the postbuild line for the generator here; with --theme, also copy that built-in theme out for editing
    Init,
    /// Print the JSON Schema of ogbuild.toml
    Schema,
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
struct SiteArgs {
    /// The folder of posts [default: content]
    #[arg(long, global = true, env = "OGBUILD_CONTENT", value_name = "DIR")]
    content: Option<PathBuf>,
    /// The folder to write to [default: out]
    #[arg(long, env = "OGBUILD_OUT", conflicts_with = "site", value_name = "DIR")]
    out: Option<PathBuf>,
    /// Add cards and tags, in place, to the HTML that another tool built
    #[arg(long, global = true, env = "OGBUILD_SITE", value_name = "DIR")]
    site: Option<PathBuf>,
    /// Where cards are kept between builds [default: a folder that build hosts keep]
    #[arg(long, env = "OGBUILD_CACHE", value_name = "DIR")]
    cache: Option<PathBuf>,
    /// The address the site is served from, with any base path
    #[arg(long, global = true, env = "OGBUILD_URL")]
    url: Option<String>,
    /// A theme in themes/, a built-in one, or a folder [default: default]
    #[arg(long, global = true, env = "OGBUILD_THEME", value_name = "NAME|DIR")]
    theme: Option<String>,
    /// The config file [default: ogbuild.toml, if there is one]
    #[arg(long, global = true, env = "OGBUILD_CONFIG", value_name = "FILE")]
    config: Option<PathBuf>,
}

/// A panic is reported as an error: its page's where it has one, and otherwise here.
pub fn run() -> ExitCode {
    if env::var_os("RUST_BACKTRACE").is_none() {
        panic::set_hook(Box::new(|_| ()));
    }
    panic::catch_unwind(dispatch).unwrap_or_else(|cause| terminal::crashed(&*cause))
}

fn dispatch() -> ExitCode {
    let Cli {
        command,
        site,
        build,
        terminal,
    } = parse();
    let SiteArgs {
        content,
        out,
        site,
        cache,
        url,
        theme,
        config,
    } = site;
    let overrides = Overrides {
        config,
        content,
        out,
        site,
        cache,
        url,
        theme,
    };
    let configured = |overrides, run: &dyn Fn(&Config) -> ExitCode| match Config::load(overrides) {
        Ok(config) => run(&config),
        Err(errors) => terminal.refuse(&errors),
    };
    match &command {
        None => configured(overrides, &|config| build::run(config, &build, &terminal)),
        Some(Command::Card(args)) => {
            configured(overrides, &|config| card::run(config, args, &terminal))
        }
        Some(Command::Preview(args)) => preview::run(overrides, args, &terminal),
        Some(Command::Check(args)) => {
            configured(overrides, &|config| check::run(config, args, &terminal))
        }
        Some(Command::Init) => init::run(&overrides, &terminal),
        Some(Command::Schema) => print(&Config::schema()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "ogbuild", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

fn print(text: &str) -> ExitCode {
    terminal::say(text);
    ExitCode::SUCCESS
}

fn parse() -> Cli {
    let command = Cli::command().mut_args(|mut arg| {
        // CI systems set a variable that has no value to the empty string.
        if arg
            .get_env()
            .and_then(env::var_os)
            .is_some_and(|value| value.is_empty())
        {
            arg = arg.env(None);
        }
        if arg.get_env().is_some() && !arg.get_action().takes_values() {
            arg.value_parser(BoolishValueParser::new())
        } else {
            arg
        }
    });
    Cli::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit())
}

fn is_ci() -> bool {
    env::var("CI")
        .is_ok_and(|value| !matches!(value.to_ascii_lowercase().as_str(), "" | "0" | "false"))
}
