fn main() -> std::process::ExitCode {
    hinomi::run()
}
