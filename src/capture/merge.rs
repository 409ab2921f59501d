//! Several inputs as one sequence of frames, merged by time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::Ordering;

use super::reader::Reader;
use super::{Frame, Input, Interface, OpenError, Stores};
use crate::base::time::Timestamp;

/// Frames of one file keep their order, so that their numbers agree with other tools.
pub struct Frames {
    readers: Vec<Reader>,
    /// Each waiting reader by the time of its next frame. Ties go to the file named first.
    waiting: BinaryHeap<Reverse<(Timestamp, usize)>>,
    /// The reader whose frame was handed out last.
    current: Option<usize>,
    pub stores: Stores,
    pub interfaces: Vec<Interface>,
    pub warnings: Vec<String>,
}

impl Frames {
    pub fn open(inputs: &[Input]) -> Result<Frames, OpenError> {
        let (mut stores, mut interfaces) = (Stores::default(), Vec::new());
        let readers =
            inputs.iter().map(|input| Reader::open(input, &mut stores, &mut interfaces)).collect::<Result<_, _>>()?;
        let mut frames =
            Frames { readers, waiting: BinaryHeap::new(), current: None, stores, interfaces, warnings: Vec::new() };
        for reader in 0..frames.readers.len() {
            frames.advance(reader);
        }
        Ok(frames)
    }

    #[inline(always)]
    fn advance(&mut self, index: usize) {
        let reader = &mut self.readers[index];
        reader.advance(&mut self.interfaces, &mut self.warnings);
        if let Some(packet) = &reader.current {
            self.waiting.push(Reverse((packet.time, index)));
        }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<(Frame<'_>, &Interface)> {
        if let Some(reader) = self.current.take() {
            self.advance(reader);
        }
        let Reverse((_, reader)) = self.waiting.pop()?;
        self.current = Some(reader);
        let frame = self.readers[reader].frame()?;
        let interface = &self.interfaces[frame.interface.index()];
        Some((frame, interface))
    }

    /// The share of all input that has been read, unless one of them is a pipe.
    pub fn progress(&self) -> Option<f32> {
        let size: u64 = self.readers.iter().map(|reader| reader.window.size).sum::<Option<_>>()?;
        let read: u64 = self.readers.iter().map(|reader| reader.window.progress.load(Ordering::Relaxed)).sum();
        Some((read as f32 / size.max(1) as f32).min(1.0))
    }
}
