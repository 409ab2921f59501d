//! What each header gives away.

use super::{Header, esp, hep, sccp, sigtran};
use crate::base::bytes::Bytes;
use crate::base::sense::{Marks, Sense};
use crate::packet::Stage;

impl Stage {
    /// Marks all but the payload. `buffer` is what was walked.
    pub fn mark(&self, buffer: &[u8], marks: &mut Marks<'_>) {
        let (bytes, head) = (&buffer[self.range.clone()], &buffer[self.range.start..self.payload.start]);
        marks.add(head, Sense::Plain);
        match self.header {
            Header::Ethernet => [0..6, 6..12].into_iter().for_each(|range| marks.within(head, range, Sense::Mac)),
            Header::Cooked1 => mark_sender(&head[6..14], head[5], marks),
            Header::Cooked2 => mark_sender(&head[12..20], head[11], marks),
            Header::Nflog => mark_netfilter_log(head, marks),
            Header::ExportedPdu => mark_exported(head, marks),
            Header::Ip if head[0] >> 4 == 4 => {
                mark_addresses(&head[12..20], marks);
                marks.after(head, 20, Sense::ZERO);
            }
            Header::Ip => {
                mark_addresses(&head[8..], marks);
                // Some systems make the flow label from the addresses.
                marks.within(head, 2..4, Sense::ZERO);
            }
            Header::Ipv6Options(_) => marks.after(head, 2, Sense::ZERO),
            Header::Authentication | Header::Erspan => marks.after(head, 12, Sense::ZERO),
            Header::Geneve => marks.after(head, 8, Sense::ZERO),
            Header::Tzsp => marks.within(head, 4..head.len() - 1, Sense::ZERO),
            Header::Tcp => mark_tcp_options(&head[20..], marks),
            Header::GtpU => mark_gtp_extensions(head, marks),
            Header::Esp => {
                marks.after(head, 8, Sense::ZERO);
                let trailer = &buffer[self.payload.end..self.range.end];
                marks.keep(trailer, esp::padding_len(trailer));
            }
            Header::Hep2 => mark_addresses(&head[8..if head[2] == 2 { 16 } else { 40 }], marks),
            Header::Hep3 => {
                marks.after(head, 6, Sense::ZERO);
                hep::mark(bytes, marks);
            }
            Header::M3ua | Header::M2ua => sigtran::mark(bytes, head.len(), marks),
            Header::Sccp => sccp::mark(bytes, self.context.routing.is_some_and(|routing| routing.is_wide), marks),
            Header::Loopback | Header::CiscoHdlc | Header::Ppp | Header::Pppoe => {}
            Header::Vlan | Header::Mpls | Header::Pseudowire | Header::Gre | Header::Vxlan => {}
            Header::Ipv6Fragment | Header::Icmp | Header::Icmpv6 | Header::Udp | Header::Sctp => {}
            Header::Mtp2Pseudo | Header::Mtp2 | Header::Mtp2Extended | Header::Mtp3 | Header::M2pa => {}
        }
    }
}

fn mark_addresses(pair: &[u8], marks: &mut Marks<'_>) {
    pair.chunks(pair.len() / 2).for_each(|address| marks.add(address, Sense::Address));
}

fn mark_sender(field: &[u8], len: u8, marks: &mut Marks<'_>) {
    marks.add(field, Sense::ZERO);
    marks.within(field, 0..if len == 6 { 6 } else { 0 }, Sense::Mac);
}

/// The attributes hold link addresses, user ids and labels. Their lengths are in the capturing machine's byte order.
fn mark_netfilter_log(head: &[u8], marks: &mut Marks<'_>) {
    marks.after(head, 4, Sense::ZERO);
    let (mut at, little_endian) = (4, head.u16_at(6).is_some_and(|kind| kind > 0xff));
    while let Some(len @ 4..) = head.u16_at(at).map(|len| if little_endian { len.swap_bytes() } else { len }) {
        marks.within(head, at..at + 4, Sense::Plain);
        at += usize::from(len).next_multiple_of(4);
    }
}

fn mark_exported(head: &[u8], marks: &mut Marks<'_>) {
    let mut at = 0;
    while let (Some(tag), Some(len)) = (head.u16_at(at), head.u16_at(at + 2)) {
        let sense = match tag {
            // Names of protocols, and ports.
            12..=14 | 24..=26 | 32 => Sense::Plain,
            20..=23 => Sense::Address,
            _ => Sense::ZERO,
        };
        marks.within(head, at + 4..at + 4 + usize::from(len), sense);
        at += 4 + usize::from(len);
    }
}

/// Sizes, acknowledgements and timestamps stay. Others, such as those of multipath TCP, can hold addresses and keys.
fn mark_tcp_options(mut options: &[u8], marks: &mut Marks<'_>) {
    const NO_OPERATION: Sense = Sense::Instead(&[1]);
    loop {
        options = match *options {
            [1, ref rest @ ..] => rest,
            [kind @ 2..=255, len @ 2..=255, ..] if usize::from(len) <= options.len() => {
                let (option, rest) = options.split_at(len.into());
                marks.add(option, if matches!(kind, 2..=5 | 8) { Sense::Plain } else { NO_OPERATION });
                rest
            }
            _ => return marks.add(options, Sense::ZERO),
        };
    }
}

/// An extension of one word holds a port, a counter or a class. Longer ones are containers.
fn mark_gtp_extensions(head: &[u8], marks: &mut Marks<'_>) {
    let mut at = 12;
    while let Some(words @ 1..) = head.u8_at(at) {
        let end = at + 4 * usize::from(words);
        marks.within(head, at + 3..end - 1, Sense::ZERO);
        at = end;
    }
}
