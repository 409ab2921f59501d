//! Small captures of our own for tests.

pub mod ims;
pub mod mobile;
mod script;
pub mod ss7;
pub mod wire;
pub mod wrapping;

pub use script::{message, script};

use std::net::SocketAddr;
use std::sync::Arc;

use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use crate::analysis::Cast;
use crate::base::HashMap;
use crate::capture::{FrameId, Input};
use crate::correlate::{Correlator, Setup};
use crate::draw::ladder::{self, Ladder};
use crate::draw::{Clock, Palette, TimeMode};
use crate::export::Excerpt;
use crate::index::Loader;
use crate::model::Model;
use crate::query::Columns;
use crate::record::{CallId, NodeNames, Options};

/// 2023-11-14 22:13:20 UTC
pub const START_SECONDS: u64 = 1_700_000_000;

/// Ethernet frames, 10 ms apart unless told otherwise.
#[derive(Default)]
pub struct Capture {
    /// Microseconds since the start, and the bytes.
    pub frames: Vec<(u64, Vec<u8>)>,
    now_us: u64,
    /// The next TCP sequence number or TSN of each direction.
    counters: HashMap<(SocketAddr, SocketAddr), u32>,
}

impl Capture {
    /// Sets the time of the next frame.
    pub fn at_ms(&mut self, millis: f64) -> &mut Self {
        self.now_us = (millis * 1e3).round() as u64;
        self
    }

    pub fn wait_ms(&mut self, millis: u64) -> &mut Self {
        self.now_us += millis * 1000;
        self
    }

    pub fn frame(&mut self, bytes: Vec<u8>) -> &mut Self {
        self.frames.push((self.now_us, bytes));
        self.wait_ms(10)
    }

    pub fn udp(&mut self, src: &str, dst: &str, payload: &[u8]) -> &mut Self {
        let (src, dst) = (socket(src), socket(dst));
        self.packet(src, dst, wire::UDP, &wire::udp(src.port(), dst.port(), payload))
    }

    pub fn tcp(&mut self, src: &str, dst: &str, payload: &[u8]) -> &mut Self {
        let (src, dst) = (socket(src), socket(dst));
        let seq = self.count(src, dst, payload.len() as u32);
        self.packet(src, dst, wire::TCP, &wire::tcp(src.port(), dst.port(), seq, payload))
    }

    pub fn sctp(&mut self, src: &str, dst: &str, payload_protocol: u32, payload: &[u8]) -> &mut Self {
        let (src, dst) = (socket(src), socket(dst));
        let chunk = wire::sctp_data(self.count(src, dst, 1), wire::WHOLE_MESSAGE, payload_protocol, payload);
        self.packet(src, dst, wire::SCTP, &wire::sctp(src.port(), dst.port(), &chunk))
    }

    pub fn packet(&mut self, src: SocketAddr, dst: SocketAddr, protocol: u8, payload: &[u8]) -> &mut Self {
        self.frame(wire::ethernet(&wire::ip(src.ip(), dst.ip(), protocol, payload)))
    }

    fn count(&mut self, src: SocketAddr, dst: SocketAddr, step: u32) -> u32 {
        let counter = self.counters.entry((src, dst)).or_insert(1);
        std::mem::replace(counter, *counter + step)
    }

    pub fn pcap(&self) -> Vec<u8> {
        wire::pcap(1, &self.frames)
    }

    pub fn model(&self) -> Model {
        model_of(self.pcap())
    }

    pub fn cast(&self) -> Cast {
        cast_of(self.model())
    }

    pub fn columns(&self) -> Columns {
        Columns::new(Arc::new(self.model()), NodeNames::default())
    }
}

pub fn cast_of(model: Model) -> Cast {
    Cast::new(Arc::new(Columns::new(Arc::new(model), NodeNames::default())), Default::default())
}

/// The calls with these numbers.
pub fn excerpt_of(model: Model, numbers: &[usize]) -> Excerpt {
    Excerpt::of(
        Arc::new(cast_of(model)),
        Setup::built_in(),
        numbers.iter().map(|number| CallId::at(number - 1)).collect(),
    )
}

pub fn socket(text: &str) -> SocketAddr {
    text.parse().unwrap()
}

pub fn input(file: Vec<u8>) -> Input {
    Input::Bytes { name: "test.pcap".to_owned(), bytes: file.into() }
}

pub fn model_of(file: Vec<u8>) -> Model {
    load(&[input(file)], &Options::default())
}

/// One call of a built-in scenario.
pub fn scenario_model(name: &str) -> Model {
    let scenario = crate::scenario::built_in().iter().find(|scenario| scenario.name == name).unwrap();
    model_of(scenario.capture().unwrap().0)
}

pub fn load(inputs: &[Input], options: &Options) -> Model {
    let mut loader = Loader::open(inputs).unwrap();
    while loader.advance() {}
    let correlator = Correlator::new(Model::build(loader.finish(), options));
    correlator.correlate(&Setup::built_in()).unwrap().model
}

pub fn labels(model: &Model) -> Vec<&str> {
    model.order.iter().map(|&id| model.label(id)).collect()
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        max_shrink_iters: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Does with a model all that a user could, and checks that every layer lies within its bytes.
pub fn inspect_everything(model: Model) {
    for frame in (0..model.index.frames.len()).map(FrameId::at) {
        model.describe_frame(frame);
        for buffer in model.dissect_frame(frame).unwrap().buffers {
            assert!(
                buffer
                    .layers
                    .iter()
                    .all(|layer| layer.range.start <= layer.range.end && layer.range.end <= buffer.bytes.len())
            );
        }
    }
    let calls: Vec<CallId> = (0..model.calls.len()).map(CallId::at).collect();
    let cast = cast_of(model);
    sum_up(&cast, &calls);
    let ladder = Ladder::of(&cast, &calls, &ladder::Options::default()).unwrap();
    ladder.drawing(&Clock::new(TimeMode::Utc), ladder::Colouring::Leg, &Palette::DARK).assert_legible();
}

fn sum_up(cast: &Cast, calls: &[CallId]) {
    use crate::analysis::tree::{By, Recipe, Sequences, Tree};
    use crate::draw::{overview::Overview, tree};

    let (recipe, clock) = (Recipe { by: By::Call, ..Recipe::default() }, Clock::new(TimeMode::Utc));
    let sequences = Sequences::of(&cast.columns, calls, &recipe.sampling()).unwrap();
    tree::drawing(&Tree::grow(sequences.into(), &recipe), &recipe, calls, &Palette::DARK).assert_legible();
    tree::outline::drawing(cast, calls, &clock, &Palette::DARK).assert_legible();
    Overview::of(cast, calls, Default::default(), &clock).unwrap().drawing(&Palette::DARK).assert_legible();
}
