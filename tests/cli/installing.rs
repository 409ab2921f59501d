use super::*;

#[test]
fn completions_and_manual_pages_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = run(&["completions", shell]).out;
        assert!(script.contains("findings") && script.contains("no-builtin-rules"), "{shell}");
    }
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(&["manual", "-o", folder.path().to_str().unwrap()]).code, 0);
    let page = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(page("callscope.1").contains("follow") && page("callscope-draw-ladder.1").contains("unfold"));
}
