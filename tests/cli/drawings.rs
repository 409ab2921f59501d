use super::{run, sample};

#[test]
fn a_ladder_is_written_in_the_format_of_its_extension() {
    let folder = tempfile::tempdir().unwrap();
    let starts: [(&str, &[u8]); 6] = [
        ("svg", b"<svg"),
        ("png", b"\x89PNG"),
        ("pdf", b"%PDF"),
        ("txt", b"+12025550103"),
        ("mmd", b"sequenceDiagram"),
        ("puml", b"@startuml"),
    ];
    for (extension, start) in starts {
        let path = folder.path().join(format!("call.{extension}"));
        assert_eq!(run(&["draw", "ladder", "busy-call.pcap", "--call", "1", "-o", path.to_str().unwrap()]).code, 0);
        assert!(std::fs::read(path).unwrap().starts_with(start), "{extension}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), starts.len());
}

#[test]
fn media_is_drawn_for_the_buffer_that_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("media.svg").display().to_string();
    assert_eq!(run(&["draw", "media", "poor-audio.pcap", "--call", "1", "--buffer-ms", "300", "-o", &path]).code, 0);
    assert!(std::fs::read_to_string(&path).unwrap().contains(">3 late<"));
    assert_eq!(run(&["draw", "media", "busy-call.pcap", "-o", &path]).err, "error: There is no media to draw.\n");
}

#[test]
fn a_failed_drawing_leaves_no_file_and_an_input_is_never_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    std::fs::write(path("capture.txt"), sample("busy-call.pcap")).unwrap();
    for (output, call, code) in
        [("./capture.txt", "1", 2), ("call.gif", "1", 2), ("call.svg", "9", 2), ("absent/call.svg", "1", 1)]
    {
        assert_eq!(
            run(&["draw", "ladder", &path("capture.txt"), "--call", call, "-o", &path(output)]).code,
            code,
            "{output}"
        );
    }
    assert!(
        std::fs::read_dir(folder.path()).unwrap().count() == 1
            && std::fs::read(path("capture.txt")).unwrap() == sample("busy-call.pcap")
    );
}
