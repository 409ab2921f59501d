//! Writes Ethernet frames as pcap or pcapng, one after another, with times in microseconds.

use std::io::{self, Write};
use std::path::Path;

use crate::base::time::Timestamp;

const ETHERNET: u32 = 1;
const SNAP_LEN: u32 = 262_144;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileFormat {
    Pcap,
    Pcapng,
}

impl FileFormat {
    pub fn of(path: &Path) -> Option<FileFormat> {
        match path.extension()?.to_str()?.to_lowercase().as_str() {
            "pcap" => Some(FileFormat::Pcap),
            "pcapng" => Some(FileFormat::Pcapng),
            _ => None,
        }
    }
}

pub struct Writer<W> {
    sink: W,
    format: FileFormat,
}

impl<W: Write> Writer<W> {
    pub fn new(sink: W, format: FileFormat) -> io::Result<Writer<W>> {
        let mut writer = Writer { sink, format };
        match format {
            FileFormat::Pcap => writer.words(&[0xa1b2_c3d4, 0x0004_0002, 0, 0, SNAP_LEN, ETHERNET])?,
            FileFormat::Pcapng => {
                // A section of version 1.0 and unknown length, and its one interface.
                writer.words(&[0x0a0d_0d0a, 28, 0x1a2b_3c4d, 1, u32::MAX, u32::MAX, 28])?;
                writer.words(&[1, 20, ETHERNET, SNAP_LEN, 20])?;
            }
        }
        Ok(writer)
    }

    pub fn frame(&mut self, time: Timestamp, data: &[u8]) -> io::Result<()> {
        let (micros, len) = (time.nanos().max(0) as u64 / 1000, data.len() as u32);
        match self.format {
            FileFormat::Pcap => {
                let seconds = u32::try_from(micros / 1_000_000).map_err(|_| io::ErrorKind::InvalidData)?;
                self.words(&[seconds, (micros % 1_000_000) as u32, len, len])?;
                self.sink.write_all(data)
            }
            FileFormat::Pcapng => {
                let padded = len.next_multiple_of(4);
                self.words(&[6, 32 + padded, 0, (micros >> 32) as u32, micros as u32, len, len])?;
                self.sink.write_all(data)?;
                self.sink.write_all(&[0; 3][..(padded - len) as usize])?;
                self.words(&[32 + padded])
            }
        }
    }

    fn words(&mut self, words: &[u32]) -> io::Result<()> {
        words.iter().try_for_each(|word| self.sink.write_all(&word.to_le_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::capture::Frames;
    use crate::testing::input;

    #[test]
    fn what_is_written_is_what_is_read() {
        let frames = [(1_700_000_000_000_001_000, &b"odd"[..]), (1_700_000_001_999_999_000, b"even")];
        for format in [FileFormat::Pcap, FileFormat::Pcapng] {
            let mut file = Vec::new();
            let mut writer = Writer::new(&mut file, format).unwrap();
            frames.iter().for_each(|&(nanos, data)| writer.frame(Timestamp::from_nanos(nanos), data).unwrap());
            let mut read = Frames::open(&[input(file)]).unwrap();
            for (nanos, data) in frames {
                let (frame, _) = read.next().unwrap();
                assert_eq!((frame.time.nanos(), frame.data), (nanos, data));
            }
            assert!(read.next().is_none() && read.warnings.is_empty());
        }
    }
}
