//! Writes frames as pcap or pcapng, one after another.

use std::io::{self, Write};
use std::path::Path;

use super::LinkType;
use crate::base::time::Timestamp;

const ETHERNET: LinkType = LinkType(1);
const NAME_OPTION: u16 = 2;
const RESOLUTION_OPTION: u16 = 9;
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precision {
    Microseconds,
    Nanoseconds,
}

pub struct Writer<W> {
    sink: W,
    format: FileFormat,
    precision: Precision,
}

impl<W: Write> Writer<W> {
    /// For one Ethernet interface, with times in microseconds.
    pub fn new(sink: W, format: FileFormat) -> io::Result<Writer<W>> {
        Writer::with_interfaces(sink, format, &[(ETHERNET, None)], Precision::Microseconds)
    }

    /// Each interface has its link type, and perhaps a name. A pcap holds no names, and only the first link type.
    pub fn with_interfaces(
        sink: W,
        format: FileFormat,
        interfaces: &[(LinkType, Option<&str>)],
        precision: Precision,
    ) -> io::Result<Writer<W>> {
        let mut writer = Writer { sink, format, precision };
        match format {
            FileFormat::Pcap => {
                let magic = if precision == Precision::Nanoseconds { 0xa1b2_3c4d } else { 0xa1b2_c3d4 };
                let LinkType(link) = interfaces.first().map_or(ETHERNET, |first| first.0);
                writer.words(&[magic, 0x0004_0002, 0, 0, SNAP_LEN, link.into()])?
            }
            FileFormat::Pcapng => {
                // A section of version 1.0 and unknown length.
                writer.words(&[0x0a0d_0d0a, 28, 0x1a2b_3c4d, 1, u32::MAX, u32::MAX, 28])?;
                interfaces.iter().try_for_each(|&(link, name)| writer.interface(link, name))?;
            }
        }
        Ok(writer)
    }

    /// A whole frame on the first interface.
    pub fn frame(&mut self, time: Timestamp, data: &[u8]) -> io::Result<()> {
        self.frame_on(0, time, data, data.len() as u32)
    }

    /// `interface` is a place among those that the file was begun with.
    pub fn frame_on(&mut self, interface: u32, time: Timestamp, data: &[u8], wire_len: u32) -> io::Result<()> {
        let (tick, per_second) =
            if self.precision == Precision::Nanoseconds { (1, 1_000_000_000) } else { (1000, 1_000_000) };
        let (ticks, len) = (time.nanos().max(0) as u64 / tick, data.len() as u32);
        match self.format {
            FileFormat::Pcap => {
                let seconds = u32::try_from(ticks / per_second).map_err(|_| io::ErrorKind::InvalidData)?;
                self.words(&[seconds, (ticks % per_second) as u32, len, wire_len])?;
                self.sink.write_all(data)
            }
            FileFormat::Pcapng => {
                let padded = len.next_multiple_of(4);
                self.words(&[6, 32 + padded, interface, (ticks >> 32) as u32, ticks as u32, len, wire_len])?;
                self.sink.write_all(data)?;
                self.sink.write_all(&[0; 3][..(padded - len) as usize])?;
                self.words(&[32 + padded])
            }
        }
    }

    fn interface(&mut self, LinkType(link): LinkType, name: Option<&str>) -> io::Result<()> {
        let name = name.and_then(|name| Some((NAME_OPTION, u16::try_from(name.len()).ok()?, name.as_bytes())));
        let resolution = (self.precision == Precision::Nanoseconds).then_some((RESOLUTION_OPTION, 1, &[9][..]));
        let mut options = Vec::new();
        for (code, len, value) in name.into_iter().chain(resolution) {
            options.extend([&code.to_le_bytes(), &len.to_le_bytes(), value].concat());
            options.resize(options.len().next_multiple_of(4), 0);
        }
        if !options.is_empty() {
            options.extend([0; 4]);
        }
        let len = 20 + options.len() as u32;
        self.words(&[1, len, link.into(), SNAP_LEN])?;
        self.sink.write_all(&options)?;
        self.words(&[len])
    }

    fn words(&mut self, words: &[u32]) -> io::Result<()> {
        words.iter().try_for_each(|word| self.sink.write_all(&word.to_le_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::model_of;

    #[test]
    fn what_is_written_is_what_is_read() {
        let frames = [(1_700_000_000_000_001_000, &b"odd"[..]), (1_700_000_001_999_999_000, b"even")];
        for format in [FileFormat::Pcap, FileFormat::Pcapng] {
            let mut file = Vec::new();
            let mut writer = Writer::new(&mut file, format).unwrap();
            frames.iter().for_each(|&(nanos, data)| writer.frame(Timestamp::from_nanos(nanos), data).unwrap());
            let model = model_of(file);
            let read =
                model.index.frames.iter().map(|row| (row.time.nanos(), model.index.stores.read(row.location).unwrap()));
            assert!(read.eq(frames.map(|(nanos, data)| (nanos, data.to_vec()))) && model.index.warnings.is_empty());
        }
    }
}
