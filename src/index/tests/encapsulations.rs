use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{numbered, originals, skipped};
use crate::capture::FrameId;
use crate::testing::wire::{self, SCTP, TCP, UDP};
use crate::testing::wrapping::{Link, Tagging, Tunnel, esp, hep_3, masked_websocket};
use crate::testing::{Capture, inspect_everything, model_of, seeded, socket};

/// An IP protocol number, and its bytes.
type Payload = (u8, Vec<u8>);

#[derive(Clone, Copy, Debug)]
enum Carrier {
    Udp,
    Sctp,
    Tcp,
    WebSocket,
    HepInUdp,
    HepInTcp,
}

#[derive(Clone, Debug)]
struct Plan {
    messages: usize,
    carrier: Carrier,
    in_ipv6: bool,
    first_seq: u32,
    cuts: Vec<Index>,
    /// Packets to swap with the one after, and to capture twice.
    swaps: Vec<Index>,
    copies: Vec<Index>,
    /// From the inside out, each with whether it runs over IPv6.
    tunnels: Vec<(Tunnel, bool)>,
    /// At which depth to fragment, and in units of how many times 8 bytes.
    fragments: Option<(Index, usize)>,
    link: Link,
}

fn plans() -> impl Strategy<Value = Plan> {
    let tagging = || select(&Tagging::ALL[..]);
    let tunnel = (tagging().prop_flat_map(|tagging| select(Tunnel::all(tagging))), any::<bool>());
    let link = tagging().prop_flat_map(|tagging| select(Link::all(tagging).to_vec()));
    let carrier = select(
        &[
            Carrier::Udp,
            Carrier::Sctp,
            Carrier::Tcp,
            Carrier::Tcp,
            Carrier::WebSocket,
            Carrier::HepInUdp,
            Carrier::HepInTcp,
        ][..],
    );
    let first_seq = prop_oneof![any::<u32>(), u32::MAX - 2000..];
    let indexes = |most| vec(any::<Index>(), 0..most);
    let fragments = proptest::option::of((any::<Index>(), 6..80usize));
    (
        1..8usize,
        carrier,
        any::<bool>(),
        first_seq,
        indexes(30),
        indexes(4),
        indexes(3),
        vec(tunnel, 0..4),
        fragments,
        link,
    )
        .prop_map(|(messages, carrier, in_ipv6, first_seq, cuts, swaps, copies, tunnels, fragments, link)| Plan {
            messages,
            carrier,
            in_ipv6,
            first_seq,
            cuts,
            swaps,
            copies,
            tunnels,
            fragments,
            link,
        })
}

