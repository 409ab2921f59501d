//! Which request a response answers, and whether its sender makes it or passes it on.

use std::rc::Rc;

use super::{Content, Dialog, Hop, Response};
use crate::protocol::sip::emit::reason;
use crate::scenario::play::{Acted, Part, Stage};
use crate::scenario::step::Sending;

impl<'a> Stage<'a> {
    pub(super) fn respond(
        &mut self,
        sending: &'a Sending,
        hop: usize,
        (status, reason): (u16, &'a str),
        method: Option<&'static str>,
    ) -> Acted {
        let (from, to) = (sending.path[hop], sending.path[hop + 1]);
        let method = method.or((status < 200).then_some("INVITE"));
        let fits = |hop: &Hop<'_>| {
            let is_method =
                method.map_or(hop.request.method != "ACK", |method| hop.request.method == method && method != "ACK");
            (hop.to, hop.from) == (from, to) && hop.is_open && is_method
        };
        let holds = |hop: &Hop<'_>| fits(hop) && hop.held.as_ref().is_some_and(|held| held.status == status);
        let hops = &self.sip.hops;
        let at = hops.iter().rposition(holds).or_else(|| hops.iter().rposition(fits).filter(|_| hop == 0));
        let at = at.ok_or_else(|| self.nothing_to_answer((from, to), method.unwrap_or("open request")))?;
        let mut response = match self.sip.hops[at].held.take().filter(|held| held.status == status) {
            Some(held) if !self.nodes[from].is_end() => Response { reason, ..held },
            relayed => Response { reason, ..self.make_response(sending, at, status, relayed)? },
        };
        self.mark_response(&mut response, at);
        if hop == 0 {
            self.apply_details(sending, &mut response.content);
        }
        self.transmit_sip((from, to), self.write_response(&self.sip.hops[at].request, &response), Part::Named)?;
        self.sip.hops[at].is_open = status < 200;
        let Hop { request, upstream, .. } = &self.sip.hops[at];
        let upstream = *upstream;
        if request.method == "INVITE" && status >= 300 {
            let ack = self.write_request(&request.of_same_transaction("ACK"), response.tag.as_deref());
            self.transmit_sip((to, from), ack, Part::Implied)?;
        }
        if let Some(upstream) = upstream {
            self.sip.hops[upstream].held = Some(response);
        }
        Ok(())
    }

    /// A back-to-back agent answers with the content that it got on its other leg.
    fn make_response(
        &mut self,
        sending: &Sending,
        at: usize,
        status: u16,
        relayed: Option<Response<'a>>,
    ) -> Acted<Response<'a>> {
        let mut response = Response::bare(status, Some(self.tag_of(at)));
        let hop = &self.sip.hops[at];
        let (node, request) = (hop.to, hop.request.clone());
        let is_reliable = request.is_reliable && status < 200 && status != 181;
        let answers = !hop.is_offer_answered && (status == 183 || (200..300).contains(&status));
        match (relayed, &request.content.sdp) {
            (Some(relayed), _) => response.content = relayed.content,
            (None, Some(offer)) if answers => {
                response.content.sdp = Some(self.answer(node, offer, &sending.options.codecs)?);
                // An answer that may be lost is given again in the 200.
                self.sip.hops[at].is_offer_answered = is_reliable;
            }
            (None, _) => {}
        }
        let opens_dialog = request.dialog.is_none() && matches!(request.method, "INVITE" | "SUBSCRIBE" | "REFER");
        if opens_dialog && status < 300 {
            response.recorded = request.recorded.clone();
            let dialog = self.dialog_of(at);
            if is_reliable {
                self.sip.dialogs[dialog].rseq += 1;
                response.content.set("Require", if status == 183 { "100rel, precondition" } else { "100rel" });
                response.content.set("RSeq", self.sip.dialogs[dialog].rseq.to_string());
            }
        }
        if status < 300 && (opens_dialog || matches!(request.method, "INVITE" | "UPDATE")) {
            response.content.set("Contact", format!("<{}>", self.identity(node).contact));
        }
        let ended = match (request.method, status) {
            ("BYE", 200..300) => request.dialog.map(|(dialog, _)| dialog),
            (_, 300..) => self.sip.hops[at].dialog,
            _ => None,
        };
        ended.into_iter().for_each(|dialog| self.sip.dialogs[dialog].has_ended = true);
        match (request.method, status, request.expires) {
            (_, 401 | 407, _) => self.add_challenge(&mut response, &request, node),
            ("REGISTER", 200, Some(expires)) => self.confirm_registration(&mut response, &request, node, expires),
            (_, 200..300, Some(expires)) => response.content.set("Expires", expires.to_string()),
            _ => {}
        }
        if status >= 200 && !matches!(status, 401 | 407) && request.dialog.is_none() {
            self.sip.legs[request.leg].challenged = None;
        }
        Ok(response)
    }

    /// The To tag that the receiver of a hop gives.
    pub(super) fn tag_of(&mut self, hop: usize) -> Rc<str> {
        let tag = self.sip.hops[hop].tag.clone().unwrap_or_else(|| self.token());
        self.sip.hops[hop].tag.insert(tag).clone()
    }

    fn dialog_of(&mut self, at: usize) -> usize {
        let answerers_tag = self.tag_of(at);
        let Hop { request, to, dialog, .. } = &mut self.sip.hops[at];
        *dialog.get_or_insert_with(|| {
            let (leg, cseq) = (request.leg, request.cseq);
            let chain = [&[self.sip.legs[leg].opener][..], &request.recorded, &[*to]].concat();
            self.sip.dialogs.push(Dialog {
                leg,
                chain,
                answerers_tag,
                cseq: [cseq, 0],
                invite_cseq: cseq,
                rseq: 0,
                has_ended: false,
            });
            self.sip.dialogs.len() - 1
        })
    }
}

impl Response<'_> {
    pub(super) fn bare(status: u16, tag: Option<Rc<str>>) -> Self {
        Response { status, reason: reason(status), tag, recorded: Default::default(), content: Content::default() }
    }
}
