//! The circuit network: ISUP, CAP, and the Megaco that drives the gateway to it.

use super::{Acted, Stage};
use crate::packet::emit::{Carrier, m3ua, unitdata};
use crate::protocol::isup;
use crate::protocol::megaco::emit::{Command, Connection};
use crate::protocol::tcap::emit::{self as cap, Instruction};
use crate::scenario::step::{Codec, Options};
use crate::scenario::{Actor, point_code};

pub const CAP_OPERATIONS: [&str; 4] = ["InitialDP", "Connect", "Continue", "ReleaseCall"];

const SCCP: u8 = 3;
const ISUP: u8 = 5;
const CAP_SUBSYSTEM: u8 = 146;
const NORMAL_CLEARING: u32 = 16;

#[derive(Default)]
pub struct State {
    /// The caller and the called number as they stand, in digits alone.
    numbers: Option<[String; 2]>,
    /// The ends of each IAM.
    seized: Vec<(Actor, Actor)>,
    dialogue: Option<((Actor, Actor), u32)>,
    context: Option<u32>,
    command: Option<((Actor, Actor), Command, u32)>,
}

impl Stage<'_> {
    pub(super) fn send_isup(&mut self, label: &str, (from, to): (Actor, Actor), options: &Options) -> Acted {
        if label == "IAM" {
            self.circuits.seized.push((from, to));
            self.settle_numbers(from, options);
        } else if !self.circuits.seized.iter().any(|&ends| ends == (from, to) || ends == (to, from)) {
            return Err(format!("no IAM has seized a circuit between {} and {}", self.name(from), self.name(to)));
        }
        let [caller, called] = self.circuits.numbers.clone().unwrap_or_default();
        let cause = options.code.unwrap_or(NORMAL_CLEARING) as u8;
        let call = isup::emit::Call { circuit: self.circuit(), caller: &caller, called: &called, cause };
        self.send_ss7((from, to), ISUP, &isup::emit::message(label, &call).unwrap_or_default())
    }

    pub(super) fn send_cap(&mut self, label: &str, (from, to): (Actor, Actor), options: &Options) -> Acted {
        const SERVICE_KEY: u8 = 10;
        let [caller, called] = self.settle_numbers(from, options);
        let message = if label == "InitialDP" {
            let (_, id) = self.circuits.dialogue.insert(((from, to), self.rng.u32(..)));
            cap::initial_dp(*id, SERVICE_KEY, &caller, &called)
        } else {
            let dialogue = self.circuits.dialogue.take_if(|dialogue| dialogue.0 == (to, from));
            let (_, id) = dialogue.ok_or_else(|| self.nothing_to_answer((from, to), "InitialDP"))?;
            let instruction = match label {
                "Connect" => Instruction::Connect { number: &called },
                "Continue" => Instruction::Continue,
                _ => Instruction::ReleaseCall { cause: options.code.unwrap_or(NORMAL_CLEARING) as u8 },
            };
            cap::end(id, &instruction)
        };
        self.send_ss7((from, to), SCCP, &unitdata(CAP_SUBSYSTEM, &message))
    }

    /// With no command, the reply to the last one.
    pub(super) fn send_megaco(&mut self, command: Option<Command>, (from, to): (Actor, Actor)) -> Acted {
        let controller = if command.is_some() { from } else { to };
        if command == Some(Command::Add) {
            self.circuits.context = Some(self.rng.u32(1..1 << 31));
        }
        let context = self.circuits.context.ok_or("an Add must first make a context")?;
        let (circuit, sender, voice) = (self.circuit(), self.address(from), self.voice(controller));
        let payload_type = voice.codec.unwrap_or(Codec::Pcma).payload_type();
        let connection = Connection { context, circuit, local: voice.socket, remote: voice.peer, payload_type };
        let bytes = match command {
            Some(command) => {
                let (.., id) = self.circuits.command.insert(((from, to), command, self.rng.u32(1..1 << 31)));
                connection.request(sender, *id, command)
            }
            None => {
                let asked = self.circuits.command.take_if(|asked| asked.0 == (to, from));
                let (_, command, id) = asked.ok_or_else(|| self.nothing_to_answer((from, to), "command"))?;
                connection.reply(sender, id, command)
            }
        };
        self.transmit((from, to), [2944; 2], Carrier::Udp, bytes)
    }

    /// The numbers are those of the INVITE that waits at the sender, or else the sender's own, until a step changes them.
    fn settle_numbers(&mut self, sender: Actor, options: &Options) -> [String; 2] {
        let digits = |uri: &str| -> String {
            uri.split(['@', ';']).next().unwrap_or_default().chars().filter(char::is_ascii_digit).take(15).collect()
        };
        let mut numbers = match (self.circuits.numbers.take(), self.waiting_at(sender)) {
            (Some(numbers), _) => numbers,
            (None, Some(invite)) => [digits(&invite.from), digits(&invite.uri)],
            (None, None) => [digits(&self.identity(sender).number), digits(&self.number_of(None))],
        };
        if options.to.is_some() {
            numbers[1] = digits(&self.number_of(options.to.as_ref()));
        }
        self.circuits.numbers.insert(numbers).clone()
    }

    /// Calls take the 4095 circuits in turn.
    fn circuit(&self) -> u16 {
        (self.turn.call % 4095) as u16 + 1
    }

    fn send_ss7(&mut self, (from, to): (Actor, Actor), service: u8, message: &[u8]) -> Acted {
        let [src, dst] = [from, to].map(|node| point_code(self.address(node)));
        self.transmit((from, to), [2905; 2], Carrier::Sctp { payload_protocol: 3 }, m3ua(src, dst, service, message))
    }
}
