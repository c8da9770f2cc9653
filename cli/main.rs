//! The `kmps` command.

fn main() -> std::process::ExitCode {
    kmps_cli::run()
}
