//! Writes the messages that set up and release a dedicated radio bearer, in aligned PER.

use std::net::Ipv4Addr;

/// A radio bearer of one UE.
pub struct Bearer {
    pub mme_ue_id: u32,
    /// Of 24 bits.
    pub enb_ue_id: u32,
    pub id: u8,
}

/// The ids of the NAS messages for session management (TS 24.301).
const ACTIVATE: u8 = 0xc5;
const DEACTIVATE: u8 = 0xcd;

const REJECT: u8 = 0;
const IGNORE: u8 = 0x40;

impl Bearer {
    /// A voice bearer with QCI 1.
    pub fn setup_request(&self, default_bearer: u8, kbit_per_s: u8, tunnel: (Ipv4Addr, u32), filter: &[u8]) -> Vec<u8> {
        // Four rates follow the priority, each after three bits for its length. Before the first stand two more bits.
        let (len, rate) = shortest(u32::from(kbit_per_s) * 1000);
        let rates = [&[len << 3][..], &rate, &[&[len << 5][..], &rate].concat().repeat(3)].concat();
        let qos = [&[self.id << 1, 0x80, 1, 0x08][..], &rates].concat();
        // From 64 kbit/s on, NAS counts in steps of 8.
        let nas_rate = if kbit_per_s < 64 { kbit_per_s } else { 64 + (kbit_per_s - 64).div_ceil(8) };
        let nas = [&[default_bearer, 5, 1][..], &[nas_rate; 4], &sized(filter)].concat();
        let address = [&[0x0f, 0x80][..], &tunnel.0.octets(), &tunnel.1.to_be_bytes()].concat();
        let entry = [qos, address, self.nas(ACTIVATE, &nas)].concat();
        self.pdu(0, 5, REJECT, &[element(16, REJECT, &list(17, REJECT, &entry))])
    }

    pub fn setup_response(&self, tunnel: (Ipv4Addr, u32)) -> Vec<u8> {
        let entry = [&[self.id << 1, 0x1f][..], &tunnel.0.octets(), &tunnel.1.to_be_bytes()].concat();
        self.pdu(1, 5, REJECT, &[element(28, IGNORE, &list(39, IGNORE, &entry))])
    }

    /// With the cause radio-resources-not-available.
    pub fn setup_refusal(&self) -> Vec<u8> {
        self.pdu(1, 5, REJECT, &[element(29, IGNORE, &list(35, IGNORE, &[self.id << 1, 0x06, 0x40]))])
    }

    /// With the cause normal-release.
    pub fn release_command(&self) -> Vec<u8> {
        const REGULAR_DEACTIVATION: u8 = 36;
        let bearers = element(33, IGNORE, &list(35, IGNORE, &[self.id << 1, 0x40]));
        self.pdu(0, 7, REJECT, &[bearers, element(26, IGNORE, &self.nas(DEACTIVATE, &[REGULAR_DEACTIVATION]))])
    }

    pub fn release_response(&self) -> Vec<u8> {
        self.pdu(1, 7, REJECT, &[element(69, IGNORE, &list(15, IGNORE, &[self.id << 1]))])
    }

    /// The UE's word that it has set the bearer up, or removed it.
    pub fn acceptance(&self, of_setup: bool) -> Vec<u8> {
        const NETWORK: [u8; 4] = [0, 0x00, 0xf1, 0x10];
        let nas = element(26, REJECT, &self.nas(if of_setup { ACTIVATE } else { DEACTIVATE } + 1, &[]));
        let cell = element(100, IGNORE, &[NETWORK, [0, 0, 0x10, 0x10]].concat());
        self.pdu(0, 13, IGNORE, &[nas, cell, element(67, IGNORE, &[&NETWORK[..], &[0, 1]].concat())])
    }

    /// Protected with the null algorithms.
    fn nas(&self, kind: u8, rest: &[u8]) -> Vec<u8> {
        sized(&[&[0x27, 0, 0, 0, 0, kind & 0x0f, self.id << 4 | 2, 0, kind][..], rest].concat())
    }

    fn pdu(&self, outcome: u8, procedure: u8, criticality: u8, elements: &[Vec<u8>]) -> Vec<u8> {
        let of_ids = if outcome == 0 { REJECT } else { IGNORE };
        let ids = [element(0, of_ids, &number(self.mme_ue_id)), element(8, of_ids, &number(self.enb_ue_id))];
        let contents = [vec![0, 0, elements.len() as u8 + 2], ids.concat(), elements.concat()].concat();
        [&[outcome << 5, procedure, criticality][..], &sized(&contents)].concat()
    }
}

fn number(value: u32) -> Vec<u8> {
    let (len, bytes) = shortest(value);
    [vec![len << 6], bytes].concat()
}

/// As few bytes as the value needs, after their count less one.
fn shortest(value: u32) -> (u8, Vec<u8>) {
    let unused = (value.leading_zeros() as usize / 8).min(3);
    (3 - unused as u8, value.to_be_bytes()[unused..].to_vec())
}

fn list(id: u8, criticality: u8, sole_entry: &[u8]) -> Vec<u8> {
    [vec![0], element(id, criticality, sole_entry)].concat()
}

fn element(id: u8, criticality: u8, contents: &[u8]) -> Vec<u8> {
    [&[0, id, criticality][..], &sized(contents)].concat()
}

fn sized(contents: &[u8]) -> Vec<u8> {
    let long = (0x8000 | contents.len() as u16).to_be_bytes();
    [&long[usize::from(contents.len() < 128)..], contents].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::Protocol;
    use crate::protocol::s1ap::S1AP;
    use crate::testing::mobile::values;

    #[test]
    fn what_is_written_is_what_is_read() {
        let (bearer, tunnel) = (Bearer { mme_ue_id: 70_000, enb_ue_id: 5, id: 7 }, (Ipv4Addr::new(192, 0, 2, 3), 99));
        let request = bearer.setup_request(6, 41, tunnel, &[0x20]);
        assert_eq!(values(&S1AP, "s1ap.qci", &request), ["1"]);
        for message in [request, bearer.setup_response(tunnel)] {
            assert_eq!(values(&S1AP, "s1ap.tunnel", &message), ["99@192.0.2.3"]);
        }
        for message in [bearer.setup_refusal(), bearer.release_command(), bearer.release_response()] {
            assert_eq!((S1AP.problems(&message), &*values(&S1AP, "s1ap.bearer", &message)[0]), (vec![], "7"));
        }
    }
}
