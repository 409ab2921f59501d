//! Gives nodes their addresses and subscribers their numbers, all from ranges kept for examples or private use.

use std::net::Ipv4Addr;

use super::{Actor, Node, Scenario};
use crate::base::HashMap;
use crate::record::NodeRole;

/// Hosts of one name have one address in all scenarios of a mix.
pub struct Plan(HashMap<String, Ipv4Addr>);

/// The addresses of one scenario's nodes.
pub struct Cast {
    seats: Vec<Seat>,
    /// How many subscribers one call takes.
    pub subscribers: u64,
}

struct Seat {
    /// `None` for a phone, whose address goes with its subscriber.
    address: Option<Ipv4Addr>,
    /// Its place among the subscribers of a call.
    subscriber: Option<u64>,
}

impl Plan {
    pub fn of<'a>(scenarios: impl IntoIterator<Item = &'a Scenario>) -> Plan {
        let nodes: Vec<&Node> = scenarios.into_iter().flat_map(|scenario| &scenario.nodes).collect();
        let is_free = |address: &Ipv4Addr| nodes.iter().all(|node| node.address != Some(*address));
        let pool = |network: [u8; 4], spare: [u8; 4]| {
            let from =
                |start: [u8; 4], hosts| (10..hosts).map(move |host| Ipv4Addr::from(u32::from_be_bytes(start) + host));
            from(network, 255).chain(from(spare, 1 << 16)).filter(is_free)
        };
        let mut pools = [pool([192, 0, 2, 0], [198, 18, 0, 0]), pool([203, 0, 113, 0], [198, 19, 0, 0])];
        let mut plan = HashMap::default();
        for node in nodes.iter().filter(|node| node.address.is_none() && !is_phone(node)) {
            let pool = &mut pools[usize::from(node.domain != "home.example")];
            plan.entry(node.host.clone()).or_insert_with(|| pool.next().unwrap_or(Ipv4Addr::UNSPECIFIED));
        }
        Plan(plan)
    }

    pub fn cast(&self, scenario: &Scenario) -> Cast {
        let mut subscribers = 0;
        let seat = |node: &Node| {
            let is_person = is_phone(node) || node.is(NodeRole::Ssp);
            subscribers += u64::from(is_person);
            let shared = self.0.get(&node.host).filter(|_| !is_phone(node));
            Seat { address: node.address.or(shared.copied()), subscriber: is_person.then(|| subscribers - 1) }
        };
        let seats = scenario.nodes.iter().map(seat).collect();
        // One more stands for whoever is called when no node is.
        Cast { seats, subscribers: subscribers + 1 }
    }
}

impl Cast {
    /// `first` is the first subscriber of the call.
    pub fn address(&self, actor: Actor, first: u64) -> Ipv4Addr {
        self.seats[actor].address.unwrap_or_else(|| address_of(self.subscriber(actor, first)))
    }

    pub fn subscriber(&self, actor: Actor, first: u64) -> u64 {
        first + self.seats[actor].subscriber.unwrap_or(self.subscribers - 1)
    }
}

impl Scenario {
    /// Of each node, in [`Scenario::capture`].
    pub fn addresses(&self) -> Vec<Ipv4Addr> {
        let cast = Plan::of([self]).cast(self);
        (0..self.nodes.len()).map(|actor| cast.address(actor, 0)).collect()
    }
}

/// Of 14 bits, as the ITU has them.
pub fn point_code(address: Ipv4Addr) -> u32 {
    address.to_bits() & 0x3fff
}

fn is_phone(node: &Node) -> bool {
    matches!(node.role, None | Some(NodeRole::Ue))
}

pub fn address_of(subscriber: u64) -> Ipv4Addr {
    match subscriber {
        ..250 => Ipv4Addr::new(198, 51, 100, subscriber as u8 + 1),
        _ => {
            let (network, host) = (subscriber / 250, subscriber % 250 + 1);
            Ipv4Addr::new(10, (network >> 8) as u8, network as u8, host as u8)
        }
    }
}

/// North America keeps 555-0100 to 555-0199 for fiction, and country code 999 is not assigned. Other area codes would
/// give more of the first, but numbers are often compared by their last digits alone.
pub fn number_of(subscriber: u64) -> String {
    match subscriber + 1 {
        line @ ..90 => format!("+120255501{line:02}"),
        line => format!("+999{line:09}"),
    }
}

/// In the test network 001-01.
pub fn imsi_of(subscriber: u64) -> String {
    format!("00101{:010}", (subscriber + 1) % 10_000_000_000)
}
