//! The `ogbuild` command.

mod cli;

/// With the system's allocator, a build spends an eighth of its time allocating.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
