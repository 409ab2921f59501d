//! The state of SIP in one call: legs, dialogs, and the transaction on each hop.

mod ims;
mod requests;
mod responses;
mod routing;
mod wire;

use std::borrow::Cow;
use std::rc::Rc;

use smallvec::SmallVec;

use super::sdp::Description;
use super::{Acted, Part, Stage};
use crate::packet::emit::Carrier;
use crate::record::NodeRole;
use crate::scenario::Actor;
use crate::scenario::step::{Action, Message, Sending};

pub const PORT: u16 = 5060;

#[derive(Default)]
pub struct State<'a> {
    legs: Vec<Leg>,
    dialogs: Vec<Dialog>,
    hops: Vec<Hop<'a>>,
    /// Sender, receiver, message and place among the packets of all that can be sent again.
    sent: Vec<((Actor, Actor), &'a Message, usize)>,
    /// The latest opening request went to a P-CSCF.
    pub is_ims: bool,
    /// The latest charging id.
    pub icid: Option<Rc<str>>,
    challenge: Option<ims::Challenge>,
}

/// What an opening request fixes for all messages with its Call-ID.
struct Leg {
    call_id: String,
    /// From and To of the opening request, without tags.
    parties: [Rc<str>; 2],
    tag: Rc<str>,
    opener: Actor,
    called: Option<Actor>,
    method: &'static str,
    cseq: u32,
    /// The 401 or 407 that the next try answers.
    challenged: Option<u16>,
}

struct Dialog {
    leg: usize,
    /// The opener, each proxy that recorded its route, and the answerer.
    chain: Vec<Actor>,
    answerers_tag: Rc<str>,
    /// Of the latest request from each end, and of the latest INVITE.
    cseq: [u32; 2],
    invite_cseq: u32,
    rseq: u32,
    has_ended: bool,
}

/// A request between two neighbours.
struct Hop<'a> {
    from: Actor,
    to: Actor,
    request: Request<'a>,
    /// The hop on which `from` got the request.
    upstream: Option<usize>,
    is_passed_on: bool,
    is_open: bool,
    /// A response that `to` has got, and has yet to pass on.
    held: Option<Response<'a>>,
    /// What `to` has made, if the request ends there.
    tag: Option<Rc<str>>,
    dialog: Option<usize>,
    is_offer_answered: bool,
}

#[derive(Clone)]
struct Request<'a> {
    method: &'static str,
    uri: Rc<str>,
    leg: usize,
    /// With whether the answerer's side sent it.
    dialog: Option<(usize, bool)>,
    cseq: u32,
    expires: Option<u32>,
    is_reliable: bool,
    /// All three in the order in which they were added, so the top one is last.
    vias: SmallVec<[Rc<str>; 8]>,
    routes: SmallVec<[Route; 6]>,
    recorded: SmallVec<[Actor; 6]>,
    content: Content<'a>,
}

#[derive(Clone)]
struct Response<'a> {
    status: u16,
    reason: &'a str,
    tag: Option<Rc<str>>,
    recorded: SmallVec<[Actor; 6]>,
    content: Content<'a>,
}

#[derive(Clone, Copy, PartialEq)]
struct Route {
    node: Actor,
    kind: RouteKind,
}

#[derive(Clone, Copy, PartialEq)]
enum RouteKind {
    Plain,
    /// The Service-Route, which tells an S-CSCF that its user is calling.
    Originating,
    /// The Path, which tells a P-CSCF that its user is called.
    Terminating,
    /// Leads back from an application server, with a token that tells the S-CSCF where it left off.
    Return(u32),
}

/// All that is not about routing or telling transactions apart.
#[derive(Clone, Default)]
struct Content<'a> {
    headers: Vec<(&'a str, Value)>,
    sdp: Option<Rc<Description>>,
    body: Option<Rc<str>>,
}

/// Cheap to copy from hop to hop.
#[derive(Clone)]
enum Value {
    Fixed(&'static str),
    Made(Rc<str>),
}

impl<'a> Content<'a> {
    fn set(&mut self, name: &'a str, value: impl Into<Cow<'static, str>>) {
        let value = match value.into() {
            Cow::Borrowed(text) => Value::Fixed(text),
            Cow::Owned(text) => Value::Made(text.into()),
        };
        match self.headers.iter_mut().find(|header| header.0.eq_ignore_ascii_case(name)) {
            Some(header) => header.1 = value,
            None => self.headers.push((name, value)),
        }
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|header| header.0.eq_ignore_ascii_case(name)).map(|header| header.1.text())
    }

