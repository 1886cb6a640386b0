//! M_l, the number of distinct subsequences of each length.

use libsais::SuffixArrayConstruction;

use crate::memory::{check_memory, reserved_huge, zeroed_huge};
use crate::{Error, Result};

/// The number of distinct overlapping subsequences of each length from 1 to `max_length`, or to the length of
/// `codes` if that is less. Exact, in linear time.
///
/// ```
/// assert_eq!(errw::sequence::subsequence_counts(&[0, 1, 0, 1, 2], 9)?, [3, 3, 3, 2, 1]);
/// # Ok::<(), errw::Error>(())
/// ```
pub fn subsequence_counts(codes: &[u32], max_length: usize) -> Result<Vec<u64>> {
    super::alphabet(codes)?;
    let (n, longest) = (codes.len(), max_length.min(codes.len()));
    if n < 2 {
        return Ok(vec![1; longest]);
    }
    check_memory(format_args!("the suffix array of {n} items"), 16.0 * n as f64 + 8.0 * longest as f64)?;
    let failed = |error| Error::System(format!("cannot build the suffix array: {error:?}"));
    let mut text = reserved_huge::<i32>(n)?;
    text.extend_from_slice(bytemuck::cast_slice(codes));
    let (mut suffixes, mut shared) = (zeroed_huge::<i32>(n + 6_000)?, zeroed_huge::<i32>(n)?);
    let sorted = SuffixArrayConstruction::for_text_mut(&mut text).in_borrowed_buffer(&mut suffixes);
    let sorted = sorted.single_threaded().run().map_err(failed)?;
    sorted.plcp_construction().in_borrowed_buffer(&mut shared).single_threaded().run().map_err(failed)?;

    // A subsequence repeats an earlier one when its suffix shares that much with the suffix sorted before it.
    let mut counts = vec![0u64; longest + 1];
    shared.iter().for_each(|&length| counts[longest.min(length as usize)] += 1);
    let mut repeats = 0;
    for length in (1..=longest).rev() {
        repeats += counts[length];
        counts[length] = (n - length + 1) as u64 - repeats;
    }
    counts.remove(0);
    Ok(counts)
}