impl Plan {
    fn segments(&self, stream: &[u8]) -> Vec<Payload> {
        let mut cuts: Vec<usize> =
            self.cuts.iter().map(|cut| cut.index(stream.len())).chain([0, stream.len()]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let segment = |ends: &[usize]| {
            (TCP, wire::tcp(41_000, 7777, self.first_seq.wrapping_add(ends[0] as u32), &stream[ends[0]..ends[1]]))
        };
        let mut segments: Vec<_> = cuts.windows(2).map(segment).collect();
        for at in self.swaps.iter().map(|swap| swap.index(segments.len())).collect::<Vec<_>>() {
            let next = (at + 1).min(segments.len() - 1);
            segments.swap(at, next);
        }
        segments
    }

    fn file(&self) -> Vec<u8> {
        const HANDSHAKE: &[u8] = b"GET / HTTP/1.1\r\nUpgrade: websocket\r\n\r\n";
        let messages = numbered(self.messages);
        let each = |wrap: fn(usize, &[u8]) -> Payload| {
            messages.iter().enumerate().map(|(number, message)| wrap(number, message)).collect()
        };
        let stream =
            |wrap: fn(&[u8]) -> Vec<u8>| messages.iter().flat_map(|message| wrap(message)).collect::<Vec<u8>>();
        let mut payloads: Vec<Payload> = match self.carrier {
            Carrier::Udp => each(|_, message| (UDP, wire::udp(41_000, 7777, message))),
            Carrier::HepInUdp => each(|_, message| (UDP, wire::udp(41_000, 7777, &hep_3(message)))),
            Carrier::Sctp => each(|number, message| {
                (SCTP, wire::sctp(41_000, 7777, &wire::sctp_data(number as u32, wire::WHOLE_MESSAGE, 0, message)))
            }),
            Carrier::Tcp => self.segments(&stream(|message| [message, b"\r\n\r\n"].concat())),
            Carrier::HepInTcp => self.segments(&stream(hep_3)),
            Carrier::WebSocket => self.segments(&[HANDSHAKE, &stream(masked_websocket)].concat()),
        };
        for copy in &self.copies {
            let at = copy.index(payloads.len());
            payloads.insert(at, payloads[at].clone());
        }
        let [src, dst] = if self.in_ipv6 { ["2001:db8::1", "2001:db8::2"] } else { ["192.0.2.1", "192.0.2.2"] }
            .map(|end| end.parse().unwrap());
        let mut packets: Vec<Vec<u8>> =
            payloads.iter().map(|(protocol, payload)| wire::ip(src, dst, *protocol, payload)).collect();
        for depth in 0..=self.tunnels.len() {
            if let Some((_, units)) = self.fragments.filter(|(at, _)| at.index(self.tunnels.len() + 1) == depth) {
                packets = packets
                    .iter()
                    .zip(1..)
                    .flat_map(|(packet, id)| wire::fragments(packet, id, units * 8).into_iter().rev())
                    .collect();
            }
            if let Some((tunnel, in_ipv6)) = self.tunnels.get(depth) {
                packets = packets.iter().map(|packet| tunnel.wrap(packet, *in_ipv6)).collect();
            }
        }
        let frames: Vec<_> =
            packets.iter().zip(0..).map(|(packet, micros)| (micros, self.link.frame(packet).1)).collect();
        wire::pcap(self.link.frame(&packets[0]).0, &frames)
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_stack_of_encapsulations_and_any_cuts_give_the_same_messages(plan in plans()) {
        let model = model_of(plan.file());
        prop_assert!(originals(&model) == numbered(plan.messages), "{} messages; skipped {:?}", originals(&model).len(), skipped(&model));
        for &id in &model.order {
            let dissection = model.dissect(model.last_frame_of(id), &[id]).unwrap();
            prop_assert!(dissection.layers().any(|layer| layer.protocol == "sip"));
        }
    }

    #[test]
    fn damage_anywhere_makes_nothing_panic(plan in plans(), damage in vec((any::<Index>(), any::<u8>()), 1..40)) {
        let mut file = plan.file();
        for (place, byte) in damage {
            let at = 24 + place.index(file.len() - 24);
            file[at] = byte;
        }
        inspect_everything(model_of(file));
    }
}

#[test]
fn outer_headers_are_layers_and_the_innermost_ones_give_the_endpoints() {
    let (src, dst) = (socket("[2001:db8::1]:6100"), socket("[2001:db8::2]:5100"));
    let protected = wire::ip(src.ip(), dst.ip(), 50, &esp(UDP, &wire::udp(src.port(), dst.port(), &numbered(1)[0])));
    let model = Capture::default().frame(Tagging::Vlan.frame(&Tunnel::GtpU.wrap(&protected, false))).model();
    let dissection = model.dissect_frame(FrameId::at(0)).unwrap();
    let layers: Vec<_> = dissection.layers().map(|layer| (layer.protocol, layer.range.start)).take(9).collect();
    assert_eq!(
        layers,
        [
            ("ethernet", 0),
            ("vlan", 14),
            ("ipv4", 18),
            ("udp", 38),
            ("gtp-u", 46),
            ("ipv6", 54),
            ("esp", 94),
            ("udp", 102),
            ("sip", 110)
        ]
    );
    assert_eq!(model.index.flows[0].src.to_string(), "[2001:db8::1]:6100");
}

#[test]
fn a_copy_inside_a_tunnel_is_a_duplicate() {
    let packet = wire::ip([192, 0, 2, 1].into(), [192, 0, 2, 2].into(), UDP, &wire::udp(5060, 5060, &numbered(1)[0]));
    let model = Capture::default()
        .frame(wire::ethernet(&packet))
        .wait_ms(100)
        .frame(wire::ethernet(&Tunnel::Gre.wrap(&packet, false)))
        .model();
    assert_eq!((model.index.messages.len(), model.message_count()), (2, 1));
}

#[test]
fn nesting_beyond_the_limit_is_counted() {
    let packet = wire::ip([192, 0, 2, 1].into(), [192, 0, 2, 2].into(), UDP, &wire::udp(5060, 5060, &numbered(1)[0]));
    let nested = |depth| {
        Capture::default()
            .frame(wire::ethernet(&(0..depth).fold(packet.clone(), |packet, _| Tunnel::IpInIp.wrap(&packet, false))))
            .model()
    };
    assert_eq!((nested(29).message_count(), skipped(&nested(30))), (1, vec![("over a limit", 1)]));
}

#[test]
fn a_capture_with_no_call_is_told_what_its_ports_suggest() {
    let model = Capture::default().tcp("192.0.2.1:40000", "192.0.2.2:1720", &[3, 0, 0, 9, 8, 2, 0, 1, 5]).model();
    let expected =
        "No readable signalling in 1 frame: 1 other TCP. Going by its ports, what is not decoded includes H.323.";
    assert_eq!(model.why_no_calls().unwrap(), expected);
}

#[test]
fn encrypted_traffic_is_reported_with_its_ends() {
    let mut capture = Capture::default();
    capture.tcp("192.0.2.1:40000", "192.0.2.2:5061", &[0x17, 3, 3, 0, 4, 9, 9, 9, 9]);
    capture.packet(
        socket("192.0.2.3:0"),
        socket("192.0.2.4:0"),
        50,
        &(0..200).map(|byte: u8| byte.wrapping_mul(167)).collect::<Vec<_>>(),
    );
    assert_eq!(
        capture.model().encrypted(),
        ["TLS between 192.0.2.1 and 192.0.2.2 on port 5061, 1 packet", "ESP between 192.0.2.3 and 192.0.2.4, 1 packet"]
    );
}
