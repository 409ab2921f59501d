//! Reads steps: `A > B > C MESSAGE options`, `media`, and the lines indented under them.

use std::time::Duration;

use super::words::{self, Names, choose, duration, number};
use crate::protocol::megaco::emit::Command;
use crate::protocol::{gtpv2, isup, sip};
use crate::scenario::play::{CAP_OPERATIONS, DIAMETER_COMMANDS, GTP_KINDS, S1AP_MESSAGES};
use crate::scenario::step::{Action, Codec, Message, Options, Piece, Sending, Step, Talk, Target};

#[rustfmt::skip]
const METHODS: [&str; 14] = [
    "INVITE", "ACK", "BYE", "CANCEL", "REGISTER", "OPTIONS", "PRACK", "UPDATE", "SUBSCRIBE", "NOTIFY", "REFER",
    "MESSAGE", "INFO", "PUBLISH",
];
const MOST_HOPS: usize = 32;
const LONGEST_TALK: Duration = Duration::from_secs(3600);

pub fn sending(line: &str, names: &Names<'_>) -> Result<Sending, String> {
    let (mut path, mut rest) = (Vec::new(), line);
    loop {
        let end = rest.find(|c: char| c == '>' || c.is_whitespace()).unwrap_or(rest.len());
        path.push(names.actor(&rest[..end])?);
        rest = rest[end..].trim_start();
        let Some(next) = rest.strip_prefix('>') else { break };
        rest = next.trim_start();
    }
    if !(2..=MOST_HOPS).contains(&path.len()) || path.windows(2).any(|hop| hop[0] == hop[1]) {
        return Err(format!("a step needs a path of 2 to {MOST_HOPS} nodes, none of which sends to itself"));
    }
    let (word, mut rest) = words::first(rest);
    let message = match word.starts_with(|c: char| c.is_ascii_digit()) {
        true => response(word, &mut rest)?,
        false => message(word)?,
    };
    let options = options(word, rest, &message, names)?;
    Ok(Sending { path, message, options, headers: Vec::new(), body: Vec::new() })
}

/// `486`, `200/INVITE` or `403 "Not here"`.
fn response(word: &str, rest: &mut &str) -> Result<Message, String> {
    let (status, method) = word.split_once('/').map_or((word, None), |(status, method)| (status, Some(method)));
    let status = number(status, 100..=699)? as u16;
    if status == 100 {
        return Err("every INVITE gets its 100 Trying by itself, so leave this step out".to_owned());
    }
    let method = method.map(|word| choose("method", word, METHODS.map(|method| (method, method)))).transpose()?;
    let (mut reason, quotes) = (sip::emit::reason(status), ['"', '“', '”']);
    if let Some(quoted) = rest.strip_prefix(quotes) {
        (reason, *rest) = quoted.split_once(quotes).ok_or("the quotation mark is not closed")?;
    } else if rest.get(..reason.len()).is_some_and(|start| start.eq_ignore_ascii_case(reason)) {
        *rest = &rest[reason.len()..];
    }
    Ok(Message::Response { status, reason: reason.to_owned(), method })
}