    fn remove(&mut self, name: &str) {
        self.headers.retain(|header| !header.0.eq_ignore_ascii_case(name));
    }
}

impl Value {
    fn text(&self) -> &str {
        match self {
            Value::Fixed(text) => text,
            Value::Made(text) => text,
        }
    }
}

impl<'a> Stage<'a> {
    pub(super) fn send_sip(&mut self, sending: &'a Sending, hop: usize) -> Acted {
        let ends = (sending.path[hop], sending.path[hop + 1]);
        if sending.options.again {
            return self.send_again(ends, &sending.message);
        }
        self.sip.sent.push((ends, &sending.message, self.packets.len()));
        match sending.message {
            Message::Request { method: "CANCEL", .. } => self.cancel(sending, ends),
            Message::Request { method, is_reinvite } => self.request(sending, hop, method, is_reinvite),
            Message::Response { status, ref reason, method } => self.respond(sending, hop, (status, reason), method),
            _ => Ok(()),
        }
    }

    fn send_again(&mut self, ends: (Actor, Actor), message: &Message) -> Acted {
        let earlier = self.sip.sent.iter().rfind(|sent| sent.0 == ends && sent.1 == message).ok_or_else(|| {
            format!("no earlier step, spelled like this one, goes from {} to {}", self.name(ends.0), self.name(ends.1))
        })?;
        self.transmit_sip(ends, self.packets[earlier.2].payload.clone(), Part::Named)
    }

    fn transmit_sip(&mut self, ends: (Actor, Actor), bytes: Vec<u8>, part: Part) -> Acted {
        self.transmit(ends, [PORT; 2], Carrier::Udp, bytes)?;
        self.packets.last_mut().into_iter().for_each(|packet| packet.cue.part = part);
        Ok(())
    }

    /// What the lines under a step set and take out.
    fn apply_details(&mut self, sending: &'a Sending, content: &mut Content<'a>) {
        sending.headers.iter().for_each(|(name, _)| content.remove(name));
        for (name, value) in &sending.headers {
            content.headers.extend(value.as_ref().map(|value| (name.as_str(), Value::Made(self.spell(value).into()))));
        }
        if !sending.body.is_empty() {
            (content.sdp, content.body) = (None, Some(self.spell(&sending.body).into()));
        }
    }

    fn token(&mut self) -> Rc<str> {
        format!("{:08x}", self.rng.u32(..)).into()
    }

    /// The UE that a node has last exchanged SIP with.
    pub(super) fn phone_at(&self, node: Actor) -> Option<Actor> {
        let other_end =
            |&((from, to), ..): &((Actor, Actor), _, _)| (from == node).then_some(to).or((to == node).then_some(from));
        self.sip.sent.iter().rev().filter_map(other_end).find(|&other| self.nodes[other].is(NodeRole::Ue))
    }

    /// Where a later step has the node send its next SIP request.
    pub(super) fn next_from(&self, node: Actor) -> Option<Actor> {
        self.steps[self.step..].iter().find_map(|step| match &step.action {
            Action::Send(sending) if matches!(sending.message, Message::Request { .. }) && sending.path[0] == node => {
                Some(sending.path[1])
            }
            _ => None,
        })
    }

    /// The request that a node got last and has not answered, which is why it now asks someone else.
    pub(super) fn waiting_at(&self, node: Actor) -> Option<Waiting> {
        let hop = self.sip.hops.iter().rfind(|hop| hop.to == node && hop.is_open)?;
        let (request, leg) = (&hop.request, &self.sip.legs[hop.request.leg]);
        Some(Waiting {
            method: request.method,
            uri: request.uri.clone(),
            opener: leg.opener,
            called: leg.called,
            expires: request.expires,
            was_challenged: leg.challenged.is_some(),
            is_authorised: request.content.get("Authorization").is_some_and(|value| !value.contains("nonce=\"\"")),
            visited: request.content.get(ims::VISITED_NETWORK).map(str::to_owned),
            from: leg.parties[0].clone(),
        })
    }
}

/// What other protocols take from a SIP request.
pub struct Waiting {
    pub method: &'static str,
    pub uri: Rc<str>,
    pub from: Rc<str>,
    pub opener: Actor,
    pub called: Option<Actor>,
    pub expires: Option<u32>,
    pub was_challenged: bool,
    pub is_authorised: bool,
    pub visited: Option<String>,
}
