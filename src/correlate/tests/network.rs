//! Whole legs of several protocols, written in any order and captured in that of their times.

use crate::testing::mobile::{ANSWER, REQUEST, avp, diameter, number};
use crate::testing::ss7::{ber, isup_number, unitdata};
use crate::testing::{Capture, message};

type Send = Box<dyn FnOnce(&mut Capture)>;

#[derive(Default)]
pub struct Network {
    events: Vec<(f64, Send)>,
    ids: u32,
}

/// Times are in seconds. A leg that is not answered is refused at `ring`.
#[derive(Clone)]
pub struct Leg {
    pub start: f64,
    pub caller: String,
    pub called: String,
    pub ring: f64,
    pub talk: Option<f64>,
}

impl Leg {
    pub fn at(start: f64, caller: &str, called: &str) -> Leg {
        Leg { start, caller: caller.to_owned(), called: called.to_owned(), ring: 2.0, talk: Some(30.0) }
    }

    /// The same call a little further on.
    pub fn after(&self, delay: f64) -> Leg {
        Leg { start: self.start + delay, ring: self.ring - delay - 0.002, ..self.clone() }
    }

    pub fn between(&self, caller: &str, called: &str) -> Leg {
        Leg { caller: caller.to_owned(), called: called.to_owned(), ..self.clone() }
    }

    pub fn end(&self) -> f64 {
        self.start + self.ring + self.talk.unwrap_or(0.0)
    }
}

impl Network {
    /// `hop` is as in a script, such as `a>b`, and `more` is added to the INVITE's line. `port` is that of its SDP.
    pub fn sip(&mut self, hop: &str, leg: &Leg, more: &str, port: Option<u16>) -> &mut Self {
        let (id, back) = (self.id(), hop.chars().rev().collect::<String>());
        let common = format!("id=leg{id}@example.com caller={} called={}", leg.caller, leg.called);
        let mut lines = vec![(leg.start, format!("{hop} INVITE 1 {more}"), port.map(sdp).unwrap_or_default())];
        let status = if leg.talk.is_some() { 200 } else { 486 };
        lines.push((leg.start + leg.ring, format!("{back} {status} INVITE 1"), String::new()));
        if leg.talk.is_some() {
            lines.push((leg.end(), format!("{hop} BYE 2"), String::new()));
            lines.push((leg.end() + 0.001, format!("{back} 200 BYE 2"), String::new()));
        }
        for (time, line, body) in lines {
            let [src, dst] = [0, 2].map(|at| format!("192.0.2.{}:5060", line.as_bytes()[at] - b'a' + 1));
            self.udp(time, src, dst, message(&format!("{line} {common}"), &body));
        }
        self
    }

    pub fn isup(&mut self, [from, to]: [u32; 2], circuit: u16, leg: &Leg) -> &mut Self {
        let sized = |number: &str| {
            let number = isup_number(number.trim_start_matches('+'));
            [vec![number.len() as u8], number].concat()
        };
        let (called, calling) = (sized(&leg.called), sized(&leg.caller));
        let iam =
            [&[0x01, 0, 0x20, 1, 10, 3, 2, 1 + called.len() as u8][..], &called, &[0x0a], &calling, &[0]].concat();
        let (releaser, other) = if leg.talk.is_some() { (from, to) } else { (to, from) };
        let mut messages = vec![(leg.start, from, to, iam)];
        messages.extend(leg.talk.map(|_| (leg.start + leg.ring, to, from, vec![0x09, 0])));
        messages.push((leg.end(), releaser, other, vec![0x0c, 2, 0, 2, 0x82, 0x90]));
        messages.push((leg.end() + 0.001, other, releaser, vec![0x10, 0]));
        for (time, src, dst, body) in messages {
            self.add(time, move |capture| _ = capture.m3ua(src, dst, 5, &[&circuit.to_le_bytes(), &body[..]].concat()));
        }
        self
    }

