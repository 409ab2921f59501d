//! Scenarios are played, read back as any capture is, and held against what they state.

use std::collections::BTreeMap;
use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::analysis::explain::{explain, marked};
use crate::analysis::flows::{Folding, Network};
use crate::analysis::procedures::Procedures;
use crate::capture::FileFormat;
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::Role;
use crate::query::{Filter, Level};
use crate::record::{CallId, NodeId};
use crate::testing::{cast_of, labels, model_of, scenario_model, seeded};

fn named(name: &str) -> &'static Scenario {
    built_in().iter().find(|scenario| scenario.name == name).unwrap()
}

fn node_of(model: &Model, scenario: &Scenario, name: &str) -> Option<NodeId> {
    let address = scenario.addresses()[scenario.nodes.iter().position(|node| node.name == name)?];
    let point_code = crate::base::endpoint::Address::PointCode(crate::base::endpoint::PointCode(point_code(address)));
    let by_ip = model.nodes.all.iter().position(|node| node.address.ip() == Some(address.into()));
    by_ip.or(model.nodes.all.iter().position(|node| node.address == point_code)).map(NodeId::at)
}

/// The text of each message.
fn played(text: &str) -> Vec<String> {
    let model = model_of(Scenario::parse("test", &format!("version 1\n{text}")).unwrap().capture().unwrap().0);
    model.order.iter().map(|&id| String::from_utf8_lossy(&model.bytes(id).unwrap()).into_owned()).collect()
}

fn headers<'a>(message: &'a str, name: &str) -> Vec<&'a str> {
    message.lines().filter_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).collect()
}

