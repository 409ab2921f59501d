//! What the protocols that control media gateways have in common.

use super::sdp::{self, Session};
use crate::base::bytes::{lines, range_in};
use crate::base::endpoint::{Endpoint, Flow};
use crate::base::layer::{Item, Layer};
use crate::packet::Context;

/// The sender and the receiver. Ports count only within one address, as answers may go to another port.
pub fn ends(context: &Context) -> (Endpoint, Endpoint) {
    let Flow { src, dst } = context.parties();
    if src.address == dst.address { (src, dst) } else { (Endpoint { port: 0, ..src }, Endpoint { port: 0, ..dst }) }
}

/// A gateway can be offered several descriptions in a row to choose from.
pub fn sessions(text: &[u8]) -> Vec<Session> {
    let versions = lines(text).filter(|line| line.trim_ascii_start().starts_with(b"v="));
    let mut start = 0;
    let ends = versions.skip(1).map(|line| range_in(text, line).start).chain([text.len()]);
    let all = ends.map(|end| Session::parse(&text[std::mem::replace(&mut start, end)..end]));
    all.filter(|session| !session.media.is_empty()).collect()
}

/// The layer of a description that lies within `message`.
pub fn sdp_layer(message: &[u8], text: &[u8]) -> Layer {
    // The fields of SDP read SIP messages only, so a filter made from one would not find this message.
    fn unmark(item: &mut Item) {
        item.field = None;
        item.children.iter_mut().for_each(unmark);
    }
    let mut layer = sdp::layer(text).shifted(range_in(message, text).start);
    layer.items.iter_mut().for_each(unmark);
    layer
}

/// Reports each codec if `name` ends in `.codec`, and otherwise each address and port.
pub fn read_media(name: &str, sessions: &[Session], found: &mut dyn FnMut(&str)) {
    for media in sessions.iter().flat_map(|session| &session.media) {
        match name.ends_with(".codec") {
            true => media.formats.iter().for_each(|format| found(&format.name)),
            false => media.endpoint().iter().for_each(|endpoint| found(&endpoint.to_string())),
        }
    }
}

/// The facts that are not empty, as one line.
pub fn join(facts: impl IntoIterator<Item = String>) -> String {
    facts.into_iter().filter(|fact| !fact.is_empty()).collect::<Vec<_>>().join(" · ")
}

/// `User busy (17)`, which filters compare as a number.
pub fn named(name: Option<&str>, number: impl std::fmt::Display) -> String {
    format!("{} ({number})", name.unwrap_or("Unknown"))
}
