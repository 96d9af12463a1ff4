//! The `kiwic` command.

/// A build makes many small, short-lived lists, which this frees faster than the system's does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    kiwic::main()
}
