//! The voice bearer of each UE, in GTPv2-C and S1AP, and its handover to the circuit network.

use super::{Acted, Stage};
use crate::packet::emit::Carrier;
use crate::protocol::gtpv2::emit::{Emitter, flow_template};
use crate::protocol::s1ap::emit::Bearer;
use crate::record::NodeRole;
use crate::scenario::Actor;
use crate::scenario::step::Options;

const HAND_OVER: u8 = 25;
const HANDED_OVER: u8 = 27;
const CREATE_BEARER: u8 = 95;
const DELETE_BEARER: u8 = 99;
/// Each request, and its response.
pub const GTP_KINDS: [u8; 8] = [25, 26, 27, 28, 95, 96, 99, 100];

#[rustfmt::skip]
pub const S1AP_MESSAGES: [&str; 6] = [
    "E-RABSetupRequest", "E-RABSetupResponse", "E-RABSetupFailure", "E-RABReleaseCommand", "E-RABReleaseResponse",
    "UplinkNASTransport",
];

pub const VOICE_QCI: u8 = 1;
pub const PRIORITY: u8 = 2;
const SIGNALLING_BEARER: u8 = 6;
const VOICE_BEARER: u8 = 7;
const ACCEPTED: u8 = 16;

#[derive(Default)]
pub struct State {
    /// Kind, ends, user and sequence number of each request that is not answered yet.
    asked: Vec<(u8, (Actor, Actor), Actor, u32)>,
    /// The ids that nodes have chosen.
    ids: Vec<(Id, u32)>,
    numbers_taken: u64,
    is_releasing: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Id {
    chosen_by: Actor,
    /// The neighbour that must use it.
    peer: Option<NodeRole>,
    user: Actor,
    is_for_media: bool,
}

impl Stage<'_> {
    pub(super) fn send_gtp(&mut self, kind: u8, (from, to): (Actor, Actor), options: &Options) -> Acted {
        let is_request = kind % 2 == 1;
        let sequence = if is_request {
            let sequence = self.next_number();
            self.bearers.asked.push((kind, (from, to), self.about, sequence));
            sequence
        } else {
            let at = self.bearers.asked.iter().rposition(|asked| (asked.0 + 1, asked.1) == (kind, (to, from)));
            let at = at.ok_or_else(|| self.nothing_to_answer((from, to), "such request"))?;
            let (.., user, sequence) = self.bearers.asked.remove(at);
            self.about = user;
            sequence
        };
        let teid = if kind == HAND_OVER { 0 } else { self.id(to, self.nodes[from].role, false) };
        let (mut emitter, user) = (Emitter::new(kind, teid, sequence), self.identity(self.about));
        let cause = options.code.map_or(ACCEPTED, |cause| cause as u8);
        if !is_request {
            emitter.cause(cause);
        }
        match (kind - u8::from(!is_request), is_request) {
            (CREATE_BEARER, true) => self.ask_for_bearer(&mut emitter, from)?,
            (CREATE_BEARER, false) => self.report_bearer(&mut emitter, (from, to), cause),
            (DELETE_BEARER, true) => _ = emitter.bearer_id(1, VOICE_BEARER),
            (DELETE_BEARER, false) => {
                _ = emitter.bearer_context(|bearer| _ = bearer.bearer_id(0, VOICE_BEARER).cause(cause))
            }
            (HAND_OVER, _) => {
                if is_request {
                    emitter.imsi(&user.imsi).msisdn(user.number.trim_start_matches('+'));
                    emitter.transfer_number(self.number_of(options.to.as_ref()).trim_start_matches('+'));
                }
                // The sender's address and tunnel id for this handover.
                emitter.element(74, 0, &self.address(from).octets());
                emitter.element(59, 0, &self.id(from, self.nodes[to].role, false).to_be_bytes());
            }
            (HANDED_OVER, true) => _ = emitter.imsi(&user.imsi),
            _ => {}
        }
        self.transmit((from, to), [2123; 2], Carrier::Udp, emitter.finish())
    }

