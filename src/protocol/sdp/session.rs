//! A session description, with what the session level says applied to each of its media.

use std::net::{IpAddr, SocketAddr};

use crate::base::bytes::lines;
use crate::base::text::decode;

/// There are only so many payload types.
const MAX_FORMATS: usize = 128;
const MAX_CANDIDATES: usize = 64;

#[derive(Debug, Default)]
pub struct Session {
    pub origin: String,
    pub media: Vec<Media>,
}

#[derive(Clone, Debug, Default)]
pub struct Media {
    pub kind: String,
    /// As written: usually an IP address, but it can be a host name or a gateway's `$`.
    pub address: String,
    pub port: Option<u16>,
    pub transport: String,
    pub direction: Direction,
    pub formats: Vec<Format>,
    /// Further places at which ICE may reach the party.
    pub candidates: Vec<SocketAddr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Format {
    pub payload_type: Option<u8>,
    pub name: String,
    /// Timestamp ticks a second.
    pub clock_rate: Option<u32>,
    /// The text of its `fmtp` attribute.
    pub parameters: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    #[default]
    SendAndReceive,
    SendOnly,
    ReceiveOnly,
    Inactive,
}

impl Session {
    pub fn parse(bytes: &[u8]) -> Session {
        Session::of_lines(lines(bytes), MAX_FORMATS)
    }

    /// With no format or attribute, which take most of the time.
    pub fn outline(bytes: &[u8]) -> Session {
        Session::of_lines(lines(bytes).filter(|line| !matches!(line, [b'a' | b'b' | b's' | b't' | b'v', b'=', ..])), 0)
    }

    fn of_lines<'a>(lines: impl Iterator<Item = &'a [u8]>, most_formats: usize) -> Session {
        let (mut session, mut defaults) = (Session::default(), Media::default());
        for line in lines.map(decode) {
            let Some((kind, value)) = line.trim().split_at_checked(2) else { continue };
            let current = session.media.last_mut().unwrap_or(&mut defaults);
            match kind {
                "o=" => session.origin = value.to_owned(),
                "c=" => current.address = connection_address(value).to_owned(),
                "a=" => current.apply(value),
                "m=" => session.media.push(Media::parse(value, &defaults, most_formats)),
                _ => {}
            }
        }
        session
    }
}

/// The address of a `c=` line, without a multicast suffix.
pub fn connection_address(value: &str) -> &str {
    value
        .split_ascii_whitespace()
        .nth(2)
        .and_then(|address| address.split('/').next())
        .unwrap_or_default()
        .trim_matches(['[', ']'])
}

fn candidate(value: &str) -> Option<SocketAddr> {
    let mut words = value.split_ascii_whitespace().skip(4);
    Some(SocketAddr::new(words.next()?.parse().ok()?, words.next()?.parse().ok()?))
}

impl Media {
    fn parse(line: &str, defaults: &Media, most_formats: usize) -> Media {
        let mut words = line.split_ascii_whitespace();
        let mut next = || words.next().unwrap_or_default();
        let (kind, port, transport) =
            (next().to_owned(), next().split('/').next().and_then(|port| port.parse().ok()), next().to_owned());
        Media {
            kind,
            port,
            transport,
            formats: words.take(most_formats).map(Format::named_by).collect(),
            ..defaults.clone()
        }
    }

    fn apply(&mut self, attribute: &str) {
        let (name, value) = attribute.split_once(':').unwrap_or((attribute, ""));
        if let Some(direction) = Direction::ALL.into_iter().find(|direction| direction.name() == name) {
            self.direction = direction;
        } else if name == "candidate" && self.candidates.len() < MAX_CANDIDATES {
            self.candidates.extend(candidate(value));
        } else if let Some((payload_type, rest)) = value.trim().split_once(' ')
            && let Some(format) =
                self.formats.iter_mut().find(|format| format.payload_type == payload_type.parse().ok())
        {
            match name {
                "rtpmap" => {
                    let mut parts = rest.trim().split('/');
                    format.name = parts.next().unwrap_or_default().to_owned();
                    format.clock_rate = parts.next().and_then(|rate| rate.parse().ok()).or(format.clock_rate);
                }
                "fmtp" => format.parameters = rest.trim().to_owned(),
                _ => {}
            }
        }
    }

    /// Whether media is not to flow both ways. Older phones say so with the address 0.0.0.0.
    pub fn is_held(&self) -> bool {
        self.direction != Direction::SendAndReceive || (self.address == "0.0.0.0" && self.candidates.is_empty())
    }

    /// Where the party wants to receive, unless it refuses the media or leaves the address open.
    pub fn endpoint(&self) -> Option<SocketAddr> {
        Some(SocketAddr::new(self.address.parse::<IpAddr>().ok()?, self.port.filter(|&port| port != 0)?))
    }

    pub fn is_encrypted(&self) -> bool {
        self.transport.contains("SAVP")
    }
}

impl Format {
    /// A word of an `m=` line, with what RFC 3551 fixes for its payload type.
    pub fn named_by(word: &str) -> Format {
        let payload_type = word.parse().ok();
        let name = match payload_type {
            Some(0) => "PCMU",
            Some(2) => "G726-32",
            Some(3) => "GSM",
            Some(4) => "G723",
            Some(5 | 6 | 16 | 17) => "DVI4",
            Some(7) => "LPC",
            Some(8) => "PCMA",
            Some(9) => "G722",
            Some(10 | 11) => "L16",
            Some(12) => "QCELP",
            Some(13) => "CN",
            Some(14) => "MPA",
            Some(15) => "G728",
            Some(18) => "G729",
            Some(26) => "JPEG",
            Some(31) => "H261",
            Some(32) => "MPV",
            Some(33) => "MP2T",
            Some(34) => "H263",
            _ => word,
        };
        let clock_rate = match payload_type {
            Some(0 | 2..=5 | 7..=9 | 12 | 13 | 15 | 18) => Some(8000),
            Some(6) => Some(16_000),
            Some(10 | 11) => Some(44_100),
            Some(16) => Some(11_025),
            Some(17) => Some(22_050),
            Some(14 | 26 | 31..=34) => Some(90_000),
            _ => None,
        };
        Format { payload_type, name: name.to_owned(), clock_rate, parameters: String::new() }
    }

    pub fn parameter(&self, name: &str) -> Option<&str> {
        let mut pairs = self.parameters.split(';').filter_map(|pair| pair.split_once('='));
        pairs.find(|(key, _)| key.trim().eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
    }

    /// Whether it carries speech or pictures, and not key presses or comfort noise.
    pub fn is_codec(&self) -> bool {
        !["telephone-event", "CN"].iter().any(|name| self.name.eq_ignore_ascii_case(name))
    }
}

impl Direction {
    const ALL: [Direction; 4] =
        [Direction::SendAndReceive, Direction::SendOnly, Direction::ReceiveOnly, Direction::Inactive];

    pub fn name(self) -> &'static str {
        match self {
            Direction::SendAndReceive => "sendrecv",
            Direction::SendOnly => "sendonly",
            Direction::ReceiveOnly => "recvonly",
            Direction::Inactive => "inactive",
        }
    }
}
