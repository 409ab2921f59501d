//! Keyed one-to-one replacements that keep the length and the form of what they replace.

use std::hash::Hasher;
use std::io;

use siphasher::sip128::{Hasher128, SipHasher13, SipHasher24};

use super::{addresses, vocabulary};
use crate::capture::ReadAhead;
use crate::model::Model;

/// So many digits at the end of a number are replaced as one, so that knowing a short number tells nothing of others.
const TAIL_DIGITS: usize = 3;
const NULL_DIGITS: usize = 16;
const KEYS_TO_TRY: u64 = 256;

pub struct Pseudonyms {
    key: Key,
    /// For numbers of one, two and three digits.
    tails: [Vec<u16>; TAIL_DIGITS],
}

#[derive(Clone, Copy)]
pub struct Key(SipHasher24);

/// Keeps the uses of one key apart.
#[derive(Clone, Copy)]
pub enum Purpose {
    Attempt,
    Tail,
    Digit,
    Word,
    Token,
    Ipv4,
    Ipv6,
}

impl Pseudonyms {
    /// The key is a digest of the whole capture, so only someone who has the original can work it out.
    pub fn of(model: &Model) -> io::Result<Pseudonyms> {
        let (mut digest, mut reader) = (SipHasher13::new(), ReadAhead::new(&model.index.stores));
        let mut in_use = addresses::InUse::of(model);
        for (frame, &fate) in model.index.frames.iter().zip(model.index.fates.iter()) {
            let bytes = reader.read(frame.location)?;
            digest.write(bytes);
            in_use.add(bytes, fate);
        }
        let first = Key(SipHasher24::new_with_key(&digest.finish128().as_bytes()));
        // Pseudonyms of the same length are few for an address such as 10.0.0.1, and none should be another node's address.
        let mut keys = (0..KEYS_TO_TRY).map(|attempt| first.derived(attempt));
        Ok(Pseudonyms::with(keys.find(|&key| !in_use.has_clash(key)).unwrap_or(first)))
    }

    pub fn with(key: Key) -> Pseudonyms {
        let tails = [10, 100, 1000].map(|count| key.cycle(Purpose::Tail, count, (0..count as u16).collect()));
        Pseudonyms { key, tails }
    }

    pub fn key(&self) -> Key {
        self.key
    }

    /// Replaces digits, given as values from 0 to 9. Numbers that agree on their last three or more digits still agree
    /// on just as many, which is how a national number is matched with its international form.
    pub fn number(&self, digits: &mut [u8]) {
        // A long row of zeros says that there is no id, and must not become one that many calls share.
        if digits.len() >= NULL_DIGITS && digits.iter().all(|&digit| digit == 0) {
            return;
        }
        let (head, tail) = digits.split_at_mut(digits.len().saturating_sub(TAIL_DIGITS));
        let Some(table) = tail.len().checked_sub(1).map(|last| &self.tails[last]) else { return };
        let value = tail.iter().fold(0, |value, &digit| value * 10 + usize::from(digit));
        let mut rest = table[value];
        for digit in tail.iter_mut().rev() {
            (*digit, rest) = ((rest % 10) as u8, rest / 10);
        }
        let mut seen = value as u64;
        for digit in head.iter_mut().rev() {
            let original = *digit;
            *digit = self.key.shuffled(Purpose::Digit, seen, 10, original);
            seen = self.key.hash(Purpose::Digit, seen, &[original]);
        }
    }

    /// Replaces ASCII letters and digits with others of their kind and case. Hexadecimal stays hexadecimal.
    pub fn word(&self, word: &mut [u8]) {
        let is_hex = |word: &[u8]| word.iter().all(u8::is_ascii_hexdigit);
        let kind = |word: &[u8]| (is_hex(word), vocabulary::is_common(word));
        let wanted = kind(word);
        // Repeating a permutation until it lands in the wanted set is a permutation of that set.
        loop {
            // After a pass each way, every character depends on all the others.
            let letters = if wanted.0 { 6 } else { 26 };
            self.stir(word.len() as u64, letters, word.iter_mut());
            self.stir(!(word.len() as u64), letters, word.iter_mut().rev());
            if kind(word) == wanted {
                return;
            }
        }
    }

    /// Moves each character along its alphabet by an amount that depends on those before it.
    fn stir<'a>(&self, seed: u64, letters: u64, characters: impl Iterator<Item = &'a mut u8>) {
        let mut seen = self.key.hash(Purpose::Word, seed, &[]);
        for character in characters {
            let original = *character;
            let (first, count) = match original {
                b'0'..=b'9' => (b'0', 10),
                b'A'..=b'Z' => (b'A', letters),
                _ => (b'a', letters),
            };
            *character = first + ((u64::from(original - first) + seen % count) % count) as u8;
            seen = self.key.hash(Purpose::Word, seen, &[original.to_ascii_lowercase()]);
        }
    }

    /// Replaces any bytes by others that depend on all of them.
    pub fn token(&self, bytes: &mut [u8]) {
        let mut state = self.key.hash(Purpose::Token, 0, bytes);
        for byte in bytes {
            state = self.key.hash(Purpose::Token, state, &[]);
            *byte = state as u8;
        }
    }
}

impl Key {
    #[cfg(test)]
    pub fn fixed(number: u64) -> Key {
        Key(SipHasher24::new()).derived(number)
    }

    fn derived(self, attempt: u64) -> Key {
        let [low, high] = [0, 1].map(|half| self.hash(Purpose::Attempt, attempt, &[half]));
        Key(SipHasher24::new_with_keys(low, high))
    }

    pub fn hash(self, purpose: Purpose, state: u64, bytes: &[u8]) -> u64 {
        let mut hasher = self.0;
        hasher.write(&[purpose as u8]);
        hasher.write(&state.to_le_bytes());
        hasher.write(bytes);
        hasher.finish()
    }

    /// Where `value` goes in a shuffle of up to 16 values. Each `state` has its own.
    pub fn shuffled(self, purpose: Purpose, state: u64, count: u8, value: u8) -> u8 {
        let mut order: [u8; 16] = std::array::from_fn(|at| at as u8);
        let mut draws = self.hash(purpose, state, b"shuffle");
        for last in 1..u64::from(count) {
            order.swap(last as usize, (draws % (last + 1)) as usize);
            draws /= last + 1;
        }
        order[usize::from(value)]
    }

    /// A shuffle that leaves no value in its place (Sattolo's).
    pub fn cycle<T>(self, purpose: Purpose, state: u64, mut values: Vec<T>) -> Vec<T> {
        for last in (1..values.len()).rev() {
            values.swap(last, (self.hash(purpose, state, &(last as u32).to_le_bytes()) % last as u64) as usize);
        }
        values
    }
}
