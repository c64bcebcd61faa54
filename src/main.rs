//! The `ogbuild` command.

mod cli;

/// With the system's allocator, an eighth of a build went to allocating.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
