//! Running realizations one after another, an item at a time.

use super::jobs::{AnyJobs, Cell, Job, Jobs};
use crate::Result;
use crate::memory::{check_address_space, check_growth};
use crate::random::Stream;

/// A smaller state has not settled into its rate of growth.
const MEASURABLE_BYTES: f64 = 64e6;

/// A vector that grows holds its old room and twice as much new room for a moment.
pub(crate) const RESERVED_PER_BYTE: f64 = 3.0;

/// A model's state during one realization.
pub(crate) trait Process {
    /// Forgets the last realization, and returns the first item of a new one.
    fn restart(&mut self, stream: &mut Stream) -> u32;

    fn next(&mut self, stream: &mut Stream) -> u32;

    /// The number of distinct items so far.
    fn distinct(&self) -> u32;

    /// The bytes held by state that grows as the realization goes on.
    fn footprint(&self) -> f64 {
        0.0
    }

    /// How many items take about a millisecond.
    fn items_per_poll(&self) -> u64 {
        1 << 14
    }
}

pub(crate) fn work(process: impl Process, jobs: AnyJobs) -> Result<()> {
    match jobs {
        AnyJobs::Items(jobs) => record(process, jobs, |_, _| ()),
        AnyJobs::Curves(jobs) => record(process, jobs, |_, _| ()),
    }
}

/// [`work`], which also shows the process to `at_stop` at each stop, with that stop's index.
pub(crate) fn record<C: Cell, P: Process>(
    mut process: P,
    jobs: &Jobs<C>,
    at_stop: impl Fn(usize, &P),
) -> Result<()> {
    let poll = process.items_per_poll();
    let mut unreported = 0;
    for Job { mut stream, row } in jobs.take() {
        let first = process.restart(&mut stream);
        if C::IS_ITEM {
            row[0] = first.into();
        }
        let (mut t, mut growth) = (1, Growth::default());
        unreported += 1;
        for (index, &stop) in jobs.stops.iter().enumerate() {
            loop {
                if unreported >= poll {
                    jobs.advance(std::mem::take(&mut unreported))?;
                    growth.check(t, &process, jobs)?;
                }
                if t == stop {
                    break;
                }
                let end = stop.min(t + poll - unreported);
                for position in t..end {
                    let item = process.next(&mut stream);
                    if C::IS_ITEM {
                        row[position as usize] = item.into();
                    }
                }
                unreported += end - t;
                t = end;
            }
            if !C::IS_ITEM {
                row[index] = process.distinct().into();
            }
            at_stop(index, &process);
        }
    }
    Ok(())
}

/// The time and footprint when the footprint last doubled.
///
/// How fast a model with triggering grows is not known beforehand. So its growth is measured as it runs, and
/// extrapolated as a power law, to refuse a run long before it fills the memory.
#[derive(Default)]
struct Growth {
    t: f64,
    bytes: f64,
}

impl Growth {
    fn check<C: Cell>(&mut self, t: u64, process: &impl Process, jobs: &Jobs<C>) -> Result<()> {
        let most = i32::MAX as u32 / 2;
        crate::error::require(process.distinct() < most, "the number of distinct items", most, "lower")?;
        let (t, bytes) = (t as f64, process.footprint() * jobs.threads as f64);
        if bytes <= 2.0 * self.bytes {
            return Ok(());
        }
        if bytes > MEASURABLE_BYTES && self.bytes > 0.0 {
            let exponent = ((bytes / self.bytes).ln() / (t / self.t).ln()).min(1.0);
            let what = format_args!("at its rate of growth, the model's state after {} items", jobs.length());
            check_growth(what, bytes, bytes * (jobs.length() as f64 / t).powf(exponent))?;
        }
        let at_next_check = bytes * (jobs.length() as f64 / t).min(2.0);
        let what = format_args!("growing the model's state beyond {t} items");
        check_address_space(what, bytes, RESERVED_PER_BYTE * at_next_check)?;
        *self = Self { t, bytes };
        Ok(())
    }
}