#[test]
fn each_scenario_gives_what_it_states() {
    let mut wrong = Vec::new();
    for scenario in built_in() {
        let (file, cues) = scenario.capture().unwrap();
        let (cast, claims) = (cast_of(model_of(file)), &scenario.claims);
        let model = cast.model();
        let mut expect = |what: &str, stated: String, found: String| {
            wrong.extend((stated != found).then(|| format!("{}: {what} is {found}, not {stated}", scenario.name)));
        };
        let first = model.order.iter().find(|&&id| cues[model.message(id).frame.index()].step >= scenario.first_step);
        let call = model.call_of(*first.unwrap());
        let (course, procedure) = (model.call(call).course, Procedures::of(&cast));
        expect("the outcome", claims.outcome.unwrap().name().to_owned(), course.outcome.name().to_owned());
        expect("the status", format!("{:?}", claims.status.or(course.status())), format!("{:?}", course.status()));
        expect("the number of calls", claims.calls.unwrap_or(1).to_string(), model.calls.len().to_string());
        // Every answered call has a set-up and a release, so those two need only be among its procedures.
        let all: Vec<_> = procedure.in_call(call).iter().map(|occurrence| occurrence.procedure.name()).collect();
        let main = procedure.of_call(call).map(|procedure| procedure.name());
        let stated = claims.procedure.as_deref();
        let found = if stated == Some("release-by-user") { all.last().copied() } else { main };
        expect("the procedure", format!("{stated:?}"), format!("{found:?}"));
        for node in &scenario.nodes {
            let (Some(role), Some(id)) = (node.role, node_of(model, scenario, &node.name)) else { continue };
            let found = cast.roles()[id].roles.first().map_or("unknown", |finding| finding.role.name());
            expect(&format!("the role of {}", node.name), role.name().to_owned(), found.to_owned());
        }
        let messages = cues.iter().filter(|cue| cue.part != Part::Media).count();
        expect("the number of messages", messages.to_string(), model.order.len().to_string());
        let problems: Vec<_> =
            model.order.iter().flat_map(|&id| model.problems(id, &model.bytes(id).unwrap())).collect();
        expect("the list of problems", "[]".to_owned(), format!("{problems:?}"));
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn the_library_covers_all_20_procedures_and_holds_every_file() {
    let procedures: crate::base::HashSet<_> = built_in().iter().filter_map(|it| it.claims.procedure.as_ref()).collect();
    assert_eq!(procedures.len(), 20);
    assert!(
        built_in().iter().all(|it| it.claims.is_healthy.is_some() && !it.topic.is_empty() && !it.summary.is_empty())
    );
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/scenarios");
    let files = |folder: &Path| {
        std::fs::read_dir(folder).unwrap().filter(|file| file.as_ref().unwrap().path().is_file()).count()
    };
    assert_eq!(files(&folder) + files(&folder.join("parts")), library::names().count());
}

#[test]
fn healthy_scenarios_answer_every_request_and_lose_no_media() {
    for scenario in built_in().iter().filter(|scenario| scenario.claims.is_healthy == Some(true)) {
        let (model, name) = (scenario_model(&scenario.name), &scenario.name);
        for &id in &model.order {
            let message = model.message(id);
            let needs_answer = message.summary.role == Role::Request
                && ["sip", "diameter", "gtpv2", "megaco"].contains(&message.protocol.name())
                && model.label(id) != "ACK";
            let is_final = |other: MessageId| {
                let summary = &model.message(other).summary;
                summary.role == Role::Response && summary.sip().is_none_or(|facts| facts.status >= Some(200))
            };
            assert!(!needs_answer || model.transaction_of(id).any(is_final), "{name}: {}", model.label(id));
            assert!(model.placement(id).repeat.is_none(), "{name}: {}", model.label(id));
        }
        for stream in &model.media.streams {
            assert!(
                stream.call().is_some() && model.media.streams.iter().any(|back| back.flow == stream.flow.reversed()),
                "{name}"
            );
        }
        let has_sip_call =
            model.records.iter().any(|it| it.protocol.name() == "sip" && it.course.outcome == Outcome::Answered);
        assert_eq!(has_sip_call, !model.media.streams.is_empty(), "{name}");
        let lossy = cast_of(model).columns.select(&Filter::parse("rtp.loss > 0").unwrap(), Level::Stream).unwrap();
        assert!(!lossy.contains(&true), "{name}");
    }
}

#[test]
fn every_mark_names_a_line_of_its_step() {
    let mut unused = std::collections::BTreeSet::new();
    for scenario in built_in() {
        let (file, cues) = scenario.capture().unwrap();
        let cast = cast_of(model_of(file));
        let mut lines: BTreeMap<usize, Vec<Vec<String>>> = BTreeMap::new();
        for &id in &cast.model().order {
            let step = cues[cast.model().message(id).frame.index()].step;
            lines.entry(step).or_default().push(explain(&cast, id).unwrap().lines);
        }
        for (step, messages) in lines.iter().map(|(&step, messages)| (&scenario.steps[step], messages)) {
            let is_used =
                |mark: &&String| messages.iter().any(|it| marked(it, std::slice::from_ref(mark)).contains(&true));
            let marks = step.narration.marks.iter().filter(|mark| !is_used(mark));
            unused.extend(marks.map(|mark| format!("{}:{} {mark}", step.place.file, step.place.line)));
        }
    }
    assert!(unused.is_empty(), "{unused:#?}");
}

/// What each of the nodes receives.
fn loads<const N: usize>(name: &str, nodes: [&str; N]) -> [usize; N] {
    let model = scenario_model(name);
    let received = |node| model.order.iter().filter(|&&id| Some(model.ends(id).1) == node).count();
    nodes.map(|node| received(node_of(&model, named(name), node)))
}

/// The volume of each round trip, by its path.
fn round_trips(name: &str) -> BTreeMap<String, usize> {
    let network = Network::of(&cast_of(scenario_model(name)), &[CallId::at(0)], Folding::Nothing);
    let words = |flow| {
        network
            .path_words(flow)
            .split(|c: char| !c.is_alphanumeric() && c != '-')
            .filter(|word| word.starts_with(char::is_alphabetic))
            .collect::<Vec<_>>()
            .join(" ")
    };
    network.flows.iter().filter(|flow| flow.round_trip).map(|flow| (words(flow), flow.volume.messages)).collect()
}

#[test]
fn the_first_registration_has_the_flows_and_loads_of_the_model() {
    let model = scenario_model("first-registration");
    let short: Vec<&str> = labels(&model).iter().map(|label| &label[..3]).collect();
    assert_eq!(short.join(" "), "REG REG UAR UAA REG MAR MAA 401 401 401 REG REG UAR UAA REG SAR SAA 200 200 200");
    assert_eq!(loads("first-registration", ["Pa", "I", "Sa", "HSS"]), [4, 6, 4, 4]);
    assert_eq!(round_trips("first-registration").into_values().collect::<Vec<_>>(), [4, 4, 4]);
}

#[test]
fn the_sessions_have_the_counts_and_loads_of_the_model() {
    assert_eq!(labels(&scenario_model("basic-session")).iter().filter(|label| **label != "100 Trying").count(), 35);
    assert_eq!(loads("session-setup", ["Pa", "Sa", "I", "HSS", "Sb", "Pb"]), [12, 12, 6, 1, 12, 12]);
    let from_phone = round_trips("session-setup").into_iter().filter(|(path, _)| path.starts_with("UE"));
    assert_eq!(from_phone.map(|(_, volume)| volume).sum::<usize>(), 8);
}

#[test]
fn vias_routes_and_tags_follow_the_path() {
    let messages = played("include release-by-user");
    let find = |start: &str| messages.iter().filter(|it| it.starts_with(start)).map(String::as_str).collect::<Vec<_>>();
    let (invites, answers, byes) = (find("INVITE"), find("SIP/2.0 200"), find("BYE"));
    let vias = |messages: &[&str]| messages.iter().map(|message| headers(message, "Via").len()).collect::<Vec<_>>();
    assert_eq!((vias(&invites), vias(&answers[..6])), (vec![1, 2, 3, 4, 5, 6], vec![6, 5, 4, 3, 2, 1]));
    assert_eq!(headers(answers[0], "Via"), headers(invites[5], "Via"));
    let route = ["pb", "sb", "sa", "pa"].map(|node| format!("<sip:{node}.home.example;lr>"));
    assert!(headers(answers[5], "Record-Route") == route && headers(byes[0], "Route") == route);
    assert!(headers(find("ACK")[0], "Route").iter().rev().eq(&route) && headers(byes[4], "Route").is_empty());
    assert_eq!(
        [headers(byes[0], "From"), headers(byes[0], "To")],
        [headers(answers[5], "To"), headers(invites[0], "From")]
    );
    assert!(byes[0].starts_with(&format!("BYE {} ", headers(invites[0], "Contact")[0].trim_matches(['<', '>']))));
}

#[test]
fn a_cancel_and_the_ack_of_a_refusal_keep_the_branch_and_keys_stay_off_the_radio() {
    let messages = played(
        "include sip\nCaller > Proxy > Callee INVITE\nCaller > Proxy > Callee CANCEL\nCallee > Proxy > Caller 487",
    );
    for (start, hop, invite) in [("CANCEL", 0, 0), ("CANCEL", 1, 2), ("ACK", 0, 2), ("ACK", 1, 0)] {
        let message = messages.iter().filter(|message| message.starts_with(start)).nth(hop).unwrap();
        assert_eq!(headers(message, "Via"), headers(&messages[invite], "Via")[..1]);
    }
    let challenges =
        played("include first-registration").into_iter().filter(|message| message.starts_with("SIP/2.0 401"));
    assert_eq!(challenges.map(|message| message.contains("ck=")).collect::<Vec<_>>(), [true, true, false]);
}

#[test]
fn a_mistake_is_told_with_its_line() {
    let cases = [
        ("Caler > Proxy INVITE", "line 3: no `node` line above declares `Caler`; did you mean `Caller`?"),
        ("Caller > Proxy INVTE", "line 3: `INVTE` is no message that a scenario can send; did you mean `INVITE`?"),
        ("Caller > Proxy INVITE\nCallee > Proxy 200", "line 4: Callee has no open request from Proxy to answer."),
        ("Caller > Proxy > Callee BYE", "line 3: BYE belongs in a dialog, and Caller is in none."),
        (
            "include sip-call\nCaller > Callee ACK",
            "line 4: this ACK must follow the route of its dialog, which is Caller > Proxy > Callee.",
        ),
        (
            "Caller > Proxy OPTIONS\nmedia Caller <> Callee 1s",
            "line 4: Caller and Callee have not exchanged an offer and an answer.",
        ),
        ("\n\nwait 3", "line 5: `3` is not a time of up to a week, such as 20ms, 1.5s or 10min."),
        ("Caller > Proxy OPTIONS\n  + Via: x", "line 4: Via is worked out from the steps, and cannot be set."),
        ("Caller > Proxy BYE codec=PCMA", "line 3: `codec` is no option of BYE, which takes again."),
        ("include sip-cal", "line 3: there is no file or built-in scenario called sip-cal; did you mean `sip-call`?"),
        ("version 2", "line 3: the file has format version 2, and this Callscope reads version 1."),
    ];
    for (text, told) in cases {
        let mistake = Scenario::parse("t", &format!("version 1\ninclude sip\n{text}")).unwrap_err();
        assert_eq!(mistake.to_string(), format!("t, {told}"));
    }
    assert_eq!(Scenario::parse("t", "").unwrap_err().to_string(), "t, line 1: a scenario must begin with `version 1`.");
}

#[test]
fn files_include_their_neighbours_but_not_without_end() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("main.scenario", "\u{feff}version 1\r\ninclude sip\r\ninclude ping A=Caller\r\n");
    write("ping.scenario", "A > Proxy OPTIONS\n\t{A} asks.\nProxy > A 200");
    let scenario = Scenario::open(&folder.path().join("main")).unwrap();
    assert_eq!((scenario.steps[0].narration.text.as_str(), scenario.files.len()), ("Caller asks.", 2));
    write("ping.scenario", "\ninclude main");
    assert!(Scenario::open(&folder.path().join("main")).unwrap_err().reason.contains("nested more than 8 deep"));
}

fn mix(calls: u64, seed: u64) -> (Vec<u8>, traffic::Totals) {
    let source =
        Source::Mix(vec![(named("reregistration"), 6.0), (named("callee-rejects"), 3.0), (named("unknown-user"), 1.0)]);
    let (traffic, mut file) = (Traffic { source, load: Load::Poisson { calls, per_second: 20.0 }, seed }, Vec::new());
    let totals = traffic.write(&mut file, FileFormat::Pcapng, |_| {}).unwrap();
    (file, totals)
}

#[test]
fn a_mix_gives_its_shares_rate_and_delays_back() {
    let (file, totals) = mix(1000, 7);
    let model = model_of(file);
    let courses: Vec<_> = model.calls.iter().map(|call| call.course).collect();
    assert_eq!(courses.iter().map(|course| course.caller).collect::<crate::base::HashSet<_>>().len(), 1000);
    assert_eq!(courses.len(), 1000);
    // Each bound is three standard errors.
    for (status, share) in [(200, 0.6_f64), (486, 0.3), (404, 0.1)] {
        let found = courses.iter().filter(|course| course.status() == Some(status)).count() as f64 / 1000.0;
        assert!((found - share).abs() < 3.0 * (share * (1.0 - share) / 1000.0).sqrt(), "{status}: {found}");
    }
    let gaps: Vec<f64> = courses.windows(2).map(|pair| (pair[1].start - pair[0].start).seconds()).collect();
    let mean = gaps.iter().sum::<f64>() / 999.0;
    let beyond_mean = gaps.iter().filter(|&&gap| gap > 0.05).count() as f64 / 999.0;
    assert!((mean - 0.05).abs() < 0.005 && (beyond_mean - (-1.0_f64).exp()).abs() < 0.046, "{mean} {beyond_mean}");
    // The waits of callee-rejects have a mean of 3.64 s, and its hops take 0.2 s more.
    let rejected = courses.iter().filter(|course| course.status() == Some(486));
    let waits: Vec<f64> = rejected.map(|course| (course.verdict.unwrap().time - course.start).seconds()).collect();
    assert!((waits.iter().sum::<f64>() / waits.len() as f64 - 3.84).abs() < 0.16);
    assert!(totals.peak < 60, "{} calls were held at once", totals.peak);
}

#[test]
fn the_same_seed_gives_the_same_bytes() {
    assert!(mix(20, 1) == mix(20, 1) && mix(20, 1).0 != mix(20, 2).0);
}

#[test]
fn the_volte_sample_is_what_its_scenario_gives() {
    assert!(
        named("volte-call").capture().unwrap().0 == include_bytes!("../../samples/volte-call.pcap"),
        "see samples/README.md"
    );
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn damaged_text_is_a_mistake_or_a_capture(
        which in any::<prop::sample::Index>(),
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<prop::sample::Index>(), 0..4), 1..4),
    ) {
        let all = built_in();
        let mut lines: Vec<String> = text_of(&which.get(all).name).unwrap().lines().map(str::to_owned).collect();
        let spare: Vec<&str> = library::names().filter_map(text_of).flat_map(str::lines).filter(|line| line.contains('>')).collect();
        for (place, other, kind) in changes {
            let (at, len) = (place.index(lines.len()), lines.len());
            match kind {
                0 => lines.insert(at, (*other.get(&spare)).to_owned()),
                1 => lines.swap(at, other.index(len)),
                2 => lines[at] = lines[at].chars().take(other.index(40)).chain(['é']).collect(),
                _ => lines[at].clear(),
            }
        }
        match Scenario::parse("damaged", &lines.join("\n")) {
            Ok(scenario) => prop_assert!(!scenario.capture().unwrap().1.is_empty()),
            Err(mistake) => prop_assert!(mistake.place.line > 0),
        }
    }
}
