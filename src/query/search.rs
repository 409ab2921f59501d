//! Plain-text search: numbers in any spelling, addresses, Call-IDs and names.

use std::net::{IpAddr, SocketAddr};

use smallvec::SmallVec;

use crate::base::cores;
use crate::base::strings::Symbol;
use crate::model::Model;
use crate::record::{Node, NodeNames, Record};

/// Fewer digits than this could be the end of any number.
const MIN_NATIONAL_DIGITS: usize = 6;
const MAX_COUNTRY_CODE: usize = 3;

/// No phone number outgrows it, so a search through many allocates nothing.
type Digits = SmallVec<[u8; 24]>;

pub struct Search {
    /// In lower case.
    text: String,
    /// Without separators and leading zeros, if the text could be a phone number.
    digits: Option<Digits>,
    /// The user of a URI.
    user: Option<String>,
    address: Option<(IpAddr, Option<u16>)>,
}

impl Search {
    pub fn new(text: &str) -> Search {
        let text = text.trim().to_lowercase();
        let with_port = || text.parse::<SocketAddr>().ok().map(|socket| (socket.ip(), Some(socket.port())));
        let address = text.parse().ok().map(|ip| (ip, None)).or_else(with_port);
        let after_scheme = ["sip:", "sips:", "tel:"].iter().find_map(|scheme| Some(text.split_once(scheme)?.1));
        let user = after_scheme
            .and_then(|rest| rest.split(['@', ';', '>']).next())
            .filter(|user| !user.is_empty())
            .map(str::to_owned);
        // In `+49 (0)30 1234` the zero is for dialling from within the country.
        let digits =
            significant_digits(&user.as_ref().unwrap_or(&text).replace("(0)", "")).filter(|_| address.is_none());
        Search { text, digits, user, address }
    }

    /// For each record, whether the text is found in it.
    pub fn find(&self, model: &Model, names: &NodeNames) -> Vec<bool> {
        let nodes: Vec<bool> = model.nodes.all.iter().map(|node| self.is_node(node, names)).collect();
        let is_party = |symbol: Symbol| !symbol.is_empty() && self.is_party(model.text(symbol));
        // A few digits turn up in many a random Call-ID.
        let could_be_key = self.address.is_none() && (self.digits.is_none() || self.text.len() >= 8);
        let is_in = |record: &Record| {
            let (course, key) = (&record.course, model.text(record.key));
            let first = record.messages.iter().take(4).filter_map(|&id| model.message(id).summary.sip());
            let mut others = first.map(|facts| facts.called).filter(|&called| called != course.called);
            nodes[record.from.index()]
                || nodes[record.to.index()]
                || [course.caller, course.called, course.caller_name, course.called_name].into_iter().any(is_party)
                || others.any(is_party)
                || if could_be_key { self.is_within(key) } else { key == self.text }
        };
        let mut found: Vec<_> = model.records.iter().map(|record| (record, false)).collect();
        cores::for_each(&mut found, |(record, is_found)| *is_found = is_in(record));
        found.into_iter().map(|(_, is_found)| is_found).collect()
    }

    fn is_within(&self, text: &str) -> bool {
        let wanted = self.text.as_bytes();
        if !text.is_ascii() {
            return text.to_lowercase().contains(&self.text);
        }
        wanted.is_empty() || text.as_bytes().windows(wanted.len()).any(|window| window.eq_ignore_ascii_case(wanted))
    }

    fn is_node(&self, node: &Node, names: &NodeNames) -> bool {
        match self.address {
            Some((ip, port)) => node.address.ip() == Some(ip) && port.is_none_or(|port| node.ports.contains(&port)),
            None => {
                names.of(node).is_some_and(|name| self.is_within(name))
                    || (self.text.contains(['.', ':']) && self.is_within(&node.to_string()))
            }
        }
    }

    fn is_party(&self, party: &str) -> bool {
        if self.is_within(party) || self.user.as_ref().is_some_and(|user| party.eq_ignore_ascii_case(user)) {
            return true;
        }
        let Some((wanted, digits)) = self.digits.as_ref().and_then(|wanted| Some((wanted, significant_digits(party)?)))
        else {
            return false;
        };
        let country_code = wanted.strip_suffix(&digits[..]).filter(|_| digits.len() >= MIN_NATIONAL_DIGITS);
        digits.windows(wanted.len()).any(|part| part.iter().eq(wanted))
            || country_code.is_some_and(|code| code.len() <= MAX_COUNTRY_CODE)
    }
}

fn significant_digits(text: &str) -> Option<Digits> {
    let mut digits = Digits::new();
    for letter in text.chars() {
        match letter {
            '0' if digits.is_empty() => {}
            '0'..='9' => digits.push(letter as u8),
            '+' | '-' | '.' | '/' | '(' | ')' | '‐' | '‑' | '–' => {}
            _ if letter.is_whitespace() => {}
            _ => return None,
        }
    }
    (digits.len() >= 3).then_some(digits)
}
