//! M_l, the number of distinct subsequences of each length.

use libsais::SuffixArrayConstruction;

use super::recurring::Recurring;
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
    let alphabet = super::alphabet(codes)?;
    let (n, longest) = (codes.len(), max_length.min(codes.len()));
    if n < 2 {
        return Ok(vec![1; longest]);
    }
    check_memory(format_args!("counting the runs of {n} items"), 20.0 * n as f64 + 8.0 * longest as f64)?;
    match by_splitting(codes, alphabet, longest)? {
        Some(counts) => Ok(counts),
        None => by_suffix_array(codes, longest),
    }
}

/// The counts, found by lengthening only the runs that still recur. `None` if those thin out too slowly.
fn by_splitting(codes: &[u32], alphabet: usize, longest: usize) -> Result<Option<Vec<u64>>> {
    /// The share that may be left after each length. That bounds the work at ten passes over the sequence.
    const THINNING: f64 = 0.9;
    /// If all the lengths that are left cannot take more passes than this, they are finished in any case.
    const FEW_PASSES: f64 = 3.0;
    let n = codes.len();
    let (mut runs, mut counts) = (Recurring::of_no_length(n, alphabet)?, Vec::with_capacity(longest));
    for length in 1..=longest {
        runs.lengthen(&codes[length - 1..])?;
        counts.push((n - length + 1 - runs.repeats()) as u64);
        let share = runs.len() as f64 / n as f64;
        if share > THINNING.powi(length as i32 - 1) && share * (longest - length) as f64 > FEW_PASSES {
            return Ok(None);
        }
    }
    Ok(Some(counts))
}

fn by_suffix_array(codes: &[u32], longest: usize) -> Result<Vec<u64>> {
    let n = codes.len();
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Purpose, Stream};

    #[test]
    fn both_methods_count_alike() {
        let (mut stream, mut compared) = (Stream::new(1, Purpose::Shuffle, 0), 0);
        for _ in 0..2_000 {
            let n = 2 + stream.index(80);
            let (alphabet, longest) = (1 + stream.index(n), 1 + stream.index(n));
            let codes: Vec<u32> = (0..n).map(|_| stream.index(alphabet) as u32).collect();
            if let Some(counts) = by_splitting(&codes, alphabet, longest).unwrap() {
                assert_eq!(counts, by_suffix_array(&codes, longest).unwrap(), "{codes:?}");
                compared += 1;
            }
        }
        assert!((1_000..2_000).contains(&compared));
    }
}
