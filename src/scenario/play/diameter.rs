//! Cx, Rx and Gx: each message with the AVPs that the state of the call gives it.

use std::net::SocketAddrV4;
use std::rc::Rc;

use super::bearer::{PRIORITY, VOICE_QCI};
use super::{Acted, Stage};
use crate::packet::emit::Carrier;
use crate::protocol::diameter::emit::Emitter;
use crate::record::NodeRole;
use crate::scenario::Actor;
use crate::scenario::step::{Codec, Sending};

#[rustfmt::skip]
pub const DIAMETER_COMMANDS: [[&str; 2]; 9] = [
    ["UAR", "UAA"], ["MAR", "MAA"], ["SAR", "SAA"], ["LIR", "LIA"], ["RTR", "RTA"],
    ["AAR", "AAA"], ["STR", "STA"], ["ASR", "ASA"], ["RAR", "RAA"],
];

const CX: u32 = 16_777_216;
const RX: u32 = 16_777_236;
const GX: u32 = 16_777_238;
const VENDOR_3GPP: u32 = 10415;
const SUCCESS: u32 = 2001;
const SERVER_PORT: u16 = 3868;
const CLIENT_PORT: u16 = 40_868;

#[derive(Default)]
pub struct State {
    asked: Vec<Question>,
    sessions: Vec<Session>,
    /// The UEs whose Rx session has ended, so that the next RAR removes their rule.
    released: Vec<Actor>,
}

#[derive(Clone)]
struct Question {
    label: &'static str,
    ends: (Actor, Actor),
    application: u32,
    session: Rc<str>,
    ids: [u32; 2],
    user: Actor,
    /// The user is not registered yet, or is leaving.
    is_first: bool,
    is_leaving: bool,
}

/// A session of Rx or Gx, which outlives one request.
struct Session {
    client: Actor,
    user: Actor,
    id: Rc<str>,
}

