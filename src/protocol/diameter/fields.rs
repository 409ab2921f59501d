//! The named fields of Diameter messages, read without building the layer tree.

use std::net::{IpAddr, SocketAddr};

use super::commands::{self, S6A};
use super::summary::{Answer, Subscription, parties, subscription};
use super::syntax::*;
use super::{layers, value};
use crate::protocol::FieldType::{Address, Number, Text};
use crate::protocol::mobile::ue_prefix;
use crate::protocol::{FieldSpec, FieldType};

/// Where a field's values stand.
#[derive(Clone, Copy)]
enum Place {
    Avps(&'static [AvpId]),
    Read(fn(&Message<'_>, Found<'_>)),
}

type Found<'a> = &'a mut dyn FnMut(&str);

const ANY_AVP: &str = "diameter.avp.";
const FRAMED_IP_ADDRESS: AvpId = ietf(8);
const FRAMED_IPV6_PREFIX: AvpId = ietf(97);
const FLOW_DESCRIPTION: AvpId = tgpp(507);
const SERVED_PARTY_IP_ADDRESS: AvpId = tgpp(848);
const PDP_ADDRESS: AvpId = tgpp(1227);
const IMSI: AvpId = tgpp(1);

const fn field(name: &'static str, kind: FieldType, place: Place, help: &'static str) -> (FieldSpec, Place) {
    (FieldSpec::new(name, kind, help), place)
}

#[rustfmt::skip]
const FIELDS: &[(FieldSpec, Place)] = {
    use Place::{Avps, Read};
    &[
        field("diameter.command", Number, Read(|message, found| found(&message.command.to_string())), "The command code."),
        field("diameter.application", Text, Read(|message, found| found(&commands::application(message.application))), "The interface: Base, Cx, Sh, Rx, Gx, Ro/Gy, Rf, S6a, or an application's number."),
        field("diameter.hop_by_hop", Number, Read(|message, found| found(&message.hop_by_hop.to_string())), "The id that pairs an answer with its request."),
        field("diameter.end_to_end", Number, Read(|message, found| found(&message.end_to_end.to_string())), "The id that a request keeps through relays."),
        field("diameter.session_id", Text, Avps(&[SESSION_ID]), "The Session-Id."),
        field("diameter.origin_host", Text, Read(origin_host), "The node that made the message."),
        field("diameter.result", Number, Read(result), "The result of an answer, of either kind."),
        field("diameter.result_code", Number, Avps(&[RESULT_CODE]), "Each Result-Code, also that of a single service."),
        field("diameter.experimental_result_code", Number, Avps(&[EXPERIMENTAL_RESULT_CODE]), "The Experimental-Result-Code."),
        field("diameter.caller", Text, Read(|message, found| report_user(&parties(message).0, found)), "The user part of the calling party, or else of the subscriber."),
        field("diameter.called", Text, Read(|message, found| report_user(&parties(message).1, found)), "The user part of Called-Party-Address."),
        field("diameter.public_identity", Text, Read(public_identities), "Each public identity, as a URI."),
        field("diameter.public_identity.user", Text, Read(|message, found| public_identities(message, &mut |uri| report_user(uri, found))), "The user part of each public identity."),
        field("diameter.private_identity", Text, Avps(&[USER_NAME]), "The User-Name, which on Cx is the private identity."),
        field("diameter.imsi", Text, Read(imsi), "The IMSI, also from an identity of a 3gppnetwork.org domain."),
        field("diameter.msisdn", Text, Read(msisdn), "The subscriber's number."),
        field("diameter.ue_address", Address, Read(|message, found| ue_addresses(message, &mut |ip| found(&ip.to_string()))), "The UE's IPv4 address, or its IPv6 address or prefix without the length."),
        field("diameter.ue_prefix", Text, Read(ue_prefixes), "The /64 prefix of the UE's IPv6 address."),
        field("diameter.apn", Text, Avps(&[ietf(30), ietf(493)]), "The access point name."),
        field("diameter.icid", Text, Avps(&[tgpp(505), tgpp(841)]), "The IMS charging id."),
        field("diameter.call_id", Text, Avps(&[tgpp(830)]), "The SIP Call-ID in User-Session-Id."),
        field("diameter.media", Text, Read(media), "Address and port of each end of each flow description that names both."),
        field("diameter.server_name", Text, Avps(&[SERVER_NAME]), "The S-CSCF that serves the user."),
        field("diameter.qci", Number, Avps(&[QCI]), "Each QoS class."),
        field("diameter.problem", Text, Read(problem), "Each way in which the message is malformed."),
    ]
};

pub fn specs() -> Vec<FieldSpec> {
    let help =
        "Any AVP at any depth, by name, code or vendor and code: `diameter.avp.rat-type`, `diameter.avp.10415.1032`.";
    FIELDS.iter().map(|field| field.0).chain([FieldSpec::new("diameter.avp.*", Text, help)]).collect()
}

/// The field that reads an AVP.
pub fn of_avp(avp: &Avp<'_>) -> String {
    match avp.definition() {
        Some(definition) => format!("{ANY_AVP}{}", definition.name.0.to_lowercase()),
        None => format!("{ANY_AVP}{}.{}", avp.id.vendor, avp.id.code),
    }
}

pub fn read(name: &str, message: &Message<'_>, found: Found<'_>) {
    if let Some(wanted) = name.strip_prefix(ANY_AVP) {
        return any_avp(wanted, message, found);
    }
    match FIELDS.iter().find(|field| field.0.name == name).map(|field| field.1) {
        Some(Place::Avps(ids)) => texts(message, ids, found),
        Some(Place::Read(read)) => read(message, found),
        None => {}
    }
}

/// An enumerated value counts by number and by name. A group counts by its name, so that its presence can be asked.
fn any_avp(wanted: &str, message: &Message<'_>, found: Found<'_>) {
    let (vendor, code) = wanted.split_once('.').unwrap_or(("0", wanted));
    let id = vendor.parse().ok().zip(code.parse().ok()).map(|(vendor, code)| AvpId { vendor, code });
    message.walk(&mut |avp, group| {
        let name = avp.definition().map(|definition| definition.name.0.as_str());
        if id == Some(avp.id) || name.is_some_and(|name| name.eq_ignore_ascii_case(wanted)) {
            value::text(avp).inspect(|text| found(text));
            value::meaning(avp, group).or(name.filter(|_| avp.is_grouped())).inspect(|name| found(name));
        }
    });
}

fn texts(message: &Message<'_>, ids: &[AvpId], found: Found<'_>) {
    message.walk(&mut |avp, _| {
        if ids.contains(&avp.id) {
            value::text(avp).inspect(|text| found(text));
        }
    });
}

fn subscriptions(message: &Message<'_>, wanted: Subscription, found: Found<'_>) {
    message.walk(&mut |avp, _| _ = subscription(avp).filter(|(kind, _)| *kind == wanted).inspect(|id| found(&id.1)));
}

fn report_user(identity: &str, found: Found<'_>) {
    Some(value::user(identity)).filter(|user| !user.is_empty()).inspect(|user| found(user));
}

fn origin_host(message: &Message<'_>, found: Found<'_>) {
    message.avps().get(ORIGIN_HOST).inspect(|avp| found(&value::plain(avp.data)));
}

fn result(message: &Message<'_>, found: Found<'_>) {
    Answer::of(message).inspect(|answer| found(&answer.code.to_string()));
}

fn public_identities(message: &Message<'_>, found: Found<'_>) {
    texts(message, &[PUBLIC_IDENTITY], found);
    subscriptions(message, Subscription::Uri, found);
}

fn imsi(message: &Message<'_>, found: Found<'_>) {
    texts(message, &[IMSI], found);
    subscriptions(message, Subscription::Imsi, found);
    texts(message, &[USER_NAME], &mut |name| match name.split_once('@') {
        None if message.application == S6A => found(name),
        Some((user, domain)) if domain.contains(".3gppnetwork.org") && (14..=15).contains(&user.len()) => {
            Some(user).filter(|user| user.bytes().all(|byte| byte.is_ascii_digit())).inspect(|user| found(user));
        }
        _ => {}
    });
}

fn msisdn(message: &Message<'_>, found: Found<'_>) {
    texts(message, &[MSISDN], found);
    subscriptions(message, Subscription::Number, found);
}

pub fn ue_addresses(message: &Message<'_>, found: &mut dyn FnMut(IpAddr)) {
    message.walk(&mut |avp, _| {
        let address = match avp.id {
            _ if avp.missing > 0 => None,
            FRAMED_IP_ADDRESS | PDP_ADDRESS | SERVED_PARTY_IP_ADDRESS => value::address(avp.data),
            FRAMED_IPV6_PREFIX => value::prefix(avp.data).map(|(address, _)| address.into()),
            _ => None,
        };
        address.filter(|address| !address.is_unspecified()).inspect(|&address| found(address));
    });
}

fn ue_prefixes(message: &Message<'_>, found: Found<'_>) {
    ue_addresses(message, &mut |address| {
        if let IpAddr::V6(address) = address {
            found(&ue_prefix(address));
        }
    });
}

/// A rule reads `permit out 17 from 192.0.2.1 4000 to 192.0.2.2 5000`. Of a range or list, the first port counts.
fn media(message: &Message<'_>, found: Found<'_>) {
    let endpoint = |address: &str, ports: &str| {
        let address = address.strip_suffix("/32").or(address.strip_suffix("/128")).unwrap_or(address);
        Some(SocketAddr::new(address.parse().ok()?, ports.split(['-', ',']).next()?.parse().ok()?))
    };
    texts(message, &[FLOW_DESCRIPTION], &mut |rule| {
        let words: Vec<&str> = rule.split_whitespace().collect();
        let ends = words.windows(3).filter(|words| matches!(words[0], "from" | "to"));
        ends.filter_map(|words| endpoint(words[1], words[2])).for_each(|endpoint| found(&endpoint.to_string()));
    });
}

fn problem(message: &Message<'_>, found: Found<'_>) {
    layers::problems(message).iter().for_each(|problem| found(&problem.reason));
}
