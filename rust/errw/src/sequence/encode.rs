//! Numbering the items of a sequence.

use std::hash::{BuildHasher, Hash};
use std::num::NonZeroU32;

use rustc_hash::FxBuildHasher;

use crate::memory::{prefetch, reserved_huge};
use crate::random::split_mix;
use crate::{Monitor, Result};

/// So many items are hashed, and their slots prefetched, before the first of them is looked up.
const BATCH: usize = 64;

/// The codes of `items`: each item is numbered in the order of its first appearance.
///
/// ```
/// assert_eq!(errw::sequence::encode(&["b", "a", "b"])?, [0, 1, 0]);
/// # Ok::<(), errw::Error>(())
/// ```
pub fn encode<T: Copy + Eq + Hash>(items: &[T]) -> Result<Vec<u32>> {
    super::check_length(items.len())?;
    let monitor = Monitor::begin(items.len().div_ceil(BATCH) as u64);
    let (mut table, mut codes) = (Table::with_slots(4 * BATCH)?, reserved_huge(items.len())?);
    let mut homes = [0; BATCH];
    for (turn, batch) in items.chunks(BATCH).enumerate() {
        monitor.turn(turn)?;
        if 3 * (table.len as usize + BATCH) > 2 * table.slots.len() {
            table = table.doubled()?;
        }
        for (home, &item) in homes.iter_mut().zip(batch) {
            *home = table.home(item);
            prefetch(&table.slots, *home);
        }
        codes.extend(batch.iter().zip(&homes).map(|(&item, &home)| table.code(item, home)));
    }
    Ok(codes)
}

/// A hash table with linear probing. The standard one cannot prefetch, and so takes several times as long.
struct Table<T> {
    /// Each item with its code plus one. Their number is a power of two.
    slots: Vec<Option<(T, NonZeroU32)>>,
    len: u32,
}

impl<T: Copy + Eq + Hash> Table<T> {
    fn with_slots(count: usize) -> Result<Self> {
        let mut slots = reserved_huge(count)?;
        slots.resize(count, None);
        Ok(Self { slots, len: 0 })
    }

    /// The first slot to try. It is the top of the hash, so that doubling keeps the items nearly in order.
    #[inline(always)]
    fn home(&self, item: T) -> usize {
        (split_mix(FxBuildHasher.hash_one(item)) >> (u64::BITS - self.slots.len().ilog2())) as usize
    }

    /// The slot that holds `item`, or else the free one where it belongs.
    #[inline(always)]
    fn find(&self, item: T, mut slot: usize) -> usize {
        while self.slots[slot].is_some_and(|(other, _)| other != item) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[inline(always)]
    fn code(&mut self, item: T, home: usize) -> u32 {
        let slot = self.find(item, home);
        let next = NonZeroU32::MIN.saturating_add(self.len);
        let (_, number) = *self.slots[slot].get_or_insert((item, next));
        self.len += u32::from(number == next);
        number.get() - 1
    }

    fn doubled(self) -> Result<Self> {
        let mut larger = Self { len: self.len, ..Self::with_slots(2 * self.slots.len())? };
        for (item, number) in self.slots.into_iter().flatten() {
            let slot = larger.find(item, larger.home(item));
            larger.slots[slot] = Some((item, number));
        }
        Ok(larger)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn numbers_as_a_standard_map_does() {
        let items: Vec<u64> = (0..20_001).map(|index| (split_mix(index) % (index + 1)) << 32).collect();
        let mut known = HashMap::new();
        let mut number = |item| {
            let next = known.len() as u32;
            *known.entry(item).or_insert(next)
        };
        assert_eq!(encode(&items).unwrap(), items.iter().map(|&item| number(item)).collect::<Vec<_>>());
    }
}
