//! Who starts a request, who passes it on, and which dialog it belongs to.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Content, Hop, Leg, Request, Response, Route, RouteKind};
use crate::record::NodeRole;
use crate::scenario::Actor;
use crate::scenario::play::{Acted, Part, Stage};
use crate::scenario::step::{Sending, Target};

/// As many as Max-Forwards allows.
const MOST_VIAS: usize = 70;

impl<'a> Stage<'a> {
    pub(super) fn request(
        &mut self,
        sending: &'a Sending,
        hop: usize,
        method: &'static str,
        is_reinvite: bool,
    ) -> Acted {
        let (path, node) = (&sending.path[hop..], &self.nodes[sending.path[hop]]);
        let (from, to) = (path[0], path[1]);
        if hop > 0 && node.is_end() && !node.is_back_to_back {
            return Err(format!("{} ends SIP requests; give it the role proxy or B2BUA to pass them on", node.name));
        }
        // A proxy passes a request on twice when it forks.
        let is_source = |hop: &Hop<'_>| {
            let may_pass = if node.is_end() { node.is_back_to_back && !hop.is_passed_on } else { true };
            hop.to == from && hop.is_open && hop.request.method == method && may_pass
        };
        let upstream = self.sip.hops.iter().rposition(is_source);
        let is_within = is_reinvite || matches!(method, "ACK" | "BYE" | "PRACK" | "UPDATE" | "INFO" | "NOTIFY");
        let mut request = match upstream {
            Some(upstream) if !node.is_end() => self.sip.hops[upstream].request.clone(),
            _ => match self.find_dialog(path).filter(|_| is_within || method == "REFER") {
                Some(place) => self.start_within(sending, method, place, upstream),
                None if is_within => return Err(self.no_dialog(path, method)),
                None => self.start_opening(sending, method, path, upstream),
            },
        };
        if let Some(upstream) = upstream {
            let hop = &mut self.sip.hops[upstream];
            (hop.is_passed_on, hop.is_open) = (true, method != "ACK");
        }
        let previous = upstream.map(|upstream| self.sip.hops[upstream].from);
        self.route(&mut request, previous, path, sending.options.to.as_ref().filter(|_| hop == 0))?;
        self.mark_request(&mut request, previous, (from, to));
        if hop == 0 {
            self.apply_details(sending, &mut request.content);
        }
        if request.vias.len() == MOST_VIAS {
            return Err("the request has run out of Max-Forwards".to_owned());
        }
        self.deliver(request, (from, to), upstream)
    }

    fn deliver(&mut self, mut request: Request<'a>, (from, to): (Actor, Actor), upstream: Option<usize>) -> Acted {
        let (sender, is_phone) =
            (self.identity(from), self.nodes[from].is(NodeRole::Ue) || self.nodes[from].private.is_some());
        let rport = if is_phone { ";rport" } else { "" };
        request.vias.push(
            format!("SIP/2.0/UDP {};branch=z9hG4bK{:010x}{rport}", sender.socket, self.rng.u64(..1 << 40)).into(),
        );
        self.transmit_sip((from, to), self.write_request(&request, None), Part::Named)?;
        if let Some(via) = request.vias.last_mut().filter(|_| is_phone) {
            *via = format!("{via}={};received={}", super::PORT, self.address(from)).into();
        }
        let receiver = &self.nodes[to];
        if let Some(offer) = request.content.sdp.as_ref().filter(|_| receiver.is_end() && !receiver.is_back_to_back) {
            self.enter_leg(to, request.leg);
            self.voice(to).peer = Some(offer.socket);
        }
        if request.method == "INVITE" {
            self.transmit_sip((to, from), self.write_response(&request, &Response::bare(100, None)), Part::Implied)?;
        }
        let (held, tag, dialog) = (None, None, None);
        let (is_passed_on, is_open, is_offer_answered) = (false, true, false);
        self.sip.hops.push(Hop {
            from,
            to,
            request,
            upstream,
            is_passed_on,
            is_open,
            held,
            tag,
            dialog,
            is_offer_answered,
        });
        Ok(())
    }

    /// A CANCEL is not passed on: each hop answers it, and sends one of its own.
    pub(super) fn cancel(&mut self, sending: &'a Sending, (from, to): (Actor, Actor)) -> Acted {
        let is_pending =
            |hop: &Hop<'_>| (hop.from, hop.to) == (from, to) && hop.is_open && hop.request.method == "INVITE";
        let at = self.sip.hops.iter().rposition(is_pending).ok_or_else(|| {
            format!("{} has sent {} no INVITE that is still unanswered", self.name(from), self.name(to))
        })?;
        let mut cancel = self.sip.hops[at].request.of_same_transaction("CANCEL");
        self.apply_details(sending, &mut cancel.content);
        self.transmit_sip((from, to), self.write_request(&cancel, None), Part::Named)?;
        let tag = self.tag_of(at);
        self.transmit_sip((to, from), self.write_response(&cancel, &Response::bare(200, Some(tag))), Part::Implied)
    }

    /// The latest dialog whose route runs as the path does, the sender's place in it, and whether that is backwards.
    fn find_dialog(&self, path: &[Actor]) -> Option<(usize, usize, bool)> {
        let len = path[1..].iter().position(|&node| self.nodes[node].is_end()).map_or(path.len(), |at| at + 2);
        let path = &path[..len];
        self.sip.dialogs.iter().enumerate().rev().filter(|(_, dialog)| !dialog.has_ended).find_map(|(at, dialog)| {
            let forwards = dialog.chain.windows(len).position(|part| part == path).map(|start| (at, start, false));
            let is_backwards = |part: &[Actor]| part.iter().rev().eq(path);
            forwards
                .or_else(|| dialog.chain.windows(len).rposition(is_backwards).map(|start| (at, start + len - 1, true)))
        })
    }

    fn no_dialog(&self, path: &[Actor], method: &str) -> String {
        let latest = self.sip.dialogs.iter().rfind(|dialog| !dialog.has_ended && dialog.chain.contains(&path[0]));
        match latest.map(|dialog| dialog.chain.iter().map(|&node| self.name(node)).collect::<Vec<_>>()) {
            Some(chain) => format!("this {method} must follow the route of its dialog, which is {}", chain.join(" > ")),
            None => format!("{method} belongs in a dialog, and {} is in none", self.name(path[0])),
        }
    }

    /// A proxy that starts a request speaks for the end behind it.
    fn start_within(
        &mut self,
        sending: &Sending,
        method: &'static str,
        (at, place, is_backwards): (usize, usize, bool),
        relayed: Option<usize>,
    ) -> Request<'a> {
        let dialog = &mut self.sip.dialogs[at];
        let (sender, side) = (dialog.chain[place], usize::from(is_backwards));
        dialog.cseq[side] += u32::from(method != "ACK");
        let cseq = if method == "ACK" { dialog.invite_cseq } else { dialog.cseq[side] };
        if method == "INVITE" {
            dialog.invite_cseq = cseq;
        }
        // From the far end to the next hop, which is how routes are kept.
        let ahead: Vec<Actor> = match is_backwards {
            true => dialog.chain[..place].to_vec(),
            false => dialog.chain[place + 1..].iter().rev().copied().collect(),
        };
        let (leg, acknowledged) = (dialog.leg, (dialog.rseq, dialog.invite_cseq));
        let mut request = Request::new(method, self.identity(ahead[0]).contact.clone(), leg, cseq);
        request.dialog = Some((at, is_backwards));
        request.routes = ahead[1..].iter().map(|&node| Route { node, kind: RouteKind::Plain }).collect();
        match relayed {
            Some(relayed) => request.content = self.sip.hops[relayed].request.content.clone(),
            None if matches!(method, "INVITE" | "UPDATE") => {
                request.content.sdp = Some(self.offer(sender, &sending.options, method == "UPDATE"));
            }
            None => {}
        }
        if method == "PRACK" {
            request.content.set("RAck", format!("{} {} INVITE", acknowledged.0, acknowledged.1));
        } else if matches!(method, "INVITE" | "UPDATE" | "NOTIFY" | "REFER") {
            request.content.set("Contact", format!("<{}>", self.identity(sender).contact));
        }
        request
    }

    /// A back-to-back agent opens a leg of its own with what it was sent.
    fn start_opening(
        &mut self,
        sending: &Sending,
        method: &'static str,
        path: &[Actor],
        relayed: Option<usize>,
    ) -> Request<'a> {
        let (from, options) = (path[0], &sending.options);
        let (sender, relayed) = (self.identity(from), relayed.map(|hop| self.sip.hops[hop].request.clone()));
        let is_retried = |leg: &Leg| leg.opener == from && leg.method == method;
        let retried = self
            .sip
            .legs
            .iter()
            .rposition(is_retried)
            .filter(|&leg| relayed.is_none() && (method == "REGISTER" || self.sip.legs[leg].challenged.is_some()));
        if relayed.is_none() {
            self.sip.is_ims = self.nodes[path[1]].is(NodeRole::PCscf);
        }
        let (uri, called) = match (method, &options.to) {
            ("REGISTER", _) | ("SUBSCRIBE" | "PUBLISH", None) => (sender.uri.clone(), Some(from)),
            (_, target) => self.target_uri(from, target.as_ref()),
        };
        let leg = retried.unwrap_or(self.sip.legs.len());
        if retried.is_none() {
            let first = relayed.as_ref().map(|request| &self.sip.legs[request.leg]);
            let (parties, called) =
                first.map_or(([sender.uri.clone(), uri.clone()], called), |leg| (leg.parties.clone(), leg.called));
            let (call_id, tag) = (format!("{:016x}", self.rng.u64(..)), self.token());
            self.sip.legs.push(Leg { call_id, parties, tag, opener: from, called, method, cseq: 0, challenged: None });
        }
        self.sip.legs[leg].cseq += 1;
        let mut request = Request::new(method, uri, leg, self.sip.legs[leg].cseq);
        match relayed {
            Some(Request { uri, routes, content, is_reliable, .. }) => {
                request = Request { uri, routes, content, is_reliable, ..request };
            }
            None => self.fill_opening(&mut request, sending, from),
        }
        if matches!(method, "INVITE" | "SUBSCRIBE" | "REFER") {
            request.content.set("Contact", format!("<{}>", sender.contact));
        }
        request
    }

    fn fill_opening(&mut self, request: &mut Request<'a>, sending: &Sending, from: Actor) {
        let (options, content) = (&sending.options, &mut request.content);
        match request.method {
            "REGISTER" | "SUBSCRIBE" | "PUBLISH" => {
                let expires =
                    *request.expires.insert(options.expires.unwrap_or(if self.sip.is_ims { 600_000 } else { 3600 }));
                content.set("Expires", expires.to_string());
            }
            "INVITE" => {
                self.enter_leg(from, request.leg);
                content.sdp = Some(self.offer(from, options, false));
                request.is_reliable = options.preconditions;
                if options.preconditions {
                    content.set("Supported", "100rel, precondition");
                }
            }
            _ => {}
        }
        if request.method == "REGISTER" {
            request.uri = format!("sip:{}", self.nodes[from].domain).into();
            content.set("Contact", format!("<{}>", self.identity(from).contact));
        }
        self.add_credentials(request, from, options.authorised);
    }

    /// The URI, and the node that it stands for.
    pub(super) fn target_uri(&mut self, sender: Actor, target: Option<&Target>) -> (Rc<str>, Option<Actor>) {
        match target {
            Some(&Target::Node(node)) if self.nodes[node].is(NodeRole::Ue) || !self.sip.is_ims => {
                (self.identity(node).uri.clone(), Some(node))
            }
            Some(&Target::Node(node)) => (format!("tel:{}", self.identity(node).number).into(), Some(node)),
            Some(Target::Dialled(uri)) if uri.contains(':') => (uri.as_str().into(), None),
            _ => (format!("sip:{}@{};user=phone", self.number_of(target), self.nodes[sender].domain).into(), None),
        }
    }
}

impl<'a> Request<'a> {
    fn new(method: &'static str, uri: Rc<str>, leg: usize, cseq: u32) -> Request<'a> {
        let (vias, routes, recorded, content) = (SmallVec::new(), SmallVec::new(), SmallVec::new(), Content::default());
        Request {
            method,
            uri,
            leg,
            dialog: None,
            cseq,
            expires: None,
            is_reliable: false,
            vias,
            routes,
            recorded,
            content,
        }
    }

    /// A CANCEL, or the ACK of a refusal: it goes one hop, with the top Via alone.
    pub(super) fn of_same_transaction(&self, method: &'static str) -> Request<'a> {
        let as_sent =
            |via: &Rc<str>| via.split_once(";rport").map_or(via.clone(), |(via, _)| format!("{via};rport").into());
        let vias = self.vias.last().map(as_sent).into_iter().collect();
        Request {
            vias,
            routes: self.routes.clone(),
            dialog: self.dialog,
            ..Request::new(method, self.uri.clone(), self.leg, self.cseq)
        }
    }
}
