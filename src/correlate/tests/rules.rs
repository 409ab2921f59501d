//! Each setting of a rule and of a pair.

use proptest::prelude::*;

use super::matches::Matches;
use super::*;
use crate::testing::seeded;

/// Whether two legs with these values in `X-A` join. A dash stands for no such header.
fn agree(settings: &str, [left, right]: [&str; 2]) -> bool {
    let header = |value: &str| if value == "-" { String::new() } else { format!("X-A:{value}") };
    let capture = script(&format!("a>b INVITE 1 id=1 {} | c>d INVITE 1 id=2 {}", header(left), header(right)));
    let pair = format!("pairs = [{{ left = 'sip.header.x-a', right = 'sip.header.x-a'{settings} }}]");
    joined(&capture, &sip_rule(&pair)) == "1+2"
}

#[test]
fn each_kind_of_match_has_its_limits() {
    let (suffix, prefix) = (", match = 'suffix', digits = 7", ", match = 'prefix', chars = 3");
    let (percent, amount) = (", match = 'within', percent = 5", ", match = 'within', amount = 0.5");
    for (settings, agreeing, differing) in [
        ("", ["x", "x"], ["x", "X"]),
        ("", ["x", "x"], ["", ""]),
        ("", ["x", "x"], ["-", "-"]),
        (", optional = true", ["x", "-"], ["x", "y"]),
        (", optional = true", ["-", "-"], ["x", "y"]),
        (suffix, ["+1-202-555-0142", "05550142"], ["5550142", "6550142"]),
        (suffix, ["112", "112"], ["0142", "5550142"]),
        (prefix, ["äbc1", "äbc2"], ["abc", "abd"]),
        (percent, ["100", "95"], ["100", "94.9"]),
        (percent, ["0", "0"], ["-1", "1"]),
        (amount, ["-0.25", "0.25"], ["7", "7.51"]),
        (amount, ["1", "1"], ["one", "one"]),
        (", right_extract = '^B2B\\.(.*)$'", ["x", "B2B.x"], ["x", "x"]),
        (", right_extract = '^B2B\\.(.*)$'", ["B2B.x", "x"], ["x", "B2B.y"]),
    ] {
        assert!(agree(settings, agreeing) && !agree(settings, differing), "{settings} {agreeing:?} {differing:?}");
    }
}

#[test]
fn any_value_of_any_message_may_match_unless_a_message_is_named() {
    let capture =
        script("a>b INVITE 1 id=1 X-A:p=1 | b>a 183 INVITE 1 id=1 X-A:p=2 X-A:q;P=3 | c>d INVITE 1 id=2 X-B:3");
    let with = |message: &str| {
        let pair =
            format!("pairs = [{{ left = 'SIP.Header.X-A.p', right = 'sip.header.x-b', left_message = '{message}' }}]");
        joined(&capture, &sip_rule(&pair))
    };
    assert_eq!(["", "183", "first", "18"].map(with), ["1+2", "1+2", "1 2", "1 2"]);
}

#[test]
fn conditions_narrow_a_rule() {
    let capture =
        script("a>b INVITE 1 id=1 | b>a 486 INVITE 1 id=1 | b>c INVITE 1 id=2 wait=980 | d>e INVITE 1 id=3 wait=190");
    for (settings, expected) in [
        ("", "1+2+3"),
        ("window_s = 1", "1+2+3"),
        ("window_s = 0.999", "1 2+3"),
        ("pick = 'nearest'", "1 2+3"),
        ("meet = 'anywhere'", "1+2 3"),
        ("meet = 'onward'", "1+2 3"),
        ("meet = 'never'\nwindow_s = 1", "1 2+3"),
        ("overlap = true", "1 2+3"),
        ("left_filter = 'status == 486'\nright_filter = 'node == 192.0.2.5'", "1+3 2"),
        ("right_filter = 'status == 486'\nordered = true", "1 2 3"),
        ("enabled = false", "1 2 3"),
    ] {
        let rule = sip_rule(&format!("{settings}\npairs = [{{ left = 'sip.called', right = 'sip.called' }}]"));
        assert_eq!(joined(&capture, &rule), expected, "{settings}");
    }
}

