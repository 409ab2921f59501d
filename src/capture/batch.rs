//! Frames on their way from the thread that reads them to the one that decodes them.

use std::io;

use super::{Frame, FrameRow, Interface, LinkType, Scratch};

#[derive(Default)]
pub struct Batch {
    rows: Vec<Row>,
    pub(super) bytes: Vec<u8>,
    /// Those that no earlier batch has announced.
    pub interfaces: Vec<Interface>,
    pub warnings: Vec<String>,
}

struct Row {
    frame: FrameRow,
    link: LinkType,
    /// Within the batch's bytes.
    start: u32,
}

impl Batch {
    #[inline(always)]
    pub fn push(&mut self, frame: &Frame<'_>, link: LinkType) {
        self.push_at(self.bytes.len(), frame, link);
        self.bytes.extend_from_slice(frame.data);
    }

    /// For a frame that will be found at `start` once the batch has been given its bytes.
    #[inline(always)]
    pub(super) fn push_at(&mut self, start: usize, frame: &Frame<'_>, link: LinkType) {
        self.rows.push(Row { frame: frame.row(), link, start: start as u32 });
    }

    /// The bytes that it takes up.
    pub fn size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.rows[..])
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    pub fn frames(&self) -> impl Iterator<Item = (Frame<'_>, LinkType)> {
        self.rows.iter().map(|row| (row.frame.with_data(&self.bytes[row.range()]), row.link))
    }

    /// Copies the frames to `scratch`, where they are to be found from now on.
    pub fn keep_in(&mut self, scratch: &Scratch) -> io::Result<()> {
        let all = scratch.keep(&self.bytes)?;
        self.rows.iter_mut().for_each(|row| row.frame.location = all.part(row.range()));
        Ok(())
    }

    /// Keeps its memory, to be filled again.
    pub(super) fn without_frames(mut self) -> Batch {
        self.rows.clear();
        Batch { rows: self.rows, bytes: self.bytes, ..Batch::default() }
    }
}

impl Row {
    #[inline(always)]
    fn range(&self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.frame.location.len()
    }
}
