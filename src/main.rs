//! The `kiwic` command.

fn main() -> std::process::ExitCode {
    kiwic::main()
}
