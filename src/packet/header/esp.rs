//! IPsec ESP. Nothing in a packet names its cipher, so the null cipher is found by trying it.

use super::{after_ip_protocol, ip, ip_protocol_name};
use crate::base::bytes::Bytes;
use crate::packet::Skip;
use crate::packet::walk::{Context, End, Step, Tree};

/// The lengths of integrity check values in use, the commonest first.
const CHECK_LENGTHS: [usize; 5] = [12, 16, 24, 32, 0];
/// GMAC puts an initialisation vector before data that it does not encrypt.
const PAYLOAD_STARTS: [usize; 2] = [8, 16];
const TCP: u8 = 6;
const UDP: u8 = 17;

struct Clear {
    payload: std::ops::Range<usize>,
    protocol: u8,
}

pub fn esp(bytes: &[u8], context: &mut Context, tree: &mut Tree) -> Option<Step> {
    let (spi, sequence) = (bytes.u32_at(0)?, bytes.u32_at(4)?);
    let clear = if context.cut { clear_by_content(bytes) } else { clear_by_trailer(bytes) };
    context.pass(spi.into());
    tree.layer("esp", clear.as_ref().map_or(bytes.len(), |clear| clear.payload.start), |layer| {
        let cipher = if clear.is_some() { "null cipher (inferred)" } else { "encrypted" };
        layer.title = format!("IPsec ESP, SPI {spi:#010x}, {cipher}");
        layer.add("Security parameter index", format_args!("{spi:#010x}"), 0..4).field("esp.spi");
        layer.add("Sequence number", sequence, 4..8);
        if let Some(clear) = clear.as_ref().filter(|_| !context.cut) {
            let trailer = clear.payload.end..bytes.len();
            layer.add("Trailer", format_args!("next header {}", ip_protocol_name(clear.protocol)), trailer);
        }
    });
    let Some(clear) = clear else { return Step::end(End::Skip(Skip::Esp), bytes.len()) };
    // The trailer is among the missing bytes, and its length is unknown.
    context.missing = 0;
    Some(Step { payload: clear.payload, next: after_ip_protocol(clear.protocol) })
}

/// On the port of NAT traversal, everything is ESP but key exchange and the SIP of a phone that happens to use it.
pub fn is_in_udp(payload: &[u8]) -> bool {
    let small_sequence_number = payload.u8_at(4).is_some_and(|high| high < 0x10);
    let looks_like_rtp = payload[0] >> 6 == 2 && !(small_sequence_number && payload.len().is_multiple_of(4));
    payload.len() >= 16 && payload.u32_at(0) != Some(0) && !is_text(payload) && !looks_like_rtp
}

/// On any other port only a packet that proves itself counts.
pub fn is_clear_in_udp(payload: &[u8]) -> bool {
    !is_text(payload)
        && payload.u8_at(4) == Some(0)
        && clear_by_trailer(payload).is_some_and(|clear| clear.protocol != TCP)
}

fn is_text(bytes: &[u8]) -> bool {
    bytes.get(..8).is_some_and(|head| head.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()))
}

fn clear_by_trailer(bytes: &[u8]) -> Option<Clear> {
    CHECK_LENGTHS.iter().find_map(|check_len| {
        let trailer = bytes.len().checked_sub(check_len + 2)?;
        let (end, protocol) = (trailer.checked_sub(bytes[trailer].into())?, bytes[trailer + 1]);
        let padding = &bytes[end..trailer];
        if !(padding.iter().zip(1..=255).all(|(&byte, count)| byte == count) || padding.iter().all(|&byte| byte == 0)) {
            return None;
        }
        let start = PAYLOAD_STARTS
            .into_iter()
            .find(|&start| bytes.get(start..end).is_some_and(|inner| holds(protocol, inner)))?;
        Some(Clear { payload: start..end, protocol })
    })
}

fn holds(protocol: u8, inner: &[u8]) -> bool {
    match protocol {
        4 | 41 => ip::is_exactly_ip(inner),
        TCP => tcp_header_len(inner).is_some(),
        UDP => inner.u16_at(4).is_some_and(|len| usize::from(len) == inner.len()),
        132 => {
            inner.u8_at(12).is_some_and(|kind| kind < 15)
                && inner.u16_at(14).is_some_and(|len| usize::from(len) + 12 <= inner.len())
        }
        _ => false,
    }
}

fn tcp_header_len(inner: &[u8]) -> Option<usize> {
    let (offset, flags, urgent) = (inner.u8_at(12)?, inner.u8_at(13)?, inner.u16_at(18)?);
    let len = usize::from(offset >> 4) * 4;
    (offset & 0x0e == 0 && (20..=inner.len()).contains(&len) && flags & 0x16 != 0 && urgent == 0).then_some(len)
}

/// A cut packet has lost its trailer, so only readable content can show that it is clear.
fn clear_by_content(bytes: &[u8]) -> Option<Clear> {
    let inner = bytes.get(8..)?;
    let transport = |at: usize| {
        let rest = inner.get(at..)?;
        let text_after = |len: usize| rest.get(len..).is_some_and(is_text);
        if text_after(8) { Some(UDP) } else { tcp_header_len(rest).filter(|&len| text_after(len)).map(|_| TCP) }
    };
    let protocol = match inner.first()? {
        0x45 if transport(20).is_some() => 4,
        0x60..=0x6f if transport(40).is_some() => 41,
        _ => transport(0)?,
    };
    Some(Clear { payload: 8..bytes.len(), protocol })
}

/// How much of what follows the payload is padding, its length and the next header. The rest is the check value.
pub fn padding_len(trailer: &[u8]) -> usize {
    let lengths = CHECK_LENGTHS.iter().filter_map(|check_len| trailer.len().checked_sub(check_len + 2));
    lengths.filter(|&len| usize::from(trailer[len]) == len).min().map_or(0, |len| len + 2)
}
