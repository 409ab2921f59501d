//! The codecs that are told apart.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Pcmu,
    Pcma,
    G722,
    G723,
    G726,
    G729,
    Gsm,
    Ilbc,
    Amr,
    AmrWb,
    Evs,
    Opus,
    Event,
    ComfortNoise,
    Fax,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MediaKind {
    Audio,
    Video,
    Fax,
    /// Text, or the data of an application.
    Other,
}

/// The scale of a score. The two do not compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Band {
    Narrow,
    Wide,
}

impl Codec {
    pub fn named(name: &str) -> Codec {
        match name.to_ascii_uppercase().replace('.', "").as_str() {
            "PCMU" | "G711U" => Codec::Pcmu,
            "PCMA" | "G711A" => Codec::Pcma,
            "G722" => Codec::G722,
            "G723" => Codec::G723,
            "GSM" => Codec::Gsm,
            "ILBC" => Codec::Ilbc,
            "AMR" => Codec::Amr,
            "AMR-WB" => Codec::AmrWb,
            "EVS" => Codec::Evs,
            "OPUS" => Codec::Opus,
            "TELEPHONE-EVENT" => Codec::Event,
            "CN" => Codec::ComfortNoise,
            "G729" | "G729A" | "G729B" | "G729AB" => Codec::G729,
            name if name.contains("G726") => Codec::G726,
            _ => Codec::Other,
        }
    }

    /// Where the codec allows only one.
    pub fn clock_rate(self) -> Option<u32> {
        match self {
            Codec::AmrWb | Codec::Evs => Some(16_000),
            Codec::Opus => Some(48_000),
            Codec::Event | Codec::ComfortNoise | Codec::Fax | Codec::Other => None,
            // G.722 too, although it samples at twice that (RFC 3551).
            _ => Some(8000),
        }
    }

    /// It only comes along with another codec.
    pub fn is_auxiliary(self) -> bool {
        matches!(self, Codec::Event | Codec::ComfortNoise)
    }
}

impl MediaKind {
    /// By the first word of an `m=` line.
    pub fn named(word: &str) -> MediaKind {
        match word.to_ascii_lowercase().as_str() {
            "audio" => MediaKind::Audio,
            "video" => MediaKind::Video,
            "image" => MediaKind::Fax,
            _ => MediaKind::Other,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            MediaKind::Audio => "audio",
            MediaKind::Video => "video",
            MediaKind::Fax => "fax",
            MediaKind::Other => "other",
        }
    }
}

impl Band {
    pub fn name(self) -> &'static str {
        match self {
            Band::Narrow => "narrow",
            Band::Wide => "wide",
        }
    }
}
