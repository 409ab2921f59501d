//! Targets for all that users type or save.

use std::path::Path;
use std::sync::LazyLock;

use super::traffic::unjoined;
use crate::base::text::decode_file;
use crate::capture::FileFormat;
use crate::correlate::{Correlator, Setup, Table};
use crate::investigation::File;
use crate::model::Model;
use crate::protocol::diameter::Dictionary;
use crate::query::{Columns, Filter, Level};
use crate::record::NodeNames;
use crate::scenario::{Load, Scenario, Source, Traffic};

/// Files that a text names are looked for here, and so are not found.
const FOLDER: &str = "no such folder";

static MODEL: LazyLock<Model> =
    LazyLock::new(|| unjoined(include_bytes!("../../samples/volte-call.pcap")).expect("the sample is a capture"));

pub fn filter(bytes: &[u8]) {
    static COLUMNS: LazyLock<Columns> = LazyLock::new(|| Columns::new(MODEL.clone().into(), NodeNames::default()));
    let text = String::from_utf8_lossy(bytes);
    match Filter::parse(&text) {
        Ok(filter) => {
            for level in [Level::Call, Level::Message, Level::Stream] {
                assert_eq!(COLUMNS.select(&filter, level).expect("it is in memory").len(), level.rows(&MODEL));
            }
        }
        Err(mistake) => assert!(text.get(mistake.place).is_some(), "the mistake lies outside the text"),
    }
}

pub fn rules(bytes: &[u8]) {
    let (mut setup, mut again) = (Setup::default(), Setup::default());
    if decode_file(bytes).and_then(|text| setup.add_text(&text, Path::new(FOLDER))).is_ok() {
        Correlator::new(MODEL.clone()).correlate(&setup).expect("it is in memory");
        again.rules = Setup::built_in().rules;
        let written = setup.to_text(Path::new(FOLDER));
        assert_eq!(again.add_text(&written, Path::new(FOLDER)), Ok(()), "what was written cannot be read:\n{written}");
    }
}

pub fn table(bytes: &[u8]) {
    _ = Table::parse(Path::new(FOLDER), bytes).map(|table| table.lookup("1").count());
}

pub fn names(bytes: &[u8]) {
    _ = NodeNames::default().import(bytes);
}

pub fn dictionary(bytes: &[u8]) {
    _ = Dictionary::default().add(bytes);
}

pub fn scenario(bytes: &[u8]) {
    let Some(scenario) = decode_file(bytes).ok().and_then(|text| Scenario::parse("fuzz", &text).ok()) else { return };
    let traffic = Traffic { source: Source::Mix(vec![(&scenario, 1.0)]), load: Load::EachOnce, seed: 1 };
    // An hour of media would take long and show nothing new, so the file has an end.
    _ = traffic.write(&mut vec![0; 1 << 20][..], FileFormat::Pcap, drop);
}

pub fn investigation(bytes: &[u8]) {
    if let Ok(file) = File::parse(bytes) {
        file.notes.iter().for_each(|note| _ = note.noted(&MODEL));
        _ = file.work(Path::new(FOLDER)).map(|work| Correlator::new(MODEL.clone()).correlate(&work.setup));
    }
}
