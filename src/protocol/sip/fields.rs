//! The named fields of SIP messages and their SDP.

use smallvec::SmallVec;

use super::syntax::{Header, Message, StartLine, first_word};
use super::value::{NameAddress, Uri, Via, auth_parameters, list, parameter, parameters, unescape, unfold};
use super::{body, problems};
use crate::base::bytes::{before, decimal, is_named, split_once};
use crate::base::text::decode;
use crate::protocol::FieldType::{Number, Text};
use crate::protocol::{FieldSpec, isup, sdp};

/// Where a field's values stand.
#[derive(Clone, Copy)]
enum Place {
    Whole(&'static str),
    /// Of each address in the header.
    User(&'static str),
    Host(&'static str),
    Name(&'static str),
    Parameter(&'static str, &'static str),
    Read(fn(&Message<'_>, Found<'_>)),
}

type Found<'a> = &'a mut dyn FnMut(&str);

const ANY_HEADER: &str = "sip.header.";

const fn text(name: &'static str, place: Place, help: &'static str) -> (FieldSpec, Place) {
    (FieldSpec::new(name, Text, help), place)
}

const fn number(name: &'static str, place: Place, help: &'static str) -> (FieldSpec, Place) {
    (FieldSpec::new(name, Number, help), place)
}

#[rustfmt::skip]
const FIELDS: &[(FieldSpec, Place)] = {
    use Place::*;
    &[
        text("sip.method", Read(method), "The method of a request."),
        number("sip.status", Read(status), "The status code of a response."),
        text("sip.request_uri", Read(request_uri), "The Request-URI."),
        text("sip.request_uri.user", Read(request_user), "The user part of the Request-URI."),
        text("sip.call_id", Whole("call-id"), "The Call-ID."),
        number("sip.cseq", Read(cseq_number), "The sequence number of CSeq."),
        text("sip.cseq.method", Read(cseq_method), "The method of CSeq, which a response shares with its request."),
        text("sip.from", Whole("from"), "The From header."),
        text("sip.from.user", User("from"), "The user part of From."),
        text("sip.from.host", Host("from"), "The host of From."),
        text("sip.from.name", Name("from"), "The display name of From."),
        text("sip.from.tag", Parameter("from", "tag"), "The tag of From."),
        text("sip.to", Whole("to"), "The To header."),
        text("sip.to.user", User("to"), "The user part of To."),
        text("sip.to.host", Host("to"), "The host of To."),
        text("sip.to.name", Name("to"), "The display name of To."),
        text("sip.to.tag", Parameter("to", "tag"), "The tag of To."),
        text("sip.contact", Whole("contact"), "The Contact header."),
        text("sip.contact.user", User("contact"), "The user part of each contact."),
        text("sip.contact.host", Host("contact"), "The host of each contact."),
        text("sip.via.branch", Parameter("via", "branch"), "The branch of each Via."),
        text("sip.via.host", Read(via_hosts), "The host of each Via."),
        text("sip.user_agent", Whole("user-agent"), "The software of a request's sender."),
        text("sip.server", Whole("server"), "The software of a response's sender."),
        text("sip.asserted_identity", User("p-asserted-identity"), "The user part of each P-Asserted-Identity."),
        text("sip.called_party", User("p-called-party-id"), "The user part of P-Called-Party-ID."),
        text("sip.diverted_from", Read(diversions), "Each user that the call was diverted from, by Diversion or History-Info."),
        text("sip.icid", Parameter("p-charging-vector", "icid-value"), "The IMS charging id."),
        text("sip.route", Read(routes), "The URI of each Route."),
        text("sip.replaces", Read(replaced_calls), "The Call-ID that Replaces names, as a header or within Refer-To."),
        text("sip.refer_to.user", User("refer-to"), "The user part of Refer-To."),
        text("sip.media", Read(|message, found| read("sdp.endpoint", message, found)), "Address and port of each media description that is in use."),
        text("sip.private_identity", Read(private_identity), "The user name of the credentials, which in IMS is the private identity."),
        text("sip.imsi", Read(imsi), "The IMSI within an identity of a 3gppnetwork.org domain."),
        text("sip.imei", Read(imei), "The IMEI within the instance id of a contact, as digits."),
        text("sip.event", Read(event), "The event package of a subscription."),
        number("sip.expires", Whole("expires"), "The Expires header, in seconds."),
        number("sip.reason.cause", Parameter("reason", "cause"), "The cause of each Reason header."),
        text("sip.content_type", Read(content_types), "The media type of each part of the body."),
        text("sip.text", Read(whole_text), "The whole message, for `contains` and `matches`."),
        text("sip.problem", Read(problem), "Each way in which the message breaks the rules of SIP."),
    ]
};

pub fn specs() -> Vec<FieldSpec> {
    let any = FieldSpec::new(
        "sip.header.*",
        Text,
        "Any header by name, or one of its parameters: `sip.header.x-cid`, `sip.header.via.received`.",
    );
    FIELDS.iter().map(|field| field.0).chain([any]).chain(sdp::FIELDS).collect()
}

/// The field that reads a whole header.
pub fn of_header(header: &Header<'_>) -> String {
    let named = FIELDS.iter().find(|field| matches!(field.1, Place::Whole(name) if header.is(name)));
    named.map_or_else(|| generic_name(header), |field| field.0.name.to_owned())
}

pub fn of_parameter(header: &Header<'_>, parameter: &[u8]) -> String {
    let is_it = |place| matches!(place, Place::Parameter(name, wanted) if header.is(name) && parameter.eq_ignore_ascii_case(wanted.as_bytes()));
    let generic = || format!("{}.{}", generic_name(header), decode(parameter).to_lowercase());
    FIELDS.iter().find(|field| is_it(field.1)).map_or_else(generic, |field| field.0.name.to_owned())
}

/// The fields that read the user, host and display name of a header's addresses, where it has such.
pub fn of_address(header: &Header<'_>) -> [Option<&'static str>; 3] {
    let mut names = [None; 3];
    for (spec, place) in FIELDS {
        match place {
            Place::User(name) if header.is(name) => names[0] = Some(spec.name),
            Place::Host(name) if header.is(name) => names[1] = Some(spec.name),
            Place::Name(name) if header.is(name) => names[2] = Some(spec.name),
            _ => {}
        }
    }
    names
}

fn generic_name(header: &Header<'_>) -> String {
    format!("{ANY_HEADER}{}", decode(header.long_name()).to_lowercase())
}

/// Rules ask every call for headers that few have, and for several parts of its SDP. One look at the message serves all.
pub fn read_several(names: &[&str], message: &Message<'_>, found: &mut dyn FnMut(usize, &str)) {
    // A header of a length that none has is not there, which settles most questions at once.
    let bit = |len: usize| 1_u64 << (len % 64);
    let lengths = message.headers().fold(0, |lengths, header| lengths | bit(header.long_name().len()));
    let has = |name: &str| lengths & bit(name.len()) != 0 && message.value(name).is_some();
    let mut sessions: Option<SmallVec<[sdp::Session; 1]>> = None;
    for (at, &name) in names.iter().enumerate() {
        let found = &mut |value: &str| found(at, value);
        let name = if name == "sip.media" { "sdp.endpoint" } else { name };
        let is_absent = match (name, name.strip_prefix(ANY_HEADER)) {
            (_, Some(header)) => !has(header) && !has(&header[..before(header.as_bytes(), b'.').len()]),
            ("sip.icid", _) => !has("p-charging-vector"),
            ("sip.route", _) => !has("route"),
            ("sip.replaces", _) => !has("replaces") && !has("refer-to"),
            _ => false,
        };
        if name.starts_with("sdp.") {
            let sessions = sessions.get_or_insert_with(|| {
                body::parts(message)
                    .iter()
                    .filter(|part| part.is_sdp())
                    .map(|part| sdp::parse_for(names, part.bytes))
                    .collect()
            });
            sessions.iter().for_each(|session| sdp::read_session_field(name, session, found));
        } else if !is_absent {
            read(name, message, found);
        }
    }
}

pub fn read(name: &str, message: &Message<'_>, found: Found<'_>) {
    if name.starts_with("sdp.") {
        return body::parts(message)
            .iter()
            .filter(|part| part.is_sdp())
            .for_each(|part| sdp::read_field(name, part.bytes, found));
    } else if name.starts_with("isup.") {
        let parts = body::parts(message);
        let bodies = parts.iter().filter(|part| part.is(isup::MEDIA_TYPE));
        return bodies.for_each(|part| isup::read_body_field(name, part.bytes, found));
    } else if let Some(header) = name.strip_prefix(ANY_HEADER) {
        message.values(header).for_each(|value| found(&unfold(value)));
        return header
            .split_once('.')
            .into_iter()
            .for_each(|(header, name)| read_parameter(message, header, name, found));
    }
    match FIELDS.iter().find(|field| field.0.name == name).map(|field| field.1) {
        Some(Place::Whole(header)) => message.values(header).for_each(|value| found(&unfold(value))),
        Some(Place::User(header)) => addresses(message, header).for_each(|address| found(&decode(&address.user()))),
        Some(Place::Host(header)) => {
            addresses(message, header).for_each(|address| found(&decode(Uri::parse(address.uri).host)))
        }
        Some(Place::Name(header)) => addresses(message, header).for_each(|address| found(&address.display_name())),
        Some(Place::Parameter(header, name)) => read_parameter(message, header, name, found),
        Some(Place::Read(read)) => read(message, found),
        None => {}
    }
}

pub fn is_auth(header: &Header<'_>) -> bool {
    ["authorization", "proxy-authorization", "www-authenticate", "proxy-authenticate"]
        .iter()
        .any(|name| header.is(name))
}

fn read_parameter(message: &Message<'_>, header: &str, wanted: &str, found: Found<'_>) {
    let mut report = |(name, value): (&[u8], &[u8])| {
        if is_named(name, wanted) {
            // A flag such as `rport` has no value, and must still count as present.
            found(&decode(if value.is_empty() { name } else { value }));
        }
    };
    for header in message.headers().filter(|candidate| candidate.is(header)) {
        if is_auth(&header) {
            auth_parameters(header.value).filter(|(_, value)| !value.is_empty()).for_each(&mut report);
        } else {
            list(header.value).flat_map(|entry| parameters(entry, b';')).for_each(&mut report);
        }
    }
}

fn addresses<'a>(message: &Message<'a>, header: &'static str) -> impl Iterator<Item = NameAddress<'a>> {
    message.values(header).flat_map(list).map(NameAddress::parse)
}

fn method(message: &Message<'_>, found: Found<'_>) {
    if let StartLine::Request { method, .. } = message.start {
        found(&decode(method));
    }
}

fn status(message: &Message<'_>, found: Found<'_>) {
    if let StartLine::Response { code, .. } = message.start {
        found(&decode(code));
    }
}

fn request_uri(message: &Message<'_>, found: Found<'_>) {
    if let StartLine::Request { uri, .. } = message.start {
        found(&decode(uri));
    }
}

fn request_user(message: &Message<'_>, found: Found<'_>) {
    request_uri(message, &mut |uri| found(&decode(&Uri::parse(uri.as_bytes()).plain_user())));
}

fn cseq_number(message: &Message<'_>, found: Found<'_>) {
    message.values("cseq").filter_map(|cseq| decimal(first_word(cseq).0)).for_each(|number| found(&number.to_string()));
}

fn cseq_method(message: &Message<'_>, found: Found<'_>) {
    message.values("cseq").for_each(|cseq| found(&decode(first_word(cseq).1)));
}

fn via_hosts(message: &Message<'_>, found: Found<'_>) {
    message.values("via").flat_map(list).for_each(|via| found(&decode(Via::parse(via).host)));
}

fn routes(message: &Message<'_>, found: Found<'_>) {
    addresses(message, "route").for_each(|route| found(&decode(route.uri)));
}

fn replaced_calls(message: &Message<'_>, found: Found<'_>) {
    let mut report = |replaces: &[u8]| found(&decode(before(replaces, b';').trim_ascii()));
    message.values("replaces").for_each(&mut report);
    for target in addresses(message, "refer-to") {
        let headers = split_once(target.uri, b'?').map_or(&[][..], |(_, headers)| headers);
        let replaces = parameters(headers, b'&').filter(|(name, _)| name.eq_ignore_ascii_case(b"replaces"));
        replaces.for_each(|(_, value)| report(&unescape(value)));
    }
}

fn diversions(message: &Message<'_>, found: Found<'_>) {
    let mut history: Vec<_> = addresses(message, "history-info").collect();
    // The last entry is where the call is going now.
    history.pop();
    addresses(message, "diversion").chain(history).for_each(|address| found(&decode(&address.user())));
}

fn private_identity(message: &Message<'_>, found: Found<'_>) {
    ["authorization", "proxy-authorization"]
        .iter()
        .for_each(|header| read_parameter(message, header, "username", found));
}

fn imsi(message: &Message<'_>, found: Found<'_>) {
    let mut report = |identity: &str| {
        let (user, domain) = identity.trim_start_matches("sip:").split_once('@').unwrap_or_default();
        if (14..=15).contains(&user.len()) && decimal(user.as_bytes()).is_some() && domain.contains(".3gppnetwork.org")
        {
            found(user);
        }
    };
    private_identity(message, &mut report);
    addresses(message, "from").for_each(|from| report(&decode(from.uri)));
}

fn imei(message: &Message<'_>, found: Found<'_>) {
    for instance in addresses(message, "contact").filter_map(|contact| parameter(contact.parameters, "+sip.instance")) {
        if let Some(imei) = instance.strip_prefix(b"<urn:gsma:imei:") {
            found(
                &before(imei, b';')
                    .iter()
                    .filter(|byte| byte.is_ascii_digit())
                    .map(|&digit| char::from(digit))
                    .collect::<String>(),
            );
        }
    }
}

fn event(message: &Message<'_>, found: Found<'_>) {
    message.values("event").for_each(|event| found(&decode(before(event, b';').trim_ascii())));
}

fn content_types(message: &Message<'_>, found: Found<'_>) {
    body::parts(message).iter().for_each(|part| found(&decode(part.media_type())));
}

fn whole_text(message: &Message<'_>, found: Found<'_>) {
    found(&decode(message.bytes));
}

fn problem(message: &Message<'_>, found: Found<'_>) {
    problems::check(message).iter().for_each(|problem| found(&problem.reason));
}
