//! SDP (RFC 8866): which media a party offers or accepts, and where.

mod layer;
mod senses;
mod session;

pub use layer::layer;
pub use senses::{mark, mark_value};
pub use session::{Direction, Format, Media, Session};

use super::FieldSpec;
use super::FieldType::{Address, Number, Text};

pub const FIELDS: [FieldSpec; 7] = [
    FieldSpec::new("sdp.address", Address, "The address of each media description."),
    FieldSpec::new("sdp.port", Number, "The port of each media description."),
    FieldSpec::new("sdp.endpoint", Text, "Address and port of each media description that is in use."),
    FieldSpec::new("sdp.media", Text, "The kind of each media description: audio, video, image."),
    FieldSpec::new("sdp.codec", Text, "Each codec that is offered or accepted."),
    FieldSpec::new("sdp.direction", Text, "sendrecv, sendonly, recvonly or inactive."),
    FieldSpec::new("sdp.origin", Text, "The origin line, which names the session and its version."),
];

pub fn read_field(name: &str, bytes: &[u8], found: &mut dyn FnMut(&str)) {
    read_session_field(name, &parse_for(&[name], bytes), found);
}

/// As much of the description as these fields need.
pub fn parse_for(names: &[&str], bytes: &[u8]) -> Session {
    let needs_all = names.iter().any(|name| matches!(*name, "sdp.codec" | "sdp.direction"));
    if needs_all { Session::parse(bytes) } else { Session::outline(bytes) }
}

pub fn read_session_field(name: &str, session: &Session, found: &mut dyn FnMut(&str)) {
    if name == "sdp.origin" {
        return found(&session.origin);
    }
    for media in &session.media {
        match name {
            "sdp.address" => found(&media.address),
            "sdp.port" => media.port.iter().for_each(|port| found(&port.to_string())),
            "sdp.endpoint" => media.endpoint().iter().for_each(|endpoint| found(&endpoint.to_string())),
            "sdp.media" => found(&media.kind),
            "sdp.codec" => media.formats.iter().for_each(|format| found(&format.name)),
            "sdp.direction" => found(media.direction.name()),
            _ => {}
        }
    }
}

/// `PCMA, PCMU · 192.0.2.1:4000 · sendonly`
pub fn gist(bytes: &[u8]) -> String {
    Session::parse(bytes).media.iter().map(media_gist).collect::<Vec<_>>().join(" + ")
}

fn media_gist(media: &Media) -> String {
    const SHOWN: usize = 3;
    if media.port == Some(0) {
        return format!("no {}", media.kind);
    }
    let mut codecs: Vec<&str> = Vec::new();
    for format in media.formats.iter().filter(|format| format.is_codec()) {
        if !codecs.contains(&&*format.name) {
            codecs.push(&format.name);
        }
    }
    let more = if codecs.len() > SHOWN { format!(" +{}", codecs.len() - SHOWN) } else { String::new() };
    let facts = [
        Some(codecs[..codecs.len().min(SHOWN)].join(", ") + &more).filter(|codecs| !codecs.is_empty()),
        media.endpoint().map(|endpoint| endpoint.to_string()),
        media.is_encrypted().then(|| "SRTP".to_owned()),
        (media.direction != Direction::SendAndReceive).then(|| media.direction.name().to_owned()),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn media_inherit_address_and_direction_and_may_override_them() {
        let sdp = b"v=0\nc=IN IP4 192.0.2.1\na=sendonly\nm=audio 4000 RTP/AVP 8 96 101\na=rtpmap:96 AMR-WB/16000\n\
            a=rtpmap:101 telephone-event/8000\nm=video 4002 RTP/SAVP 34\nc=IN IP6 2001:db8::1\na=sendrecv\nm=image 0 udptl t38\n";
        assert_eq!(gist(sdp), "PCMA, AMR-WB · 192.0.2.1:4000 · sendonly + H263 · [2001:db8::1]:4002 · SRTP + no image");
    }
}
