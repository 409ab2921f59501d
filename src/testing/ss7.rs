//! SS7 and BER as bytes, and checks that the tests of several protocols share.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::Capture;
use super::wire::be16;
use crate::base::layer::Item;
use crate::capture::FrameId;
use crate::model::Model;
use crate::query::{Columns, Field, Level};

impl Capture {
    /// M3UA between two point codes, which are at 192.0.2.x with their low byte as x.
    pub fn m3ua(&mut self, src: u32, dst: u32, service: u8, message: &[u8]) -> &mut Self {
        let socket = |code: u32| format!("192.0.2.{}:2905", code as u8);
        self.sctp(&socket(src), &socket(dst), 3, &m3ua(src, dst, service, message))
    }
}

pub fn m3ua(src: u32, dst: u32, service: u8, message: &[u8]) -> Vec<u8> {
    sigtran(1, 0x0210, &[&src.to_be_bytes()[..], &dst.to_be_bytes(), &[service, 2, 0, 0], message].concat())
}

/// A data message of the class, with one parameter.
pub fn sigtran(class: u8, tag: usize, value: &[u8]) -> Vec<u8> {
    let len = 12 + value.len().next_multiple_of(4);
    let mut message = [&[1, 0, class, 1, 0, 0][..], &be16(len), &be16(tag), &be16(4 + value.len()), value].concat();
    message.resize(len, 0);
    message
}

/// SCCP unitdata that is routed on subsystems alone.
pub fn unitdata(calling: u8, called: u8, data: &[u8]) -> Vec<u8> {
    [&[9, 0, 3, 5, 7, 2, 0x42, called, 2, 0x42, calling, data.len() as u8][..], data].concat()
}

/// Two digits to a byte, and `filler` after an odd one.
pub fn packed(digits: &str, filler: u8) -> Vec<u8> {
    let halves: Vec<u8> = digits.chars().map(|digit| digit.to_digit(16).unwrap() as u8).collect();
    halves.chunks(2).map(|pair| pair[0] | pair.get(1).unwrap_or(&filler) << 4).collect()
}

/// An international number as ISUP codes it.
pub fn isup_number(digits: &str) -> Vec<u8> {
    [vec![(digits.len() as u8 & 1) << 7 | 4, 0x10], packed(digits, 0)].concat()
}

pub fn ber(tag: u16, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let len =
        if content.len() < 0x80 { vec![content.len() as u8] } else { [&[0x82][..], &be16(content.len())].concat() };
    [&tag.to_be_bytes()[usize::from(tag < 0x100)..], &len, &content].concat()
}

/// One line for each record: protocol, kind, key, outcome, status, number of messages, and whether it closed.
pub fn records(model: &Model) -> Vec<String> {
    let line = |record: &crate::record::Record| {
        let course = &record.course;
        let status = course.status().map(|status| format!(" {status}")).unwrap_or_default();
        let state = if record.closed_by.is_some() { "closed" } else { "open" };
        let (protocol, key, outcome) = (record.protocol.name(), model.text(record.key), course.outcome.name());
        format!("{protocol} {} {key}: {outcome}{status}, {} {state}", course.kind.name(), record.messages.len())
    };
    model.records.iter().map(line).collect()
}

/// The distinct values of a field in the first record.
pub fn values(columns: &Columns, name: &str) -> Vec<String> {
    let column = columns.get(&Field::named(name).unwrap(), Level::Record).unwrap();
    column.values_for(&columns.model, Level::Record, 0, 16).into_iter().map(str::to_owned).collect()
}

/// The bytes of the frame's first item that is marked as `field`.
pub fn bytes_of(model: &Model, frame: usize, field: &str) -> Vec<u8> {
    let (buffer, mut range) = (model.dissect_frame(FrameId::at(frame)).unwrap().buffers.remove(0), None);
    for layer in &buffer.layers {
        layer.visit(&mut |item| {
            _ = (item.field.as_deref() == Some(field)).then(|| range.get_or_insert(item.range.clone()))
        });
    }
    buffer.bytes[range.unwrap()].to_vec()
}

/// Bytes to overwrite, and where to cut.
type Damage = (Vec<(Index, u8)>, Option<Index>);

/// Damages the frames in many ways. Nothing may panic, each range must lie in its buffer, and each field must exist.
pub fn survives_damage(capture: &Capture) {
    let config = Config { cases: 300, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() };
    let damage =
        (prop::collection::vec((any::<Index>(), any::<u8>()), 0..4), prop::option::weighted(0.3, any::<Index>()));
    let check = |damages: Vec<Damage>| {
        /// Ethernet, IP and UDP, which have tests of their own.
        const SPARED: usize = 42;
        let mut damaged = Capture { frames: capture.frames.clone(), ..Capture::default() };
        for ((_, frame), (changes, cut)) in damaged.frames.iter_mut().zip(damages) {
            let len = frame.len() - SPARED;
            changes.into_iter().for_each(|(place, byte)| frame[SPARED + place.index(len)] = byte);
            frame.truncate(SPARED + cut.map_or(len, |place| place.index(len)));
        }
        look_at_everything(&damaged.model());
        Ok(())
    };
    TestRunner::new(config).run(&prop::collection::vec(damage, capture.frames.len()), check).unwrap();
}

fn look_at_everything(model: &Model) {
    for buffer in (0..model.index.frames.len()).flat_map(|at| model.dissect_frame(FrameId::at(at)).unwrap().buffers) {
        let mut check = |item: &Item| {
            assert!(buffer.bytes.get(item.range.clone()).is_some(), "{item:?}");
            assert!(item.field.as_deref().is_none_or(|name| Field::named(name).is_some()), "{item:?}");
        };
        for layer in &buffer.layers {
            assert!(buffer.bytes.get(layer.range.clone()).is_some(), "{layer:?}");
            layer.visit(&mut check);
        }
    }
    for &id in &model.order {
        let (protocol, bytes) = (model.message(id).protocol, model.bytes(id).unwrap());
        protocol.gist(&bytes);
        protocol.fields().iter().for_each(|field| protocol.read_field(field.name, &bytes, &mut |_| {}));
    }
}
