//! A session description, with what the session level says applied to each of its media.

use std::net::{IpAddr, SocketAddr};

use crate::base::bytes::lines;
use crate::base::text::decode;

/// There are only so many payload types.
const MAX_FORMATS: usize = 128;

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
}

#[derive(Clone, Debug, PartialEq)]
pub struct Format {
    pub payload_type: Option<u8>,
    pub name: String,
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
        let (mut session, mut defaults) = (Session::default(), Media::default());
        for line in lines(bytes).map(decode) {
            let Some((kind, value)) = line.trim().split_once('=') else { continue };
            let current = session.media.last_mut().unwrap_or(&mut defaults);
            match kind {
                "o" => session.origin = value.to_owned(),
                "c" => current.address = connection_address(value).to_owned(),
                "a" => current.apply(value),
                "m" => session.media.push(Media::parse(value, &defaults)),
                _ => {}
            }
        }
        session
    }
}

/// The address of a `c=` line, without a multicast suffix.
pub fn connection_address(value: &str) -> &str {
    value
        .split_whitespace()
        .nth(2)
        .and_then(|address| address.split('/').next())
        .unwrap_or_default()
        .trim_matches(['[', ']'])
}

impl Media {
    fn parse(line: &str, defaults: &Media) -> Media {
        let mut words = line.split_whitespace();
        let mut next = || words.next().unwrap_or_default();
        let (kind, port, transport) =
            (next().to_owned(), next().split('/').next().and_then(|port| port.parse().ok()), next().to_owned());
        Media {
            kind,
            port,
            transport,
            formats: words.take(MAX_FORMATS).map(Format::named_by).collect(),
            ..defaults.clone()
        }
    }

    fn apply(&mut self, attribute: &str) {
        let (name, value) = attribute.split_once(':').unwrap_or((attribute, ""));
        if let Some(direction) = Direction::ALL.into_iter().find(|direction| direction.name() == name) {
            self.direction = direction;
        } else if name == "rtpmap"
            && let Some((payload_type, encoding)) = value.trim().split_once(' ')
            && let Some(format) =
                self.formats.iter_mut().find(|format| format.payload_type == payload_type.parse().ok())
        {
            format.name = encoding.trim().split('/').next().unwrap_or_default().to_owned();
        }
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
    pub(super) fn named_by(word: &str) -> Format {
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
        Format { payload_type, name: name.to_owned() }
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
