//! Writes messages, header by header.

use std::fmt::{Arguments, Write};

pub struct Emitter(String);

/// Room for an INVITE that has passed several proxies.
const USUAL_SIZE: usize = 1536;

impl Emitter {
    pub fn request(method: &str, uri: &str) -> Emitter {
        Emitter::starting(format_args!("{method} {uri} SIP/2.0\r\n"))
    }

    pub fn response(status: u16, reason: &str) -> Emitter {
        Emitter::starting(format_args!("SIP/2.0 {status} {reason}\r\n"))
    }

    fn starting(line: Arguments<'_>) -> Emitter {
        let mut text = String::with_capacity(USUAL_SIZE);
        _ = text.write_fmt(line);
        Emitter(text)
    }

    /// The value is the parts in a row.
    pub fn header(&mut self, name: &str, parts: &[&str]) -> &mut Self {
        self.0.extend([name, ": "].iter().chain(parts).chain(&["\r\n"]).copied());
        self
    }

    pub fn formatted(&mut self, name: &str, value: Arguments<'_>) -> &mut Self {
        self.0.extend([name, ": "]);
        _ = self.0.write_fmt(value);
        self.0.push_str("\r\n");
        self
    }

    pub fn finish(mut self, body: &str) -> Vec<u8> {
        self.formatted("Content-Length", format_args!("{}", body.len()));
        self.0.extend(["\r\n", body]);
        self.0.into_bytes()
    }
}

/// The usual phrase of a status, or else the name of its class.
#[rustfmt::skip]
pub fn reason(status: u16) -> &'static str {
    match status {
        100 => "Trying", 180 => "Ringing", 181 => "Call Is Being Forwarded", 182 => "Queued", 183 => "Session Progress",
        200 => "OK", 202 => "Accepted", 301 => "Moved Permanently", 302 => "Moved Temporarily",
        380 => "Alternative Service", 400 => "Bad Request", 401 => "Unauthorized", 403 => "Forbidden", 404 => "Not Found",
        407 => "Proxy Authentication Required", 408 => "Request Timeout", 423 => "Interval Too Brief",
        480 => "Temporarily Unavailable", 481 => "Call/Transaction Does Not Exist", 484 => "Address Incomplete",
        486 => "Busy Here", 487 => "Request Terminated", 488 => "Not Acceptable Here", 491 => "Request Pending",
        500 => "Server Internal Error", 502 => "Bad Gateway", 503 => "Service Unavailable", 504 => "Server Time-out",
        580 => "Precondition Failure", 600 => "Busy Everywhere", 603 => "Decline", 604 => "Does Not Exist Anywhere",
        _ => match status / 100 {
            ..=1 => "Provisional", 2 => "Success", 3 => "Redirection", 4 => "Request Failure", 5 => "Server Failure",
            _ => "Global Failure",
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::sip::syntax::Message;

    #[test]
    fn what_is_written_is_what_is_read() {
        let mut emitter = Emitter::response(486, reason(486));
        emitter.header("Call-ID", &["a", "@b"]).formatted("CSeq", format_args!("{} INVITE", 7));
        let bytes = emitter.finish("é");
        let message = Message::parse(&bytes).unwrap();
        assert_eq!((message.status(), message.body()), (Some(486), "é".as_bytes()));
        assert_eq!([message.value("call-id"), message.value("content-length")], [Some(&b"a@b"[..]), Some(b"2")]);
    }
}
