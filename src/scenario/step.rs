//! One step of a scenario, as it was read.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::{Actor, Place};
use crate::protocol::megaco::emit::Command;

#[derive(Debug)]
pub struct Step {
    pub place: Place,
    pub action: Action,
    pub narration: Narration,
}

#[derive(Clone, Debug, Default)]
pub struct Narration {
    pub text: String,
    /// The headers, AVPs or lines that matter.
    pub marks: Vec<String>,
}

#[derive(Debug)]
pub enum Action {
    Send(Box<Sending>),
    Media(Talk),
    Wait(RangeInclusive<Duration>),
    /// What each later hop takes.
    Delay(Duration),
}

/// One message on each hop of a path.
#[derive(Debug)]
pub struct Sending {
    pub path: Vec<Actor>,
    pub message: Message,
    pub options: Options,
    /// What the first sender sets, or with no value takes out.
    pub headers: Vec<(String, Option<Vec<Piece>>)>,
    pub body: Vec<Piece>,
}

#[derive(Debug, PartialEq)]
pub enum Message {
    Request { method: &'static str, is_reinvite: bool },
    Response { status: u16, reason: String, method: Option<&'static str> },
    Diameter(&'static str),
    Gtp(u8),
    S1ap(&'static str),
    Isup(&'static str),
    Cap(&'static str),
    Megaco(Command),
    MegacoReply,
}

#[derive(Debug, Default)]
pub struct Options {
    pub to: Option<Target>,
    /// The UE that a message of the core is about.
    pub about: Option<Actor>,
    pub codecs: Vec<Codec>,
    pub direction: Option<&'static str>,
    pub expires: Option<u32>,
    /// A Diameter result, or a cause.
    pub code: Option<u32>,
    pub preconditions: bool,
    /// A REGISTER answers an earlier challenge.
    pub authorised: bool,
    /// A retransmission.
    pub again: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Node(Actor),
    /// A number or a URI.
    Dialled(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Codec {
    AmrWb,
    Amr,
    Pcma,
    Pcmu,
}

/// Part of a text with placeholders.
#[derive(Debug)]
pub enum Piece {
    Text(String),
    Fact(Actor, Fact),
}

#[derive(Clone, Copy, Debug)]
pub enum Fact {
    Number,
    Uri,
    Contact,
    Address,
    Host,
}

#[derive(Debug, Default)]
pub struct Talk {
    pub from: Actor,
    pub to: Actor,
    pub both_ways: bool,
    pub length: Duration,
    /// The next step does not wait for its end.
    pub meanwhile: bool,
    /// The rest spoils what `from` sends. This is a share of 1.
    pub loss: f64,
    pub jitter: Duration,
    /// Packets are held up for so long, from `at` on, and then arrive together.
    pub stall: Duration,
    /// Packets are lost for so long, from `at` on.
    pub gap: Duration,
    pub at: Duration,
}

impl Codec {
    pub const ALL: [Codec; 4] = [Codec::AmrWb, Codec::Amr, Codec::Pcma, Codec::Pcmu];

    pub fn name(self) -> &'static str {
        ["AMR-WB", "AMR", "PCMA", "PCMU"][self as usize]
    }

    pub fn payload_type(self) -> u8 {
        [104, 102, 8, 0][self as usize]
    }

    pub fn clock_rate(self) -> u32 {
        if self == Codec::AmrWb { 16_000 } else { 8000 }
    }

    /// With IP, UDP and RTP headers, at the highest mode.
    pub fn kbit_per_s(self) -> u8 {
        [41, 29, 80, 80][self as usize]
    }
}
