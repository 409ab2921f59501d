//! Writes messages, with AVPs called by their names in the built-in dictionary.

use std::net::Ipv4Addr;
use std::sync::LazyLock;

use super::commands;
use super::dictionary::{Definition, Dictionary, Format};
use super::syntax::AvpId;
use crate::base::HashMap;

static BUILT_IN: LazyLock<Dictionary> = LazyLock::new(Dictionary::built_in);
static BY_NAME: LazyLock<HashMap<&str, (AvpId, &Definition)>> =
    LazyLock::new(|| BUILT_IN.all().map(|(id, definition)| (definition.name.0.as_str(), (id, definition))).collect());

/// The AVPs that 3GPP added from this code on are not marked as mandatory.
const FIRST_OPTIONAL: u32 = 1046;

pub struct Emitter {
    bytes: Vec<u8>,
    left_out: Vec<AvpId>,
}

impl Emitter {
    /// `label` is a short name such as `UAR`. An answer takes the `ids` of its request.
    pub fn new(label: &str, application: u32, ids: [u32; 2]) -> Option<Emitter> {
        let (command, is_request) = commands::labelled(label)?;
        let flags: u32 = if is_request { 0xc0 } else { 0x40 };
        let mut bytes = Vec::with_capacity(512);
        bytes.extend([0, flags << 24 | command, application, ids[0], ids[1]].into_iter().flat_map(u32::to_be_bytes));
        Some(Emitter { bytes, left_out: Vec::new() })
    }

    /// From now on this AVP is passed over, except by [`Emitter::spelled`].
    pub fn leave_out(&mut self, name: &str) -> Result<(), String> {
        self.left_out.push(look_up(name)?.0);
        Ok(())
    }

    pub fn bytes(&mut self, name: &str, data: impl AsRef<[u8]>) -> &mut Self {
        self.group(name, |emitter| emitter.bytes.extend_from_slice(data.as_ref()))
    }

    pub fn number(&mut self, name: &str, value: u32) -> &mut Self {
        self.bytes(name, value.to_be_bytes())
    }

    /// An enumerated AVP, by the name of its value.
    pub fn named(&mut self, name: &str, value: &str) -> &mut Self {
        let number = BY_NAME.get(name).and_then(|(_, definition)| definition.value_of(value));
        debug_assert!(number.is_some(), "{name} has no value {value}");
        self.number(name, number.unwrap_or_default())
    }

    pub fn group(&mut self, name: &str, fill: impl FnOnce(&mut Emitter)) -> &mut Self {
        let known = BY_NAME.get(name);
        debug_assert!(known.is_some(), "{name} is not in the dictionary");
        if let Some(&(id, _)) = known.filter(|(id, _)| !self.left_out.contains(id)) {
            self.avp(id, fill);
        }
        self
    }

    /// An AVP whose value a person wrote: text, a number, the name of a value, or an address.
    pub fn spelled(&mut self, name: &str, value: &str) -> Result<(), String> {
        let (id, definition) = look_up(name)?;
        let data = match definition.format {
            Format::Text | Format::Bytes => Some(value.as_bytes().to_vec()),
            Format::Unsigned => {
                value.parse().ok().or(definition.value_of(value)).map(|n: u32| n.to_be_bytes().to_vec())
            }
            Format::Signed => value.parse().ok().map(|number: i32| number.to_be_bytes().to_vec()),
            Format::Address => value.parse().ok().map(|address: Ipv4Addr| {
                // The attributes that came from RADIUS name no address family.
                let family: &[u8] = if id.code < 256 { &[] } else { &[0, 1] };
                [family, &address.octets()].concat()
            }),
            _ => return Err(format!("{name} is not text, a number or an address, so it cannot be set here")),
        };
        let data = data.ok_or_else(|| format!("`{value}` is not a value of {name}"))?;
        self.avp(id, |emitter| emitter.bytes.extend(data));
        Ok(())
    }

    fn avp(&mut self, id: AvpId, fill: impl FnOnce(&mut Emitter)) {
        let start = self.bytes.len();
        self.bytes.extend(id.code.to_be_bytes());
        self.bytes.extend([0; 4]);
        let flags = match id.vendor {
            0 => 0x40,
            vendor => {
                self.bytes.extend(vendor.to_be_bytes());
                if id.code < FIRST_OPTIONAL { 0xc0 } else { 0x80 }
            }
        };
        fill(self);
        self.set_length(start + 4, flags, start);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
    }

    /// Writes one byte, and in three more the length of all from `start` on.
    fn set_length(&mut self, at: usize, first: u8, start: usize) {
        let [_, a, b, c] = ((self.bytes.len() - start) as u32).to_be_bytes();
        self.bytes[at..at + 4].copy_from_slice(&[first, a, b, c]);
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.set_length(0, 1, 0);
        self.bytes
    }
}

fn look_up(name: &str) -> Result<(AvpId, &'static Definition), String> {
    let in_any_case = || BY_NAME.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, found)| found);
    BY_NAME.get(name).or_else(in_any_case).copied().ok_or_else(|| format!("there is no AVP called {name}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::diameter::Diameter;
    use crate::testing::mobile::{CX, REQUEST, avp, diameter, number, tgpp, values};

    #[test]
    fn what_is_written_is_what_is_read() {
        let mut emitter = Emitter::new("SAR", CX, [7, 1007]).unwrap();
        emitter.leave_out("user-name").unwrap();
        emitter.bytes("Session-Id", "s;1").bytes("User-Name", "left out");
        emitter.group("Subscription-Id", |group| _ = group.number("Subscription-Id-Type", 2));
        emitter.spelled("Server-Assignment-Type", "registration").unwrap();
        let bytes = emitter.finish();
        let avps = [avp(263, "s;1"), avp(443, number(450, 2)), tgpp(614, 1u32.to_be_bytes())];
        assert_eq!(bytes, diameter(REQUEST, 301, CX, 7, &avps));
        assert_eq!(values(&Diameter, "diameter.session_id", &bytes), ["s;1"]);
    }
}
