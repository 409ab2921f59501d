//! The words that protocols are made of, which name nobody.

use std::sync::LazyLock;

use crate::base::HashSet;
use crate::base::sense::Words;

const LONGEST_WORD: usize = 32;

static COMMON: LazyLock<HashSet<&[u8]>> = LazyLock::new(|| words(include_str!("../../assets/words/common.txt")));
static GATEWAY: LazyLock<HashSet<&[u8]>> = LazyLock::new(|| words(include_str!("../../assets/words/gateway.txt")));

/// Terms with numbers in them, and the start that every branch has.
#[rustfmt::skip]
const PHRASES: [&str; 14] = [
    "SIP/2.0", "HTTP/1.1", "z9hG4bK", "Q.850", "sha-1-96", "md5-96", "sha-256", "sha-512-256", "sha-1", "urn-7", "utf-8",
    "802.11", "802.3", "itu-t92",
];

/// Parameters whose values are quantities.
#[rustfmt::skip]
const COUNTING: [&str; 22] = [
    "expires", "cause", "q", "rport", "port", "port-c", "port-s", "spi-c", "spi-s", "nc", "index", "rc", "mp", "np", "ttl",
    "duration", "retry-after", "counter", "reg-id", "limit", "keep", "eventtime",
];
#[rustfmt::skip]
const GATEWAY_COUNTING: [&str; 28] = [
    "t", "transaction", "p", "reply", "pn", "pending", "c", "context", "er", "error", "st", "stream", "e", "events", "oe",
    "observedevents", "v", "version", "dl", "delay", "pr", "priority", "re", "reason", "ad", "servicechangeaddress", "sm", "dr",
];

pub fn is_common(word: &[u8]) -> bool {
    has(&COMMON, word)
}

pub fn is_known(word: &[u8], words: Words) -> bool {
    word.is_empty() || is_common(word) || (words == Words::Gateway && has(&GATEWAY, word))
}

/// The length of the fixed term that `text` begins with. A version includes the status code after it.
pub fn phrase(text: &[u8]) -> Option<usize> {
    let begins =
        |phrase: &&str| text.get(..phrase.len()).is_some_and(|head| head.eq_ignore_ascii_case(phrase.as_bytes()));
    let phrase = PHRASES.into_iter().find(begins)?;
    match text[phrase.len()..] {
        [b' ', b'1'..=b'6', b'0'..=b'9', b'0'..=b'9', b' ', ..] if phrase.contains('/') => Some(phrase.len() + 4),
        [b'0'..=b'9', ..] if !phrase.starts_with('z') => None,
        // An address can begin like a version.
        [b'.', b'0'..=b'9', ..] if !phrase.starts_with('z') => None,
        _ => Some(phrase.len()),
    }
}

/// How long a value of this parameter can be and still be a quantity.
pub fn most_digits(name: &[u8], words: Words) -> usize {
    let is_among = |names: &[&str]| names.iter().any(|known| name.eq_ignore_ascii_case(known.as_bytes()));
    match name.iter().position(|&byte| byte == b'/') {
        _ if is_among(&COUNTING) => 10,
        _ if words != Words::Gateway => 0,
        // The statistics of Megaco, and the settings of its other packages.
        Some(end) if name[..end].eq_ignore_ascii_case(b"nt") || name[..end].eq_ignore_ascii_case(b"rtp") => 20,
        Some(_) => 3,
        None if is_among(&GATEWAY_COUNTING) => 10,
        None => 0,
    }
}

/// What stands between this word and a secret, if it announces one.
pub fn secret_separator(word: &[u8]) -> Option<u8> {
    let is_among = |names: &[&str]| names.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()));
    let is_parameter = is_among(&["response", "rspauth", "auts", "ck", "ik", "password", "secret"]);
    is_parameter.then_some(b'=').or(is_among(&["inline"]).then_some(b':'))
}

fn has(set: &HashSet<&[u8]>, word: &[u8]) -> bool {
    let mut lower = [0; LONGEST_WORD];
    lower.get_mut(..word.len()).is_some_and(|lower| {
        lower.copy_from_slice(word);
        lower.make_ascii_lowercase();
        set.contains(&*lower)
    })
}

fn words(list: &'static str) -> HashSet<&'static [u8]> {
    list.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace).map(str::as_bytes).collect()
}
