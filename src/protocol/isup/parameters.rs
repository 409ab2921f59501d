//! Parameters by name, and the bits within those that matter when a call goes wrong.

use super::{bearer, number};
use crate::base::bytes::hex_preview;
use crate::base::layer::Item;
use crate::packet::circuit::Parameter;
use crate::protocol::gateway::named;
use crate::protocol::q850;

pub const CALLED: u8 = 0x04;
pub const SUBSEQUENT: u8 = 0x05;
pub const CALLING: u8 = 0x0a;
pub const CAUSE: u8 = 0x12;
pub const EVENT: u8 = 0x24;
pub const APPLICATION_TRANSPORT: u8 = 0x78;

enum Coding {
    Bytes,
    /// With the name of its field.
    Number(&'static str),
    /// A number after a byte that says what it is for.
    Qualified,
    Subsequent,
    Cause,
    Bits(&'static [Bits]),
    Bearer,
}

/// A name, the byte and mask that hold the value, the values' meanings, and the field if there is one.
struct Bits(&'static str, usize, u8, &'static [(u8, &'static str)], &'static str);

const NO_YES: &[(u8, &str)] = &[(0, "No"), (1, "Yes")];
const NATURES: &[(u8, &str)] =
    &[(0, "Spare"), (1, "Subscriber"), (2, "Unknown"), (3, "National"), (4, "International")];
const PLANS: &[(u8, &str)] = &[(0, "Spare"), (1, "E.164"), (3, "Data"), (4, "Telex"), (5, "Private")];
const PRESENTATIONS: &[(u8, &str)] = &[(0, "Allowed"), (1, "Restricted"), (2, "Not available")];
const SCREENINGS: &[(u8, &str)] = &[(0, "Not verified"), (1, "Verified"), (2, "Failed"), (3, "From the network")];
#[rustfmt::skip]
const EVENTS: &[(u8, &str)] = &[
    (1, "Alerting"), (2, "Progress"), (3, "In-band information"), (4, "Forwarded on busy"),
    (5, "Forwarded on no reply"), (6, "Forwarded unconditionally"),
];
#[rustfmt::skip]
const LOCATIONS: &[(u8, &str)] = &[
    (0, "User"), (1, "Local private network"), (2, "Local public network"), (3, "Transit network"),
    (4, "Remote public network"), (5, "Remote private network"), (7, "International network"), (10, "Beyond interworking"),
];
#[rustfmt::skip]
const DIVERSIONS: &[(u8, &str)] = &[
    (0, "Unknown"), (1, "Busy"), (2, "No reply"), (3, "Unconditional"), (4, "Deflected while ringing"),
    (5, "Deflected at once"), (6, "Not reachable"),
];

/// `message` begins with its type, and `protocol` begins the names of fields.
pub fn describe(parameter: &Parameter, message: &[u8], protocol: &str) -> Item {
    let (at, value) = (parameter.value.start, &message[parameter.value.clone()]);
    let Some((name, coding, help)) = meaning(parameter.code) else {
        return Item::new(format!("Parameter {}", parameter.code), hex_preview(value), parameter.whole.clone());
    };
    let mut item = Item::new(name, hex_preview(value), parameter.whole.clone());
    item.help = Some(help).filter(|help| !help.is_empty());
    let add_bits = |item: &mut Item, &Bits(name, byte, mask, meanings, field): &Bits| {
        let Some(number) = value.get(byte).map(|bits| (bits & mask) >> mask.trailing_zeros()) else { return };
        let text = if meanings.is_empty() { number.to_string() } else { named(look_up(meanings, number), number) };
        item.add(name, text, at + byte..at + byte + 1).field =
            (!field.is_empty()).then(|| format!("{protocol}.{field}"));
    };
    let add_digits = |item: &mut Item, digits: String, head_len: usize, field: &str| {
        let range = (at + head_len).min(parameter.value.end)..parameter.value.end;
        item.add("Digits", &digits, range).field(format!("{protocol}.{field}"));
        item.value = digits;
    };
    match coding {
        Coding::Bytes => {}
        Coding::Number(field) => {
            let (nature, presentation) = match parameter.code {
                CALLED => ("called_number.nature", ""),
                CALLING => ("calling_number.nature", "presentation"),
                _ => ("", ""),
            };
            add_bits(&mut item, &Bits("Nature of address", 0, 0x7f, NATURES, nature));
            add_bits(&mut item, &Bits("Numbering plan", 1, 0x70, PLANS, ""));
            if !matches!(parameter.code, CALLED | 0x0c | 0xeb) {
                add_bits(&mut item, &Bits("Presentation", 1, 0x0c, PRESENTATIONS, presentation));
            }
            if matches!(parameter.code, CALLING | 0x21 | 0x3f) {
                add_bits(&mut item, &Bits("Screening", 1, 0x03, SCREENINGS, ""));
            }
            add_digits(&mut item, number::digits_of(value), 2, field);
        }
        Coding::Qualified => {
            add_bits(&mut item, &Bits("Qualifier", 0, 0xff, &[], ""));
            add_bits(&mut item, &Bits("Nature of address", 1, 0x7f, NATURES, ""));
            add_digits(&mut item, number::digits_of(value.get(1..).unwrap_or_default()), 3, "generic_number");
        }
        Coding::Subsequent => add_digits(&mut item, number::subsequent_digits(value), 1, "subsequent_number"),
        Coding::Cause => {
            add_bits(&mut item, &Bits("Location", 0, 0x0f, LOCATIONS, "cause.location"));
            if let Some(cause) = number::cause_of(value) {
                let (text, at) = (named(q850::cause_name(cause.into()), cause), at + number::cause_at(value));
                item.add("Cause", &text, at..at + 1).field(format!("{protocol}.cause"));
                item.value = text;
            }
        }
        Coding::Bits(all) => {
            all.iter().for_each(|bits| add_bits(&mut item, bits));
            if let [only] = &mut item.children[..] {
                (item.value, item.field) = (std::mem::take(&mut only.value), only.field.take());
                item.children.clear();
            }
        }
        Coding::Bearer => bearer::describe(value, message, &mut item),
    }
    item
}

pub fn event_name(value: &[u8]) -> Option<&'static str> {
    look_up(EVENTS, value.first()? & 0x7f)
}

fn look_up(meanings: &[(u8, &'static str)], number: u8) -> Option<&'static str> {
    meanings.iter().find(|meaning| meaning.0 == number).map(|meaning| meaning.1)
}

#[rustfmt::skip]
fn meaning(code: u8) -> Option<(&'static str, Coding, &'static str)> {
    use Coding::{Bearer, Bytes, Cause, Number, Qualified, Subsequent};
    let bits = Coding::Bits;
    Some(match code {
        0x01 => ("Call reference", Bytes, ""),
        0x02 => ("Transmission medium", bits(&[Bits("", 0, 0xff, &[(0, "Speech"), (2, "64 kbit/s unrestricted"), (3, "3.1 kHz audio"), (6, "64 kbit/s preferred")], "")]), "What the circuit must be able to carry."),
        0x03 => ("Access transport", Bytes, "ISDN information that passes from one access to the other."),
        CALLED => ("Called party number", Number("called_number"), "The number that the call is routed on. A SAM may add digits."),
        SUBSEQUENT => ("Subsequent number", Subsequent, "More digits of the called number."),
        0x06 => ("Nature of connection", bits(&[
            Bits("Satellite hops", 0, 0x03, &[], ""),
            Bits("Continuity check", 0, 0x0c, &[(0, "Not required"), (1, "On this circuit"), (2, "On an earlier circuit")], ""),
            Bits("Echo control", 0, 0x10, NO_YES, ""),
        ]), "What the path so far is like."),
        0x07 => ("Forward call indicators", bits(&[
            Bits("International call", 0, 0x01, NO_YES, ""),
            Bits("Interworking met", 0, 0x08, NO_YES, ""),
            Bits("ISUP all the way", 0, 0x20, NO_YES, ""),
            Bits("ISUP preference", 0, 0xc0, &[(0, "Preferred"), (1, "Not required"), (2, "Required")], ""),
            Bits("ISDN access", 1, 0x01, NO_YES, ""),
        ]), "How the call has been signalled so far."),
        0x08 => ("Optional forward call indicators", Bytes, ""),
        0x09 => ("Calling party's category", bits(&[Bits("", 0, 0xff, &[(0, "Unknown"), (9, "Operator"), (10, "Ordinary subscriber"), (11, "Priority subscriber"), (12, "Data call"), (13, "Test call"), (15, "Payphone")], "category")]), "What kind of line is calling."),
        CALLING => ("Calling party number", Number("calling_number"), "The caller's number, and whether it may be shown."),
        0x0b => ("Redirecting number", Number("redirecting_number"), "The number that last diverted the call."),
        0x0c => ("Redirection number", Number("redirection_number"), "The number that the call is diverted to."),
        0x0e => ("Information request indicators", Bytes, ""),
        0x0f => ("Information indicators", Bytes, ""),
        0x10 => ("Continuity", bits(&[Bits("", 0, 0x01, &[(0, "Failed"), (1, "Successful")], "")]), "The result of the check of the speech path."),
        0x11 => ("Backward call indicators", bits(&[
            Bits("Charge", 0, 0x03, &[(0, "No indication"), (1, "No charge"), (2, "Charge")], ""),
            Bits("Called party's status", 0, 0x0c, &[(0, "No indication"), (1, "Subscriber free"), (2, "Connect when free")], ""),
            Bits("Interworking met", 1, 0x01, NO_YES, ""),
            Bits("ISUP all the way", 1, 0x04, NO_YES, ""),
            Bits("ISDN access", 1, 0x10, NO_YES, ""),
            Bits("Echo control", 1, 0x20, NO_YES, ""),
        ]), "The state of the called side. Subscriber free means that it rings."),
        CAUSE => ("Cause indicators", Cause, "Why the call ends, and in which part of the network that was decided."),
        0x13 => ("Redirection information", bits(&[
            Bits("First reason", 0, 0xf0, DIVERSIONS, ""),
            Bits("Diversions", 1, 0x07, &[], ""),
            Bits("Last reason", 1, 0xf0, DIVERSIONS, ""),
        ]), "How often the call was diverted, and why."),
        0x15 => ("Supervision type", bits(&[Bits("", 0, 0x03, &[(0, "Maintenance"), (1, "Hardware failure")], "")]), ""),
        0x16 => ("Range and status", Bytes, "The number of further circuits meant, then a bit for each."),
        0x18 => ("Facility indicator", Bytes, ""),
        0x1a => ("Closed user group interlock code", Bytes, ""),
        0x1d => ("User service information", Bytes, "The ISDN bearer capability: speech or data, and its coding."),
        0x20 => ("User-to-user information", Bytes, ""),
        0x21 => ("Connected number", Number("connected_number"), "The number that answered."),
        0x22 => ("Suspend or resume", bits(&[Bits("", 0, 0x01, &[(0, "By the subscriber"), (1, "By the network")], "")]), ""),
        0x23 => ("Transit network selection", Bytes, ""),
        EVENT => ("Event", bits(&[Bits("", 0, 0x7f, EVENTS, "event")]), "What has happened on the called side."),
        0x26 => ("Circuit state", Bytes, ""),
        0x27 => ("Automatic congestion level", Bytes, "The sender is overloaded, and asks for fewer calls."),
        0x28 => ("Original called number", Number("original_called_number"), "The number that was called before any diversion."),
        0x29 => ("Optional backward call indicators", bits(&[Bits("In-band information", 0, 0x01, NO_YES, ""), Bits("Diversion may occur", 0, 0x02, NO_YES, "")]), "In-band information means that the caller should listen to the far end."),
        0x2a => ("User-to-user indicators", Bytes, ""),
        0x2c => ("Generic notification", Bytes, "Tells a user of hold, waiting, diversion or a conference."),
        0x2e => ("Access delivery information", Bytes, ""),
        0x31 => ("Propagation delay", Bytes, "The delay of the path so far, in milliseconds."),
        0x34 => ("User teleservice information", Bytes, ""),
        0x36 => ("Call diversion information", Bytes, ""),
        0x37 => ("Echo control information", Bytes, ""),
        0x38 => ("Message compatibility", Bytes, "What to do if this message is not understood."),
        0x39 => ("Parameter compatibility", Bytes, "What to do with parameters that are not understood."),
        0x3d => ("Hop counter", bits(&[Bits("", 0, 0x1f, &[], "")]), "Falls at each exchange, which ends a routing loop."),
        0x3f => ("Location number", Number("location_number"), "The area that the caller is in."),
        APPLICATION_TRANSPORT => ("Application transport", Bearer, "Data for another application. BICC sets up its bearer with it."),
        0xc0 => ("Generic number", Qualified, "A further number, such as one that the caller supplied or a ported one."),
        0xc1 => ("Generic digits", Bytes, ""),
        0xc4 => ("Jurisdiction", Bytes, ""),
        0xc5 => ("Carrier identification", Bytes, ""),
        0xc7 => ("Generic name", Bytes, ""),
        0xea => ("Originating line information", bits(&[Bits("", 0, 0xff, &[], "")]), ""),
        0xeb => ("Charge number", Number("charge_number"), "The number to be charged."),
        _ => return None,
    })
}
