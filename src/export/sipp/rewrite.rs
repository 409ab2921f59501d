//! A captured message as SIPp is to send it: with its own addresses, tags and branches, and what its peer said.

use super::spelling::{self, literal};
use super::{Keep, Step};
use crate::base::endpoint::{Endpoint, Flow};
use crate::protocol::sip::syntax::{Header, StartLine, first_word};
use crate::protocol::sip::value::{NameAddress, Uri, parameters, split};
use crate::protocol::sip::{Method, Tag};

const LOCAL: &str = "[local_ip]:[local_port]";
const REMOTE: &str = "[remote_ip]:[remote_port]";

pub struct Rewriter<'a> {
    steps: &'a [Step<'a>],
    /// From the side that is replayed to its peer.
    outward: Flow,
    /// By step.
    pub keep: Vec<Keep>,
    pub has_binary_body: bool,
}

impl<'a> Rewriter<'a> {
    pub fn new(steps: &'a [Step<'a>], outward: Flow) -> Rewriter<'a> {
        Rewriter { steps, outward, keep: steps.iter().map(|_| Keep::default()).collect(), has_binary_body: false }
    }

    /// The lines of the step's message, indented.
    pub fn message(&mut self, at: usize) -> String {
        let step = &self.steps[at];
        let mut lines = match step.message.start {
            StartLine::Request { method, uri, .. } => self.request(at, method, uri),
            StartLine::Response { code, reason, .. } => self.response(at, code, reason),
        };
        for header in step.message.headers().filter(|header| !header.name.is_empty()) {
            let line = self.header(at, &header);
            // SIPp answers one challenge, and does so once.
            lines.extend(line.filter(|line| line != "[authentication]" || !lines.contains(line)));
        }
        let (body, is_binary) = spelling::body(&step.message);
        self.has_binary_body |= is_binary;
        lines.extend(["Content-Length: [len]".to_owned(), String::new()]);
        lines
            .iter()
            .chain(&body)
            .map(|line| if line.is_empty() { "\n".into() } else { format!("      {line}\n") })
            .collect()
    }

    fn request(&mut self, at: usize, method: &[u8], uri: &[u8]) -> Vec<String> {
        let (steps, step) = (self.steps, &self.steps[at]);
        // A CANCEL, and the ACK of a refusal, go where their INVITE went.
        let is_refused = |invite: &Step<'_>| {
            let last_answer = steps[..at].iter().rfind(|other| other.answers(invite));
            last_answer.is_some_and(|answer| answer.facts.status >= Some(300))
        };
        let invite = steps[..at].iter().rposition(|other| {
            other.is_sent
                && other.facts.status.is_none()
                && other.facts.method == Method::Invite
                && other.facts.cseq == step.facts.cseq
        });
        let lead = match (step.facts.method, invite) {
            (Method::Cancel, Some(invite)) => invite,
            (Method::Ack, Some(invite)) if is_refused(&steps[invite]) => invite,
            _ => at,
        };
        let target = self.dialog_opening(lead).inspect(|&opening| self.keep[opening].routes = true);
        let uri = if target.is_some() { "[next_url]".to_owned() } else { self.uri(uri) };
        let mut lines = vec![
            format!("{} {uri} SIP/2.0", literal(method)),
            format!("Via: SIP/2.0/[transport] {LOCAL};branch=z9hG4bK-[pid]-[call_number]-{};rport", lead + 1),
        ];
        match target {
            Some(_) => lines.push("[routes]".to_owned()),
            None => {
                let routes = step.message.values("route").flat_map(|value| split(value, b','));
                lines.extend(routes.map(|route| format!("Route: <{}>", self.uri(NameAddress::parse(route).uri))));
            }
        }
        for (name, tag) in [("From", step.facts.from_tag), ("To", step.facts.to_tag)] {
            let tag = tag.map(|tag| self.tag(at, tag, name == "From")).unwrap_or_default();
            lines.push(format!("{name}: {}{tag}", self.party(step.message.value(name).unwrap_or_default())));
        }
        lines.extend(["Call-ID: [call_id]".to_owned(), format!("CSeq: {} {}", step.facts.cseq, literal(method))]);
        lines
    }

    /// The received message that gives a request within a dialog its target and its routes.
    fn dialog_opening(&self, at: usize) -> Option<usize> {
        let peer = self.steps[at].facts.to_tag?;
        self.steps[..at].iter().rposition(|other| {
            let opens = match other.facts.status {
                Some(status) => (101..300).contains(&status) && other.facts.to_tag == Some(peer),
                None => other.facts.from_tag == Some(peer) && other.facts.to_tag.is_none(),
            };
            let makes_dialogs = matches!(other.facts.method, Method::Invite | Method::Subscribe | Method::Refer);
            !other.is_sent && opens && makes_dialogs && other.message.value("contact").is_some()
        })
    }

    fn response(&mut self, at: usize, code: &[u8], reason: &[u8]) -> Vec<String> {
        let (steps, step) = (self.steps, &self.steps[at]);
        let request = steps[..at].iter().rposition(|other| step.answers(other)).unwrap_or_default();
        let is_latest = steps[request + 1..at].iter().all(|other| other.is_sent);
        let mut lines = vec![format!("SIP/2.0 {} {}", literal(code), literal(reason))];
        let opens_dialog = steps[request].facts.to_tag.is_none() && matches!(step.facts.status, Some(101..300));
        for header in ["Via", "Record-Route", "From", "To", "Call-ID", "CSeq"] {
            let mut line = match header {
                "Record-Route" if !opens_dialog => continue,
                _ if is_latest || header == "Call-ID" => format!("[last_{header}:]"),
                _ => {
                    let variable = format!("{}{}", header.to_lowercase().replace('-', "_"), request + 1);
                    add_once(&mut self.keep[request].headers, (variable.clone(), header));
                    format!("[${variable}]")
                }
            };
            if let Some(tag) = step.facts.to_tag.filter(|_| header == "To" && steps[request].facts.to_tag.is_none()) {
                line += &self.tag(at, tag, true);
            }
            lines.push(line);
        }
        lines
    }

    /// Our own tags are made anew for each call, and the peer's are those that it sends.
    fn tag(&mut self, at: usize, tag: Tag, is_own: bool) -> String {
        let (steps, tag) = (self.steps, Some(tag));
        let shows_peer = |step: &Step<'_>| match step.facts.status {
            _ if step.is_sent => false,
            Some(_) => step.facts.to_tag == tag,
            None => step.facts.from_tag == tag,
        };
        // Of the responses, the latest is the one that is sure to come.
        let source = steps[..at].iter().rposition(|step| shows_peer(step) && step.facts.method == Method::Invite);
        match source.or_else(|| steps[..at].iter().position(shows_peer)).filter(|_| !is_own) {
            Some(source) => {
                let header = if steps[source].facts.status.is_some() { "To" } else { "From" };
                add_once(&mut self.keep[source].tags, (format!("tag{}", source + 1), header));
                format!(";tag=[$tag{}]", source + 1)
            }
            None => {
                let first = steps.iter().position(|step| [step.facts.from_tag, step.facts.to_tag].contains(&tag));
                format!(";tag=[pid]-[call_number]-{}{}", if is_own { "" } else { "p" }, first.unwrap_or_default() + 1)
            }
        }
    }

    /// `None` for a header that is left out, or that the first lines have said already.
    fn header(&mut self, at: usize, header: &Header<'_>) -> Option<String> {
        let (steps, step) = (self.steps, &self.steps[at]);
        let name = header.long_name().to_ascii_lowercase();
        let value = match &name[..] {
            b"via" | b"route" | b"record-route" | b"from" | b"to" | b"call-id" | b"cseq" | b"content-length" => None?,
            b"authorization" | b"proxy-authorization" => {
                let is_challenge = |other: &Step<'_>| !other.is_sent && matches!(other.facts.status, Some(401 | 407));
                let challenge = steps[..at].iter().rposition(is_challenge);
                self.keep[challenge.filter(|_| step.facts.method != Method::Ack)?].challenge = true;
                return Some("[authentication]".to_owned());
            }
            b"contact" if header.value != b"*" && step.names_itself_in_contact() => {
                let contact = NameAddress::first(header.value);
                let user = Some(Uri::parse(contact.uri).user).filter(|user| !user.is_empty());
                let user = user.map(|user| literal(user) + "@").unwrap_or_default();
                format!("<sip:{user}{LOCAL};transport=[transport]>{}", literal(contact.parameters))
            }
            b"rack" => {
                let (rseq, rest) = first_word(header.value);
                let is_meant = |other: &Step<'_>| !other.is_sent && other.message.value("rseq") == Some(rseq);
                match steps[..at].iter().rposition(is_meant) {
                    Some(source) => {
                        self.keep[source].rseq = Some(format!("rseq{}", source + 1));
                        format!("[$rseq{}] {}", source + 1, literal(rest))
                    }
                    None => literal(header.value),
                }
            }
            _ => literal(header.value),
        };
        Some(format!("{}: {value}", literal(header.long_name())))
    }

    /// The value of From or To without its tag.
    fn party(&self, value: &[u8]) -> String {
        let party = NameAddress::parse(value);
        let name = if party.name.is_empty() { String::new() } else { format!("\"{}\" ", literal(party.name)) };
        let is_tag = |piece: &[u8]| parameters(piece, b';').any(|(name, _)| name.eq_ignore_ascii_case(b"tag"));
        let others = split(party.parameters, b';').filter(|piece| !piece.is_empty() && !is_tag(piece));
        format!(
            "{name}<{}>{}",
            self.uri(party.uri),
            others.map(|piece| format!(";{}", literal(piece))).collect::<String>()
        )
    }

    /// With the address of either end replaced by that of the replay. Domains stay.
    fn uri(&self, text: &[u8]) -> String {
        let uri = Uri::parse(text);
        let host = std::str::from_utf8(uri.host).ok().and_then(|host| host.trim_matches(['[', ']']).parse().ok());
        let is_at = |end: Endpoint| host.is_some() && end.address.ip() == host;
        let (own, peer) = (self.outward.src, self.outward.dst);
        let place = match (is_at(own), is_at(peer)) {
            (true, true) if uri.port == Some(own.port) && own.port != peer.port => LOCAL,
            (_, true) => REMOTE,
            (true, false) => LOCAL,
            (false, false) => return literal(text),
        };
        let user = if uri.user.is_empty() { String::new() } else { literal(uri.user) + "@" };
        let kept = split(uri.parameters, b';').filter(|piece| !piece.is_empty() && !piece.starts_with(b"transport="));
        format!("sip:{user}{place}{}", kept.map(|piece| format!(";{}", literal(piece))).collect::<String>())
    }
}

impl Step<'_> {
    /// A redirection and a registrar's answer list other parties.
    fn names_itself_in_contact(&self) -> bool {
        self.facts.status.is_none_or(|status| status < 300 && self.facts.method != Method::Register)
    }
}

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}
