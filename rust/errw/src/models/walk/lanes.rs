//! Several walks advancing in step on one thread.
//!
//! One walk is a chain of dependent loads. Side by side, the processor overlaps the chains, and each prefetch has
//! time to arrive. Lanes share nothing, so their number cannot change a result.

use std::ops::Range;

use crate::Result;
use crate::memory::check_memory;
use crate::random::Stream;
use crate::run::jobs::{Cell, Job, Jobs};

pub(super) const LANES: usize = 16;

/// A walk that lanes can run.
pub(super) trait Starts {
    fn first_node(&self, stream: &mut Stream) -> u32;
}

/// The state of one walk.
pub(super) trait Lane<W>: Sized {
    /// The most memory that a lane can take, for sequences of this `length`.
    fn bytes(walk: &W, length: u64) -> f64;

    /// How many lanes to give a thread that has so many `steps` to take in all. It gets from 1 to [`LANES`].
    fn most_lanes(walk: &W, length: u64, steps: f64) -> usize;

    /// How many steps to take before the progress is reported.
    fn steps_per_poll(_walk: &W) -> u64 {
        1 << 12
    }

    /// Lane number `index`, for sequences of this `length`.
    fn new(walk: &W, length: u64, index: usize) -> Result<Self>;

    /// Forgets the last realization, and stands on `node`.
    fn restart(&mut self, walk: &W, node: u32, stream: Stream);

    fn distinct(&self, walk: &W) -> u32;

    /// Takes the steps that lead to these `positions` of the sequences, and if `C` is an item, writes them to `rows`.
    fn advance<C: Cell>(walk: &W, lanes: &mut [Self], rows: &mut [&mut [C]], positions: Range<u64>);
}

/// The best number of lanes that each touch these `bytes`. A lane costs its page faults, and a step waits for memory
/// in inverse proportion to the lanes.
pub(super) fn worth_their_pages(bytes: f64, steps: f64) -> usize {
    /// So many bytes are mapped in the time that a lone walk waits at each step.
    const BYTES_PER_WAIT: f64 = 300.0;
    const MOST_BYTES: f64 = 3e8;
    (BYTES_PER_WAIT * steps / bytes).sqrt().round().min(MOST_BYTES / bytes) as usize
}

pub(super) fn work<L: Lane<W>, W: Starts, C: Cell>(walk: &W, jobs: &Jobs<C>) -> Result<()> {
    work_in(&mut Vec::<L>::new(), 1, walk, jobs)
}

/// [`work`] in these `lanes`, to which it adds any more that it needs. Up to `wanted` are taken to be worth their cost.
pub(super) fn work_in<L: Lane<W>, W: Starts, C: Cell>(
    lanes: &mut Vec<L>,
    wanted: usize,
    walk: &W,
    jobs: &Jobs<C>,
) -> Result<()> {
    let length = jobs.length();
    let bytes = L::bytes(walk, length);
    let share = jobs.realizations.div_ceil(jobs.threads);
    let mut most = L::most_lanes(walk, length, share as f64 * length as f64).max(wanted).clamp(1, LANES);
    let what = format!("the state of {} walks of {} steps", jobs.threads, length - 1);
    while let Err(error) = check_memory(&what, bytes * (most * jobs.threads) as f64) {
        most = Some(most / 2).filter(|&fewer| fewer > 0).ok_or(error)?;
    }
    let count = share.div_ceil(share.div_ceil(most));

    let (mut queue, mut rows) = (jobs.take(), Vec::with_capacity(count));
    loop {
        rows.clear();
        for (index, Job { mut stream, row }) in queue.by_ref().take(count).enumerate() {
            if index == lanes.len() {
                lanes.push(L::new(walk, length, index)?);
            }
            let node = walk.first_node(&mut stream);
            lanes[index].restart(walk, node, stream);
            if C::IS_ITEM {
                row[0] = node.into();
            }
            rows.push(row);
        }
        if rows.is_empty() {
            return Ok(());
        }
        run(walk, &mut lanes[..rows.len()], &mut rows, jobs)?;
    }
}

fn run<L: Lane<W>, W, C: Cell>(
    walk: &W,
    lanes: &mut [L],
    rows: &mut [&mut [C]],
    jobs: &Jobs<C>,
) -> Result<()> {
    let (mut t, mut reported, poll) = (1, 0, L::steps_per_poll(walk));
    for (index, &stop) in jobs.stops.iter().enumerate() {
        while t < stop {
            let end = stop.min(t + poll);
            L::advance(walk, lanes, rows, t..end);
            t = end;
            if t - reported >= poll {
                jobs.advance((t - std::mem::replace(&mut reported, t)) * lanes.len() as u64)?;
            }
        }
        if !C::IS_ITEM {
            lanes.iter().zip(&mut *rows).for_each(|(lane, row)| row[index] = lane.distinct(walk).into());
        }
    }
    jobs.advance((t - reported) * lanes.len() as u64)
}