#[test]
fn joining_anew_shares_the_traffic_and_reads_no_byte_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("calls.pcap");
    std::fs::write(&path, script("a>b INVITE 1 id=1 X-A:1 | c>d INVITE 1 id=2 X-A:1 wait=5000").pcap()).unwrap();
    let model = crate::testing::load(&[crate::capture::Input::Path(path.clone())], &Default::default());
    let correlator = Correlator::new(model.with_joins(Arc::default()));
    let rule = |window: u8, field: &str| {
        sip_rule(&format!("window_s = {window}\npairs = [{{ left = '{field}', right = '{field}' }}]"))
    };
    assert_eq!(calls(&correlator.correlate(&rule(1, "sip.header.x-a")).unwrap().model), "1 2");
    std::fs::write(&path, b"").unwrap();
    let wider = correlator.correlate(&rule(9, "sip.header.x-a")).unwrap().model;
    assert_eq!(calls(&wider), "1+2");
    assert!(std::ptr::eq(&wider.index, &model.index));
    assert!(correlator.correlate(&rule(9, "sip.header.x-b")).is_err());
}

#[test]
fn a_stream_follows_its_record_into_the_joined_call() {
    let bytes = include_bytes!("../../../samples/clean-audio.pcap").to_vec();
    let earlier = script("x>y INVITE 1 caller=+12025550102");
    let model = crate::testing::load(
        &[crate::testing::input(earlier.pcap()), crate::testing::input(bytes)],
        &Default::default(),
    );
    let streams = |model: &Model| {
        (0..model.calls.len())
            .map(|at| model.media.streams_of(crate::record::CallId::at(at)).count())
            .collect::<Vec<_>>()
    };
    assert_eq!(streams(&model), [0, 2]);
    let rule = sip_rule("pairs = [{ left = 'caller', right = 'caller' }]");
    assert_eq!(streams(&Correlator::new(model.with_joins(Arc::default())).correlate(&rule).unwrap().model), [2]);
}

/// Two nodes, the values of two headers, and the milliseconds since the step before.
type Step = (u8, u8, Option<u8>, Option<u8>, u32);

proptest! {
    #![proptest_config(seeded(150))]

    /// The index and the sweep are an optimisation of asking every two records.
    #[test]
    fn the_sweep_finds_what_checking_every_pair_finds(
        legs in prop::collection::vec((0..4u8, 0..4u8, prop::option::of(0..40u8), prop::option::of(0..3u8), 0..900u32), 2..14),
        comparison in prop::sample::select(vec!["", ", match = 'within', amount = 4", ", match = 'within', percent = 30"]),
        optional in any::<[bool; 2]>(),
        settings in prop::sample::subsequence(vec!["window_s = 1", "ordered = true", "overlap = true", "waiting = true"], 0..3),
        meet in prop::sample::select(vec!["", "meet = 'anywhere'", "meet = 'onward'", "meet = 'never'"]),
    ) {
        let line = |(id, &(from, to, a, b, wait)): (usize, &Step)| {
            let header = |name: &str, value: Option<u8>| value.map(|value| format!("X-{name}:{value}")).unwrap_or_default();
            let [from, to] = [from, (from + 1 + to) % 5].map(|node| char::from(b'a' + node));
            format!("{from}>{to} INVITE 1 id={id} wait={wait} {} {}\n", header("A", a), header("B", b))
        };
        let correlator = correlator(&script(&legs.iter().enumerate().map(line).collect::<String>()));
        let rule = &sip_rule(&format!(
            "{}\n{meet}\npairs = [{{ left = 'sip.header.x-a', right = 'sip.header.x-a', optional = {}{comparison} }},
            {{ left = 'sip.header.x-b', right = 'sip.header.x-b', optional = {} }}]",
            settings.join("\n"), optional[0], optional[1]
        )).rules[0];
        let all = (0..legs.len()).flat_map(|left| (0..legs.len()).map(move |right| [left, right].map(RecordId::at)));
        let holds = |&[left, right]: &[RecordId; 2]| {
            (left < right || (left > right && !rule.is_symmetric()))
                && correlator.check(rule, [left, right]).unwrap().iter().all(|check| check.holds)
        };
        prop_assert_eq!(Matches::unguarded(&correlator, rule).unwrap().pairs, all.filter(holds).collect::<Vec<_>>());
    }
}
