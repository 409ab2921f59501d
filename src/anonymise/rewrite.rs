//! Turns marked bytes into clean ones.

use std::net::IpAddr;

use super::addresses::{Addresses, octets};
use super::pseudonyms::Pseudonyms;
use crate::base::sense::{Marks, Sense};

pub struct Rewriter<'a> {
    pub pseudonyms: &'a Pseudonyms,
    pub addresses: Addresses,
}

impl<'a> Rewriter<'a> {
    pub fn new(pseudonyms: &'a Pseudonyms) -> Rewriter<'a> {
        Rewriter { pseudonyms, addresses: Addresses::new(pseudonyms.key()) }
    }

    /// Writes what is marked in `original` to the same places in `clean`.
    pub fn apply(&mut self, marks: Marks<'_>, original: &[u8], clean: &mut [u8]) {
        for (range, sense) in marks.all {
            let part = &mut clean[range.clone()];
            part.copy_from_slice(&original[range]);
            self.rewrite(part, sense);
        }
    }

    fn rewrite(&mut self, bytes: &mut [u8], sense: Sense) {
        let halves = bytes.len() * 2;
        match sense {
            Sense::Plain => {}
            Sense::Instead(filling) => {
                bytes.iter_mut().zip(filling.iter().cycle()).for_each(|(byte, new)| *byte = *new)
            }
            Sense::Byte(byte) => bytes.fill(byte),
            Sense::Text(style) => self.text(bytes, style),
            Sense::Address if bytes.len() == 4 => self.address::<4>(bytes),
            Sense::Address | Sense::Prefix if bytes.len() == 16 => self.address::<16>(bytes),
            Sense::Prefix if bytes.len() < 16 => self.address::<16>(bytes),
            Sense::Address | Sense::Prefix => bytes.fill(0),
            Sense::Mac if bytes.iter().all(|&byte| byte == 0) || bytes.iter().all(|&byte| byte == 0xff) => {}
            Sense::Mac => {
                let is_group = bytes[0] & 1;
                self.pseudonyms.token(bytes);
                // Marked as locally assigned, so that it names no maker.
                bytes[0] = bytes[0] & 0xfc | 2 | is_group;
            }
            Sense::Digits(first, last) => self.digits(bytes, (first..halves.saturating_sub(last)).collect()),
            Sense::SplitImsi if bytes.len() < 7 => bytes.fill(0),
            Sense::SplitImsi => {
                let third_of_network = Some(3).filter(|_| bytes[1] >> 4 < 10);
                self.digits(bytes, [0, 1, 2, 4, 5].into_iter().chain(third_of_network).chain(14..halves).collect());
                bytes[3..7].fill(0);
            }
            Sense::Token => self.pseudonyms.token(bytes),
        }
    }

    fn address<const LEN: usize>(&mut self, bytes: &mut [u8])
    where
        IpAddr: From<[u8; LEN]>,
    {
        let mut whole = [0; LEN];
        whole[..bytes.len()].copy_from_slice(bytes);
        bytes.copy_from_slice(&octets(self.addresses.get(whole.into()))[..bytes.len()]);
    }

    /// `places` count halves of bytes, the low one first. Fillers and signals above 9 stay, and part the numbers.
    fn digits(&self, bytes: &mut [u8], places: Vec<usize>) {
        let mut values: Vec<u8> = places.iter().map(|place| bytes[place / 2] >> (place % 2 * 4) & 15).collect();
        values.split_mut(|&value| value > 9).for_each(|number| self.pseudonyms.number(number));
        for (place, value) in places.into_iter().zip(values) {
            let shift = place % 2 * 4;
            bytes[place / 2] = bytes[place / 2] & !(15 << shift) | value << shift;
        }
    }
}
