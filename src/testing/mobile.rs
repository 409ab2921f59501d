//! Messages of the IMS core and the packet core as bytes, and what the tests of those protocols share.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::Capture;
use super::wire::be16;
use crate::base::layer::Item;
use crate::model::Model;
use crate::protocol::Protocol;
use crate::record::Record;

pub const CX: u32 = 16_777_216;
pub const RX: u32 = 16_777_236;
pub const GX: u32 = 16_777_238;
pub const REQUEST: u8 = 0xc0;
pub const ANSWER: u8 = 0x40;

pub fn diameter(flags: u8, command: u32, application: u32, id: u32, avps: &[Vec<u8>]) -> Vec<u8> {
    let body = avps.concat();
    let header = [1 << 24 | (20 + body.len() as u32), u32::from(flags) << 24 | command, application, id, id + 1000];
    [header.map(u32::to_be_bytes).concat(), body].concat()
}

pub fn avp(code: u32, data: impl AsRef<[u8]>) -> Vec<u8> {
    vendor_avp(0, code, data)
}

pub fn tgpp(code: u32, data: impl AsRef<[u8]>) -> Vec<u8> {
    vendor_avp(10415, code, data)
}

pub fn vendor_avp(vendor: u32, code: u32, data: impl AsRef<[u8]>) -> Vec<u8> {
    let (flags, vendor) = if vendor == 0 { (0x40, &[][..]) } else { (0xc0, &vendor.to_be_bytes()[..]) };
    let len = (8 + vendor.len() + data.as_ref().len()) as u32;
    let mut avp = [&code.to_be_bytes()[..], &(flags << 24 | len).to_be_bytes(), vendor, data.as_ref()].concat();
    avp.resize(avp.len().next_multiple_of(4), 0);
    avp
}

pub fn number(code: u32, value: u32) -> Vec<u8> {
    avp(code, value.to_be_bytes())
}

pub fn gtp(kind: u8, teid: Option<u32>, sequence: u32, elements: &[Vec<u8>]) -> Vec<u8> {
    let rest: Vec<u8> =
        teid.into_iter().chain([sequence << 8]).flat_map(u32::to_be_bytes).chain(elements.concat()).collect();
    [&[if teid.is_some() { 0x48 } else { 0x40 }, kind][..], &be16(rest.len()), &rest].concat()
}

pub fn ie(kind: u8, instance: u8, data: &[u8]) -> Vec<u8> {
    [&[kind][..], &be16(data.len()), &[instance], data].concat()
}

/// At 192.0.2.`host`.
pub fn f_teid(instance: u8, interface: u8, teid: u32, host: u8) -> Vec<u8> {
    ie(87, instance, &[&[0x80 | interface][..], &teid.to_be_bytes(), &[192, 0, 2, host]].concat())
}

/// An S1AP or NGAP message. `outcome` is 0 for the opening message, 1 for success and 2 for failure.
pub fn pdu(outcome: u8, procedure: u8, elements: &[(usize, &[u8])]) -> Vec<u8> {
    [&[outcome << 5, procedure, 0][..], &open(&container(elements))].concat()
}

pub fn container(elements: &[(usize, &[u8])]) -> Vec<u8> {
    let all = elements.iter().flat_map(|(id, contents)| element(*id, contents));
    [0].into_iter().chain(be16(elements.len())).chain(all).collect()
}

pub fn element(id: usize, contents: &[u8]) -> Vec<u8> {
    [&be16(id)[..], &[0], &open(contents)].concat()
}

pub fn open(contents: &[u8]) -> Vec<u8> {
    let len = if contents.len() < 128 { vec![contents.len() as u8] } else { be16(0x8000 | contents.len()).to_vec() };
    [&len, contents].concat()
}

pub fn values(protocol: &dyn Protocol, field: &str, bytes: &[u8]) -> Vec<String> {
    let mut values = Vec::new();
    protocol.read_field(field, bytes, &mut |value| values.push(value.to_owned()));
    values
}

/// `key caller outcome status closed_by messages` of each record.
pub fn records(model: &Model) -> Vec<String> {
    let describe = |record: &Record| {
        let course = &record.course;
        let caller = model.index.strings.known(course.caller).unwrap_or("-");
        let status = course.status().map_or("-".to_owned(), |status| status.to_string());
        let closed_by = record.closed_by.map_or("open", |by| by.name());
        format!(
            "{}: {caller} {} {status} {closed_by} {}",
            model.text(record.key),
            course.outcome.name(),
            course.messages
        )
    };
    model.records.iter().map(describe).collect()
}

/// Changes and cuts the messages at random. Nothing may panic, and every range must lie within the bytes.
pub fn survives_damage(protocol: &dyn Protocol, messages: &[Vec<u8>], send: fn(&mut Capture, &[u8])) {
    fn is_within(item: &Item, len: usize) -> bool {
        item.range.start <= item.range.end && item.range.end <= len && item.children.iter().all(|it| is_within(it, len))
    }
    let config = Config { cases: 600, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() };
    let changes = prop::collection::vec((any::<usize>(), any::<u8>()), 0..5);
    let damage = (prop::sample::select(messages.to_vec()), changes, prop::option::of(any::<usize>()));
    let outcome = TestRunner::new(config).run(&damage, |(mut bytes, changes, cut)| {
        let len = bytes.len();
        changes.into_iter().for_each(|(at, byte)| bytes[at % len] = byte);
        bytes.truncate(cut.map_or(len, |cut| cut % len));
        for layer in protocol.layers(&bytes) {
            prop_assert!(layer.range.end <= bytes.len() && layer.items.iter().all(|item| is_within(item, bytes.len())));
            prop_assert!(layer.problems.iter().all(|problem| problem.offset <= bytes.len()));
        }
        protocol.fields().iter().for_each(|field| protocol.read_field(field.name, &bytes, &mut |_| {}));
        _ = (protocol.gist(&bytes), protocol.boundary(&bytes), protocol.find_start(&bytes));
        let mut capture = Capture::default();
        send(&mut capture, &bytes);
        capture.model();
        Ok(())
    });
    outcome.unwrap();
}

/// Wherever a message is cut after its header, it says so.
pub fn reports_every_cut(protocol: &dyn Protocol, message: &[u8], header_len: usize) {
    assert_eq!(protocol.problems(message), []);
    for len in header_len..message.len() {
        assert!(!protocol.problems(&message[..len]).is_empty(), "cut to {len} bytes");
    }
}
