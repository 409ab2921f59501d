//! Acts one call of a scenario out, and works out all that its steps leave unsaid.

mod bearer;
mod circuit;
mod diameter;
mod rtp;
mod sdp;
mod sip;

pub use bearer::{GTP_KINDS, S1AP_MESSAGES};
pub use circuit::CAP_OPERATIONS;
pub use diameter::DIAMETER_COMMANDS;

use std::net::{Ipv4Addr, SocketAddrV4};
use std::rc::Rc;
use std::time::Duration;

use fastrand::Rng;

use super::addresses::{self, Cast};
use super::step::{Action, Fact, Message, Piece, Sending, Step, Target};
use super::{Actor, Mistake, Node, Scenario};
use crate::packet::emit::{Carrier, MAX_PAYLOAD};
use crate::record::NodeRole;

const HOP_DELAY: Duration = Duration::from_millis(2);
/// What the radio adds to a hop from or to a UE.
const RADIO_DELAY: Duration = Duration::from_millis(15);
/// Keeps one call within some hundred megabytes, and the searches through its history short.
const MOST_PACKETS: usize = 1_000_000;
const MOST_MESSAGES: usize = 10_000;

pub struct Packet {
    /// Since the start of its call.
    pub time: Duration,
    pub src: SocketAddrV4,
    pub dst: SocketAddrV4,
    pub carrier: Carrier,
    pub payload: Vec<u8>,
    pub cue: Cue,
}

/// Why a packet was sent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cue {
    pub step: usize,
    pub part: Part,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Part {
    /// The message that the step names.
    #[default]
    Named,
    /// What the protocol demands in return: a 100 Trying, the 200 of a CANCEL, the ACK of a refusal.
    Implied,
    Media,
}

/// What tells a call from the others of its capture.
#[derive(Clone, Copy, Default)]
pub struct Turn {
    pub call: u64,
    pub first_subscriber: u64,
}

/// The packets of one call, in time order.
pub fn play(scenario: &Scenario, cast: &Cast, turn: Turn, rng: &mut Rng) -> Result<Vec<Packet>, Mistake> {
    let mut stage = Stage {
        nodes: &scenario.nodes,
        steps: &scenario.steps,
        cast,
        turn,
        rng,
        clock: Duration::ZERO,
        hop_delay: HOP_DELAY,
        step: 0,
        messages: 0,
        packets: Vec::with_capacity(4 * scenario.steps.len()),
        identities: vec![None; scenario.nodes.len()],
        voices: vec![None; scenario.nodes.len()],
        about: scenario.nodes.iter().position(|node| node.is(NodeRole::Ue)).unwrap_or_default(),
        sip: Default::default(),
        diameter: Default::default(),
        bearers: Default::default(),
        circuits: Default::default(),
    };
    for (at, step) in scenario.steps.iter().enumerate() {
        stage.step = at;
        stage.act(&step.action).map_err(|reason| step.place.mistake(reason))?;
    }
    stage.packets.sort_by_key(|packet| packet.time);
    Ok(stage.packets)
}

/// Why a step cannot be acted out.
type Acted<T = ()> = Result<T, String>;

struct Stage<'a> {
    nodes: &'a [Node],
    steps: &'a [Step],
    cast: &'a Cast,
    turn: Turn,
    rng: &'a mut Rng,
    clock: Duration,
    hop_delay: Duration,
    step: usize,
    messages: usize,
    packets: Vec<Packet>,
    identities: Vec<Option<Rc<Identity>>>,
    voices: Vec<Option<sdp::Voice>>,
    /// The UE that the messages of the core are about, until a step names another.
    about: Actor,
    sip: sip::State<'a>,
    diameter: diameter::State,
    bearers: bearer::State,
    circuits: circuit::State,
}

/// What a node is called in one call.
struct Identity {
    number: String,
    imsi: String,
    uri: Rc<str>,
    /// The address that it believes to have, with its SIP port.
    socket: String,
    contact: Rc<str>,
}

impl<'a> Stage<'a> {
    fn act(&mut self, action: &'a Action) -> Acted {
        match action {
            Action::Wait(range) => {
                self.clock += *range.start() + (*range.end() - *range.start()).mul_f64(self.rng.f64())
            }
            Action::Delay(delay) => self.hop_delay = *delay,
            Action::Media(talk) => self.talk(talk)?,
            Action::Send(sending) => {
                self.about = sending.options.about.unwrap_or(self.about);
                (0..sending.path.len() - 1).try_for_each(|hop| self.send(sending, hop))?;
            }
        }
        match self.packets.len() <= MOST_PACKETS && self.messages <= MOST_MESSAGES {
            true => Ok(()),
            false => Err(format!("one call can have at most {MOST_MESSAGES} messages and {MOST_PACKETS} packets")),
        }
    }

