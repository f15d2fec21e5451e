//! The `hypercover` binary.

use std::process::ExitCode;

fn main() -> ExitCode {
    hypercover_cli::run(std::env::args_os(), None).into()
}
