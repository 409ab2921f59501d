//! SIP call flows written one message to a line.
//!
//! ```text
//! a>b INVITE 1
//! b>a 200 INVITE 1 to=fork2
//! b>a BYE 1 back wait=5000 Reason:Q.850;cause=16
//! ```
//!
//! Nodes `a`, `b`… are 192.0.2.1, 192.0.2.2…, with port 5060 unless written as `a:5070`. After the method and
//! sequence number come any of: `from=`, `to=`, `id=`, `branch=`, `via=` (the branch of a second Via), `via-port=`,
//! `caller=`, `called=`, `wait=` in milliseconds, `back` for a request of the callee, and `Header:value`.

use super::Capture;

pub fn script(lines: &str) -> Capture {
    let mut capture = Capture::default();
    for line in lines.split(['\n', '|']).map(str::trim).filter(|line| !line.is_empty()) {
        let (src, dst) = line.split(' ').next().unwrap().split_once('>').unwrap();
        let wait =
            line.split(' ').find_map(|word| word.strip_prefix("wait=")).map_or(0, |millis| millis.parse().unwrap());
        capture.wait_ms(wait).udp(&endpoint(src), &endpoint(dst), message(line, "").as_bytes());
    }
    capture
}

/// The text of one line of a script. A body that begins with `v=0` is marked as SDP.
pub fn message(line: &str, body: &str) -> String {
    let words: Vec<&str> = line.split_whitespace().collect();
    let (src, dst) = words[0].split_once('>').unwrap();
    let status: Option<u16> = words[1].parse().ok();
    let (method, cseq) = if status.is_some() { (words[2], words[3]) } else { (words[1], words[2]) };
    let option = |name: &str| words.iter().find_map(|word| word.strip_prefix(name)?.strip_prefix('='));
    let is_back = words.contains(&"back");
    let in_dialog = is_back || status > Some(100) || ["ACK", "BYE", "PRACK", "UPDATE"].contains(&method);
    let tag = |tag: Option<&str>| tag.map(|tag| format!(";tag={tag}")).unwrap_or_default();
    let (caller, called) = (option("caller").unwrap_or("+12025550101"), option("called").unwrap_or("+12025550142"));
    let mut parties = [
        format!("<sip:{caller}@example.com>{}", tag(option("from").or(Some("f")))),
        format!("<sip:{called}@example.com>{}", tag(option("to").or(in_dialog.then_some("t")))),
    ];
    if is_back {
        parties.reverse();
    }
    let client = if status.is_some() { dst } else { src };
    let (client_host, client_port) =
        endpoint(client).split_once(':').map(|(host, port)| (host.to_owned(), port.to_owned())).unwrap();
    let branch = option("branch").map_or_else(|| format!("{}{cseq}", &client[..1]), str::to_owned);
    let mut lines = vec![
        status.map_or_else(
            || format!("{method} sip:{called}@example.com SIP/2.0"),
            |code| format!("SIP/2.0 {code} {}", reason(code)),
        ),
        format!("Via: SIP/2.0/UDP {client_host}:{};branch=z9hG4bK{branch}", option("via-port").unwrap_or(&client_port)),
    ];
    lines.extend(option("via").map(|branch| format!("Via: SIP/2.0/UDP example.com;branch=z9hG4bK{branch}")));
    lines.extend([format!("From: {}", parties[0]), format!("To: {}", parties[1])]);
    lines.extend([format!("Call-ID: {}", option("id").unwrap_or("one@example.com")), format!("CSeq: {cseq} {method}")]);
    lines.extend(
        words[2..]
            .iter()
            .filter(|word| word.starts_with(char::is_uppercase) && word.contains(':'))
            .map(|&header| header.to_owned()),
    );
    lines.extend(body.starts_with("v=0").then(|| "Content-Type: application/sdp".to_owned()));
    format!("{}\r\nContent-Length: {}\r\n\r\n{body}", lines.join("\r\n"), body.len())
}

fn endpoint(node: &str) -> String {
    format!("192.0.2.{}:{}", node.as_bytes()[0] - b'a' + 1, node.split_once(':').map_or("5060", |(_, port)| port))
}

fn reason(code: u16) -> &'static str {
    match code {
        100 => "Trying",
        180 => "Ringing",
        200 => "OK",
        486 => "Busy Here",
        _ => "Other",
    }
}
