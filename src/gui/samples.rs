//! The captures that are built in.

use super::View;
use crate::capture::Input;
use crate::record::NodeNames;

pub struct Sample {
    pub title: &'static str,
    pub description: &'static str,
    /// Where it has most to show.
    view: View,
    bytes: &'static [u8],
}

macro_rules! sample {
    ($file:literal, $title:literal, $description:literal, $view:ident) => {
        Sample {
            title: $title,
            description: $description,
            view: View::$view,
            bytes: include_bytes!(concat!("../../samples/", $file)),
        }
    };
}

pub const SAMPLES: &[Sample] = &[
    sample!("volte-call.pcap", "VoLTE call", "SIP, Diameter, bearers and audio", Ladder),
    sample!("answered-call.pcap", "Answered call", "Through two proxies, with a challenge", Ladder),
    sample!("registration.pcap", "Registration", "A phone proves who it is", Ladder),
    sample!("cancelled-call.pcap", "Cancelled call", "The caller gives up while it rings", Ladder),
    sample!("busy-call.pcap", "Busy", "Refused with 486 and a cause", Ladder),
    sample!("clean-audio.pcap", "Clean audio", "Speech both ways, and key presses", Media),
    sample!("poor-audio.pcap", "Poor audio", "Missing, late and early packets", Media),
    sample!("pbx-legs.pcap", "Legs that do not join", "Six calls through a PBX, for the Correlator", Correlator),
];

impl Sample {
    pub fn input(&self) -> Input {
        Input::Bytes { name: format!("Sample: {}", self.title), bytes: self.bytes.into() }
    }
}

fn among(inputs: &[Input]) -> Option<&'static Sample> {
    SAMPLES.iter().find(|sample| inputs == [sample.input()])
}

pub fn first_view(inputs: &[Input]) -> View {
    among(inputs).map_or(View::Ladder, |sample| sample.view)
}

/// The user's names, and for a sample also those of its nodes.
pub fn with_their_names(inputs: &[Input], own: &NodeNames) -> NodeNames {
    let mut names = NodeNames::default();
    if among(inputs).is_some() {
        _ = names.import(include_bytes!("../../samples/names.csv"));
    }
    names.extend(own);
    names
}
