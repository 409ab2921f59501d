//! Traffic drawn from a measured tree: SIP between a user and a server, with the tree's shares and delays.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use fastrand::Rng;

use super::addresses::{address_of, number_of};
use super::play::{Cue, Packet};
use crate::packet::emit::Carrier;
use crate::protocol::sip::emit::{Emitter, reason};

const SERVER: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(192, 0, 2, 10), 5060);

/// The first branch is the top, which stands for no message.
pub struct Branching(pub Vec<Branch>);

#[derive(Clone, Debug, Default)]
pub struct Branch {
    pub method: String,
    pub status: Option<u16>,
    pub is_from_opener: bool,
    /// A request that has a To tag.
    pub is_within_dialog: bool,
    pub expires: Option<u32>,
    /// The sequences that pass here. Those that no child counts end here.
    pub count: usize,
    /// A fair sample of the times from the parent.
    pub delays: Vec<Duration>,
    pub children: Vec<usize>,
}

struct Transaction<'a> {
    request: &'a Branch,
    by_opener: bool,
    cseq: u32,
    branch: u64,
    statuses: Vec<u16>,
}

impl Branching {
    pub(super) fn play(&self, call: u64, rng: &mut Rng) -> Vec<Packet> {
        let sockets = [SERVER, SocketAddrV4::new(address_of(call), SERVER.port())];
        let users = [1, 0].map(|side| format!("sip:{}@home.example", number_of(2 * call + side)));
        let (call_id, mut tags) = (format!("{:016x}", rng.u64(..)), [rng.u32(..), rng.u32(..)]);
        let (mut packets, mut transactions) = (Vec::new(), Vec::new());
        let (mut here, mut time) = (&self.0[0], Duration::ZERO);
        while let Some(next) = self.child_of(here, rng) {
            here = next;
            time += rng.choice(&here.delays).copied().unwrap_or_default();
            let transaction = transaction_for(here, &mut transactions, rng);
            // The same response again is no retransmission, so it comes from another fork.
            if here.status.is_some_and(|status| transaction.statuses.contains(&status)) {
                tags[0] = rng.u32(..);
            }
            transaction.statuses.extend(here.status);
            let (asker, sender) = (usize::from(transaction.by_opener), usize::from(here.is_from_opener));
            let callee = &users[if here.method == "REGISTER" { asker } else { 1 - asker }];
            let mut emitter = match here.status {
                Some(status) => Emitter::response(status, reason(status)),
                None if here.method == "REGISTER" => Emitter::request(&here.method, "sip:home.example"),
                None => Emitter::request(&here.method, callee),
            };
            emitter.formatted(
                "Via",
                format_args!("SIP/2.0/UDP {};branch=z9hG4bK{:016x}", sockets[asker], transaction.branch),
            );
            if here.status.is_none() {
                emitter.header("Max-Forwards", &["70"]);
            }
            emitter.formatted("From", format_args!("<{}>;tag={:08x}", users[asker], tags[asker]));
            match transaction.request.is_within_dialog || here.status > Some(100) {
                true => emitter.formatted("To", format_args!("<{callee}>;tag={:08x}", tags[1 - asker])),
                false => emitter.header("To", &["<", callee, ">"]),
            };
            emitter
                .header("Call-ID", &[&call_id])
                .formatted("CSeq", format_args!("{} {}", transaction.cseq, here.method));
            emitter.formatted("Contact", format_args!("<sip:{}>", sockets[sender]));
            here.expires.into_iter().for_each(|expires| _ = emitter.formatted("Expires", format_args!("{expires}")));
            let (src, dst, payload) = (sockets[sender], sockets[1 - sender], emitter.finish(""));
            packets.push(Packet { time, src, dst, carrier: Carrier::Udp, payload, cue: Cue::default() });
        }
        packets
    }

    fn child_of(&self, parent: &Branch, rng: &mut Rng) -> Option<&Branch> {
        let mut left = rng.u64(..parent.count.max(1) as u64) as usize;
        parent.children.iter().map(|&child| &self.0[child]).find(|child| {
            let is_hit = left < child.count;
            left = left.saturating_sub(child.count);
            is_hit
        })
    }
}

/// The one that a response answers, or a new one.
fn transaction_for<'a, 't>(
    message: &'a Branch,
    known: &'t mut Vec<Transaction<'a>>,
    rng: &mut Rng,
) -> &'t mut Transaction<'a> {
    let by_opener = message.is_from_opener == message.status.is_none();
    let is_of = |transaction: &Transaction<'_>, method: &str| {
        transaction.by_opener == by_opener && transaction.request.method == method
    };
    let is_open = |transaction: &Transaction<'_>| {
        transaction.statuses.iter().all(|&status| status < 200 && Some(status) != message.status)
    };
    let answered = known.iter().rposition(|known| is_of(known, &message.method) && is_open(known));
    let answered = answered.or_else(|| known.iter().rposition(|known| is_of(known, &message.method)));
    if let Some(at) = answered.filter(|_| message.status.is_some()) {
        return &mut known[at];
    }
    let latest = known.iter().filter(|known| known.by_opener == by_opener).map(|known| known.cseq).max();
    let (cseq, branch) = match (message.method.as_str(), known.iter().rfind(|known| is_of(known, "INVITE"))) {
        ("ACK", Some(invite)) if invite.statuses.last() < Some(&300) => (invite.cseq, rng.u64(..)),
        ("ACK" | "CANCEL", Some(invite)) => (invite.cseq, invite.branch),
        _ => (latest.unwrap_or(0) + 1, rng.u64(..)),
    };
    // The same request again would be taken for a retransmission.
    let is_taken = known.iter().any(|known| is_of(known, &message.method) && known.branch == branch);
    let (at, branch) = (known.len(), if is_taken { rng.u64(..) } else { branch });
    known.push(Transaction { request: message, by_opener, cseq, branch, statuses: Vec::new() });
    &mut known[at]
}
