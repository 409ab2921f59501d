//! Targets for all that comes off the wire.

use std::io;
use std::sync::Arc;

use crate::analysis::flows::{Folding, Network};
use crate::analysis::procedures::Procedures;
use crate::analysis::{Cast, explain};
use crate::base::layer::Layer;
use crate::base::sense::Marks;
use crate::base::strings::Interner;
use crate::capture::{FileFormat, FrameId, Input, InterfaceId, LinkType};
use crate::correlate::{Correlator, Setup};
use crate::draw::ladder::{Colouring, Ladder};
use crate::draw::media::{Sheet, Tracks};
use crate::draw::overview::Overview;
use crate::draw::{Clock, Palette, TimeMode, graph, tree};
use crate::export::table::{self, Table, TableFormat};
use crate::export::{Document, Excerpt, LadderFormat, Side};
use crate::index::Loader;
use crate::media::{self, DEFAULT_BUFFER, Playback};
use crate::model::Model;
use crate::packet::{Context, Header, Transport, Tree, walk};
use crate::protocol::{self, ProtocolId, rtcp, rtp, sdp, udptl};
use crate::query::Columns;
use crate::record::{CallId, NodeNames, Options};

/// A file, with all that a user could then do with it.
pub fn capture(file: &[u8]) {
    let Some(unjoined) = unjoined(file) else { return };
    let model = Correlator::new(unjoined).correlate(&Setup::built_in()).expect("it is in memory").model;
    for frame in (0..model.index.frames.len()).map(FrameId::at) {
        model.describe_frame(frame);
        for buffer in model.dissect_frame(frame).expect("it is in memory").buffers {
            assert_within(&buffer.layers, &buffer.bytes);
        }
    }
    let calls: Vec<CallId> = (0..model.calls.len()).map(CallId::at).collect();
    let cast = Arc::new(Cast::new(Arc::new(Columns::new(Arc::new(model), NodeNames::default())), Default::default()));
    let streams = cast.model().media.streams.iter().map(|stream| stream.id).collect();
    let excerpt = Excerpt { streams, ..Excerpt::of(cast, Setup::built_in(), calls) };
    draw(&excerpt).expect("it is in memory");
    export(&excerpt);
}

pub fn unjoined(file: &[u8]) -> Option<Model> {
    let mut loader = Loader::open(&[Input::Bytes { name: "fuzz".to_owned(), bytes: file.to_vec().into() }]).ok()?;
    while loader.advance() {}
    Some(Model::build(loader.finish(), &Options::default()))
}

fn draw(Excerpt { cast, calls, streams, .. }: &Excerpt) -> io::Result<()> {
    let (clock, palette) = (Clock::new(TimeMode::Utc), &Palette::DARK);
    let ladder = Ladder::of(cast, calls, &Default::default())?;
    ladder.drawing(&clock, Colouring::Leg, palette);
    for format in [LadderFormat::Text, LadderFormat::Mermaid, LadderFormat::PlantUml] {
        _ = format.encode(&ladder, &clock, Colouring::Leg, palette);
    }
    graph::Figure::of(Network::of(cast, calls, Folding::Handsets).into(), graph::Size::PAGE);
    tree::outline::drawing(cast, calls, &clock, palette);
    Overview::of(cast, calls, Default::default(), &clock)?.drawing(palette);
    Procedures::of(cast);
    cast.columns.examiner.of_capture();
    if !streams.is_empty() {
        let tracks = Tracks::of(cast.columns.model.clone(), cast.names(), &[], &streams[..streams.len().min(4)]);
        Sheet::new(tracks.into(), DEFAULT_BUFFER).drawing(&clock, true, palette);
    }
    cast.model().order.iter().try_for_each(|&id| explain::explain(cast, id).map(drop))
}

