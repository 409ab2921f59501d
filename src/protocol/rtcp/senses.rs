//! What a datagram gives away.

use super::*;
use crate::base::sense::{Marks, Sense};

const FEEDBACK: [u8; 2] = [205, 206];

pub fn mark(bytes: &[u8], marks: &mut Marks<'_>) {
    marks.keep(bytes, 8);
    for packet in packets(bytes).filter(|_| is_readable(bytes)) {
        let count = usize::from(packet[0] & 0x1f);
        marks.keep(packet, 8);
        match packet[1] {
            SENDER_REPORT => marks.keep(packet, 28 + count * BLOCK_LEN),
            RECEIVER_REPORT => marks.keep(packet, 8 + count * BLOCK_LEN),
            DESCRIPTION => mark_descriptions(packet, count, marks),
            GOODBYE => {
                marks.keep(packet, 4 + 4 * count + 1);
                marks.after(packet, 4 + 4 * count + 1, Sense::TEXT);
            }
            // The blocks of RFC 3611 hold figures alone.
            EXTENDED_REPORT => extended_blocks(packet)
                .for_each(|block| marks.keep(block, if block[0] <= VOIP_METRICS { block.len() } else { 4 })),
            // The last format is an application's own.
            kind if FEEDBACK.contains(&kind) => marks.keep(packet, if count < 15 { packet.len() } else { 12 }),
            _ => {}
        }
        if packet[0] & 0x20 != 0 {
            marks.after(packet, packet.len() - 1, Sense::Plain);
        }
    }
}

fn mark_descriptions(packet: &[u8], sources: usize, marks: &mut Marks<'_>) {
    const PRIVATE: u8 = 8;
    let mut at = 4;
    for _ in 0..sources {
        marks.within(packet, at..at + 4, Sense::Plain);
        at += 4;
        while let Some([kind @ 1..=255, len]) = packet.array_at(at) {
            let end = at + 2 + usize::from(len);
            marks.within(packet, at..at + 2, Sense::Plain);
            marks.within(packet, at + 2..end, if kind == PRIVATE { Sense::ZERO } else { Sense::TEXT });
            at = end;
        }
        at = (at + 1).next_multiple_of(4);
    }
}
