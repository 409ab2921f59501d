//! What the overview's tables hold.

use std::collections::BTreeMap;

use super::Behind;
use super::table::{Row, Table};
use super::tiles::ratio_words;
use crate::analysis::Cast;
use crate::analysis::indicators::{Measures, RequestKind, Spread, Tally, Timing};
use crate::analysis::procedures::Procedures;
use crate::base::units::{count, duration, grouped};
use crate::protocol::Kind;
use crate::query::Filter;
use crate::record::CallId;

/// The rest are mostly handsets. A search for one brings it into the table.
const MOST_NODES: usize = 24;
/// No protocol has so many kinds of request, but a fuzzer's capture does.
const MOST_KINDS: usize = 60;
const OF_TALLY: &[&str] = &["Requests", "Success", "Failed", "No answer", "Median", "95 %"];
const NONE: &str = "–";

/// Those that have rows.
pub fn of(cast: &Cast, calls: &[CallId], measures: &Measures) -> Vec<Table> {
    let all = [delays(measures), procedures(cast, calls), requests(cast, measures), nodes(cast, measures)];
    all.into_iter().filter(|table| !table.rows.is_empty()).collect()
}

fn delays(measures: &Measures) -> Table {
    let row = |name: &str, detail: &str, spread: Spread, behind| {
        let figures =
            [(grouped(spread.len()), false)].into_iter().chain(percentiles(&spread, [50.0, 95.0, 99.0, 100.0]));
        let (name, detail) = (name.to_owned(), detail.to_owned());
        (spread.len() > 0).then(|| Row { name, detail, is_part: false, figures: figures.collect(), behind })
    };
    let rang = measures.of_kind(Kind::Call).filter(|call| call.ringing.is_some()).map(|call| call.call);
    let of_calls = [
        row(
            "Delay to ringing",
            "",
            measures.ringing_delay(),
            Behind::Calls("Calls that rang".to_owned(), rang.collect()),
        ),
        row("Delay to answer", "", measures.answer_delay(), Behind::Filter("kind == call && setup".to_owned())),
        row("Talk time", "", measures.talk_time(), Behind::Filter("kind == call && talk".to_owned())),
    ];
    let of_benchmark = Timing::ALL.map(|(timing, name, meaning)| {
        let calls = measures.timings.get(&timing).into_iter().flatten().map(|(_, call)| *call);
        row(name, meaning, measures.timing(timing), Behind::Calls(format!("Timed for {name}"), calls.collect()))
    });
    Table {
        title: "Timings",
        note: "from a message's first copy; the codes are those of ETSI TS 186 008".to_owned(),
        heads: &["Samples", "Median", "95 %", "99 %", "Longest"],
        rows: of_calls.into_iter().chain(of_benchmark).flatten().collect(),
    }
}

fn procedures(cast: &Cast, calls: &[CallId]) -> Table {
    let (all, mut found) = (Procedures::of(cast), BTreeMap::<_, Vec<CallId>>::new());
    for occurrence in calls.iter().flat_map(|&call| all.in_call(call)).filter(|occurrence| !occurrence.is_sequel) {
        found.entry(occurrence.procedure).or_default().push(occurrence.call);
    }
    let rows = found.into_iter().map(|(procedure, mut calls)| {
        let (times, name) = (calls.len(), procedure.title().to_owned());
        calls.dedup();
        let figures = [times, calls.len()].map(|number| (grouped(number), false)).into();
        Row { behind: Behind::Calls(name.clone(), calls), name, detail: String::new(), is_part: false, figures }
    });
    let note = "as recognised from their messages".to_owned();
    Table { title: "Procedures", note, heads: &["Times", "In calls"], rows: rows.collect() }
}

fn requests(cast: &Cast, measures: &Measures) -> Table {
    let rows = measures.requests.iter().take(MOST_KINDS).map(|(kind, tally)| request(cast, *kind, tally, None));
    let note = format!("each once from end to end{}", cut(measures.requests.len(), MOST_KINDS, "kind"));
    Table { title: "Requests", note, heads: OF_TALLY, rows: rows.collect() }
}

fn nodes(cast: &Cast, measures: &Measures) -> Table {
    let mut rows = Vec::new();
    for (id, tallies) in measures.nodes.iter().take(MOST_NODES) {
        let (name, address) = (cast.title_of(*id), cast.model().nodes[*id].to_string());
        let filter = Filter::text_for("node", &address);
        rows.push(Row {
            detail: if name == address { String::new() } else { address },
            name,
            is_part: false,
            figures: figures(&Tally::sum(tallies.iter().map(|(_, tally)| tally))),
            behind: Behind::Filter(filter.clone()),
        });
        rows.extend(tallies.iter().take(MOST_KINDS).map(|(kind, tally)| request(cast, *kind, tally, Some(&filter))));
    }
    let note = format!("the requests that each received{}", cut(measures.nodes.len(), MOST_NODES, "node"));
    Table { title: "Nodes", note, heads: OF_TALLY, rows }
}

/// `node` is the filter of the node that the row is a part of.
fn request(cast: &Cast, kind: RequestKind, tally: &Tally, node: Option<&str>) -> Row {
    let label = cast.model().text(kind.label);
    let filter = Filter::text_for("label", label);
    Row {
        name: label.to_owned(),
        detail: kind.protocol.title().to_owned(),
        is_part: node.is_some(),
        figures: figures(tally),
        behind: Behind::Filter(node.map_or(filter.clone(), |node| format!("{node} && {filter}"))),
    }
}

fn figures(tally: &Tally) -> Vec<(String, bool)> {
    let counts = [
        (grouped(tally.requests), false),
        (ratio_words(tally.success()).unwrap_or(NONE.to_owned()), false),
        (grouped(tally.failed), tally.failed > 0),
        (grouped(tally.unanswered), tally.unanswered > 0),
    ];
    counts.into_iter().chain(percentiles(&Spread::of_spans(tally.delays.iter().copied()), [50.0, 95.0])).collect()
}

fn percentiles<const N: usize>(spread: &Spread, percents: [f64; N]) -> [(String, bool); N] {
    percents.map(|percent| (spread.span_at(percent).map_or(NONE.to_owned(), duration), false))
}

fn cut(all: usize, most: usize, noun: &str) -> String {
    if all > most { format!(" · the first {most} of {}", count(all, noun)) } else { String::new() }
}
