//! One finding, and the kinds that there are.

use crate::base::text::printable;
use crate::base::time::Timestamp;
use crate::capture::FrameId;
use crate::index::MessageId;
use crate::media::StreamId;
use crate::record::NodeId;

/// Its texts are printable, on one line.
#[derive(Clone, Debug)]
pub struct Finding {
    pub fault: Fault,
    pub severity: Severity,
    /// What happened and at which node, in whole sentences.
    pub event: String,
    /// What to check. It may be empty.
    pub advice: String,
    /// A few words for the arrows of `marked`.
    pub mark: String,
    pub marked: Vec<MessageId>,
    pub stream: Option<StreamId>,
    /// The evidence, the most telling first.
    pub frames: Vec<FrameId>,
    /// It followed from the nearest finding before it that is no consequence.
    pub is_consequence: bool,
    /// When it showed. For a silence, when the wait began.
    pub time: Timestamp,
    /// The node that it is about, and then that node's peer.
    pub(super) nodes: Option<[NodeId; 2]>,
    /// The same in findings that tell of the same thing happening again. It names no node.
    pub(super) topic: String,
    /// How it ends the story of its cause: `S-CSCF refused the REGISTER with 403 Forbidden`.
    pub(super) sequel: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// The deeper a cause lies, the earlier it stands here, and among findings of one severity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fault {
    Unreachable,
    BearerLost,
    CoreError,
    NoResponse,
    NoAck,
    SessionTimer,
    Malformed,
    Loop,
    AuthFailed,
    CodecMismatch,
    Rejected,
    Dropped,
    NatSdp,
    UnnegotiatedCodec,
    NoMedia,
    OneWayAudio,
    MediaStopped,
    PoorAudio,
    KeysExposed,
    SlowSetup,
    Retransmissions,
    Encrypted,
    CaptureGap,
    CutShort,
}

impl Finding {
    pub(super) fn new(fault: Fault, severity: Severity, event: impl AsRef<str>) -> Finding {
        Finding {
            fault,
            severity,
            event: printable(event.as_ref()).into_owned(),
            advice: String::new(),
            mark: String::new(),
            marked: Vec::new(),
            stream: None,
            frames: Vec::new(),
            is_consequence: false,
            time: Timestamp::default(),
            nodes: None,
            topic: String::new(),
            sequel: None,
        }
    }

    /// What happened, and what to check.
    pub fn text(&self) -> String {
        if self.advice.is_empty() { self.event.clone() } else { format!("{} {}", self.event, self.advice) }
    }

    pub(super) fn advise(self, advice: impl AsRef<str>) -> Finding {
        Finding { advice: printable(advice.as_ref()).into_owned(), ..self }
    }

    pub(super) fn about(self, topic: impl Into<String>) -> Finding {
        Finding { topic: topic.into(), ..self }
    }

    pub(super) fn with_frames(mut self, frames: impl IntoIterator<Item = FrameId>) -> Finding {
        self.frames.extend(frames);
        self
    }

    pub(super) fn with_sequel(self, sequel: impl AsRef<str>) -> Finding {
        Finding { sequel: Some(printable(sequel.as_ref()).into_owned()), ..self }
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

impl Fault {
    /// The name that scripts rely on.
    pub fn id(self) -> &'static str {
        self.words().0
    }

    pub fn title(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Fault::Unreachable => ("unreachable", "Unreachable"),
            Fault::BearerLost => ("bearer-lost", "Bearer lost"),
            Fault::CoreError => ("core-error", "Core error"),
            Fault::NoResponse => ("no-response", "No response"),
            Fault::NoAck => ("no-ack", "No ACK"),
            Fault::SessionTimer => ("session-timer", "Session timer"),
            Fault::Loop => ("loop", "Loop"),
            Fault::AuthFailed => ("auth-failed", "Bad credentials"),
            Fault::CodecMismatch => ("codec-mismatch", "Codec mismatch"),
            Fault::Rejected => ("rejected", "Rejected"),
            Fault::Dropped => ("dropped", "Dropped"),
            Fault::NatSdp => ("nat-sdp", "NAT address"),
            Fault::UnnegotiatedCodec => ("unnegotiated-codec", "Codec not agreed"),
            Fault::NoMedia => ("no-media", "No media"),
            Fault::OneWayAudio => ("one-way-audio", "One-way audio"),
            Fault::MediaStopped => ("media-stopped", "Media stopped"),
            Fault::PoorAudio => ("poor-audio", "Poor audio"),
            Fault::KeysExposed => ("keys-exposed", "Keys exposed"),
            Fault::SlowSetup => ("slow-setup", "Slow set-up"),
            Fault::Retransmissions => ("retransmissions", "Retransmissions"),
            Fault::Malformed => ("malformed", "Malformed"),
            Fault::Encrypted => ("encrypted", "Encrypted"),
            Fault::CaptureGap => ("capture-gap", "Gap in the capture"),
            Fault::CutShort => ("cut-short", "Cut short"),
        }
    }
}
