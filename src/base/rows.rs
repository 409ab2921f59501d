//! A table that only grows, and is cheap to copy while it does.

use std::sync::Arc;

/// Full chunks are shared between copies, so a snapshot during loading costs next to nothing,
/// and growing never holds the table in memory twice.
#[derive(Clone, Debug)]
pub struct Rows<T, const CHUNK: usize = 4096> {
    full: Vec<Arc<Vec<T>>>,
    tail: Vec<T>,
}

impl<T, const CHUNK: usize> Default for Rows<T, CHUNK> {
    fn default() -> Self {
        Rows { full: Vec::new(), tail: Vec::new() }
    }
}

impl<T, const CHUNK: usize> Rows<T, CHUNK> {
    /// Returns the new row's index.
    #[inline(always)]
    pub fn push(&mut self, row: T) -> usize {
        self.push_mut(row);
        self.len() - 1
    }

    #[inline(always)]
    pub fn push_mut(&mut self, row: T) -> &mut T {
        if self.tail.len() == CHUNK {
            self.full.push(Arc::new(std::mem::replace(&mut self.tail, Vec::with_capacity(CHUNK))));
        }
        self.tail.push_mut(row)
    }

    pub fn len(&self) -> usize {
        self.full.len() * CHUNK + self.tail.len()
    }

    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        let mut all = Vec::with_capacity(self.len());
        self.full.iter().map(|chunk| &**chunk).chain([&self.tail]).for_each(|chunk| all.extend_from_slice(chunk));
        all
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.full.iter().flat_map(|chunk| chunk.iter()).chain(&self.tail)
    }
}

impl<T, const CHUNK: usize> std::ops::Index<usize> for Rows<T, CHUNK> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        match self.full.get(index / CHUNK) {
            Some(chunk) => &chunk[index % CHUNK],
            None => &self.tail[index - self.full.len() * CHUNK],
        }
    }
}

impl<T: Clone, const CHUNK: usize> std::ops::IndexMut<usize> for Rows<T, CHUNK> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        let in_full = self.full.len() * CHUNK;
        match self.full.get_mut(index / CHUNK) {
            Some(chunk) => &mut Arc::make_mut(chunk)[index % CHUNK],
            None => &mut self.tail[index - in_full],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_keeps_its_rows_while_the_original_changes() {
        let mut rows = Rows::<_>::default();
        (0..10_000).for_each(|row| assert_eq!(rows.push(row), row));
        let copy = rows.clone();
        rows[5] = 0;
        rows.push(1);
        assert!(copy.iter().copied().eq(0..10_000));
        assert_eq!((rows[5], rows[9_999], rows[10_000], rows.len()), (0, 9_999, 1, 10_001));
    }
}
