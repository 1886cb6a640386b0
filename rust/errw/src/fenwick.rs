//! Fenwick trees of counts: add to an entry, or draw one in proportion to its count, in O(log n).

use std::hint::select_unpredictable;
use std::ops::{Add, Sub};

use bytemuck::Zeroable;

use crate::random::Stream;

/// A count of 32 or 64 bits.
pub(crate) trait Count:
    Copy + Ord + Zeroable + From<bool> + Into<u64> + Add<Output = Self> + Sub<Output = Self>
{
    /// For a `count` that is known to fit.
    fn narrowed(count: u64) -> Self;
}

impl Count for u32 {
    fn narrowed(count: u64) -> Self {
        count as u32
    }
}

impl Count for u64 {
    fn narrowed(count: u64) -> Self {
        count
    }
}

/// Adds one to entry `index`.
#[inline]
pub(crate) fn increment<N: Count>(tree: &mut [N], mut index: usize) {
    while let Some(sum) = tree.get_mut(index) {
        *sum = *sum + true.into();
        index |= index + 1;
    }
}

/// Zeroes what [`increment`] of `index` has touched.
pub(crate) fn erase<N: Count>(tree: &mut [N], mut index: usize) {
    while let Some(sum) = tree.get_mut(index) {
        *sum = N::zeroed();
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

/// [`find`] and [`increment`] in one descent: the sums that hold the entry are those that the search does not skip.
#[inline]
pub(crate) fn find_and_increment<N: Count>(tree: &mut [N], mut rank: N) -> usize {
    let mut index = 0;
    let mut stride = (tree.len() + 1).next_power_of_two() / 2;
    while stride > 0 {
        if let Some(sum) = tree.get_mut(index + stride - 1) {
            let is_skipped = *sum <= rank;
            index += select_unpredictable(is_skipped, stride, 0);
            rank = rank - select_unpredictable(is_skipped, *sum, N::zeroed());
            *sum = *sum + (!is_skipped).into();
        }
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

    /// [`Tally::draw`], and [`Tally::increment`] of what was drawn.
    #[inline]
    pub fn draw_and_increment(&mut self, stream: &mut Stream) -> usize {
        self.find_and_increment(stream.below(self.total))
    }

    #[inline]
    fn find_and_increment(&mut self, rank: u64) -> usize {
        self.total += 1;
        find_and_increment(&mut self.tree, rank)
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

/// Counts of which the first few hold most units, as under Zipf's law. It draws what a [`Tally`] would, in a time that
/// grows with the index drawn: tier k is a tally of the entries below 4^(k + 1) that no earlier tier has.
#[derive(Default)]
pub(crate) struct Tiers {
    tiers: Vec<Tally<()>>,
    len: usize,
    total: u64,
}

impl Tiers {
    /// Appends an entry with a count of zero.
    pub fn push(&mut self) {
        let tier = Self::tier_of(self.len);
        self.tiers.resize_with(tier + 1, Tally::default);
        self.tiers[tier].push(());
        self.len += 1;
    }

    #[inline]
    pub fn increment(&mut self, index: usize) {
        let tier = Self::tier_of(index);
        self.tiers[tier].increment(index - Self::start_of(tier));
        self.total += 1;
    }

    /// An index drawn in proportion to the counts, of which one must be positive. Its count is raised.
    #[inline]
    pub fn draw_and_increment(&mut self, stream: &mut Stream) -> usize {
        let (mut rank, mut tier) = (stream.below(self.total), 0);
        while rank >= self.tiers[tier].total {
            rank -= self.tiers[tier].total;
            tier += 1;
        }
        self.total += 1;
        Self::start_of(tier) + self.tiers[tier].find_and_increment(rank)
    }

    pub fn total(&self) -> u64 {
        self.total
    }

    fn tier_of(index: usize) -> usize {
        index.max(1).ilog2() as usize / 2
    }

    fn start_of(tier: usize) -> usize {
        if tier == 0 { 0 } else { 1 << (2 * tier) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Purpose;

    #[test]
    fn tiers_draw_what_a_tally_draws() {
        let [mut one, mut other] = [Stream::new(1, Purpose::Shuffle, 0); 2];
        let (mut tally, mut tiers) = (Tally::default(), Tiers::default());
        for index in 0..300 {
            tally.push(());
            tiers.push();
            tally.increment(index);
            tiers.increment(index);
            assert_eq!(tiers.draw_and_increment(&mut one), tally.draw_and_increment(&mut other));
        }
    }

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
            for (rank, &unit) in (0..).zip(&units) {
                let (mut at_once, mut in_turn) = (tally.tree.clone(), tally.tree.clone());
                increment(&mut in_turn, unit);
                assert_eq!((find_and_increment(&mut at_once, rank), at_once), (unit, in_turn));
            }
        }
    }
}
