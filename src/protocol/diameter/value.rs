//! An AVP's data as text.

use std::borrow::Cow;
use std::net::{IpAddr, Ipv6Addr};

use super::dictionary::Format;
use super::syntax::{Avp, EXPERIMENTAL_RESULT_CODE, VENDOR_3GPP, VENDOR_ID};
use crate::base::text::decode;
use crate::protocol::mobile::{digits, ip_address, plmn};

/// `None` for a group, and for data that is cut or does not fit its format.
pub fn text<'a>(avp: &Avp<'a>) -> Option<Cow<'a, str>> {
    let data = Some(avp.data).filter(|_| avp.missing == 0)?;
    let Some(definition) = avp.definition() else { return Some(hex(data).into()) };
    let (narrow, wide) = (<[u8; 4]>::try_from(data).ok(), <[u8; 8]>::try_from(data).ok());
    let text = match definition.format {
        Format::Grouped => return None,
        Format::Text => return Some(plain(data)),
        Format::Bytes if data.iter().all(|byte| (b' '..=b'~').contains(byte)) => return Some(decode(data)),
        Format::Bytes => hex(data),
        Format::Unsigned => wide.map(u64::from_be_bytes).or(avp.number().map(u64::from))?.to_string(),
        Format::Signed => wide.map(i64::from_be_bytes).or(narrow.map(|n| i32::from_be_bytes(n).into()))?.to_string(),
        Format::Float => match narrow {
            Some(narrow) => f32::from_be_bytes(narrow).to_string(),
            None => f64::from_be_bytes(wide?).to_string(),
        },
        Format::Address => match data {
            [0, 8, number @ ..] if ip_address(data).is_none() || number.iter().all(u8::is_ascii_digit) => {
                return Some(decode(number));
            }
            _ => address(data)?.to_string(),
        },
        Format::Ipv6Prefix => prefix(data).map(|(address, len)| format!("{address}/{len}"))?,
        Format::Time => time(avp.number()?)?,
        Format::Digits => digits(data),
        Format::Plmn => plmn(data)?,
    };
    Some(text.into())
}

/// Some senders count the zero that ends their strings.
pub fn plain(data: &[u8]) -> Cow<'_, str> {
    decode(data.strip_suffix(&[0]).unwrap_or(data))
}

/// The name of an enumerated value.
pub fn meaning(avp: &Avp<'_>, group: Option<&Avp<'_>>) -> Option<&'static str> {
    // Each vendor numbers its results by itself, and the names are those of 3GPP.
    let vendor = || group?.members().take(4).find(|avp| avp.id == VENDOR_ID)?.number();
    if avp.id == EXPERIMENTAL_RESULT_CODE && vendor().is_some_and(|vendor| vendor != VENDOR_3GPP) {
        return None;
    }
    avp.definition()?.name_of(avp.number().filter(|_| avp.missing == 0)?)
}

/// AVPs that came from RADIUS have no address family in front.
pub fn address(data: &[u8]) -> Option<IpAddr> {
    match data {
        [0, 1, ip @ ..] if ip.len() == 4 => ip_address(ip),
        [0, 2, ip @ ..] if ip.len() == 16 => ip_address(ip),
        _ => ip_address(data),
    }
}

pub fn prefix(data: &[u8]) -> Option<(Ipv6Addr, u8)> {
    let [_, len @ ..=128, given @ ..] = data else { return None };
    let mut octets = [0; 16];
    octets.get_mut(..given.len())?.copy_from_slice(given);
    Some((octets.into(), *len))
}

/// The user part of a SIP or tel URI or of a private identity, as SIP records have it.
pub fn user(identity: &str) -> &str {
    let uri = identity.split_once('<').map_or(identity, |(_, uri)| uri);
    let (is_sip, rest) = match uri.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("tel") => (false, rest),
        Some((scheme, rest)) if ["sip", "sips"].iter().any(|known| scheme.eq_ignore_ascii_case(known)) => (true, rest),
        _ => (false, uri),
    };
    let user = rest.split(['@', ';', '>']).next().unwrap_or(rest);
    let is_host = is_sip && !rest.contains('@') && user.contains(['.', ':']);
    if is_host { "" } else { user }
}

fn hex(data: &[u8]) -> String {
    data.iter().flat_map(|byte| [byte >> 4, byte & 15]).filter_map(|half| char::from_digit(half.into(), 16)).collect()
}

/// Seconds since 1900, which run over in 2036.
fn time(seconds: u32) -> Option<String> {
    const FROM_1900_TO_1970: i64 = 2_208_988_800;
    let era = if seconds >> 31 == 0 { 1 << 32 } else { 0 };
    jiff::Timestamp::from_second(i64::from(seconds) + era - FROM_1900_TO_1970).ok().map(|time| time.to_string())
}
