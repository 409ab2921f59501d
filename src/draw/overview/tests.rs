use super::*;
use crate::draw::TimeMode;
use crate::query::{Filter, Level};
use crate::testing::{Capture, script};

fn traffic() -> Cast {
    let call = |id: u64| {
        let code = [200, 200, 200, 486, 200, 503][id as usize % 6];
        format!(
            "a>b INVITE 1 id={id} wait=700 | b>a 180 INVITE 1 id={id} | b>a {code} INVITE 1 id={id} wait={}\n",
            id * 30
        )
    };
    script(&((0..30).map(call).collect::<String>() + "c>b REGISTER 1 | b>c 403 REGISTER 1")).cast()
}

fn overview(cast: &Cast) -> Overview {
    let calls: Vec<CallId> = (0..cast.model().calls.len()).map(CallId::at).collect();
    Overview::of(cast, &calls, Span::from_secs(2), &Clock::new(TimeMode::Utc)).unwrap()
}

fn found(cast: &Cast, behind: &Behind) -> usize {
    match behind {
        Behind::Filter(text) => cast
            .columns
            .select(&Filter::parse(text).unwrap(), Level::Call)
            .unwrap()
            .iter()
            .filter(|passes| **passes)
            .count(),
        Behind::Calls(_, calls) => calls.len(),
    }
}

#[test]
fn each_bar_leads_to_as_many_calls_as_it_counts() {
    let cast = traffic();
    let charts = overview(&cast).charts;
    let totals =
        charts.iter().map(|chart| chart.bars.iter().fold([0; 2], |[all, bad], bar| [all + bar.count, bad + bar.bad]));
    assert_eq!(totals.collect::<Vec<_>>(), [[30, 10], [31, 11], [20, 0], [0, 0]]);
    for bar in charts.iter().flat_map(|chart| &chart.bars) {
        assert_eq!(found(&cast, &bar.behind), bar.count, "{}", bar.words);
    }
}

#[test]
fn with_no_sip_the_codes_are_those_that_decided_the_attempts() {
    use crate::testing::mobile::{avp, diameter, number};

    let mut capture = Capture::default();
    for (id, result) in [(1, 2001), (2, 5001), (3, 2001)] {
        let avps = [avp(263, format!("session;{id}")), number(268, result)];
        capture.tcp("192.0.2.1:4000", "192.0.2.2:3868", &diameter(0x80, 300, 16_777_216, id, &avps[..1]));
        capture.tcp("192.0.2.2:3868", "192.0.2.1:4000", &diameter(0, 300, 16_777_216, id, &avps));
    }
    let cast = capture.cast();
    let charts = overview(&cast).charts;
    let bars: Vec<_> = charts[1].bars.iter().map(|bar| (&*bar.label, bar.bad, found(&cast, &bar.behind))).collect();
    assert_eq!((charts.len(), bars), (2, vec![("2001", 0, 2), ("5001", 1, 1)]));
}

#[test]
fn each_row_leads_to_calls() {
    let cast = traffic();
    let tables = overview(&cast).tables;
    let rows: Vec<_> =
        tables.iter().flat_map(|table| &table.rows).map(|row| (&*row.name, found(&cast, &row.behind))).collect();
    assert!(rows.iter().all(|(_, calls)| *calls > 0));
    assert!(
        [("Delay to answer", 20), ("INVITE", 30), ("REGISTER", 1), ("Callee rejects", 5)]
            .iter()
            .all(|row| rows.contains(row)),
        "{rows:?}"
    );
}

#[test]
fn it_is_legible_at_any_width_and_with_next_to_nothing() {
    for cast in [traffic(), script("a>b INVITE 1").cast(), script("b>a 200 BYE 1").cast(), Capture::default().cast()] {
        for width in [300.0, 640.0, 1100.0, 2400.0] {
            let (Figure { canvas, height, .. }, background) =
                (overview(&cast).draw(width, &Palette::DARK), Palette::DARK.surface);
            Drawing { title: String::new(), width, height, background, shapes: canvas.shapes }.assert_legible();
        }
    }
}
