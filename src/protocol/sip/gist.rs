//! The one line that says what a message brings beyond its label.

use super::body::{self, Part};
use super::syntax::{Message, StartLine, first_word};
use super::value::{NameAddress, Uri, list, parameter, unfold};
use crate::base::bytes::{before, decimal, lines, split_once};
use crate::base::text::decode;
use crate::protocol::{isup, q850, sdp};

pub fn gist(message: &Message<'_>) -> String {
    let header = |name| message.value(name);
    let shown = |bytes: &[u8]| unfold(bytes).into_owned();
    let method = header("cseq").map(|cseq| first_word(cseq).1).unwrap_or_default();
    let expiry = || {
        let seconds = header("contact")
            .and_then(|contact| parameter(NameAddress::first(contact).parameters, "expires"))
            .or(header("expires"));
        decimal(seconds?).map(|seconds| format!("expires {seconds} s"))
    };
    let credentials = || {
        header("authorization")
            .or(header("proxy-authorization"))
            .filter(|value| answers_challenge(value))
            .map(|_| "with credentials".to_owned())
    };
    let event = || header("event").map(|event| shown(before(event, b';')));
    let mut facts: Vec<String> = match (message.start, message.status()) {
        (StartLine::Request { method, .. }, _) => match method {
            b"REGISTER" => [expiry(), credentials()],
            b"SUBSCRIBE" | b"PUBLISH" => [event(), expiry()],
            b"NOTIFY" => [event(), header("subscription-state").map(|state| shown(before(state, b';')))],
            b"REFER" => [header("refer-to").map(|target| format!("to {}", party(target))), None],
            b"INVITE" => [header("replaces").map(|_| "replaces a call".to_owned()), None],
            _ => [None, None],
        },
        (_, Some(200..300)) if matches!(method, b"REGISTER" | b"SUBSCRIBE") => {
            [Some(format!("for {}", shown(method))), expiry()]
        }
        (_, Some(300..400)) => [header("contact").map(|target| format!("to {}", party(target))), None],
        // A plain 200 could answer any of several open requests.
        (_, Some(200..)) if method != b"INVITE" => [Some(format!("for {}", shown(method))), None],
        _ => [None, None],
    }
    .into_iter()
    .flatten()
    .collect();
    facts.extend(message.values("reason").flat_map(list).map(reason));
    facts.extend(
        header("warning")
            .filter(|_| message.status() >= Some(400))
            .map(|warning| shown(first_word(first_word(warning).1).1)),
    );
    facts.extend(body::parts(message).iter().filter_map(body_gist));
    facts.retain(|fact| !fact.is_empty());
    facts.join(" · ")
}

/// A first IMS registration carries an Authorization header with an empty response.
fn answers_challenge(credentials: &[u8]) -> bool {
    super::value::auth_parameters(credentials)
        .any(|(name, value)| name.eq_ignore_ascii_case(b"response") && !value.is_empty())
}

fn party(address: &[u8]) -> String {
    let uri = Uri::parse(NameAddress::first(address).uri);
    if uri.user.is_empty() { decode(uri.host).into_owned() } else { decode(&uri.plain_user()).into_owned() }
}

fn reason(entry: &[u8]) -> String {
    let protocol = before(entry, b';').trim_ascii();
    let cause = parameter(entry, "cause").unwrap_or_default();
    let standard = decimal(cause).filter(|_| protocol.eq_ignore_ascii_case(b"Q.850")).and_then(q850::cause_name);
    let text = parameter(entry, "text").map(decode).or(standard.map(Into::into)).unwrap_or_default();
    [decode(protocol), decode(cause), text]
        .iter()
        .filter(|word| !word.is_empty())
        .cloned()
        .collect::<Vec<_>>()
        .join(" ")
}

fn body_gist(part: &Part<'_>) -> Option<String> {
    let first_line = || lines(part.bytes).next().map(|line| decode(line).trim().to_owned());
    if part.is_sdp() {
        Some(sdp::gist(part.bytes))
    } else if part.is(isup::MEDIA_TYPE) {
        Some(isup::body_gist(part.bytes))
    } else if part.is("message/sipfrag") || part.is("text/plain") {
        first_line()
    } else if part.is("application/dtmf-relay") {
        let signal = lines(part.bytes)
            .filter_map(|line| split_once(line, b'='))
            .find(|(name, _)| name.trim_ascii().eq_ignore_ascii_case(b"signal"));
        signal.map(|(_, key)| format!("key {}", decode(key.trim_ascii())))
    } else {
        split_once(part.media_type(), b'/').map(|(_, subtype)| decode(subtype).into_owned())
    }
}
