//! Plain-text search: numbers in any spelling, addresses, Call-IDs and names.

use std::net::{IpAddr, SocketAddr};

use crate::base::strings::Symbol;
use crate::model::Model;
use crate::record::{Node, NodeNames};

/// Fewer digits than this could be the end of any number.
const MIN_NATIONAL_DIGITS: usize = 6;
const MAX_COUNTRY_CODE: usize = 3;

pub struct Search {
    /// In lower case.
    text: String,
    /// Without separators and leading zeros, if the text could be a phone number.
    digits: Option<String>,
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
        let mut parties: Vec<Option<bool>> = vec![None; model.index.strings.len()];
        let mut is_party =
            |symbol: Symbol| *parties[symbol.index()].get_or_insert_with(|| self.is_party(model.text(symbol)));
        // A few digits turn up in many a random Call-ID.
        let could_be_key = self.address.is_none() && (self.digits.is_none() || self.text.len() >= 8);
        let found = model.records.iter().map(|record| {
            let course = &record.course;
            let key = model.text(record.key);
            let mut others = record
                .messages
                .iter()
                .take(4)
                .filter_map(|&id| model.message(id).summary.sip())
                .map(|facts| facts.called);
            nodes[record.from.index()]
                || nodes[record.to.index()]
                || [course.caller, course.called, course.caller_name, course.called_name].into_iter().any(&mut is_party)
                || others.any(&mut is_party)
                || if could_be_key { self.is_within(key) } else { key == self.text }
        });
        found.collect()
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
        let country_code = wanted.strip_suffix(&digits).filter(|_| digits.len() >= MIN_NATIONAL_DIGITS);
        digits.contains(wanted) || country_code.is_some_and(|code| code.len() <= MAX_COUNTRY_CODE)
    }
}

fn significant_digits(text: &str) -> Option<String> {
    let is_separator = |c: char| c.is_whitespace() || "+-./()‐‑–".contains(c);
    text.chars().all(|c| c.is_ascii_digit() || is_separator(c)).then_some(())?;
    let digits: String = text.chars().filter(char::is_ascii_digit).skip_while(|&digit| digit == '0').collect();
    (digits.len() >= 3).then_some(digits)
}
