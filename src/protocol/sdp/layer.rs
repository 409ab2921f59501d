//! A session description line by line, with each attribute under its media.

use super::session::{Format, connection_address};
use crate::base::bytes::{lines, range_in, words};
use crate::base::layer::{Item, Layer};
use crate::base::text::decode;

pub fn layer(bytes: &[u8]) -> Layer {
    let gist = super::gist(bytes);
    let mut layer =
        Layer::new("sdp", if gist.is_empty() { "SDP".to_owned() } else { format!("SDP, {gist}") }, 0..bytes.len());
    let mut in_media = false;
    for line in lines(bytes).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty()) {
        let range = range_in(bytes, line);
        let [kind, b'=', value @ ..] = line else {
            layer.problem(range.start, "An SDP line does not begin with a letter and an equals sign.");
            layer.add("Unreadable line", decode(line), range);
            continue;
        };
        let item = line_item(*kind, value, bytes, range);
        match layer.items.last_mut().filter(|_| in_media && *kind != b'm') {
            Some(media) => {
                media.range.end = item.range.end;
                media.children.push(item);
            }
            None => layer.items.push(item),
        }
        in_media |= *kind == b'm';
    }
    layer
}

fn line_item(kind: u8, value: &[u8], whole: &[u8], range: std::ops::Range<usize>) -> Item {
    let text = decode(value);
    let (name, help) = match kind {
        b'v' => ("Version", "The version of SDP, always 0."),
        b'o' => ("Origin", "Names the session. Its second number rises with every change."),
        b's' => ("Session name", "A title, which calls rarely use."),
        b'c' => ("Connection", "The address at which this party wants to receive media."),
        b'b' => ("Bandwidth", "AS is in kbit/s; RS, RR and TIAS are in bit/s."),
        b't' => ("Time", "When the session is active. 0 0 means always."),
        b'm' => {
            ("Media", "Kind, receiving port, transport, and payload types in order of preference. Port 0 refuses it.")
        }
        b'a' => return attribute(&text, range),
        _ => return Item::new(char::from(kind), text, range),
    };
    let mut item = Item::new(name, &text, range.clone());
    item.help(Some(help));
    match kind {
        b'o' => _ = item.field("sdp.origin"),
        b'c' => _ = item.add("Address", connection_address(&text), range).field("sdp.address"),
        b'm' => {
            for (place, word) in words(value).enumerate() {
                let (text, range) = (decode(word), range_in(whole, word));
                match place {
                    0 => item.add("Kind", text, range).field("sdp.media"),
                    1 => item.add("Port", text, range).field("sdp.port"),
                    2 => item.add("Transport", text, range),
                    _ => match Format::named_by(&text).name {
                        name if name == text => item.add("Format", text, range),
                        name => item.add(format!("Format {text}"), name, range).field("sdp.codec"),
                    },
                };
            }
        }
        _ => {}
    }
    item
}

fn attribute(text: &str, range: std::ops::Range<usize>) -> Item {
    let (name, value) = text.split_once(':').unwrap_or((text, ""));
    let mut item = Item::new(name, value, range);
    item.help = Some(match name {
        "rtpmap" => "Gives a payload type its codec and clock rate.",
        "fmtp" => "Settings of one payload type, such as the modes of AMR.",
        "ptime" => "Milliseconds of audio that each packet should hold.",
        "maxptime" => "The most milliseconds of audio that a packet may hold.",
        "sendrecv" => "Media is to flow both ways.",
        "sendonly" => "This party will only send, which is how a call is put on hold.",
        "recvonly" => "This party will only receive, the usual answer to being put on hold.",
        "inactive" => "No media is to flow for now.",
        "rtcp" => "Where RTCP goes, if not to the next port up.",
        "rtcp-mux" => "RTP and RTCP share one port.",
        "crypto" => "A cipher and its key for SRTP.",
        "fingerprint" => "The certificate that DTLS will present when it sets up SRTP.",
        "candidate" => "An address at which ICE may reach this party.",
        "curr" => "Precondition: which resources are reserved now.",
        "des" => "Precondition: which resources are wanted before the phone rings.",
        "conf" => "Precondition: the peer should report when its resources are reserved.",
        _ => return item,
    });
    item
}
