//! The captures that are built in.

use crate::capture::Input;
use crate::record::NodeNames;

pub struct Sample {
    pub title: &'static str,
    pub description: &'static str,
    bytes: &'static [u8],
}

macro_rules! sample {
    ($file:literal, $title:literal, $description:literal) => {
        Sample { title: $title, description: $description, bytes: include_bytes!(concat!("../../samples/", $file)) }
    };
}

pub const SAMPLES: &[Sample] = &[
    sample!("volte-call.pcap", "VoLTE call", "SIP, Diameter, bearers and audio"),
    sample!("answered-call.pcap", "Answered call", "Through two proxies, with a challenge"),
    sample!("registration.pcap", "Registration", "A phone proves who it is"),
    sample!("cancelled-call.pcap", "Cancelled call", "The caller gives up while it rings"),
    sample!("busy-call.pcap", "Busy", "Refused with 486 and a cause"),
    sample!("clean-audio.pcap", "Clean audio", "Speech both ways, and key presses"),
    sample!("poor-audio.pcap", "Poor audio", "Missing, late and early packets"),
    sample!("pbx-legs.pcap", "Legs that do not join", "Six calls through a PBX, for the Correlator"),
];

impl Sample {
    pub fn input(&self) -> Input {
        Input::Bytes { name: format!("Sample: {}", self.title), bytes: self.bytes.into() }
    }
}

/// The user's names, and for a sample also those of its nodes.
pub fn with_their_names(inputs: &[Input], own: &NodeNames) -> NodeNames {
    let mut names = NodeNames::default();
    if SAMPLES.iter().any(|sample| inputs == [sample.input()]) {
        _ = names.import(include_bytes!("../../samples/names.csv"));
    }
    names.extend(own);
    names
}
