//! The `hinomi` program.

fn main() -> std::process::ExitCode {
    hinomi::run()
}
