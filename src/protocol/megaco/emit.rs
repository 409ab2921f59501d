//! Writes, as text, the commands that join one circuit to one RTP stream.

use std::fmt::Write;
use std::net::{Ipv4Addr, SocketAddrV4};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Add,
    Modify,
    Subtract,
}

pub struct Connection {
    pub context: u32,
    pub circuit: u16,
    pub local: SocketAddrV4,
    pub remote: Option<SocketAddrV4>,
    pub payload_type: u8,
}

impl Connection {
    pub fn request(&self, sender: Ipv4Addr, transaction: u32, command: Command) -> Vec<u8> {
        let (circuit, context, kind) = (self.circuit, self.context, self.payload_type);
        let remote =
            self.remote.map(|remote| format!(",\nRemote {{\n{}}}", self.description(remote))).unwrap_or_default();
        let action = match command {
            Command::Add => format!(
                "$ {{\nAdd = tdm/{circuit},\nAdd = rtp/$ {{ Media {{ Stream = 1 {{\nLocalControl {{ Mode = SendOnly }},\n\
                 Local {{\nv=0\nc=IN IP4 $\nm=audio $ RTP/AVP {kind}\n}}{remote} }} }} }}"
            ),
            Command::Modify => format!(
                "{context} {{\nModify = rtp/{context} {{ Media {{ Stream = 1 {{\n\
                 LocalControl {{ Mode = SendReceive }}{remote} }} }} }}"
            ),
            Command::Subtract => format!("{context} {{\nSubtract = tdm/{circuit},\nSubtract = rtp/{context}"),
        };
        message(sender, "Transaction", transaction, &action)
    }

    pub fn reply(&self, sender: Ipv4Addr, transaction: u32, command: Command) -> Vec<u8> {
        let (circuit, context) = (self.circuit, self.context);
        let mut action = format!("{context} {{\n");
        _ = match command {
            Command::Add => write!(
                action,
                "Add = tdm/{circuit},\nAdd = rtp/{context} {{ Media {{ Stream = 1 {{\nLocal {{\n{}}} }} }} }}",
                self.description(self.local)
            ),
            Command::Modify => write!(action, "Modify = rtp/{context}"),
            Command::Subtract => write!(action, "Subtract = tdm/{circuit},\nSubtract = rtp/{context}"),
        };
        message(sender, "Reply", transaction, &action)
    }

    fn description(&self, end: SocketAddrV4) -> String {
        format!("v=0\nc=IN IP4 {}\nm=audio {} RTP/AVP {}\n", end.ip(), end.port(), self.payload_type)
    }
}

fn message(sender: Ipv4Addr, kind: &str, transaction: u32, action: &str) -> Vec<u8> {
    let text = format!("MEGACO/2 [{sender}]:2944\n{kind} = {transaction} {{ Context = {action}\n}} }}\n");
    text.replace('\n', "\r\n").into_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Capture;
    use crate::testing::ss7::{records, values};

    #[test]
    fn what_is_written_is_what_is_read() {
        let (local, remote) = ("192.0.2.2:4000".parse().unwrap(), "198.51.100.1:5000".parse().ok());
        let connection = Connection { context: 7, circuit: 3, local, remote, payload_type: 8 };
        let mut capture = Capture::default();
        for (id, command) in (1..).zip([Command::Add, Command::Modify, Command::Subtract]) {
            capture.udp("192.0.2.1:2944", "192.0.2.2:2944", &connection.request([192, 0, 2, 1].into(), id, command));
            capture.udp("192.0.2.2:2944", "192.0.2.1:2944", &connection.reply([192, 0, 2, 2].into(), id, command));
        }
        let columns = capture.columns();
        assert_eq!(records(&columns.model), ["megaco other 7: succeeded, 6 closed"]);
        assert_eq!(values(&columns, "megaco.media"), ["198.51.100.1:5000", "192.0.2.2:4000"]);
    }
}