fn message(word: &str) -> Result<Message, String> {
    let among = |labels: &[&'static str]| labels.iter().copied().find(|label| label.eq_ignore_ascii_case(word));
    let diameter = DIAMETER_COMMANDS.as_flattened();
    let known = match word.to_lowercase().as_str() {
        "" => return Err("a message must follow the path, as in `A > B INVITE`".to_owned()),
        "re-invite" => Some(Message::Request { method: "INVITE", is_reinvite: true }),
        "idp" => Some(Message::Cap("InitialDP")),
        "add" => Some(Message::Megaco(Command::Add)),
        "modify" => Some(Message::Megaco(Command::Modify)),
        "subtract" => Some(Message::Megaco(Command::Subtract)),
        "reply" => Some(Message::MegacoReply),
        _ => among(&METHODS).map(|method| Message::Request { method, is_reinvite: false }),
    };
    known
        .or_else(|| among(diameter).map(Message::Diameter))
        .or_else(|| among(&S1AP_MESSAGES).map(Message::S1ap))
        .or_else(|| among(&isup::emit::LABELS).map(Message::Isup))
        .or_else(|| among(&CAP_OPERATIONS).map(Message::Cap))
        .or_else(|| gtpv2::emit::kind_of(word).filter(|kind| GTP_KINDS.contains(kind)).map(Message::Gtp))
        .ok_or_else(|| {
            let all = [&METHODS[..], diameter, &S1AP_MESSAGES, &isup::emit::LABELS, &CAP_OPERATIONS].concat();
            format!("`{word}` is no message that a scenario can send{}", words::nearest(word, all))
        })
}

fn options(label: &str, text: &str, message: &Message, names: &Names<'_>) -> Result<Options, String> {
    let known: &[&str] = match message {
        Message::Request { method: "INVITE", .. } => &["to=", "codec=", "direction=", "preconditions", "again"],
        Message::Request { method: "UPDATE", .. } => &["codec=", "direction=", "again"],
        Message::Request { method: "REGISTER", .. } => &["expires=", "authorised", "again"],
        Message::Request { method: "SUBSCRIBE" | "PUBLISH", .. } => &["to=", "expires=", "again"],
        Message::Request { method: "MESSAGE" | "OPTIONS" | "REFER", .. } => &["to=", "again"],
        Message::Request { .. } => &["again"],
        Message::Response { .. } => &["codec=", "again"],
        Message::Diameter(label) if label.ends_with('A') => &["result="],
        Message::Diameter(_) | Message::S1ap(_) => &["for="],
        Message::Gtp(_) => &["for=", "cause=", "to="],
        Message::Isup("IAM") | Message::Cap("InitialDP" | "Connect") => &["to="],
        Message::Isup("REL") | Message::Cap("ReleaseCall") => &["cause="],
        _ => &[],
    };
    let mut options = Options::default();
    for (key, value) in words::options(text) {
        let spelled = format!("{}{}", key.to_lowercase(), if value.is_some() { "=" } else { "" });
        let value = value.unwrap_or_default();
        match known.iter().find(|known| **known == spelled).copied().unwrap_or_default() {
            "to=" => options.to = Some(target(value, message, names)?),
            "for=" => options.about = Some(names.actor(value)?),
            "codec=" => {
                let codec = |word| choose("codec", word, Codec::ALL.map(|codec| (codec.name(), codec)));
                options.codecs = value.split(',').map(codec).collect::<Result<_, _>>()?;
            }
            "direction=" => {
                let directions = ["sendrecv", "sendonly", "recvonly", "inactive"].map(|word| (word, word));
                options.direction = Some(choose("direction", value, directions)?);
            }
            "expires=" => options.expires = Some(number(value, 0..=u32::MAX)?),
            "result=" => options.code = Some(number(value, 1000..=5999)?),
            "cause=" => options.code = Some(number(value, 1..=127)?),
            "preconditions" => options.preconditions = true,
            "authorised" => options.authorised = true,
            "again" => options.again = true,
            _ => return Err(words::unknown_option(key, label, known)),
        }
    }
    Ok(options)
}

fn target(word: &str, message: &Message, names: &Names<'_>) -> Result<Target, String> {
    match word.chars().next() {
        Some('+' | '0'..='9') => words::phone_number(word).map(Target::Dialled),
        _ if word.contains(':') && matches!(message, Message::Request { .. }) => Ok(Target::Dialled(word.to_owned())),
        _ => names.actor(word).map(Target::Node),
    }
}

/// `A <> B 5s loss=2%`
pub fn talk(text: &str, names: &Names<'_>) -> Result<Talk, String> {
    let (from, rest) = text.split_once('>').ok_or("write media as `media A <> B 5s`, or `A > B` for one way")?;
    let (to, rest) = words::first(rest);
    let (length, rest) = words::first(rest);
    let (both_ways, from) = (from.ends_with('<'), names.actor(from.trim_end_matches('<').trim())?);
    let mut talk = Talk { from, to: names.actor(to)?, both_ways, length: duration(length)?, ..Talk::default() };
    if talk.length > LONGEST_TALK {
        return Err("media can last an hour at most".to_owned());
    }
    talk.at = talk.length / 2;
    for (key, value) in words::options(rest) {
        match (key.to_lowercase().as_str(), value) {
            ("loss", Some(value)) => talk.loss = words::percentage(value)?,
            ("jitter", Some(value)) => talk.jitter = duration(value)?,
            ("stall", Some(value)) => talk.stall = duration(value)?,
            ("gap", Some(value)) => talk.gap = duration(value)?,
            ("at", Some(value)) => talk.at = duration(value)?,
            ("meanwhile", None) => talk.meanwhile = true,
            _ => {
                return Err(words::unknown_option(
                    key,
                    "media",
                    &["loss=", "jitter=", "stall=", "gap=", "at=", "meanwhile"],
                ));
            }
        }
    }
    Ok(talk)
}

/// An indented line: `+` sets a header, `-` takes one out, `|` is a line of the body, and `*` marks headers.
/// Anything else is narration.
pub fn add_detail(step: &mut Step, line: &str, names: &Names<'_>) -> Result<(), String> {
    let (sign, rest) = words::first(line);
    let sending = match (sign, &mut step.action) {
        ("*", _) => {
            step.narration
                .marks
                .extend(rest.split(',').map(str::trim).filter(|mark| !mark.is_empty()).map(str::to_owned));
            return Ok(());
        }
        ("+" | "-" | "|", Action::Send(sending)) => sending,
        ("+" | "-" | "|", _) => return Err(format!("`{sign}` changes a message, and this step sends none")),
        _ => {
            let text = names.pieces(line)?.into_iter().map(|piece| match piece {
                Piece::Text(text) => Ok(text),
                Piece::Fact(..) => Err("narration can name a node, as in {UEa}, but not its facts"),
            });
            words::append(&mut step.narration.text, &text.collect::<Result<String, _>>()?);
            return Ok(());
        }
    };
    let is_sip = matches!(sending.message, Message::Request { .. } | Message::Response { .. });
    if !(is_sip || (sign != "|" && matches!(sending.message, Message::Diameter(_)))) {
        return Err("only SIP has headers and a body to change, and Diameter AVPs".to_owned());
    }
    if sign == "|" {
        sending.body.extend(names.pieces(&format!("{rest}\r\n"))?);
        return Ok(());
    }
    let (name, value) = match rest.split_once(':') {
        Some((name, value)) if sign == "+" => (name.trim(), Some(names.pieces(value.trim())?)),
        None if sign == "-" => (rest, None),
        _ => return Err("write `+ Name: value` to set a header, and `- Name` to take one out".to_owned()),
    };
    let is_worked_out = |own: &&str| is_sip && own.eq_ignore_ascii_case(name);
    if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c)) {
        return Err(format!("`{name}` is not the name of a header"));
    } else if ["Via", "Route", "Record-Route", "From", "To", "Call-ID", "CSeq", "Max-Forwards", "Content-Length"]
        .iter()
        .any(is_worked_out)
    {
        return Err(format!("{name} is worked out from the steps, and cannot be set"));
    }
    sending.headers.push((name.to_owned(), value));
    Ok(())
}
