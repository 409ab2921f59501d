//! Key presses out of telephone events, of which each press sends many.

use super::Timeline;
use super::codec::Codec;
use super::profile::Profile;
use crate::base::time::{Span, Timestamp};
use crate::capture::FrameId;
use crate::index::RtpRow;
use crate::protocol::rtp::{Event, event_key};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyPress {
    pub key: char,
    pub time: Timestamp,
    pub duration: Option<Span>,
    /// The first that tells of it.
    pub frame: FrameId,
}

pub fn key_presses(timeline: &Timeline, profile: &Profile) -> Vec<KeyPress> {
    let (mut presses, mut last) = (Vec::<KeyPress>::new(), None::<(&RtpRow, Event)>);
    let has_events = !profile.is_encrypted && profile.formats.iter().any(|format| format.codec == Codec::Event);
    for packet in timeline.entries.iter().map(|entry| &entry.packet).take_while(|_| has_events) {
        let (format, size) = (profile.format(packet.payload_type()), packet.size);
        let is_readable = packet.has_head && (size == 4 || (size > 4 && !format.name_is_assumed));
        let event = Event::parse(packet.head);
        let Some(key) = event_key(event.number).filter(|_| format.codec == Codec::Event && is_readable) else {
            continue;
        };
        let duration = Some(Span::from_seconds(f64::from(event.duration_ticks) / f64::from(format.clock_rate)));
        match presses.last_mut() {
            Some(press) if last.is_some_and(|last| continues(last, (packet, event))) => {
                press.duration = press.duration.max(duration);
            }
            _ => presses.push(KeyPress { key, time: packet.time, duration, frame: packet.frame }),
        }
        last = Some((packet, event));
    }
    presses
}

/// The packets of one press share a timestamp, except for very long presses and with some faulty senders.
fn continues((before, earlier): (&RtpRow, Event), (packet, event): (&RtpRow, Event)) -> bool {
    let follows = !packet.marker() && packet.steps_since(before) == 1;
    let goes_on = if earlier.ended { event.ended && event.duration_ticks == earlier.duration_ticks } else { true };
    event.number == earlier.number && (packet.ticks_since(before) == 0 || (follows && goes_on))
}
