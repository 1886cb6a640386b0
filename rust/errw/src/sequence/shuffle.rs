//! The paper's two null models.

use crate::random::{Purpose, Stream};
use crate::{Monitor, Result};

/// Permutes `items` uniformly.
pub fn global_shuffle<T>(items: &mut [T], seed: u64) -> Result<()> {
    let mut stream = Stream::new(seed, Purpose::Shuffle, 0);
    let monitor = Monitor::begin(items.len() as u64);
    for position in 1..items.len() {
        monitor.turn(position)?;
        items.swap(position, stream.index(position + 1));
    }
    Ok(())
}

/// Permutes `codes` uniformly among the orders that keep each first occurrence where it is, and so keep S(t).
///
/// ```
/// let mut codes = [0, 0, 1, 0, 1, 2];
/// errw::sequence::local_shuffle(&mut codes, 1)?;
/// assert_eq!([codes[0], codes[2], codes[5]], [0, 1, 2]);
/// # Ok::<(), errw::Error>(())
/// ```
pub fn local_shuffle(codes: &mut [u32], seed: u64) -> Result<()> {
    let mut undiscovered = vec![0u32; super::alphabet(codes)?];
    codes.iter().for_each(|&code| undiscovered[code as usize] += 1);
    let mut stream = Stream::new(seed, Purpose::Shuffle, 1);
    let monitor = Monitor::begin(codes.len() as u64);
    // The pool's size at each position does not depend on the draws, so every order is as likely as any other.
    let mut repeats = crate::memory::reserved_huge(codes.len())?;
    for (position, code) in codes.iter_mut().enumerate() {
        monitor.turn(position)?;
        match std::mem::take(&mut undiscovered[*code as usize]) {
            0 => *code = repeats.swap_remove(stream.index(repeats.len())),
            count => repeats.extend(std::iter::repeat_n(*code, count as usize - 1)),
        }
    }
    Ok(())
}
