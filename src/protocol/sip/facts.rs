//! The few things about a message that records and nodes are built from, read in one pass.

use std::num::NonZeroU32;

use super::method::Method;
use super::syntax::{Header, Message, StartLine, first_word};
use super::value::{NameAddress, Via, list, parameter, user_of};
use crate::base::bytes::{before, decimal, is_named};
use crate::base::strings::{Interner, Symbol};
use crate::base::{fingerprint, text};
use crate::protocol::{Detail, Role, Summary, Tone};

#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    pub call_id: Symbol,
    pub from_tag: Option<Tag>,
    pub to_tag: Option<Tag>,
    pub from_address: Option<Tag>,
    /// The request's method, also in its responses.
    pub method: Method,
    pub status: Option<u16>,
    pub cseq: u32,
    /// Of the top Via, and of the one below it.
    pub branch: Option<Tag>,
    pub branch_before: Option<Tag>,
    pub via_port: Option<u16>,
    pub via_count: u8,
    /// The client and server ports that the sender will use under IPsec.
    pub protected_ports: [u16; 2],
    /// Seconds that a registration or subscription is to last.
    pub expires: Option<u32>,
    pub subscription_ended: bool,
    pub caller: Symbol,
    pub caller_is_anonymous: bool,
    pub called: Symbol,
    /// Display names, kept only from requests outside a dialog.
    pub caller_name: Symbol,
    pub called_name: Symbol,
}

/// Stands in for a tag, branch or address, which are only ever compared within one Call-ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag(NonZeroU32);

/// The first value of each header that matters.
#[derive(Default)]
struct Found<'a> {
    call_id: Option<&'a [u8]>,
    from: Option<&'a [u8]>,
    to: Option<&'a [u8]>,
    cseq: Option<&'a [u8]>,
    contact: Option<&'a [u8]>,
    expires: Option<&'a [u8]>,
    event: Option<&'a [u8]>,
    state: Option<&'a [u8]>,
    security_client: Option<&'a [u8]>,
    security_server: Option<&'a [u8]>,
    vias: [&'a [u8]; 2],
    via_count: u8,
}

pub fn summarise(message: &Message<'_>, strings: &mut Interner) -> Summary {
    let mut found = Found::default();
    message.headers().for_each(|header| found.note(header));
    let (cseq, cseq_method) = first_word(found.cseq.unwrap_or_default());
    let (from, to) =
        (NameAddress::parse(found.from.unwrap_or_default()), NameAddress::parse(found.to.unwrap_or_default()));
    let top_via = Via::parse(found.vias[0]);
    let (label, method, target) = match message.start {
        StartLine::Request { method, uri, .. } => (strings.intern_bytes(method), Method::of(method), Some(uri)),
        StartLine::Response { code, reason, .. } => {
            (status_label(message, code, reason, strings), Method::of(cseq_method), None)
        }
    };
    let (caller, caller_is_anonymous) = caller(message, &from, strings);
    let mut facts = Facts {
        call_id: strings.intern_bytes(found.call_id.unwrap_or_default()),
        from_tag: Tag::of(parameter(from.parameters, "tag")),
        to_tag: Tag::of(parameter(to.parameters, "tag")),
        from_address: Tag::of(Some(from.uri)),
        method,
        status: target.is_none().then(|| message.status().unwrap_or(u16::MAX)),
        cseq: decimal(cseq).unwrap_or(0) as u32,
        branch: Tag::of(parameter(top_via.parameters, "branch")),
        branch_before: (found.via_count > 1)
            .then(|| Tag::of(parameter(Via::parse(found.vias[1]).parameters, "branch")))
            .flatten(),
        via_port: top_via.port,
        via_count: found.via_count,
        protected_ports: protected_ports(if target.is_some() {
            found.security_client.filter(|_| found.via_count == 1)
        } else {
            found.security_server
        }),
        expires: found.expiry(method),
        subscription_ended: found
            .state
            .is_some_and(|state| before(state, b';').trim_ascii().eq_ignore_ascii_case(b"terminated")),
        caller,
        caller_is_anonymous,
        ..Facts::default()
    };
    let opening_target = target.filter(|_| facts.to_tag.is_none());
    facts.called = called(message, opening_target, &to, strings);
    if opening_target.is_some() {
        (facts.caller_name, facts.called_name) =
            (strings.intern(&from.display_name()), strings.intern(&to.display_name()));
    }
    // Not its symbol, which differs from one string table to the next.
    let call_id = fingerprint(found.call_id);
    Summary {
        label,
        tone: tone(facts.status),
        role: if target.is_some() { Role::Request } else { Role::Response },
        transaction: fingerprint((call_id, facts.branch, facts.cseq, method)) as u32,
        across_hops: fingerprint((call_id, facts.from_tag, facts.cseq, method, facts.status)) as u32,
        keep_alive: method == Method::Options
            || found.event.is_some_and(|event| event.eq_ignore_ascii_case(b"keep-alive")),
        detail: Detail::Sip(facts),
    }
}

/// Stands in until the message has been summarised. `None` if the bytes are no SIP.
pub fn blank_summary(bytes: &[u8]) -> Option<Summary> {
    let (label, tone, role, detail) = (Symbol::EMPTY, Tone::Plain, Role::Request, Detail::Sip(Facts::default()));
    Message::parse(bytes).map(|_| Summary {
        label,
        tone,
        role,
        transaction: 0,
        across_hops: 0,
        keep_alive: false,
        detail,
    })
}

