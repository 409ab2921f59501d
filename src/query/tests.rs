use super::*;
use crate::testing::script;

const CALLS: &str = "
    a>b INVITE 1 id=first caller=+49301234567 User-Agent:Yealink | b>a 200 INVITE 1 id=first caller=+49301234567 wait=2000
    c>b INVITE 1 id=k2Zq== called=0897654321 X-Trunk:east;tg=7 | b>c 486 INVITE 1 id=k2Zq== called=0897654321
    c>d REGISTER 1 id=third caller=desk called=desk";

fn rows(text: &str, level: Level) -> Vec<usize> {
    let passes = script(CALLS).columns().select(&Filter::parse(text).unwrap(), level).unwrap();
    (1..).zip(passes).filter(|row| row.1).map(|row| row.0).collect()
}

fn mistake(text: &str) -> (String, &str) {
    let error = Filter::parse(text).err().unwrap_or_else(|| panic!("{text} was accepted"));
    (error.message, &text[error.place])
}

#[test]
fn expressions_choose_calls() {
    for (text, expected) in [
        ("status >= 400", &[2][..]),
        ("status>=200&&sip.user_agent contains \"yealink\"", &[1]),
        ("outcome == failed or kind eq registration", &[2, 3]),
        ("!status", &[3]),
        ("not (sip.method == INVITE)", &[3]),
        ("status != 200", &[2]),
        ("status in {404, 480..489}", &[2]),
        ("status not in {486}", &[1]),
        ("setup > 1500ms", &[1]),
        ("node == 192.0.2.0/31", &[1]),
        ("dst == 192.0.2.4:5060", &[3]),
        ("ip.addr == 192.0.2.3 && udp.port == 5060", &[2, 3]),
        ("called matches \"^0\\d+$\"", &[2]),
        ("sip.header.X-Trunk.tg == 7", &[2]),
        ("start > \"2023-11-14 22:13:21\"", &[2, 3]),
        ("sip && \"desk\"", &[3]),
        ("", &[1, 2, 3]),
    ] {
        assert_eq!(rows(text, Level::Call), expected, "{text}");
    }
}

#[test]
fn a_message_field_chooses_single_messages_and_a_call_field_whole_calls() {
    assert_eq!(rows("sip.status", Level::Message), [2, 4]);
    assert_eq!(rows("status == 486", Level::Message), [3, 4]);
}

#[test]
fn plain_text_finds_numbers_in_any_spelling_addresses_and_call_ids() {
    for (text, expected) in [
        ("+49 30 1234", &[1][..]),
        ("030-1234", &[1]),
        ("(030) 123 4567", &[1]),
        ("+49 (0)89 7654321", &[2]),
        ("sip:desk@example.com", &[3]),
        ("192.0.2.3", &[2, 3]),
        ("k2Zq==", &[2]),
        ("FIRST", &[1]),
        ("nothing like it", &[]),
    ] {
        assert_eq!(rows(text, Level::Call), expected, "{text}");
    }
}

#[test]
fn a_mistake_is_pointed_at() {
    assert_eq!(mistake("stauts >= 400"), ("There is no field stauts. Did you mean status?".to_owned(), "stauts"));
    assert!(mistake("user_agent contains x").0.ends_with("sip.user_agent?"));
    assert_eq!(mistake("status >= many").1, "many");
    assert_eq!(mistake("(status == 1").1, "(");
    assert_eq!(mistake("caller == \"é").1, "\"é");
    assert_eq!(mistake("node == 10.0.0.300").1, "10.0.0.300");
    assert_eq!(mistake("caller matches \"(\"").1, "\"(\"");
    assert_eq!(mistake("status >=").1, "");
    assert!(mistake(&"!".repeat(100_000)).0.contains("nesting"));
}

#[test]
fn a_value_from_the_wire_makes_a_filter_that_finds_it() {
    assert_eq!(rows(&Filter::text_for("sip.header.x-trunk", "east;tg=7"), Level::Call), [2]);
    assert_eq!(Filter::text_for("sip.from", "\"a\\\" <b>"), r#"sip.from == "\"a\\\" <b>""#);
}

#[test]
fn rows_with_no_value_sort_last_either_way() {
    let (columns, field) = (script(CALLS).columns(), Field::named("status").unwrap());
    for (descending, expected) in [(false, [0, 1, 2]), (true, [1, 0, 2])] {
        let mut rows = [2, 1, 0];
        columns.sort(&mut rows, |row| row, &field, Level::Call, descending).unwrap();
        assert_eq!(rows, expected);
    }
}

#[test]
fn no_two_fields_share_a_name() {
    let names: std::collections::BTreeSet<_> = all_fields().iter().map(|field| &field.name).collect();
    assert_eq!(names.len(), all_fields().len());
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn no_text_makes_the_parser_panic(text in "(status|caller|in|not| |[(){}\"'“!=<>&|~,.\\\\é1-])*") {
        if let Err(error) = Filter::parse(&text) {
            proptest::prop_assert!(text.get(error.place).is_some());
        }
    }
}

#[test]
fn fields_that_come_from_labels_are_those_in_the_bytes() {
    let mut capture = crate::testing::Capture::default();
    for line in [
        "INVITE sip:b SIP/2.0",
        "new-Method sip:b SIP/2.0",
        "SIP/2.0 200",
        "SIP/2.0 486\tBusy",
        "SIP/2.0  4294967301 Odd",
    ] {
        capture.udp(
            "192.0.2.1:5060",
            "192.0.2.2:5060",
            format!("{line}\r\nCall-ID: a\r\nCSeq: 1 INVITE\r\n\r\n").as_bytes(),
        );
    }
    let columns = capture.columns();
    let mut values = 0;
    for name in ["sip.method", "sip.status"] {
        let column = columns.get(&Field::named(name).unwrap(), Level::Message).unwrap();
        for (row, message) in columns.model.index.messages.iter().enumerate() {
            let (bytes, mut written) = (columns.model.index.stores.read(message.location).unwrap(), Vec::new());
            message.protocol.read_field(name, &bytes, &mut |value| written.push(value.to_owned()));
            assert_eq!(column.texts(row).collect::<Vec<_>>(), written);
            values += written.len();
        }
    }
    assert_eq!(values, 5);
}
