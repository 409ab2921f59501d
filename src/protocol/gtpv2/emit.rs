//! Writes the messages that manage a voice bearer or hand a call over.

use std::net::{Ipv4Addr, SocketAddrV4};

use super::names;
use crate::base::digits::pack;

pub struct Emitter(Vec<u8>);

/// The type whose label this is, in any letter case and without its spaces.
pub fn kind_of(label: &str) -> Option<u8> {
    (0..=u8::MAX)
        .find(|&kind| names::message(kind).is_some() && names::label(kind).replace(' ', "").eq_ignore_ascii_case(label))
}

/// A traffic flow template (TS 24.008) with one filter for UDP both ways.
pub fn flow_template(local_port: u16, remote: SocketAddrV4) -> Vec<u8> {
    let (address, local, far) = (remote.ip().octets(), local_port.to_be_bytes(), remote.port().to_be_bytes());
    [&[0x21, 0x31, 1, 17, 0x10][..], &address, &[255; 4], &[0x30, 17, 0x40], &local, &[0x50], &far].concat()
}

impl Emitter {
    pub fn new(kind: u8, teid: u32, sequence: u32) -> Emitter {
        Emitter([[0x48, kind, 0, 0], teid.to_be_bytes(), (sequence << 8).to_be_bytes()].concat())
    }

    pub fn element(&mut self, kind: u8, instance: u8, data: &[u8]) -> &mut Self {
        self.group(kind, instance, |emitter| emitter.0.extend_from_slice(data))
    }

    fn group(&mut self, kind: u8, instance: u8, fill: impl FnOnce(&mut Emitter)) -> &mut Self {
        let start = self.0.len();
        self.0.extend([kind, 0, 0, instance]);
        fill(self);
        let len = (self.0.len() - start - 4) as u16;
        self.0[start + 1..start + 3].copy_from_slice(&len.to_be_bytes());
        self
    }

    pub fn bearer_context(&mut self, fill: impl FnOnce(&mut Emitter)) -> &mut Self {
        self.group(93, 0, fill)
    }

    pub fn imsi(&mut self, digits: &str) -> &mut Self {
        self.element(1, 0, &pack(digits, 15))
    }

    pub fn msisdn(&mut self, digits: &str) -> &mut Self {
        self.element(76, 0, &pack(digits, 15))
    }

    /// The number that SRVCC transfers are sent to.
    pub fn transfer_number(&mut self, digits: &str) -> &mut Self {
        self.element(51, 0, &[&[0x91][..], &pack(digits, 15)].concat())
    }

    pub fn cause(&mut self, cause: u8) -> &mut Self {
        self.element(2, 0, &[cause, 0])
    }

    pub fn bearer_id(&mut self, instance: u8, id: u8) -> &mut Self {
        self.element(73, instance, &[id])
    }

    pub fn tunnel(&mut self, instance: u8, interface: u8, teid: u32, address: Ipv4Addr) -> &mut Self {
        self.element(87, instance, &[&[0x80 | interface][..], &teid.to_be_bytes(), &address.octets()].concat())
    }

    /// The same rate is the most and the guarantee, up and down.
    pub fn qos(&mut self, qci: u8, priority: u8, kbit_per_s: u8) -> &mut Self {
        self.element(80, 0, &[&[priority << 2, qci][..], &[0, 0, 0, 0, kbit_per_s].repeat(4)].concat())
    }

    pub fn finish(mut self) -> Vec<u8> {
        let len = (self.0.len() - 4) as u16;
        self.0[2..4].copy_from_slice(&len.to_be_bytes());
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::gtpv2::Gtpv2;
    use crate::testing::mobile::values;

    #[test]
    fn what_is_written_is_what_is_read() {
        let mut emitter = Emitter::new(kind_of("createbearerrequest").unwrap(), 7, 1);
        emitter.imsi("001010000000001").bearer_context(|bearer| {
            bearer.element(84, 0, &flow_template(4000, "198.51.100.2:5000".parse().unwrap()));
            bearer.tunnel(0, 1, 99, Ipv4Addr::new(192, 0, 2, 2)).qos(1, 2, 41);
        });
        let bytes = emitter.finish();
        let read = |field: &str| values(&Gtpv2, &format!("gtpv2.{field}"), &bytes).join(" ");
        let expected = ["95", "001010000000001", "99@192.0.2.2", "1", "198.51.100.2:5000"];
        assert_eq!(["type", "imsi", "tunnel", "qci", "media"].map(read), expected);
    }
}
