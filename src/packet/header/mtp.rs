//! The lower levels of SS7, as captured from a timeslot.

use super::Header;
use crate::base::bytes::Bytes;
use crate::packet::walk::{Context, End, Step, Tree};
use crate::packet::{Skip, Transport};

pub fn pseudo_header(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    let link = bytes.u16_at(2)?;
    tree.layer("mtp2-pseudo", 4, |layer| {
        layer.title = format!("Signalling link {link}");
        layer.add("Direction", if bytes[0] == 0 { "received" } else { "sent" }, 0..1);
        layer.add("Link", link, 2..4);
    });
    Step::to(Header::Mtp2, 4)
}

pub fn mtp2(bytes: &[u8], tree: &mut Tree) -> Option<Step> {
    /// Stands for this length and all greater ones.
    const LONG: usize = 63;
    let [backward, forward, len] = bytes.array_at(0)?;
    let len = usize::from(len & 0x3f);
    let kind = match len {
        0 => "fill-in",
        1 | 2 => "link status",
        _ => "message",
    };
    tree.layer("mtp2", 3, |layer| {
        layer.title = format!("MTP2, {kind} signal unit");
        layer.add("Backward sequence number", backward & 0x7f, 0..1);
        layer.add("Forward sequence number", forward & 0x7f, 1..2);
        layer.add("Length indicator", len, 2..3);
    });
    match len {
        ..=2 => Step::end(End::Skip(Skip::NoData), 3),
        LONG => Step::to(Header::Mtp3, 3),
        _ => Some(Step { payload: 3..3 + len, next: Header::Mtp3.into() }),
    }
}

pub fn mtp3(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let (service, label) = (bytes.u8_at(0)?, bytes.u32_at(1)?.swap_bytes());
    let (dst, src) = (label & 0x3fff, label >> 14 & 0x3fff);
    context.transport = Transport::Mtp3;
    tree.layer("mtp3", 5, |layer| {
        layer.title = format!("MTP3, {src} → {dst} (ITU point codes assumed)");
        layer.add("Network indicator", service >> 6, 0..1);
        layer.add("Service indicator", service & 0x0f, 0..1);
        layer.add("Destination point code", dst, 1..3);
        layer.add("Originating point code", src, 2..5);
        layer.add("Link selector", label >> 28, 4..5);
    });
    Step::end(End::Skip(Skip::OtherSs7), 5)
}