    fn send(&mut self, sending: &'a Sending, hop: usize) -> Acted {
        let ends = (sending.path[hop], sending.path[hop + 1]);
        match &sending.message {
            Message::Request { .. } | Message::Response { .. } => self.send_sip(sending, hop),
            Message::Diameter(label) => self.send_diameter(label, ends, sending),
            Message::Gtp(kind) => self.send_gtp(*kind, ends, &sending.options),
            Message::S1ap(label) => self.send_s1ap(label, ends),
            Message::Isup(label) => self.send_isup(label, ends, &sending.options),
            Message::Cap(label) => self.send_cap(label, ends, &sending.options),
            Message::Megaco(command) => self.send_megaco(Some(*command), ends),
            Message::MegacoReply => self.send_megaco(None, ends),
        }
    }

    /// Lets the hop's delay pass, give or take a quarter, and sends.
    fn transmit(&mut self, (from, to): (Actor, Actor), ports: [u16; 2], carrier: Carrier, payload: Vec<u8>) -> Acted {
        if payload.len() > MAX_PAYLOAD {
            return Err(format!("the message has {} bytes, and a packet holds {MAX_PAYLOAD}", payload.len()));
        }
        let is_radio = [from, to].iter().any(|&end| self.nodes[end].is(NodeRole::Ue)) && !self.hop_delay.is_zero();
        if !self.packets.is_empty() {
            let delay = self.hop_delay + if is_radio { RADIO_DELAY } else { Duration::ZERO };
            self.clock += delay.mul_f64(0.75 + self.rng.f64() / 2.0);
        }
        let (src, dst) =
            (SocketAddrV4::new(self.address(from), ports[0]), SocketAddrV4::new(self.address(to), ports[1]));
        let cue = Cue { step: self.step, part: Part::Named };
        self.messages += 1;
        self.packets.push(Packet { time: self.clock, src, dst, carrier, payload, cue });
        Ok(())
    }

    fn address(&self, actor: Actor) -> Ipv4Addr {
        self.cast.address(actor, self.turn.first_subscriber)
    }

    fn name(&self, actor: Actor) -> &'a str {
        &self.nodes[actor].name
    }

    fn identity(&mut self, actor: Actor) -> Rc<Identity> {
        if let Some(known) = &self.identities[actor] {
            return known.clone();
        }
        let (node, user) = (&self.nodes[actor], self.nodes[actor].user.unwrap_or(actor));
        let subscriber = self.cast.subscriber(user, self.turn.first_subscriber);
        let number = self.nodes[user].number.clone().unwrap_or_else(|| addresses::number_of(subscriber));
        let socket = format!("{}:{}", node.private.unwrap_or(self.address(actor)), sip::PORT);
        let is_person = node.is_end() && !node.is_back_to_back;
        let (uri, contact) = match is_person {
            true => (format!("sip:{number}@{}", self.nodes[user].domain), format!("sip:{number}@{socket}")),
            false => (format!("sip:{}", node.host), format!("sip:{}", node.host)),
        };
        let identity =
            Identity { number, imsi: addresses::imsi_of(subscriber), uri: uri.into(), socket, contact: contact.into() };
        self.identities[actor].insert(Rc::new(identity)).clone()
    }

    /// With no target, a number that no node has.
    fn number_of(&mut self, target: Option<&Target>) -> String {
        match target {
            Some(Target::Node(actor)) => self.identity(*actor).number.clone(),
            Some(Target::Dialled(dialled)) => dialled.clone(),
            None => addresses::number_of(self.turn.first_subscriber + self.cast.subscribers - 1),
        }
    }

    fn spell(&mut self, pieces: &[Piece]) -> String {
        let mut text = String::new();
        for piece in pieces {
            match *piece {
                Piece::Text(ref part) => text += part,
                Piece::Fact(actor, Fact::Number) => text += &self.identity(actor).number,
                Piece::Fact(actor, Fact::Uri) => text += &self.identity(actor).uri,
                Piece::Fact(actor, Fact::Contact) => text += &self.identity(actor).contact,
                Piece::Fact(actor, Fact::Address) => text += &self.address(actor).to_string(),
                Piece::Fact(actor, Fact::Host) => text += &self.nodes[actor].host,
            }
        }
        text
    }

    fn nothing_to_answer(&self, (from, to): (Actor, Actor), request: &str) -> String {
        format!("{} has no {request} from {} to answer", self.name(from), self.name(to))
    }
}
