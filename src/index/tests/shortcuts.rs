//! What is prepared ahead of the decoder must be what the decoder would have found.

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::capture::{Feed, Input};
use crate::index::Index;
use crate::index::indexer::Indexer;
use crate::index::prepared::{FrameKind, Prepared};
use crate::testing::wrapping::{Link, Tagging};
use crate::testing::{input, seeded, socket, wire};

fn rows(file: &Input, takes_shortcuts: bool) -> Vec<String> {
    let mut feed = Feed::open(std::slice::from_ref(file), Prepared::of).unwrap();
    let mut indexer = Indexer::new(feed.stores.clone());
    let unprepared = |frames| Prepared { kinds: vec![FrameKind::Other; frames], ..Prepared::default() };
    while feed.with_next(|batch, it| indexer.add(batch, if takes_shortcuts { it } else { unprepared(batch.len()) })) {}
    let index: Index = indexer.finish();
    let packets = index.media.sources.iter().flat_map(|(source, rows)| rows.iter().map(move |row| (source, row)));
    let packets = packets.map(|(source, it)| {
        let header = (it.sequence, it.timestamp, it.marker(), it.payload_type(), it.head, it.has_head, it.size);
        format!("{:?}", (source.flow, source.ssrc, it.frame, it.time, it.route, header, index.payload_of(it)))
    });
    let messages = index.messages.iter().map(|it| {
        format!("{:?}", (it.frame, it.location, index.flow_of(it), it.cut, it.content, it.route, index.label_of(it)))
    });
    packets.chain(messages).chain([format!("{:?}", index.fates)]).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn with_and_without_them_the_rows_are_the_same(
        link in 0..8_usize,
        has_tag: bool,
        in_ipv6: bool,
        damage in vec((0..40_usize, 0..90_usize, any::<u8>()), 0..60),
    ) {
        let (src, dst) = if in_ipv6 { ("[2001:db8::1]:1", "[2001:db8::2]:1") } else { ("192.0.2.1:1", "192.0.2.2:1") };
        let link = Link::all(if has_tag { Tagging::Vlan } else { Tagging::None })[link];
        let frame = |number: u8| {
            let rtp = [0x80, 8, 0, number, 0, 0, number, 0, 0, 0, 0, number % 2, 1, 2, 3, 4, 5];
            let payload = if number % 5 == 4 { message("a>b OPTIONS 1", "").into_bytes() } else { rtp.to_vec() };
            link.frame(&wire::ip(socket(src).ip(), socket(dst).ip(), wire::UDP, &wire::udp(4000, 4002, &payload)))
        };
        let mut frames: Vec<_> = (0..40).map(|number| (u64::from(number), frame(number).1)).collect();
        for (frame, at, byte) in damage {
            frames[frame].1.get_mut(at).into_iter().for_each(|old| *old = byte);
        }
        let file = input(wire::pcap(frame(0).0, &frames));
        prop_assert_eq!(rows(&file, true), rows(&file, false));
    }
}
