//! Requests and responses as bytes.

use super::{Content, Request, Response, Route, RouteKind};
use crate::protocol::sip::emit::Emitter;
use crate::scenario::Actor;
use crate::scenario::play::Stage;

impl Stage<'_> {
    /// `to_tag` is for the ACK of a refusal, which belongs to no dialog.
    pub(super) fn write_request(&self, request: &Request<'_>, to_tag: Option<&str>) -> Vec<u8> {
        let mut emitter = Emitter::request(request.method, &request.uri);
        request.vias.iter().rev().for_each(|via| _ = emitter.header("Via", &[via]));
        emitter.formatted("Max-Forwards", format_args!("{}", 71 - request.vias.len()));
        for &Route { node, kind } in request.routes.iter().rev() {
            let host = &self.nodes[node].host;
            match kind {
                RouteKind::Plain => emitter.header("Route", &["<sip:", host, ";lr>"]),
                RouteKind::Originating => emitter.header("Route", &["<sip:orig@", host, ";lr>"]),
                RouteKind::Terminating => emitter.header("Route", &["<sip:term@", host, ";lr>"]),
                RouteKind::Return(token) => {
                    emitter.formatted("Route", format_args!("<sip:odi-{token:08x}@{};lr>", self.address(node)))
                }
            };
        }
        self.write_common(&mut emitter, request, &request.recorded, to_tag);
        finish(emitter, &request.content)
    }

    pub(super) fn write_response(&self, request: &Request<'_>, response: &Response<'_>) -> Vec<u8> {
        let mut emitter = Emitter::response(response.status, response.reason);
        request.vias.iter().rev().for_each(|via| _ = emitter.header("Via", &[via]));
        self.write_common(&mut emitter, request, &response.recorded, response.tag.as_deref());
        finish(emitter, &response.content)
    }

    fn write_common(&self, emitter: &mut Emitter, request: &Request<'_>, recorded: &[Actor], to_tag: Option<&str>) {
        for &node in recorded.iter().rev() {
            emitter.header("Record-Route", &["<sip:", &self.nodes[node].host, ";lr>"]);
        }
        let leg = &self.sip.legs[request.leg];
        let answerers_tag = request.dialog.map(|(dialog, _)| &*self.sip.dialogs[dialog].answerers_tag).or(to_tag);
        let mut parties = [(&leg.parties[0], Some(&*leg.tag)), (&leg.parties[1], answerers_tag)];
        if request.dialog.is_some_and(|(_, is_backwards)| is_backwards) {
            parties.reverse();
        }
        for (name, (uri, tag)) in ["From", "To"].into_iter().zip(parties) {
            emitter.header(name, &["<", uri, if tag.is_some() { ">;tag=" } else { ">" }, tag.unwrap_or_default()]);
        }
        emitter
            .header("Call-ID", &[&leg.call_id])
            .formatted("CSeq", format_args!("{} {}", request.cseq, request.method));
    }
}

fn finish(mut emitter: Emitter, content: &Content<'_>) -> Vec<u8> {
    content.headers.iter().for_each(|(name, value)| _ = emitter.header(name, &[value.text()]));
    let (body, kind) = match (&content.sdp, &content.body) {
        (Some(sdp), _) => (&*sdp.text, "application/sdp"),
        (None, body) => (body.as_deref().unwrap_or_default(), "text/plain"),
    };
    if !body.is_empty() && content.get("Content-Type").is_none() {
        emitter.header("Content-Type", &[kind]);
    }
    emitter.finish(body)
}
