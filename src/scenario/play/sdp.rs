//! Offers and answers, and what each end has agreed to.

use std::fmt::Write;
use std::net::SocketAddrV4;
use std::rc::Rc;

use super::{Acted, Stage};
use crate::record::NodeRole;
use crate::scenario::Actor;
use crate::scenario::step::{Codec, Options};

/// One end's side of a session.
#[derive(Clone)]
pub struct Voice {
    /// As its SDP gives it.
    pub socket: SocketAddrV4,
    pub peer: Option<SocketAddrV4>,
    /// Known once an offer has been answered.
    pub codec: Option<Codec>,
    pub ssrc: u32,
    pub packets_sent: u32,
    /// The leg that it was first described in. A new call gets a new session.
    leg: Option<usize>,
    session: u32,
    version: u32,
    last_terms: Option<Terms>,
}

pub struct Description {
    pub text: Rc<str>,
    pub author: Actor,
    pub socket: SocketAddrV4,
    terms: Terms,
}

#[derive(Clone, PartialEq)]
struct Terms {
    codecs: Vec<Codec>,
    direction: &'static str,
    /// With preconditions, whether the author and its peer have their resources.
    reserved: Option<[bool; 2]>,
}

impl Stage<'_> {
    pub(super) fn voice(&mut self, actor: Actor) -> &mut Voice {
        let node = &self.nodes[actor];
        let address = node.private.unwrap_or(self.address(node.gateway.unwrap_or(actor)));
        self.voices[actor].get_or_insert_with(|| Voice {
            socket: SocketAddrV4::new(address, 2 * self.rng.u16(8192..30_000)),
            peer: None,
            codec: None,
            ssrc: self.rng.u32(1..),
            packets_sent: 0,
            leg: None,
            session: self.rng.u32(1_000_000_000..),
            version: 0,
            last_terms: None,
        })
    }

    /// Makes sure that the node's voice is that of this leg.
    pub(super) fn enter_leg(&mut self, actor: Actor, leg: usize) {
        self.voices[actor].take_if(|voice| voice.leg.is_some_and(|known| known != leg));
        self.voice(actor).leg = Some(leg);
    }

    /// An UPDATE says that the resources which the INVITE waited for are there.
    pub(super) fn offer(&mut self, author: Actor, options: &Options, is_update: bool) -> Rc<Description> {
        let is_mobile = self.nodes[author].is(NodeRole::Ue) && self.sip.is_ims;
        let voice = self.voice(author);
        let codecs = match (&options.codecs[..], voice.codec) {
            ([], Some(agreed)) => vec![agreed],
            ([], None) if is_mobile => vec![Codec::AmrWb, Codec::Amr],
            ([], None) => vec![Codec::Pcma],
            (chosen, _) => chosen.to_vec(),
        };
        let was_reserving = voice.last_terms.as_ref().is_some_and(|terms| terms.reserved.is_some());
        let reserved = match options.preconditions {
            true => Some([false, false]),
            false => was_reserving.then_some([true, !is_update]),
        };
        self.describe(author, Terms { codecs, direction: options.direction.unwrap_or("sendrecv"), reserved })
    }

    pub(super) fn answer(&mut self, author: Actor, offer: &Description, wanted: &[Codec]) -> Acted<Rc<Description>> {
        let codec = offer.terms.codecs.iter().copied().find(|codec| wanted.is_empty() || wanted.contains(codec));
        let codec = codec.ok_or_else(|| format!("{} did not offer this codec", self.name(offer.author)))?;
        let direction = match offer.terms.direction {
            "sendonly" => "recvonly",
            "recvonly" => "sendonly",
            same => same,
        };
        let reserved = offer.terms.reserved.map(|[offerers, _]| [offerers; 2]);
        let answer = self.describe(author, Terms { codecs: vec![codec], direction, reserved });
        for (end, peer) in [(author, offer.socket), (offer.author, answer.socket)] {
            let voice = self.voice(end);
            (voice.peer, voice.codec) = (Some(peer), Some(codec));
        }
        Ok(answer)
    }

    fn describe(&mut self, author: Actor, terms: Terms) -> Rc<Description> {
        let voice = self.voice(author);
        voice.version += u32::from(voice.last_terms.as_ref() != Some(&terms));
        voice.last_terms = Some(terms.clone());
        let (socket, ip, mut text) = (voice.socket, voice.socket.ip(), String::with_capacity(512));
        _ = write!(
            text,
            "v=0\r\no=- {} {} IN IP4 {ip}\r\ns=-\r\nc=IN IP4 {ip}\r\nt=0 0\r\n",
            voice.session, voice.version
        );
        _ = write!(text, "m=audio {} RTP/AVP", socket.port());
        terms.codecs.iter().for_each(|codec| _ = write!(text, " {}", codec.payload_type()));
        // No RTCP is sent, and the two lines with 0 say so.
        let kbit_per_s = terms.codecs.iter().map(|codec| codec.kbit_per_s()).max().unwrap_or_default();
        _ = write!(text, "\r\nb=AS:{kbit_per_s}\r\nb=RS:0\r\nb=RR:0\r\n");
        for codec in &terms.codecs {
            _ = write!(text, "a=rtpmap:{} {}/{}\r\n", codec.payload_type(), codec.name(), codec.clock_rate());
            if matches!(codec, Codec::Amr | Codec::AmrWb) {
                _ = write!(text, "a=fmtp:{} octet-align=1\r\n", codec.payload_type());
            }
        }
        if let Some(reserved) = terms.reserved {
            let [local, remote] = reserved.map(|has_them| if has_them { "sendrecv" } else { "none" });
            let is_first_offer = voice.peer.is_none();
            let demand = if is_first_offer { "optional" } else { "mandatory" };
            _ = write!(text, "a=curr:qos local {local}\r\na=curr:qos remote {remote}\r\n");
            _ = write!(text, "a=des:qos mandatory local sendrecv\r\na=des:qos {demand} remote sendrecv\r\n");
            if !is_first_offer && voice.codec.is_none() {
                text += "a=conf:qos remote sendrecv\r\n";
            }
        }
        _ = write!(text, "a=ptime:20\r\na={}\r\n", terms.direction);
        Rc::new(Description { text: text.into(), author, socket, terms })
    }
}
