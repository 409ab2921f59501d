use super::*;

const CALLER: &str = "192.0.2.1:4000";
const CALLEE: &str = "192.0.2.2:6000";
const PRIVATE: &str = "10.0.0.5:4000";

/// What a stream does with each of its packets: the delay in milliseconds, or `None` to lose it.
type Fate = fn(u32) -> Option<u32>;

impl Capture {
    fn set_up(&mut self, offer: &str, answer: &str) -> &mut Self {
        self.say("a>b INVITE 1", offer).say("b>a 200 INVITE 1", answer).say("a>b ACK 1", "")
    }

    /// From 100 ms on.
    fn audio(&mut self, [src, dst]: [&str; 2], millis: u32, payload_type: u8, fate: Fate) -> &mut Self {
        for (number, delay) in (0..millis / 20).filter_map(|number| Some((number, fate(number)?))) {
            let header = [0x80 << 24 | u32::from(payload_type) << 16 | number, number * 160, 7].map(u32::to_be_bytes);
            self.at_ms(f64::from(100 + number * 20 + delay)).udp(
                src,
                dst,
                &[&header.concat()[..], &[0xaa; 160]].concat(),
            );
        }
        self
    }

    fn clean(&mut self, ends: [&str; 2], millis: u32) -> &mut Self {
        self.audio(ends, millis, 8, |_| Some(0))
    }

    fn hang_up(&mut self, at_ms: u32) -> &mut Self {
        self.at_ms(f64::from(at_ms + 100)).say(HANG_UP, "").frames.sort_by_key(|frame| frame.0);
        self
    }
}

fn answered() -> Capture {
    let mut capture = Capture::default();
    capture.set_up(&sdp(CALLER, "8"), &sdp(CALLEE, "8"));
    capture
}

/// The caller sends for the whole call.
pub fn talk(millis: u32, callee_millis: u32) -> Capture {
    let mut capture = answered();
    capture.clean([CALLER, CALLEE], millis).clean([CALLEE, CALLER], callee_millis).hang_up(millis);
    capture
}

#[test]
fn audio_is_one_way_only_where_both_ways_were_agreed() {
    expect(
        &talk(4000, 0),
        "error one-way-audio",
        &["The caller sent audio", "nothing came from 192.0.2.2 to 192.0.2.1:4000"],
    );
    assert_eq!([talk(4000, 4000), talk(1000, 0)].map(|capture| brief(&findings(&capture))), ["", ""]);
    let mut announcement = Capture::default();
    announcement.set_up(&sdp(CALLER, "8"), &sdp(CALLEE, "8|a=sendonly")).clean([CALLEE, CALLER], 4000).hang_up(4000);
    assert_eq!(brief(&findings(&announcement)), "");
}

#[test]
fn media_is_missed_only_where_the_capture_holds_some() {
    expect(
        answered().clean(["192.0.2.7:4002", "192.0.2.8:6002"], 500).hang_up(9000),
        "warning no-media",
        &[CALLER, CALLEE],
    );
    assert_eq!(brief(&findings(&talk(9000, 9000))), "");
    assert_eq!(brief(&findings(answered().hang_up(9000))), "");
    let mut direct = Capture::default();
    direct.set_up(&sdp("192.0.2.11:4000", "8"), &sdp("192.0.2.12:6000", "8"));
    assert_eq!(brief(&findings(direct.clean(["192.0.2.7:4002", "192.0.2.8:6002"], 500).hang_up(9000))), "");
}

#[test]
fn media_stops_unless_it_is_held_or_the_capture_stops_taking_it() {
    expect(&talk(12_000, 4000), "error media-stopped", &["The callee's audio from 192.0.2.2:6000 stopped 4."]);
    let mut held = talk(12_000, 4000);
    held.at_ms(4050.0).say("a>b INVITE 5 to=t", &sdp(CALLER, "8|a=sendonly"));
    held.say("b>a 200 INVITE 5", &sdp(CALLEE, "8|a=recvonly")).say("a>b ACK 5", "");
    assert_eq!(brief(&findings(&held)), "");
    expect(
        answered().clean([CALLER, CALLEE], 3000).clean([CALLEE, CALLER], 3000).hang_up(12_000),
        "note capture-gap",
        &[],
    );
}

#[test]
fn a_private_address_is_a_fault_when_the_audio_goes_there() {
    let behind_nat = |target: Option<&str>| {
        let mut capture = Capture::default();
        capture.set_up(&sdp(PRIVATE, "8"), &sdp(CALLEE, "8"));
        target.into_iter().for_each(|target| _ = capture.clean([CALLER, CALLEE], 4000).clean([CALLEE, target], 4000));
        capture.hang_up(4000);
        capture
    };
    expect(
        &behind_nat(Some(PRIVATE)),
        "error nat-sdp, >error one-way-audio",
        &[PRIVATE, "192.0.2.2 sends it there. Then the caller heard nothing."],
    );
    assert_eq!(brief(&findings(&behind_nat(Some(CALLER)))), "");
    expect(&behind_nat(None), "note nat-sdp", &[]);
}

#[test]
fn a_codec_must_be_one_that_the_receiver_listed() {
    let sends_pcmu = |answer| {
        let mut capture = Capture::default();
        capture.set_up(&sdp(CALLER, "8 0"), &sdp(CALLEE, answer)).audio([CALLER, CALLEE], 3000, 0, |_| Some(0));
        capture.clean([CALLEE, CALLER], 3000).hang_up(3000);
        capture
    };
    expect(&sends_pcmu("8"), "error unnegotiated-codec", &["192.0.2.1:4000 sends payload type 0 (PCMU)"]);
    assert_eq!(brief(&findings(&sends_pcmu("8 0"))), "");
}

#[test]
fn poor_audio_has_a_direction_and_a_category() {
    let call = |fate: Fate| {
        let mut capture = answered();
        capture.clean([CALLER, CALLEE], 8000).audio([CALLEE, CALLER], 8000, 8, fate).hang_up(8000);
        capture
    };
    expect(
        &call(|n| (n % 8 != 3).then_some(0)),
        "error poor-audio",
        &["from callee to caller", "12.5 %", "never arrived"],
    );
    expect(&call(|n| Some(if n % 8 == 3 { 150 } else { 0 })), "error poor-audio", &["too late"]);
    assert_eq!(brief(&findings(&call(|n| (n != 50).then_some(0)))), "");
    expect(&call(|n| (n < 3 || n % 21 == 0).then_some(0)), "note capture-gap", &["thinned out"]);
}

#[test]
fn poor_audio_names_the_first_bad_hop() {
    let (onward, far, mut capture) = ("192.0.2.2:6002", "192.0.2.3:8000", Capture::default());
    capture.say("a>b INVITE 1", &sdp(CALLER, "8")).say("b>c INVITE 1 via=a1", &sdp(onward, "8"));
    capture
        .say("c>b 200 INVITE 1", &sdp(far, "8"))
        .say("b>a 200 INVITE 1", &sdp(CALLEE, "8"))
        .say("a>b ACK 1 | b>c ACK 1", "");
    capture.clean([CALLER, CALLEE], 6000).audio([onward, far], 6000, 8, |n| (n % 8 != 3).then_some(0));
    capture.clean([far, onward], 6000).clean([CALLEE, CALLER], 6000).hang_up(6000);
    expect(&capture, "error poor-audio", &["from 192.0.2.2:6002 to 192.0.2.3:8000", "still good on the hop before"]);
}