    /// An InitialDP, answered with a Connect to `destination` or else with Continue.
    pub fn cap(
        &mut self,
        [switch, service]: [u32; 2],
        leg: &Leg,
        reference: u16,
        destination: Option<&str>,
    ) -> &mut Self {
        let number = |tag, digits: &str| ber(tag, &[&isup_number(digits.trim_start_matches('+'))]);
        let invoke = |code: u8, argument: &[u8]| ber(0x6c, &[&ber(0xa1, &[&[2, 1, 1, 2, 1, code], argument])]);
        let (id, reference) = (self.id().to_be_bytes(), ber(0x9f36, &[&reference.to_be_bytes()]));
        let question = ber(0x30, &[&[0x80, 1, 5], &number(0x82, &leg.called), &number(0x83, &leg.caller), &reference]);
        let connect = |digits| invoke(20, &ber(0x30, &[&ber(0xa0, &[&number(0x04, digits)])]));
        let begin = ber(0x62, &[&ber(0x48, &[&id]), &invoke(0, &question)]);
        let end = ber(0x64, &[&ber(0x49, &[&id]), &destination.map_or_else(|| invoke(31, &[]), connect)]);
        self.add(leg.start, move |capture| _ = capture.m3ua(switch, service, 3, &unitdata(146, 146, &begin)));
        self.add(leg.start + 0.01, move |capture| _ = capture.m3ua(service, switch, 3, &unitdata(146, 146, &end)))
    }

    /// A context on `gateway` that receives at the first port, and sends to the second.
    pub fn megaco(&mut self, gateway: u8, termination: &str, [local, remote]: [u16; 2], leg: &Leg) -> &mut Self {
        let (id, controller, gateway) = (self.id(), "192.0.2.100:2944".to_owned(), format!("192.0.2.{gateway}:2944"));
        let (add, subtract, local, remote) = (2 * id, 2 * id + 1, sdp(local), sdp(remote));
        let talk = [
            (leg.start, format!("T={add}{{C=${{A={termination},A=rtp/${{M{{R{{\n{remote}}}}}}}}}}}")),
            (leg.start + 0.001, format!("P={add}{{C={id}{{A={termination},A=rtp/{id}{{M{{L{{\n{local}}}}}}}}}}}")),
            (leg.end() + 0.002, format!("T={subtract}{{C={id}{{S=*}}}}")),
            (leg.end() + 0.003, format!("P={subtract}{{C={id}{{S=*}}}}")),
        ];
        for (time, text) in talk {
            let (src, dst) = if text.starts_with('T') { (&controller, &gateway) } else { (&gateway, &controller) };
            self.udp(time, src.clone(), dst.clone(), format!("!/2 <mg.example.com>\n{text}"));
        }
        self
    }

    /// A request of node `client` of a script, and its answer.
    pub fn diameter(
        &mut self,
        time: f64,
        client: char,
        [application, command]: [u32; 2],
        session: &str,
        avps: &[Vec<u8>],
    ) -> &mut Self {
        let (id, client, server) =
            (self.id(), format!("192.0.2.{}:40000", client as u8 - b'a' + 1), "192.0.2.200:3868");
        let request = diameter(REQUEST, command, application, id, &[&[avp(263, session)], avps].concat());
        let answer = diameter(ANSWER, command, application, id, &[avp(263, session), number(268, 2001)]);
        let other = client.clone();
        self.add(time, move |capture| _ = capture.tcp(&client, server, &request));
        self.add(time + 0.002, move |capture| _ = capture.tcp(server, &other, &answer))
    }

    pub fn capture(&mut self) -> Capture {
        let mut capture = Capture::default();
        self.events.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.events.drain(..).for_each(|(time, send)| send(capture.at_ms(time * 1e3)));
        capture
    }

    fn udp(&mut self, time: f64, src: String, dst: String, text: String) {
        self.add(time, move |capture| _ = capture.udp(&src, &dst, text.as_bytes()));
    }

    fn add(&mut self, time: f64, send: impl FnOnce(&mut Capture) + 'static) -> &mut Self {
        self.events.push((time, Box::new(send)));
        self
    }

    fn id(&mut self) -> u32 {
        self.ids += 1;
        self.ids
    }
}

fn sdp(port: u16) -> String {
    format!("v=0\nc=IN IP4 198.51.100.1\nm=audio {port} RTP/AVP 8\n")
}
