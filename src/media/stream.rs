//! One SSRC from one endpoint to another.

use super::arrivals::Arrivals;
use super::codec::{Codec, MediaKind};
use super::profile::Profile;
use super::{Figures, KeyPress, Period, Report, Tie, Timeline, dtmf, score};
use crate::base::endpoint::Flow;
use crate::base::row_id;
use crate::base::time::{Span, Timestamp};
use crate::capture::FrameId;
use crate::index::{Index, RtpRow};
use crate::record::CallId;

row_id! {
    /// A stream's place in the order of start times.
    StreamId
}

#[derive(Clone)]
pub struct Stream {
    pub id: StreamId,
    pub flow: Flow,
    /// T.38 has none.
    pub ssrc: Option<u32>,
    /// The arrival of the first packet, and of the last.
    pub start: Timestamp,
    pub end: Timestamp,
    pub tie: Option<Tie>,
    pub profile: Profile,
    /// When signalling had the call on hold. These can reach beyond the stream.
    pub holds: Vec<Period>,
    pub keys: Vec<KeyPress>,
    /// What the receiver said of it in RTCP.
    pub reports: Vec<Report>,
    /// As far as RTCP tells it.
    pub round_trip: Option<Span>,
    /// For the buffer of [`super::Media::buffer`].
    pub figures: Figures,
    /// Its place among the sources of the index, and which of the packets there are its own.
    pub(super) source: usize,
    pub(super) arrivals: Arrivals,
}

/// Something that the capture does not state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    Call,
    Codec,
    ClockRate,
    Encrypted,
    Mos,
    MosEModel,
}

impl Stream {
    pub fn call(&self) -> Option<CallId> {
        self.tie.map(|tie| tie.call)
    }

    pub fn kind(&self) -> MediaKind {
        self.profile.kind
    }

    /// The name of the codec that most packets have.
    pub fn codec(&self) -> Option<&str> {
        self.profile.main().name.as_deref()
    }

    /// `AMR-WB 12.65`, `PCMA`, or `payload type 96`.
    pub fn codec_and_mode(&self) -> String {
        match (self.codec(), &self.profile.mode) {
            (Some(codec), Some(mode)) => format!("{codec} {mode}"),
            (Some(codec), None) => codec.to_owned(),
            (None, _) => format!("payload type {}", self.profile.main().payload_type),
        }
    }

    pub fn mos(&self) -> Option<f64> {
        self.figures.scores.map(|scores| scores.mos)
    }

    pub fn dtmf(&self) -> String {
        self.keys.iter().map(|press| press.key).collect()
    }

    pub fn assumed(&self) -> Vec<Assumption> {
        let main = self.profile.main();
        let model = score::Model::of(&self.profile).filter(|_| self.figures.scores.is_some());
        let all = [
            (Assumption::Call, self.tie.is_some_and(|tie| tie.is_inferred)),
            (Assumption::Codec, main.name_is_assumed),
            (Assumption::ClockRate, main.clock_is_assumed && main.codec != Codec::Fax),
            (Assumption::Encrypted, self.profile.encryption_is_assumed),
            (Assumption::Mos, model.is_some_and(|model| model.curve_is_borrowed)),
            (Assumption::MosEModel, model.is_some_and(|model| model.impairment_is_borrowed)),
        ];
        all.into_iter().filter(|(_, holds)| *holds).map(|(assumption, _)| assumption).collect()
    }

    /// Of its packets, and of the reports on it.
    pub fn frames<'a>(&'a self, index: &'a Index) -> impl Iterator<Item = FrameId> {
        self.packets(index).map(|packet| packet.frame).chain(self.reports.iter().map(|report| report.frame))
    }

    /// In order of arrival, with every copy.
    pub(super) fn packets<'a>(&'a self, index: &'a Index) -> impl Iterator<Item = &'a RtpRow> {
        self.arrivals.among(&index.media.sources[self.source].1)
    }

    pub(super) fn packets_at<'a>(&'a self, index: &'a Index, time: Timestamp) -> impl Iterator<Item = &'a RtpRow> {
        self.arrivals.at(&index.media.sources[self.source].1, time)
    }

    pub(super) fn measure(&mut self, index: &Index, buffer: Span) {
        let timeline = Timeline::of(self, index);
        self.keys = dtmf::key_presses(&timeline, &self.profile);
        self.figures = timeline.judge(buffer, |_| {}).figures;
    }
}

impl Assumption {
    /// The field of `streams` that rests on it.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn explanation(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Assumption::Call => {
                ("call", "Only one end of the stream is named in the call's SDP, as happens behind NAT.")
            }
            Assumption::Codec => {
                ("codec", "No SDP names the codec. It is told from the sizes and headers of the payloads.")
            }
            Assumption::ClockRate => {
                ("clock_rate", "No SDP gives the clock rate. It is the standard one that fits best.")
            }
            Assumption::Encrypted => {
                ("encrypted", "No SDP says SRTP, but each payload is longer by an authentication tag.")
            }
            Assumption::Mos => {
                ("mos", "MOS is not calibrated for this codec, mode or packet time, and borrows from the nearest.")
            }
            Assumption::MosEModel => {
                ("mos_e_model", "The E-model's constants are borrowed from a similar codec or mode.")
            }
        }
    }
}
