//! Several inputs as one sequence of frames, merged by time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::Ordering;

use super::reader::Reader;
use super::{Batch, Input, Interface, OpenError, Stores};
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
            if frames.advance(reader) {
                frames.wait(reader);
            }
        }
        Ok(frames)
    }

    /// Returns whether the reader has a further frame.
    fn advance(&mut self, index: usize) -> bool {
        let reader = &mut self.readers[index];
        match reader.advance(&mut self.interfaces) {
            Ok(true) => return true,
            ending => self.warnings.extend(reader.warnings(ending.err())),
        }
        false
    }

    fn wait(&mut self, reader: usize) {
        self.waiting.push(Reverse((self.readers[reader].current.time, reader)));
    }

    /// Fills a batch that has no frames with about `size` bytes of them. Returns whether there may be more.
    pub fn fill(&mut self, batch: &mut Batch, size: usize) -> bool {
        let is_alone = self.readers.len() == 1;
        if !is_alone {
            batch.bytes.clear();
        }
        while let Some(index) = self.next_reader() {
            let reader = &mut self.readers[index];
            if is_alone {
                // The frames of a single input need not be copied: the batch takes the buffer that they lie in.
                reader.window.is_held = true;
                let mut has_frame = true;
                while has_frame {
                    let (start, frame) = (reader.window.start() + reader.current.data.start, reader.frame());
                    batch.push_at(start, &frame, self.interfaces[frame.interface.index()].link);
                    has_frame = reader.advance(&mut self.interfaces).unwrap_or(false);
                }
                reader.window.swap_buffer(&mut batch.bytes, size);
                return true;
            }
            let frame = reader.frame();
            batch.push(&frame, self.interfaces[frame.interface.index()].link);
            if batch.size() >= size {
                return true;
            }
        }
        false
    }

    /// The one that has the next frame.
    fn next_reader(&mut self) -> Option<usize> {
        self.current.filter(|&reader| self.advance(reader)).into_iter().for_each(|reader| self.wait(reader));
        self.current = self.waiting.pop().map(|Reverse((_, reader))| reader);
        self.current
    }

    /// The share of all input that has been read, unless one of them is a pipe.
    pub fn progress(&self) -> Option<f32> {
        let size: u64 = self.readers.iter().map(|reader| reader.window.size).sum::<Option<_>>()?;
        let read: u64 = self.readers.iter().map(|reader| reader.window.progress.load(Ordering::Relaxed)).sum();
        Some((read as f32 / size.max(1) as f32).min(1.0))
    }
}
