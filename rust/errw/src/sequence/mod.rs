//! What the statistics of a sequence need that is not columnar.
//!
//! A sequence is given as *codes*: numbers below its length, equal where the items are equal.

mod encode;
#[cfg(feature = "subsequences")]
mod recurring;
mod shuffle;
#[cfg(feature = "subsequences")]
mod subsequences;

pub use encode::encode;
pub use shuffle::{global_shuffle, local_shuffle};
#[cfg(feature = "subsequences")]
pub use subsequences::subsequence_counts;

use crate::Result;
use crate::error::{require, require_between};

/// The size of the alphabet of `codes`, if they are codes.
fn alphabet(codes: &[u32]) -> Result<usize> {
    check_length(codes.len())?;
    let size = codes.iter().copied().max().map_or(0, |code| code as usize + 1);
    require(size <= codes.len(), "codes", size.saturating_sub(1), "below the sequence's length")?;
    Ok(size)
}

fn check_length(length: usize) -> Result<()> {
    require_between("the sequence's length", length as u64, 0, 2_000_000_000)
}

/// The sum of `lengths`.
pub(crate) fn total(lengths: &[u32]) -> u64 {
    lengths.iter().map(|&length| u64::from(length)).sum()
}

/// The parts of these `lengths` that lie end to end in `items`.
pub(crate) fn parts<'a>(items: &'a [u32], lengths: &'a [u32]) -> Result<impl Iterator<Item = &'a [u32]>> {
    let sum = total(lengths);
    require(sum == items.len() as u64, "the sum of lengths", sum, items.len())?;
    Ok(cut(items, lengths))
}

/// [`parts`], where the lengths are known to add up.
pub(crate) fn cut<'a>(mut items: &'a [u32], lengths: &'a [u32]) -> impl Iterator<Item = &'a [u32]> {
    lengths.iter().map(move |&length| {
        let (part, rest) = items.split_at(length as usize);
        items = rest;
        part
    })
}
