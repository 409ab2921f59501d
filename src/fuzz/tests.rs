//! Seeds for the targets, and a quick seeded run of each.

use std::path::Path;

use super::{TARGETS, traffic};
use crate::anonymise::tests::{in_every_tunnel, in_pieces, one_of_each};
use crate::index::Fate;
use crate::protocol::ProtocolId;
use crate::scenario::{built_in, text_of};
use crate::testing::wire;

const FILTERS: [&str; 6] = [
    "status >= 400 && !(kind == call || talk < 1.5s)",
    "sip.header.via.branch matches \"^z9.*\" or ip.addr == 192.0.2.0/24",
    "start > \"2026-01-31 14:00:00\" and mos == 1..3",
    "diameter.avp.session-id contains ims",
    "+49 (0)30 1234",
    "finding in {no-ack, loop}",
];

/// Short enough to be read hundreds of times.
fn captures() -> Vec<Vec<u8>> {
    let scenarios = ["breakout", "number-translation", "srvcc", "first-registration", "transfer"];
    let scenarios = built_in().iter().filter(|scenario| scenarios.contains(&&*scenario.name));
    let samples =
        [&include_bytes!("../../samples/volte-call.pcap")[..], include_bytes!("../../samples/poor-audio.pcap")];
    let own = [one_of_each(), in_every_tunnel(), in_pieces()].map(|capture| capture.pcap());
    scenarios.map(|scenario| scenario.capture().unwrap().0).chain(samples.map(Vec::from)).chain(own).collect()
}

fn seeds(target: &str, captures: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let texts = |texts: &[&str]| texts.iter().map(|text| text.as_bytes().to_vec()).collect();
    match target {
        "capture" | "frame" | "message" | "media" => {
            captures.iter().flat_map(|file| seeds_within(target, file)).collect()
        }
        "filter" => texts(&FILTERS),
        "rules" => {
            let rules = include_str!("../../assets/rules.toml").split("[[rule]]").skip(1);
            let own = include_bytes!("../../samples/pbx-rules.toml").to_vec();
            rules.map(|rule| format!("version = 1\n[[rule]]{rule}").into_bytes()).chain([own]).collect()
        }
        "table" => texts(&[include_str!("../../tests/formats/circuits.csv"), "sep=;\n\"a;b\";'+1,0\n# x\n1\t2"]),
        "names" => texts(&[include_str!("../../samples/names.csv"), "192.0.2.1 pcscf # edge\n[2001:db8::1]:5060\tue"]),
        "dictionary" => {
            texts(&[&include_str!("../../assets/diameter.toml").lines().take(40).collect::<Vec<_>>().join("\n")])
        }
        "scenario" => texts(&built_in().iter().filter_map(|scenario| text_of(&scenario.name)).collect::<Vec<_>>()),
        _ => texts(&[include_str!("../../tests/formats/investigation-1.callscope")]),
    }
}

fn seeds_within(target: &str, file: &[u8]) -> Vec<Vec<u8>> {
    const FRAMES_A_SEED: usize = 16;
    let Some(model) = traffic::unjoined(file) else { return Vec::new() };
    let (index, read) = (&model.index, |location| model.index.stores.read(location).unwrap());
    let mut media_so_far = 0;
    let frames = index.frames.iter().zip(&index.fates).filter(|(_, fate)| {
        media_so_far += usize::from(**fate == Fate::Media);
        **fate != Fate::Media || media_so_far <= 2 * FRAMES_A_SEED
    });
    let frames: Vec<_> =
        frames.take(200).map(|(row, _)| (index.interfaces[row.interface.index()].link.0, row)).collect();
    match target {
        "capture" => {
            let timed = |row: &crate::capture::FrameRow| ((row.time - frames[0].1.time).abs().seconds() * 1e6) as u64;
            let rows = |part: &[_]| part.iter().map(|&(_, row)| (timed(row), read(row.location))).collect::<Vec<_>>();
            frames.chunks(FRAMES_A_SEED).map(|part| wire::pcap(part[0].0.into(), &rows(part))).collect()
        }
        "frame" => frames.iter().map(|(link, row)| [&link.to_be_bytes()[..], &read(row.location)].concat()).collect(),
        "message" => {
            let place = |id| ProtocolId::all().position(|other| other == id).unwrap() as u8;
            index.messages.iter().take(200).map(|it| [vec![place(it.protocol)], read(it.location)].concat()).collect()
        }
        _ => {
            let packets = index.media.sources.iter().map(|(_, rows)| rows[0].frame);
            let frames = packets.chain(index.media.rtcp.iter().take(4).map(|row| row.frame));
            let dissected = frames.map(|frame| model.dissect_headers(frame).unwrap());
            let datagrams = dissected.map(|(it, payload)| it.buffers.last().unwrap().bytes[payload].to_vec());
            let messages = index.messages.iter().take(20).map(|message| read(message.location));
            let sessions = messages.filter_map(|it| Some(it[memchr::memmem::find(&it, b"v=0")?..].to_vec()));
            datagrams.chain(sessions).collect()
        }
    }
}

fn mutate(seeds: &[Vec<u8>], random: &mut fastrand::Rng) -> Vec<u8> {
    const WORDS: [&[u8]; 8] =
        [b"\0\0", b"\xff\xff\xff\xff", b"\r\n", b"\"", b"(", b"-1", b"99999999999999999999", "é".as_bytes()];
    let mut bytes = random.choice(seeds).unwrap().clone();
    for _ in 0..random.usize(1..=1 + bytes.len().min(4000) / 300) {
        let at = random.usize(..=bytes.len());
        let end = (at + random.usize(..24)).min(bytes.len());
        match random.u8(..12) {
            0 => bytes.truncate(at),
            1 => _ = bytes.drain(at..end),
            2 => _ = bytes.splice(at..at, bytes[at..end].repeat(random.usize(1..40))),
            3 => _ = bytes.splice(at..at, random.choice(WORDS).unwrap().iter().copied()),
            4 | 5 => bytes[at..].iter_mut().zip(random.choice(WORDS).unwrap()).for_each(|(byte, new)| *byte = *new),
            6..=8 => bytes[at..end].iter_mut().take(1).for_each(|byte| *byte ^= 1 << random.u8(..8)),
            _ => bytes[at..end].iter_mut().take(1).for_each(|byte| *byte = random.u8(..)),
        }
    }
    bytes
}

#[test]
fn no_target_fails_on_its_seeds_or_on_damaged_ones() {
    let (captures, mut random) = (captures(), fastrand::Rng::with_seed(1));
    for (name, target) in TARGETS {
        let seeds = seeds(name, &captures);
        let runs = if matches!(name, "capture" | "scenario" | "investigation") { 100 } else { 1000 };
        for input in seeds.iter().cloned().chain((0..runs).map(|_| mutate(&seeds, &mut random))) {
            assert!(std::panic::catch_unwind(|| target(&input)).is_ok(), "{name} fails on {}", input.escape_ascii());
        }
    }
}

#[test]
#[ignore = "writes the seeds for tools/fuzz/run"]
fn write_seeds() {
    let further = std::env::var_os("CALLSCOPE_CAPTURES").into_iter().flat_map(std::fs::read_dir).flatten().flatten();
    let captures: Vec<_> = captures().into_iter().chain(further.flat_map(|file| std::fs::read(file.path()))).collect();
    for (name, _) in TARGETS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/corpus").join(name);
        std::fs::create_dir_all(&folder).unwrap();
        for (number, seed) in seeds(name, &captures).iter().enumerate() {
            std::fs::write(folder.join(format!("seed-{number}")), seed).unwrap();
        }
    }
}