    fn ask_for_bearer(&mut self, emitter: &mut Emitter, from: Actor) -> Acted {
        let (own, peer, codec) = self.agreed_media(self.about)?;
        let (instance, interface, peer_role) = match self.nodes[from].is(NodeRole::Pgw) {
            true => (1, 5, NodeRole::Sgw),
            false => (0, 1, NodeRole::Enb),
        };
        let (teid, address) = (self.id(from, Some(peer_role), true), self.address(from));
        emitter.bearer_id(0, SIGNALLING_BEARER).bearer_context(|bearer| {
            // The MME has yet to give the bearer its id.
            bearer.bearer_id(0, 0).element(84, 0, &flow_template(own.port(), peer));
            bearer.tunnel(instance, interface, teid, address).qos(VOICE_QCI, PRIORITY, codec.kbit_per_s());
        });
        Ok(())
    }

    fn report_bearer(&mut self, emitter: &mut Emitter, (from, to): (Actor, Actor), cause: u8) {
        use NodeRole::*;
        // Instance, interface, owner and user of the two ends of the tunnel.
        let ends = match self.nodes[to].is(Pgw) {
            true => [(2, 4, from, Pgw), (3, 5, to, Sgw)],
            false => [(0, 0, self.playing(Enb, from), Sgw), (1, 1, to, Enb)],
        };
        emitter.bearer_context(|bearer| {
            bearer.bearer_id(0, VOICE_BEARER).cause(cause);
            for (instance, interface, owner, user) in ends.into_iter().skip(usize::from(cause != ACCEPTED)) {
                bearer.tunnel(instance, interface, self.id(owner, Some(user), true), self.address(owner));
            }
        });
    }

    pub(super) fn send_s1ap(&mut self, label: &str, (from, to): (Actor, Actor)) -> Acted {
        use NodeRole::*;
        let is_down = matches!(label, "E-RABSetupRequest" | "E-RABReleaseCommand");
        let (mme, enb) = if is_down { (from, to) } else { (to, from) };
        let (mme_ue_id, enb_ue_id) = (self.id(mme, Some(Enb), false), self.id(enb, Some(Mme), false));
        let bearer = Bearer { mme_ue_id, enb_ue_id, id: VOICE_BEARER };
        if is_down {
            self.bearers.is_releasing = label == "E-RABReleaseCommand";
        }
        let bytes = match label {
            "E-RABSetupRequest" => {
                let ((own, peer, codec), sgw) = (self.agreed_media(self.about)?, self.playing(Sgw, mme));
                let tunnel = (self.address(sgw), self.id(sgw, Some(Enb), true));
                bearer.setup_request(SIGNALLING_BEARER, codec.kbit_per_s(), tunnel, &flow_template(own.port(), peer))
            }
            "E-RABSetupResponse" => bearer.setup_response((self.address(enb), self.id(enb, Some(Sgw), true))),
            "E-RABSetupFailure" => bearer.setup_refusal(),
            "E-RABReleaseCommand" => bearer.release_command(),
            "E-RABReleaseResponse" => bearer.release_response(),
            _ => bearer.acceptance(!self.bearers.is_releasing),
        };
        self.transmit((from, to), [36412; 2], Carrier::Sctp { payload_protocol: 18 }, bytes)
    }

    /// Counted as real nodes do, since random numbers this short would soon be the same in two calls.
    fn next_number(&mut self) -> u32 {
        const FOR_EACH_CALL: u64 = 64;
        /// A GTP sequence number has 23 bits, and an eNB's id for a UE 24.
        const LARGEST: u64 = (1 << 23) - 1;
        self.bearers.numbers_taken += 1;
        ((self.turn.call % LARGEST * FOR_EACH_CALL + self.bearers.numbers_taken) % LARGEST + 1) as u32
    }

    /// The first node with this role.
    fn playing(&self, role: NodeRole, otherwise: Actor) -> Actor {
        self.nodes.iter().position(|node| node.is(role)).unwrap_or(otherwise)
    }

    fn id(&mut self, chosen_by: Actor, peer: Option<NodeRole>, is_for_media: bool) -> u32 {
        let id = Id { chosen_by, peer, user: self.about, is_for_media };
        self.bearers.ids.iter().find(|known| known.0 == id).map(|known| known.1).unwrap_or_else(|| {
            let value = self.next_number();
            self.bearers.ids.push((id, value));
            value
        })
    }
}
