//! What each role adds to a message and takes out of it (TS 24.229), and authentication.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{Request, Response};
use crate::record::NodeRole::*;
use crate::scenario::Actor;
use crate::scenario::play::Stage;

pub const VISITED_NETWORK: &str = "P-Visited-Network-ID";
const ACCESS_NETWORK: &str = "P-Access-Network-Info";
const CHARGING: &str = "P-Charging-Vector";
const ASSERTED: &str = "P-Asserted-Identity";
const PREFERRED: &str = "P-Preferred-Identity";
const LTE_CELL: &str = "3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101";

/// An authentication vector of random bytes, which no real key made.
#[derive(Clone, Copy)]
pub struct Challenge {
    /// RAND and AUTN.
    pub nonce: [u8; 32],
    pub expected: [u8; 8],
    /// CK and IK.
    pub keys: [u128; 2],
}

impl<'a> Stage<'a> {
    pub(super) fn mark_request(
        &mut self,
        request: &mut Request<'a>,
        previous: Option<Actor>,
        (from, to): (Actor, Actor),
    ) {
        let (sender, receiver, content) = (&self.nodes[from], &self.nodes[to], &mut request.content);
        let (is_register, is_opening) = (request.method == "REGISTER", request.dialog.is_none());
        let is_from_phone = previous.is_some_and(|previous| self.nodes[previous].is(Ue));
        match (sender.role, receiver.role) {
            (Some(Ue), Some(PCscf)) if is_opening => {
                match is_register {
                    true => content.set("Supported", "path"),
                    false => content.set(PREFERRED, format!("<{}>", self.identity(from).uri)),
                }
                content.set(ACCESS_NETWORK, LTE_CELL);
            }
            (Some(PCscf), Some(Ue)) => content.remove(CHARGING),
            (Some(PCscf), _) if is_from_phone && is_opening => {
                if let Some(preferred) = content.get(PREFERRED).map(str::to_owned) {
                    content.remove(PREFERRED);
                    content.set(ASSERTED, preferred);
                }
                if let Some(credentials) = content.get("Authorization").filter(|_| is_register) {
                    let is_protected = if credentials.contains("nonce=\"\"") { "no" } else { "yes" };
                    content.set("Authorization", format!("{credentials}, integrity-protected=\"{is_protected}\""));
                    content.set("Path", format!("<sip:term@{};lr>", sender.host));
                    content.set("Require", "path");
                    content.set(VISITED_NETWORK, sender.domain.clone());
                }
                content.set(CHARGING, self.new_charging_vector());
            }
            (Some(Proxy), _) => content.remove("Proxy-Authorization"),
            (Some(Mgcf), _) if is_opening => {
                content.set(ASSERTED, format!("<tel:{}>", self.identity(from).number));
                content.set(CHARGING, self.new_charging_vector());
            }
            (Some(SCscf), _) if is_opening && previous.is_some() => {
                let without_operator = content.get(CHARGING).filter(|vector| !vector.contains("orig-ioi"));
                if let Some(vector) = without_operator.map(|vector| format!("{vector};orig-ioi={}", sender.domain)) {
                    content.set(CHARGING, vector);
                }
                content.remove("P-Served-User");
                if receiver.is(As) {
                    // Only the caller's S-CSCF sees where the caller is.
                    let (user, case) = match content.get(ACCESS_NETWORK) {
                        Some(_) => (&self.sip.legs[request.leg].parties[0], "orig"),
                        None => (&request.uri, "term"),
                    };
                    content.set("P-Served-User", format!("<{user}>;sescase={case};regstate=reg"));
                } else {
                    content.remove(ACCESS_NETWORK);
                }
            }
            _ => {}
        }
    }

    pub(super) fn mark_response(&mut self, response: &mut Response<'a>, hop: usize) {
        let hop = &self.sip.hops[hop];
        let challenge = response.content.get("WWW-Authenticate").filter(|_| self.nodes[hop.from].is(Ue));
        if let Some((without_keys, _)) = challenge.and_then(|challenge| challenge.split_once(", ck=")) {
            response.content.set("WWW-Authenticate", without_keys.to_owned());
        }
    }

    fn new_charging_vector(&mut self) -> String {
        let icid = self.sip.icid.insert(format!("{:016x}", self.rng.u64(..)).into());
        format!("icid-value={icid}")
    }

    /// The latest vector, or a new one if there is none or `is_fresh`.
    pub(in crate::scenario::play) fn challenge(&mut self, is_fresh: bool) -> Challenge {
        self.sip.challenge.take_if(|_| is_fresh);
        *self.sip.challenge.get_or_insert_with(|| Challenge {
            nonce: std::array::from_fn(|_| self.rng.u8(..)),
            expected: std::array::from_fn(|_| self.rng.u8(..)),
            keys: [self.rng.u128(..), self.rng.u128(..)],
        })
    }

    pub(super) fn add_credentials(&mut self, request: &mut Request<'a>, from: Actor, is_authorised: bool) {
        let (leg, is_aka) = (&self.sip.legs[request.leg], self.sip.is_ims && request.method == "REGISTER");
        let name = if leg.challenged == Some(407) { "Proxy-Authorization" } else { "Authorization" };
        let has_nonce = is_authorised || leg.cseq > 1 && self.sip.challenge.is_some();
        if !is_aka && !has_nonce {
            return;
        }
        let (user, realm) = (self.identity(from), &self.nodes[from].domain);
        let username = if is_aka { format!("{}@{realm}", user.imsi) } else { user.number.clone() };
        let proof = match has_nonce {
            false => "nonce=\"\", response=\"\"".to_owned(),
            true => {
                let (nonce, response) = (STANDARD.encode(self.challenge(false).nonce), self.rng.u128(..));
                format!("nonce=\"{nonce}\", response=\"{response:032x}\", algorithm={}", algorithm(is_aka))
            }
        };
        let uri = &request.uri;
        request.content.set(name, format!("Digest username=\"{username}\", realm=\"{realm}\", uri=\"{uri}\", {proof}"));
    }

    pub(super) fn add_challenge(&mut self, response: &mut Response<'a>, request: &Request<'a>, node: Actor) {
        let is_aka = self.nodes[node].is(SCscf);
        let Challenge { nonce, keys: [ck, ik], .. } = self.challenge(!is_aka);
        let (realm, nonce) = (&self.nodes[node].domain, STANDARD.encode(nonce));
        let keys = if is_aka { format!(", ck=\"{ck:032x}\", ik=\"{ik:032x}\"") } else { String::new() };
        let name = if response.status == 407 { "Proxy-Authenticate" } else { "WWW-Authenticate" };
        response
            .content
            .set(name, format!("Digest realm=\"{realm}\", nonce=\"{nonce}\", algorithm={}{keys}", algorithm(is_aka)));
        self.sip.legs[request.leg].challenged = Some(response.status);
    }

    pub(super) fn confirm_registration(
        &mut self,
        response: &mut Response<'a>,
        request: &Request<'a>,
        node: Actor,
        expires: u32,
    ) {
        let (user, content) = (self.identity(self.sip.legs[request.leg].opener), &mut response.content);
        content.set("Contact", format!("<{}>;expires={expires}", user.contact));
        if let Some(path) = request.content.get("Path").filter(|_| expires > 0) {
            content.set("Path", path.to_owned());
            content.set("Service-Route", format!("<sip:orig@{};lr>", self.nodes[node].host));
            content.set("P-Associated-URI", format!("<{}>, <tel:{}>", user.uri, user.number));
        }
    }
}

fn algorithm(is_aka: bool) -> &'static str {
    if is_aka { "AKAv1-MD5" } else { "MD5" }
}