impl Stage<'_> {
    pub(super) fn send_diameter(
        &mut self,
        label: &'static str,
        (from, to): (Actor, Actor),
        sending: &Sending,
    ) -> Acted {
        let [request, _] = DIAMETER_COMMANDS.into_iter().find(|pair| pair.contains(&label)).unwrap_or_default();
        let question = if label == request {
            self.ask(label, (from, to), sending.options.about)
        } else {
            let at = self.diameter.asked.iter().rposition(|asked| asked.label == request && asked.ends == (to, from));
            let at = at.ok_or_else(|| self.nothing_to_answer((from, to), request))?;
            self.diameter.asked.remove(at)
        };
        let mut emitter = Emitter::new(label, question.application, question.ids).ok_or("there is no such command")?;
        sending.headers.iter().try_for_each(|(name, _)| emitter.leave_out(name))?;
        emitter.bytes("Session-Id", &*question.session);
        if question.application == CX {
            emitter.group("Vendor-Specific-Application-Id", |group| {
                group.number("Vendor-Id", VENDOR_3GPP).number("Auth-Application-Id", CX);
            });
            emitter.number("Auth-Session-State", 1);
        } else if label == request || label == "AAA" {
            emitter.number("Auth-Application-Id", question.application);
        }
        emitter.bytes("Origin-Host", &self.nodes[from].host).bytes("Origin-Realm", &self.nodes[from].domain);
        if label == request {
            emitter.bytes("Destination-Host", &self.nodes[to].host).bytes("Destination-Realm", &self.nodes[to].domain);
            self.fill_request(&mut emitter, &question)?;
            self.diameter.asked.push(question);
        } else {
            self.fill_answer(&mut emitter, &question, sending.options.code);
        }
        for (name, value) in sending.headers.iter().filter_map(|(name, value)| Some((name, value.as_ref()?))) {
            emitter.spelled(name, &self.spell(value))?;
        }
        let rank = |node: Actor| (self.nodes[node].is(NodeRole::Hss) || self.nodes[node].is(NodeRole::Pcrf), node);
        let ports = if rank(from) > rank(to) { [SERVER_PORT, CLIENT_PORT] } else { [CLIENT_PORT, SERVER_PORT] };
        self.transmit((from, to), ports, Carrier::Tcp, emitter.finish())
    }

    fn ask(&mut self, label: &'static str, (from, to): (Actor, Actor), about: Option<Actor>) -> Question {
        let (application, client) = match label {
            "AAR" | "STR" => (RX, from),
            "RAR" if !self.nodes[to].is(NodeRole::PCscf) => (GX, to),
            "ASR" | "RAR" => (RX, to),
            _ => (CX, from),
        };
        let waiting = self.waiting_at(from).filter(|_| application == CX);
        let implied = match application {
            CX => waiting
                .as_ref()
                .map(|it| if it.method == "REGISTER" { it.opener } else { it.called.unwrap_or(it.opener) }),
            RX => self.phone_at(client),
            _ => None,
        };
        self.about = about.or(implied).unwrap_or(self.about);
        let user = self.about;
        let known = self.diameter.sessions.iter().position(|session| (session.client, session.user) == (client, user));
        let session = match known.filter(|_| application != CX) {
            Some(at) if label == "STR" => self.diameter.sessions.remove(at).id,
            Some(at) => self.diameter.sessions[at].id.clone(),
            None => {
                let id: Rc<str> =
                    format!("{};{};{}", self.nodes[client].host, self.rng.u32(..), self.rng.u32(..)).into();
                self.diameter.sessions.extend((application != CX).then(|| Session { client, user, id: id.clone() }));
                id
            }
        };
        let (is_first, is_leaving) = match &waiting {
            Some(waiting) if label == "UAR" => (!waiting.is_authorised, waiting.expires == Some(0)),
            Some(waiting) => (waiting.was_challenged || !waiting.is_authorised, waiting.expires == Some(0)),
            None => (false, true),
        };
        let ids = [self.rng.u32(..), self.rng.u32(..)];
        Question { label, ends: (from, to), application, session, ids, user, is_first, is_leaving }
    }

    fn fill_request(&mut self, emitter: &mut Emitter, question: &Question) -> Acted {
        let (from, user) = (question.ends.0, self.identity(question.user));
        let waiting = self.waiting_at(from);
        if question.application == CX {
            if question.label != "LIR" {
                emitter.bytes("User-Name", format!("{}@{}", user.imsi, self.nodes[question.user].domain));
            }
            let called = waiting.as_ref().filter(|_| question.label == "LIR").map(|waiting| &waiting.uri);
            emitter.bytes("Public-Identity", &**called.unwrap_or(&user.uri));
        }
        match question.label {
            "UAR" => {
                let visited = waiting.and_then(|waiting| waiting.visited).unwrap_or(self.nodes[from].domain.clone());
                emitter.bytes("Visited-Network-Identifier", visited);
                emitter.number("User-Authorization-Type", question.is_leaving.into());
            }
            "MAR" => {
                emitter.number("SIP-Number-Auth-Items", 1).bytes("Server-Name", &*self.identity(from).uri);
                emitter.group("SIP-Auth-Data-Item", |item| {
                    _ = item.bytes("SIP-Authentication-Scheme", "Digest-AKAv1-MD5")
                });
            }
            "SAR" => {
                let kind = match (&waiting, question.is_leaving, question.is_first) {
                    (None, ..) => "TIMEOUT_DEREGISTRATION",
                    (_, true, _) => "USER_DEREGISTRATION",
                    (_, _, true) => "REGISTRATION",
                    _ => "RE_REGISTRATION",
                };
                emitter.bytes("Server-Name", &*self.identity(from).uri).named("Server-Assignment-Type", kind);
                emitter.number("User-Data-Already-Available", (!question.is_first).into());
            }
            "RTR" => {
                _ = emitter
                    .group("Deregistration-Reason", |reason| _ = reason.named("Reason-Code", "PERMANENT_TERMINATION"))
            }
            "AAR" => self.describe_media(emitter, question.user)?,
            "STR" => {
                emitter.number("Termination-Cause", 1);
                self.diameter.released.push(question.user);
            }
            "ASR" => _ = emitter.named("Abort-Cause", "BEARER_RELEASED"),
            "RAR" if question.application == GX => {
                self.change_rule(emitter.number("Re-Auth-Request-Type", 0), question.user)?
            }
            "RAR" => _ = emitter.named("Specific-Action", "INDICATION_OF_FAILED_RESOURCES_ALLOCATION"),
            _ => {}
        }
        Ok(())
    }

    fn fill_answer(&mut self, emitter: &mut Emitter, question: &Question, result: Option<u32>) {
        // The registration status of Cx has numbers of its own, which overlap with those of the base protocol.
        let usual = if question.label == "UAR" && !question.is_first && !question.is_leaving { 2002 } else { SUCCESS };
        let result = result.unwrap_or(usual);
        let is_experimental = match question.application {
            CX => {
                (question.label == "UAR" && !question.is_leaving && result < 3000)
                    || matches!(result, 2002..=2004 | 5001..=5011)
            }
            _ => matches!(result, 5061..=5068 | 5140..=5149),
        };
        match is_experimental {
            true => emitter.group("Experimental-Result", |group| {
                group.number("Vendor-Id", VENDOR_3GPP).number("Experimental-Result-Code", result);
            }),
            false => emitter.number("Result-Code", result),
        };
        let user = self.identity(question.user);
        let private_identity = || format!("{}@{}", user.imsi, self.nodes[question.user].domain);
        match question.label {
            _ if result >= 3000 => {}
            "UAR" if question.is_first => {
                _ = emitter.group("Server-Capabilities", |group| _ = group.number("Mandatory-Capability", 1))
            }
            "UAR" | "LIR" => {
                let server = self.next_from(question.ends.0).map(|server| self.identity(server));
                server.into_iter().for_each(|server| _ = emitter.bytes("Server-Name", &*server.uri));
            }
            "MAR" => {
                emitter.bytes("User-Name", private_identity()).bytes("Public-Identity", &*user.uri);
                let vector = self.challenge(true);
                emitter.number("SIP-Number-Auth-Items", 1).group("SIP-Auth-Data-Item", |item| {
                    item.bytes("SIP-Authentication-Scheme", "Digest-AKAv1-MD5").bytes("SIP-Authenticate", vector.nonce);
                    item.bytes("SIP-Authorization", vector.expected)
                        .bytes("Confidentiality-Key", vector.keys[0].to_be_bytes());
                    item.bytes("Integrity-Key", vector.keys[1].to_be_bytes());
                });
            }
            "SAR" if question.is_first && !question.is_leaving => {
                let (private, public) = (private_identity(), &user.uri);
                let profile = format!(
                    "<?xml version=\"1.0\"?><IMSSubscription><PrivateID>{private}</PrivateID><ServiceProfile>\
                     <PublicIdentity><Identity>{public}</Identity></PublicIdentity></ServiceProfile></IMSSubscription>"
                );
                emitter.bytes("User-Name", private).bytes("Cx-User-Data", profile);
            }
            "SAR" => _ = emitter.bytes("User-Name", private_identity()),
            _ => {}
        }
    }

    /// The UE's end, the far end and the codec.
    pub(super) fn agreed_media(&mut self, user: Actor) -> Acted<(SocketAddrV4, SocketAddrV4, Codec)> {
        let (name, voice) = (self.name(user), self.voice(user));
        let agreed = voice.peer.zip(voice.codec).map(|(peer, codec)| (voice.socket, peer, codec));
        agreed
            .ok_or_else(|| format!("this message describes the media of {name}, so an SDP answer must come before it"))
    }

    fn describe_media(&mut self, emitter: &mut Emitter, user: Actor) -> Acted {
        let (own, peer, codec) = self.agreed_media(user)?;
        self.diameter.released.retain(|&released| released != user);
        emitter.bytes("Framed-IP-Address", own.ip().octets()).group("Subscription-Id", |id| {
            id.named("Subscription-Id-Type", "END_USER_SIP_URI")
                .bytes("Subscription-Id-Data", &*self.identity(user).uri);
        });
        self.sip.icid.iter().for_each(|icid| _ = emitter.bytes("AF-Charging-Identifier", &**icid));
        emitter.group("Media-Component-Description", |media| {
            media.number("Media-Component-Number", 1).group("Media-Sub-Component", |flow| {
                flow.number("Flow-Number", 1).bytes("Flow-Description", filter("out", peer, own));
                flow.bytes("Flow-Description", filter("in", own, peer));
            });
            media.named("Media-Type", "AUDIO").named("Flow-Status", "ENABLED");
            add_rates(media, &["Max-Requested-Bandwidth-UL", "Max-Requested-Bandwidth-DL"], codec);
        });
        Ok(())
    }

    fn change_rule(&mut self, emitter: &mut Emitter, user: Actor) -> Acted {
        const RULE: &str = "voice";
        if self.diameter.released.contains(&user) {
            emitter.group("Charging-Rule-Remove", |rules| _ = rules.bytes("Charging-Rule-Name", RULE));
            return Ok(());
        }
        let (own, peer, codec) = self.agreed_media(user)?;
        let define = |rule: &mut Emitter| {
            rule.bytes("Charging-Rule-Name", RULE).group("Flow-Information", |flow| {
                flow.bytes("Flow-Description", filter("out", peer, own)).named("Flow-Direction", "BIDIRECTIONAL");
            });
            rule.named("Flow-Status", "ENABLED").group("QoS-Information", |qos| {
                qos.number("QoS-Class-Identifier", VOICE_QCI.into());
                add_rates(qos, &["Max-Requested-Bandwidth-UL", "Max-Requested-Bandwidth-DL"], codec);
                add_rates(qos, &["Guaranteed-Bitrate-UL", "Guaranteed-Bitrate-DL"], codec);
                qos.group("Allocation-Retention-Priority", |group| _ = group.number("Priority-Level", PRIORITY.into()));
            });
            self.sip.icid.iter().for_each(|icid| _ = rule.bytes("AF-Charging-Identifier", &**icid));
        };
        emitter.group("Charging-Rule-Install", |rules| _ = rules.group("Charging-Rule-Definition", define));
        Ok(())
    }
}

fn filter(direction: &str, src: SocketAddrV4, dst: SocketAddrV4) -> String {
    format!("permit {direction} 17 from {} {} to {} {}", src.ip(), src.port(), dst.ip(), dst.port())
}

fn add_rates(emitter: &mut Emitter, names: &[&str], codec: Codec) {
    names.iter().for_each(|name| _ = emitter.number(name, u32::from(codec.kbit_per_s()) * 1000));
}
