//! WebSocket frames to messages: unmasked, joined and inflated.

use flate2::{Decompress, FlushDecompress};
use memchr::memmem;

use super::decoder::MAX_INFLATION;
use super::{Boundary, Held, MAX_MESSAGE, Payload, Sink, Skip, Transport};
use crate::base::bytes::Bytes;
use crate::base::layer::Layer;

const CONTINUATION: u8 = 0;
const MAX_HANDSHAKE: usize = 16 << 10;

#[derive(Default)]
pub struct WebSocket {
    /// The frames of a message so far, and whether it is compressed.
    unfinished: Option<(Held, bool)>,
    /// Kept between messages, since a message may refer back to earlier ones.
    inflater: Option<Decompress>,
}

pub struct FrameHeader {
    pub last: bool,
    pub compressed: bool,
    pub opcode: u8,
    pub mask: Option<[u8; 4]>,
    pub len: usize,
    pub payload_len: usize,
}

impl WebSocket {
    pub fn add(&mut self, frame: Payload<'_>, sink: &mut impl Sink) {
        let flow = frame.context.flow;
        let Some(header) = FrameHeader::parse(frame.bytes) else { return sink.skip(frame.frames, Skip::Cut, flow) };
        if header.opcode >= 8 {
            return sink.skip(frame.frames, Skip::KeepAlive, flow);
        }
        let mut piece = Held::new(frame.part(header.len..frame.bytes.len()));
        piece.context.transport = Transport::WebSocket;
        if let Some(mask) = header.mask {
            piece.bytes.iter_mut().zip(mask.iter().cycle()).for_each(|(byte, mask)| *byte ^= mask);
            piece.location = None;
        }
        let (mut message, compressed) = match self.unfinished.take() {
            Some((mut message, compressed)) if header.opcode == CONTINUATION => {
                message.append(&piece, 0);
                (message, compressed)
            }
            _ => (piece, header.compressed),
        };
        if message.bytes.len() > MAX_MESSAGE {
            sink.skip(&message.frames, Skip::OverLimit, flow);
        } else if !header.last && !frame.context.cut {
            self.unfinished = Some((message, compressed));
        } else if compressed && self.inflate(&mut message).is_none() {
            sink.skip(&message.frames, Skip::Malformed, flow);
        } else {
            sink.payload(message.payload());
        }
    }

    pub fn held_bytes(&self) -> usize {
        /// The window and the tables.
        const INFLATER: usize = 48 << 10;
        self.unfinished.as_ref().map_or(0, |(held, _)| held.size()) + self.inflater.as_ref().map_or(0, |_| INFLATER)
    }

    fn inflate(&mut self, message: &mut Held) -> Option<()> {
        let inflater = self.inflater.get_or_insert_with(|| Decompress::new(false));
        // Senders strip the empty block that ends each message.
        message.bytes.extend([0, 0, 0xff, 0xff]);
        let (start, mut plain) = (inflater.total_in(), Vec::new());
        // A message can refer to the window of those before it, and so be very short.
        let most = MAX_MESSAGE.min(message.bytes.len() * MAX_INFLATION + (32 << 10));
        while plain.len() == plain.capacity() {
            (plain.len() <= most).then_some(())?;
            plain.reserve(plain.len().max(4096));
            let unread = message.bytes.get((inflater.total_in() - start) as usize..)?;
            inflater.decompress_vec(unread, &mut plain, FlushDecompress::Sync).ok()?;
        }
        (message.bytes, message.location) = (plain, None);
        Some(())
    }
}

impl FrameHeader {
    pub fn parse(bytes: &[u8]) -> Option<FrameHeader> {
        let [first, second] = bytes.array_at(0)?;
        let (payload_len, mask_at) = match second & 0x7f {
            126 => (bytes.u16_at(2)?.into(), 4),
            127 => (u64::from_be_bytes(bytes.array_at(2)?).min(1 << 30) as usize, 10),
            short => (short.into(), 2),
        };
        let mask = if second & 0x80 != 0 { Some(bytes.array_at(mask_at)?) } else { None };
        let len = mask_at + mask.map_or(0, |mask| mask.len());
        Some(FrameHeader {
            last: first & 0x80 != 0,
            compressed: first & 0x40 != 0,
            opcode: first & 0x0f,
            mask,
            len,
            payload_len,
        })
    }
}

pub fn boundary(bytes: &[u8]) -> Boundary {
    match FrameHeader::parse(bytes) {
        _ if !matches!(bytes[0] & 0x3f, 0..=2 | 8..=10) => Boundary::Foreign,
        Some(header) => Boundary::Message(header.len + header.payload_len),
        None => Boundary::Undecided,
    }
}

/// The HTTP request or response that turns a connection into a WebSocket.
pub fn handshake(bytes: &[u8]) -> Boundary {
    if !bytes.starts_with(b"GET ") && !bytes.starts_with(b"HTTP/1.1 101") {
        return Boundary::Foreign;
    }
    match memmem::find(bytes, b"\r\n\r\n") {
        Some(end) if memmem::find(&bytes[..end].to_ascii_lowercase(), b"websocket").is_some() => {
            Boundary::Message(end + 4)
        }
        None if bytes.len() < MAX_HANDSHAKE => Boundary::Undecided,
        _ => Boundary::Foreign,
    }
}

/// Whether a frame of text that begins in capitals starts here, for captures that missed the handshake.
pub fn starts_text_frame(bytes: &[u8]) -> bool {
    let Some(header) =
        FrameHeader::parse(bytes).filter(|header| matches!(bytes[0] & 0x7f, 1 | 2) && header.payload_len >= 16)
    else {
        return false;
    };
    let Some(mut head) = bytes.array_at::<16>(header.len) else { return false };
    head.iter_mut().zip(header.mask.unwrap_or_default().iter().cycle()).for_each(|(byte, mask)| *byte ^= mask);
    head[..3].iter().all(u8::is_ascii_uppercase)
        && head.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
}

/// The layer of the frame header at the start of `bytes`.
pub fn describe(bytes: &[u8]) -> Option<Layer> {
    let header = FrameHeader::parse(bytes).filter(|_| boundary(bytes) != Boundary::Foreign)?;
    let title =
        format!("WebSocket, {} bytes{}", header.payload_len, if header.mask.is_some() { ", masked" } else { "" });
    let mut layer = Layer::new("websocket", title, 0..header.len);
    layer.add("Final frame", header.last, 0..1);
    layer.add("Compressed", header.compressed, 0..1);
    layer.add("Opcode", header.opcode, 0..1);
    layer.add("Payload length", header.payload_len, 1..header.len - header.mask.map_or(0, |mask| mask.len()));
    if let Some(mask) = header.mask {
        layer.add("Mask", crate::base::bytes::hex_preview(&mask), header.len - 4..header.len);
    }
    Some(layer)
}
