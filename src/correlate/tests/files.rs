//! Rules files and mapping tables.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

const VERSION_1: &str = include_str!("../../../tests/formats/rules-1.toml");

fn formats() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats"))
}

fn table(bytes: &[u8]) -> Result<Vec<String>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let table = Table::read(file.path())?;
    Ok(["7", "+112"].iter().flat_map(|left| table.lookup(left)).map(str::to_owned).collect())
}

#[test]
fn the_built_in_rules_have_no_mistake_and_read_like_any_file() {
    assert_eq!(only(include_str!("../../../assets/rules.toml")).rules, Setup::built_in().rules);
    assert_eq!(Setup::built_in().rules.iter().find_map(Rule::mistake), None);
    assert_eq!(Setup::built_in().to_text(formats()), "version = 1\n");
}

#[test]
fn every_key_of_version_1_is_read_and_written() {
    let mut setup = Setup::built_in();
    setup.add_text(VERSION_1, formats()).unwrap();
    let as_table = |text: &str| text.parse::<toml::Table>().unwrap();
    assert_eq!(as_table(&setup.to_text(formats())), as_table(VERSION_1));
    assert_eq!(setup.rules.len(), Setup::built_in().rules.len() + 2);
}

#[test]
fn a_mistake_is_told_with_its_line_and_what_was_meant() {
    for (right, wrong, told) in [
        ("\"isup.called\"", "\"isup.caled\"", "Did you mean isup.called?"),
        ("\"isup.called\"", "\"sip.called\"", "ISUP records have no field \"sip.called\". Did you mean isup.called?"),
        ("\"sip.header.x-trace\"", "\"sip.headr.X-Trace\"", "Did you mean sip.header.x-trace?"),
        ("right = \"isup\"", "right = \"isdn\"", "The protocols are: sip, "),
        ("window_s = 1.5", "windows = 1.5", "window_s"),
        ("window_s = 1.5", "window_s = -1", "0 or more"),
        ("window_s = 1.5", "window_s = 1,5", ""),
        ("digits = 7", "chars = 7", "takes digits"),
        ("\"kind == call\"", "\"kidn == call\"", "kind"),
        ("(.*)$'", "(.*$'", "no regular expression"),
        ("(.*)$'", ".*$'", "needs a group"),
        ("circuits.csv", "none.csv", "none.csv could not be read"),
        ("\"Session-ID\"", "\"Session ID\"", "Did you mean \"Session-ID\"?"),
        ("version = 1", "version = 2\nlater = 1", "version 2"),
    ] {
        let line = VERSION_1[..VERSION_1.find(right).unwrap()].matches('\n').count() + 1;
        let mut setup = Setup::built_in();
        let mistake = setup.add_text(&VERSION_1.replacen(right, wrong, 1), formats()).unwrap_err();
        assert!(mistake.starts_with(&format!("line {line}: ")) && mistake.contains(told), "{mistake}");
        assert_eq!(setup, Setup::built_in());
    }
}

#[test]
fn a_rules_file_is_read_as_windows_saves_it() {
    let text = "\u{feff}disable = ['Replaces']\r\n";
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        std::fs::write(&file, bytes).unwrap();
        let mut setup = Setup::built_in();
        setup.add_file(file.path()).unwrap();
        assert!(setup.rules.iter().any(|rule| rule.name == "Replaces" && !rule.is_enabled));
    }
}

#[test]
fn tables_are_read_as_people_save_them() {
    for text in [
        "7,ds/1/5,a remark\n112,12025550100",
        "\u{feff}Circuit;Termination\r\n\r\n7;DS/1/5\r\n;\r\n112;+12025550100\r\n",
        "sep=;\nTrunks, north\n;007; ds/1/5 ;\n;112,0;'12025550100;",
        "left\tright\n7.0\t\"ds/1/5\"\n112\t12025550100\n",
    ] {
        assert_eq!(table(text.as_bytes()).unwrap(), ["ds/1/5", "12025550100"], "{text}");
        let utf_16: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(table(&utf_16).unwrap(), ["ds/1/5", "12025550100"], "{text}");
    }
    for (text, told) in
        [("7,a\n\n8,\n", "line 3 lacks"), ("7,a,x\n8,,x", "line 2 lacks"), ("7,1.2E+10", "line 1"), ("", "no row")]
    {
        assert!(table(text.as_bytes()).unwrap_err().contains(told), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_damage_to_a_rules_file_panics(
        changes in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"09-.\"' \n{}e"[..])), 0..3),
        cut in prop::option::weighted(0.2, any::<prop::sample::Index>()),
    ) {
        let mut bytes = VERSION_1.as_bytes().to_vec();
        changes.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(VERSION_1.len())));
        let mut setup = Setup::default();
        match setup.add_text(&String::from_utf8_lossy(&bytes), formats()) {
            Ok(()) => {
                let leg = Leg::at(1.0, ALICE, BOB);
                let capture = Network::default().sip("a>b", &leg, "X-Trace:1", None).isup([1, 2], 7, &leg).capture();
                prop_assert!(correlator(&capture).correlate(&setup).is_ok());
            }
            Err(mistake) => prop_assert!(mistake.starts_with("line ")),
        }
    }
}