/// An export may refuse.
fn export(excerpt: &Excerpt) {
    let tables = Table::ALL.map(|table| Document::Table(table::Sheet::Of(table), TableFormat::Table));
    let scenarios = [Side::Caller, Side::Callee].map(|side| Document::Scenario { leg: None, side });
    for document in tables.into_iter().chain(scenarios).chain([Document::Capture(FileFormat::Pcapng)]) {
        _ = document.write(excerpt, &[], &mut io::sink());
    }
    _ = excerpt.anonymised();
    let model = excerpt.model();
    model.media.streams.first().inspect(|stream| _ = media::record(&model.index, &[stream], Playback::AsCaptured));
}

/// A link type in two bytes, and then a frame.
pub fn frame(input: &[u8]) {
    let Some((link, bytes)) = input.split_first_chunk() else { return };
    let Some(header) = Header::of_link(LinkType(u16::from_be_bytes(*link))) else { return };
    for is_cut in [false, true] {
        let ends = [Tree::default(), Tree::recording()].map(|mut tree| {
            let (payload, _) = walk(header, bytes, 0, &mut Context::new(InterfaceId::at(0), is_cut), &mut tree);
            assert_within(&tree.take(), bytes);
            &bytes[payload]
        });
        assert_eq!(ends[0], ends[1], "looking changes the walk");
    }
}

/// The place of a protocol in one byte, and then a message.
pub fn message(input: &[u8]) {
    let Some((place, bytes)) = input.split_first() else { return };
    let Some(protocol) = ProtocolId::all().nth(usize::from(*place)) else { return };
    let mut strings = Interner::default();
    for context in contexts() {
        protocol.adopt(bytes, &context, &mut strings);
        if protocol.summarise(bytes, &context, &mut strings).is_some() {
            assert!(
                protocol.split(bytes, &context, &mut strings).iter().all(|(part, _)| bytes.get(part.clone()).is_some())
            );
        }
    }
    _ = (protocol::boundary(bytes), protocol::find_start(bytes), protocol.problems(bytes), protocol.gist(bytes));
    assert_within(&protocol.layers(bytes), bytes);
    protocol.descriptions(bytes);
    protocol.mark(bytes, &mut Marks::new(bytes));
    let fields = protocol.fields();
    protocol.read_fields(&fields.iter().map(|field| field.name).collect::<Vec<_>>(), bytes, &mut |_, _| {});
}

/// Each transport, and each user part of SS7.
fn contexts() -> impl Iterator<Item = Context> {
    let blank = Context::new(InterfaceId::at(0), false);
    let over_ip = [Transport::Udp, Transport::Tcp, Transport::Sctp].map(|transport| {
        let mut context = blank;
        context.transport = transport;
        context
    });
    over_ip.into_iter().chain([3, 5, 13, 14].map(|service| {
        let mut context = blank;
        walk(Header::Mtp3, &[service, 1, 0x80, 0, 0], 0, &mut context, &mut Tree::default());
        context
    }))
}

/// A datagram of RTP, RTCP or UDPTL, or a session description.
pub fn media(bytes: &[u8]) {
    let of_rtp =
        [false, true].into_iter().filter_map(|is_cut| rtp::layer(bytes, is_cut, Some("telephone-event"), false));
    let layers: Vec<Layer> =
        of_rtp.chain(rtcp::layers(bytes)).chain(udptl::layer(bytes)).chain([sdp::layer(bytes)]).collect();
    assert_within(&layers, bytes);
    _ = (rtcp::Compound::parse(bytes), udptl::Packet::parse(bytes), sdp::gist(bytes));
    rtcp::mark(bytes, &mut Marks::new(bytes));
    udptl::mark(bytes, &mut Marks::new(bytes));
    sdp::mark(bytes, &mut Marks::new(bytes));
}

fn assert_within(layers: &[Layer], bytes: &[u8]) {
    layers.iter().for_each(|layer| assert!(bytes.get(layer.range.clone()).is_some(), "{} lies outside", layer.title));
}
