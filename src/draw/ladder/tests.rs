use super::*;
use crate::draw::TimeMode;
use crate::testing::script;

const PROXIED: &str =
    "c>b INVITE 1 | b>a INVITE 1 via=c1 | b>a INVITE 1 via=c1 wait=500 | a>b 200 INVITE 1 wait=3000 | b>c 200 INVITE 1
    c>b OPTIONS 2 to=t | b>c 200 OPTIONS 2";

fn ladder(lines: &str, options: &Options) -> Ladder {
    Ladder::of(&script(lines).cast(), &[CallId::at(0)], options).unwrap()
}

fn rows(ladder: &Ladder) -> Vec<String> {
    let describe = |row: &Row| {
        row.arrow()
            .map_or("gap".to_owned(), |arrow| format!("{}>{} {}", arrow.ends[0], arrow.ends[1], arrow.full_label()))
    };
    ladder.rows.iter().map(describe).collect()
}

fn keys(ladder: &Ladder) -> Vec<&str> {
    ladder.lanes.iter().map(|lane| lane.key.trim_start_matches("192.0.2.")).collect()
}

fn arranged(lines: &str, edit: impl FnOnce(&mut Arrangement)) -> Ladder {
    let mut options = Options::default();
    edit(&mut options.arrangement);
    ladder(lines, &options)
}

#[test]
fn the_caller_is_at_the_left_repeats_fold_pauses_show_and_keep_alives_hide() {
    let ladder = ladder(PROXIED, &Options::default());
    assert_eq!(keys(&ladder), ["3", "2", "1"]);
    assert_eq!(rows(&ladder), ["0>1 INVITE", "1>2 INVITE (×2)", "gap", "2>1 200 OK", "1>0 200 OK"]);
    assert_eq!(ladder.left_out, LeftOut { keep_alives: 2, switched_off: 0 });
}

#[test]
fn repeats_and_keep_alives_show_when_asked_for() {
    let all = rows(&ladder(PROXIED, &Options { unfold: true, keep_alives: true, ..Options::default() }));
    assert_eq!((all.len(), all[2].as_str(), all[6].as_str()), (8, "1>2 INVITE (retransmission)", "0>1 OPTIONS"));
    assert_eq!(rows(&ladder("a>b OPTIONS 1", &Options::default())), ["0>1 OPTIONS"]);
}

#[test]
fn lifelines_can_be_moved_merged_hidden_and_split() {
    let key = |last: u8| format!("192.0.2.{last}");
    assert_eq!(keys(&arranged(PROXIED, |lanes| lanes.order = vec![key(1), key(9), key(3)])), ["1", "2", "3"]);
    assert_eq!(rows(&arranged(PROXIED, |lanes| lanes.merge(&key(1), &key(2))))[1], "1>1 INVITE (×2)");
    let hidden = arranged(PROXIED, |lanes| _ = lanes.hidden.insert(key(1)));
    assert_eq!((keys(&hidden), hidden.left_out.switched_off), (vec!["3", "2"], 2));
    let split = arranged("a>b INVITE 1 | b:5070>a 200 INVITE 1", |lanes| _ = lanes.split_by_port.insert(key(2)));
    assert_eq!(keys(&split), ["1", "2:5060", "2:5070"]);
}

#[test]
fn times_are_shown_in_each_mode() {
    let ladder = ladder(PROXIED, &Options::default());
    let shown = [TimeMode::SinceStart, TimeMode::SincePrevious, TimeMode::Utc]
        .map(|mode| ladder.time_text(3, &Clock::new(mode)).unwrap());
    assert_eq!(shown, ["3.530 s", "+3.52 s", "22:13:23.530"]);
}

#[test]
fn no_text_overlaps_or_leaves_the_drawing_however_long_it_is() {
    let long = "W".repeat(400);
    let lines = format!(
        "a>b INVITE 1 caller={long} Reason:{long} | b>b INVITE 1 caller={long} Reason:{long} Expires:x | b>a 486 INVITE 1 wait=9000000"
    );
    for mode in TimeMode::ALL {
        let drawing = ladder(&lines, &Options::default()).drawing(&Clock::new(mode), Colouring::Leg, &Palette::LIGHT);
        drawing.assert_legible();
        assert!(drawing.texts().iter().any(|(text, _)| text.ends_with("W…")));
    }
}

#[test]
fn only_the_rows_in_sight_are_painted() {
    let ladder = ladder(PROXIED, &Options::default());
    let layout = Layout::within(&ladder, &Clock::new(TimeMode::Utc), 600.0);
    let third = layout.row(&ladder, 2);
    assert_eq!(layout.rows_within(&ladder, third.top + 1.0..third.bottom + 1.0), 2..4);
    assert_eq!(layout.rows_within(&ladder, 9000.0..9100.0), 5..5);
}

#[test]
fn a_finding_marks_its_arrow_unless_findings_are_hidden() {
    let cast =
        crate::testing::script("a>b INVITE 1 | b>c INVITE 1 via=a1 | c>b 404 INVITE 1 | b>a 404 INVITE 1").cast();
    let marked = |hide_findings| {
        let ladder = Ladder::of(&cast, &[CallId::at(0)], &Options { hide_findings, ..Options::default() }).unwrap();
        ladder.drawing(&Clock::new(crate::draw::TimeMode::Utc), Colouring::Leg, &Palette::LIGHT).assert_legible();
        ladder.arrows().filter(|(_, arrow)| arrow.trouble.is_some()).map(|(row, _)| row).collect::<Vec<_>>()
    };
    assert_eq!([marked(false), marked(true)], [vec![2], vec![]]);
}
