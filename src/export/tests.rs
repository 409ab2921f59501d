use super::*;
use crate::draw::TimeMode;
use crate::draw::ladder::Options;
use crate::record::CallId;
use crate::testing::{Capture, message, script};

fn written(capture: &Capture, name: &str) -> Vec<u8> {
    let ladder = Ladder::of(&capture.cast(), &[CallId::at(0)], &Options::default()).unwrap();
    LadderFormat::of(Path::new(name))
        .unwrap()
        .encode(&ladder, &Clock::new(TimeMode::SinceStart), Colouring::Leg, &Palette::LIGHT)
        .unwrap()
}

fn text(capture: &Capture, name: &str) -> String {
    String::from_utf8(written(capture, name)).unwrap()
}

fn busy() -> Capture {
    script("a>b INVITE 1 | b>a 486 INVITE 1 wait=2500 Reason:Q.850;cause=17")
}

#[test]
fn a_ladder_in_characters() {
    let expected = "\
+12025550101 → +12025550142 · ✗ 486 Busy Here · 1 leg · 2 messages
2023-11-14 22:13:20.000 UTC

          192.0.2.1            192.0.2.2
              |                    |
0.000 s       |------ INVITE ----->|
              : (2.51 s later)     :
2.510 s       |<- 486 Busy Here ---|
              |  Q.850 17 User busy

• Rejected. 192.0.2.2 refused the INVITE with 486 Busy Here, Q.850 cause 17 (User busy). \
The callee is busy, which is no fault of the network. Frames 2, 1.
";
    assert_eq!(text(&busy(), "a.txt"), expected);
}

#[test]
fn a_ladder_in_the_diagram_languages() {
    assert!(text(&busy(), "a.mmd").ends_with(
        "    n0->>n1: INVITE\n    Note over n0,n1: 2.51 s later\n    n1--xn0: 486 Busy Here<br/>Q.850 17 User busy\n"
    ));
    assert!(text(&busy(), "a.PUML").ends_with(
        "n0 -> n1 : INVITE\n... 2.51 s later ...\nn1 -[#C2360A]-> n0 : 486 Busy Here\\nQ.850 17 User busy\n@enduml\n"
    ));
}

#[test]
fn pictures_have_their_text() {
    let png = resvg::tiny_skia::Pixmap::decode_png(&written(&busy(), "a.png")).unwrap();
    let title_ink = png.pixels().iter().take(png.width() as usize * 70).filter(|pixel| pixel.green() < 100).count();
    assert!(title_ink > 1000, "{title_ink}");
    let pdf = written(&busy(), "a.pdf");
    assert!(pdf.starts_with(b"%PDF") && memchr::memmem::find(&pdf, b"Inter").is_some());
}

#[test]
fn text_from_the_wire_stays_text() {
    let hostile = "<script>&]]> \"; %date() **b** #1 \x1b[2J";
    let mut capture = Capture::default();
    capture.udp(
        "192.0.2.2:5060",
        "192.0.2.1:5060",
        message("b>a 486 INVITE 1", "").replace("Busy Here", hostile).as_bytes(),
    );
    let svg = text(&capture, "a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text().is_some_and(|text| text.contains("<script>&]]>"))));
    for name in ["a.mmd", "a.puml"] {
        let diagram = text(&capture, name);
        assert!(
            diagram.contains("script")
                && ["<script", "%date", "**", "\x1b", "#1 "].iter().all(|markup| !diagram.contains(markup)),
            "{diagram}"
        );
    }
}

#[test]
fn an_export_that_fails_halfway_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("call.pcap");
    std::fs::write(&path, "old").unwrap();
    let outcome = file::write_with(&path, &[], |out| -> Result<(), _> {
        out.write_all(&[0; 1 << 20])?;
        Err(ExportError::MixedLinks(2))
    });
    assert!(matches!(outcome, Err(ExportError::MixedLinks(2))));
    assert!(std::fs::read(&path).unwrap() == b"old" && std::fs::read_dir(folder.path()).unwrap().count() == 1);
}

#[test]
fn sql_from_the_wire_stays_a_value() {
    let (hostile, folder) = ("');DROP/**/TABLE/**/calls;--", tempfile::tempdir().unwrap());
    let excerpt = crate::testing::excerpt_of(script(&format!("a>b INVITE 1 id={hostile}")).model(), &[1]);
    let path = folder.path().join("calls.sqlite");
    Document::Database.save(&excerpt, &path, &[]).unwrap();
    let query = "SELECT key FROM calls JOIN records ON records.call = calls.id";
    let key: String = rusqlite::Connection::open(path).unwrap().query_one(query, [], |row| row.get(0)).unwrap();
    assert_eq!(key, hostile);
}