/// Replaces every string that a summary of SIP refers to.
#[inline(always)]
pub fn map_symbols(summary: &mut Summary, new: impl Fn(Symbol) -> Symbol) {
    if let Detail::Sip(Facts { call_id, caller, called, caller_name, called_name, .. }) = &mut summary.detail {
        for symbol in [&mut summary.label, call_id, caller, called, caller_name, called_name] {
            *symbol = new(*symbol);
        }
    }
}

impl<'a> Found<'a> {
    #[inline(always)]
    fn note(&mut self, header: Header<'a>) {
        let name = header.long_name();
        let slot = match name.len() {
            2 if is_named(name, "to") => &mut self.to,
            3 if is_named(name, "via") => {
                for via in list(header.value) {
                    if let Some(slot) = self.vias.get_mut(usize::from(self.via_count)) {
                        *slot = via;
                    }
                    self.via_count = self.via_count.saturating_add(1);
                }
                return;
            }
            4 if is_named(name, "from") => &mut self.from,
            4 if is_named(name, "cseq") => &mut self.cseq,
            5 if is_named(name, "event") => &mut self.event,
            7 if is_named(name, "call-id") => &mut self.call_id,
            7 if is_named(name, "contact") => &mut self.contact,
            7 if is_named(name, "expires") => &mut self.expires,
            15 if is_named(name, "security-client") => &mut self.security_client,
            15 if is_named(name, "security-server") => &mut self.security_server,
            18 if is_named(name, "subscription-state") => &mut self.state,
            _ => return,
        };
        slot.get_or_insert(header.value);
    }

    fn expiry(&self, method: Method) -> Option<u32> {
        let seconds = match method {
            Method::Register => self
                .contact
                .and_then(|contact| parameter(NameAddress::first(contact).parameters, "expires"))
                .or(self.expires),
            Method::Subscribe => self.expires,
            Method::Notify => parameter(self.state?, "expires"),
            _ => None,
        };
        decimal(seconds?).map(|seconds| seconds.try_into().unwrap_or(u32::MAX))
    }
}

fn status_label(message: &Message<'_>, code: &[u8], reason: &[u8], strings: &mut Interner) -> Symbol {
    let as_written = &message.bytes[message.range(code).start..message.range(reason).end];
    match reason {
        [] => strings.intern_bytes(code),
        _ if as_written.len() == code.len() + 1 + reason.len() => strings.intern_bytes(as_written),
        _ => strings.intern(&format!("{} {}", text::decode(code), text::decode(reason))),
    }
}

/// The caller, and whether every header withholds who that is.
fn caller(message: &Message<'_>, from: &NameAddress<'_>, strings: &mut Interner) -> (Symbol, bool) {
    const WITHHELD: [&str; 7] = ["", "anonymous", "unknown", "unavailable", "restricted", "withheld", "private"];
    let is_withheld =
        |user: &[u8]| !matches!(user, [b'+' | b'0'..=b'9', ..]) && WITHHELD.iter().any(|word| is_named(user, word));
    let user = from.user();
    if !is_withheld(&user) {
        return (strings.intern_bytes(&user), false);
    }
    // In a response these headers name the party that answers.
    let others = ["p-asserted-identity", "p-preferred-identity", "remote-party-id", "contact"]
        .into_iter()
        .filter(|_| message.status().is_none());
    let mut users =
        others.flat_map(|name| message.values(name)).flat_map(list).map(|entry| NameAddress::parse(entry).user());
    match users.find(|user| !is_withheld(user)) {
        Some(user) => (strings.intern_bytes(&user), false),
        None => (strings.intern_bytes(&user), true),
    }
}

/// Inside a dialog the Request-URI is a contact address, so only that of an opening request counts.
fn called(message: &Message<'_>, target: Option<&[u8]>, to: &NameAddress<'_>, strings: &mut Interner) -> Symbol {
    let known = |user: &std::borrow::Cow<'_, [u8]>| !user.is_empty();
    let user = target.map(user_of).filter(known);
    let user = user
        .or_else(|| Some(to.user()).filter(known))
        .or_else(|| Some(NameAddress::first(message.value("p-called-party-id")?).user()));
    strings.intern_bytes(&user.unwrap_or_default())
}

fn protected_ports(security: Option<&[u8]>) -> [u16; 2] {
    let port = |name| decimal(parameter(list(security?).next()?, name)?)?.try_into().ok();
    [port("port-c").unwrap_or(0), port("port-s").unwrap_or(0)]
}

fn tone(status: Option<u16>) -> Tone {
    match status {
        None => Tone::Plain,
        Some(100..200) => Tone::Progress,
        Some(200..300) => Tone::Success,
        Some(300..=399 | 401 | 407 | 487) => Tone::Detour,
        Some(_) => Tone::Error,
    }
}

impl Tag {
    fn of(text: Option<&[u8]>) -> Option<Tag> {
        text.filter(|text| !text.is_empty())
            .map(|text| Tag(NonZeroU32::new(fingerprint(text) as u32).unwrap_or(NonZeroU32::MIN)))
    }
}
