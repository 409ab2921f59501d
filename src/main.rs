fn main() -> std::process::ExitCode {
    callscope::run()
}
