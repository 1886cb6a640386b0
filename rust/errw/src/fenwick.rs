//! Fenwick trees of counts: add to an entry, or draw one in proportion to its count, in O(log n).

use std::hint::select_unpredictable;

use crate::random::Stream;

/// Adds one to entry `index`.
#[inline]
pub(crate) fn increment(tree: &mut [u64], mut index: usize) {
    while let Some(sum) = tree.get_mut(index) {
        *sum += 1;
        index |= index + 1;
    }
}

/// Zeroes what [`increment`] of `index` has touched.
pub(crate) fn erase(tree: &mut [u64], mut index: usize) {
    while let Some(sum) = tree.get_mut(index) {
        *sum = 0;
        index |= index + 1;
    }
}

/// The entry that holds unit number `rank`, which is below the total.
#[inline]
pub(crate) fn find(tree: &[u64], mut rank: u64) -> usize {
    let mut index = 0;
    let mut stride = tree.len().next_power_of_two() / 2;
    while stride > 0 {
        let sum = tree.get(index + stride - 1).map_or(u64::MAX, |&sum| sum);
        index += select_unpredictable(sum <= rank, stride, 0);
        rank -= select_unpredictable(sum <= rank, sum, 0);
        stride /= 2;
    }
    index
}

/// A Fenwick tree that grows, with a value for each entry.
#[derive(Clone, Default)]
pub(crate) struct Tally<T> {
    tree: Vec<u64>,
    values: Vec<T>,
    total: u64,
}

impl<T> Tally<T> {
    /// Appends an entry with a count of zero, and returns its index.
    pub fn push(&mut self, value: T) -> usize {
        let index = self.tree.len();
        let covered = (0..index.trailing_ones()).map(|level| self.tree[index - (1 << level)]).sum();
        self.tree.push(covered);
        self.values.push(value);
        index
    }

    #[inline]
    pub fn increment(&mut self, index: usize) {
        increment(&mut self.tree, index);
        self.total += 1;
    }

    /// An index drawn in proportion to the counts, of which one must be positive.
    #[inline]
    pub fn draw(&self, stream: &mut Stream) -> usize {
        find(&self.tree, stream.below(self.total))
    }

    pub fn total(&self) -> u64 {
        self.total
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    pub fn clear(&mut self) {
        self.tree.clear();
        self.values.clear();
        self.total = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Purpose;

    #[test]
    fn finds_every_unit_as_it_grows() {
        let mut stream = Stream::new(1, Purpose::Shuffle, 0);
        let (mut tally, mut units) = (Tally::default(), Vec::new());
        for len in 1..70 {
            tally.push(());
            for _ in 0..stream.below(4) {
                units.push(stream.index(len));
                tally.increment(units[units.len() - 1]);
            }
            units.sort_unstable();
            let found: Vec<_> = (0..tally.total()).map(|rank| find(&tally.tree, rank)).collect();
            assert_eq!(found, units);
        }
    }
}
