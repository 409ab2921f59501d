//! Compressed inputs, known by their first bytes.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::input::Stream;

/// Captures pack to a fiftieth at best, since every frame has its own time and checksums.
const MAX_RATIO: u64 = 300;
const ALWAYS_UNPACKED: u64 = 32 << 20;

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Zstd,
}

impl Compression {
    pub fn of(magic: &[u8]) -> Option<Compression> {
        match magic {
            [0x1f, 0x8b, ..] => Some(Compression::Gzip),
            // The second form is a skippable frame, which parallel compressors put first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Compression::Zstd),
            _ => None,
        }
    }

    /// `packed` counts the bytes that have been taken from `stream`.
    pub fn decode(self, stream: Stream, packed: Arc<AtomicU64>) -> Stream {
        let stream: Stream = match self {
            Compression::Gzip => Box::new(flate2::read::MultiGzDecoder::new(stream)),
            Compression::Zstd => Box::new(Zstd { source: BufReader::new(stream), frame: None, failure: None }),
        };
        Box::new(Bounded { stream, packed, unpacked: 0 })
    }
}

/// Keeps a small file from filling the disk.
struct Bounded {
    stream: Stream,
    packed: Arc<AtomicU64>,
    unpacked: u64,
}

impl Read for Bounded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unpacked > ALWAYS_UNPACKED.max(MAX_RATIO * self.packed.load(Ordering::Relaxed)) {
            return Err(io::Error::other(format!(
                "it unpacks to over {MAX_RATIO} times its size, which is the limit; if that is right, unpack it first"
            )));
        }
        self.stream.read(buffer).inspect(|&read| self.unpacked += read as u64)
    }
}

/// Reads frame after frame, and hands out what it had decoded before it reports a failure.
struct Zstd {
    source: BufReader<Stream>,
    frame: Option<FrameDecoder>,
    failure: Option<FrameDecoderError>,
}

impl Zstd {
    /// Returns false at the end of the input.
    fn start_frame(&mut self) -> io::Result<bool> {
        while !self.source.fill_buf()?.is_empty() {
            let mut frame = FrameDecoder::new();
            match frame.init(&mut self.source) {
                Ok(()) => {
                    self.frame = Some(frame);
                    return Ok(true);
                }
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                    io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())?;
                }
                Err(error) => return Err(io::Error::other(error)),
            }
        }
        Ok(false)
    }
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(frame) = &mut self.frame else {
                if let Some(failure) = self.failure.take() {
                    return Err(io::Error::other(failure));
                }
                if self.start_frame()? {
                    continue;
                }
                return Ok(0);
            };
            if frame.can_collect() > 0 {
                return frame.read(buffer);
            }
            if frame.is_finished() || self.failure.is_some() {
                self.frame = None;
            } else if let Err(failure) = frame.decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1)) {
                // The decoder holds back a window's worth of output until its frame ends.
                // An empty last block, with room for a checksum, ends it.
                let _ = frame.decode_blocks(&[1, 0, 0, 0, 0, 0, 0][..], BlockDecodingStrategy::All);
                self.failure = Some(failure);
            }
        }
    }
}
