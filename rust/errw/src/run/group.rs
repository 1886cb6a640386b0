//! Models of several explorers who take turns, and each explorer's own curve.

use std::sync::{Mutex, PoisonError};

use super::jobs::Jobs;
use super::{Engine, Model, Run, curves};
use crate::Result;
use crate::error::require;
use crate::memory::{check_memory, zeroed};

/// A [`Model`] of m explorers who take turns, so that item t, counted from 0, is that of explorer t mod m:
/// [`Walkers`](crate::Walkers) or [`CoupledUrns`](crate::CoupledUrns). Only this crate implements it.
#[expect(private_bounds, reason = "the private bound seals the trait and hides its methods")]
pub trait Group: Model + GroupEngine {}

pub(crate) trait GroupEngine: Engine {
    fn n_explorers(&self) -> usize;

    /// [`Engine::work`], which also adds each explorer's distinct items to `sums` at every stop.
    fn work_and_sum(&self, jobs: &Jobs<u64>, sums: &Sums) -> Result<()>;
}

/// For each stop and each explorer, its distinct items, summed over the realizations. The sums are whole numbers,
/// so the order in which threads add to them does not matter.
pub(crate) struct Sums(Mutex<Vec<u64>>);

impl Sums {
    pub fn add(&self, stop: usize, distinct: impl ExactSizeIterator<Item = u32>) {
        let mut sums = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for (sum, count) in sums[stop * distinct.len()..].iter_mut().zip(distinct) {
            *sum += u64::from(count);
        }
    }
}

/// The number of distinct items among an explorer's own first t, as a mean over realizations, for each explorer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExplorerCurves {
    /// The times t: twenty to a decade, from 1 to the number of items that each explorer has.
    pub times: Vec<u64>,
    /// The means at those times, one explorer after another.
    pub distinct: Vec<f64>,
}

impl ExplorerCurves {
    /// The curve of each explorer.
    pub fn explorers(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.distinct.chunks(self.times.len())
    }
}

impl Run {
    /// Each explorer's own mean curve. Here the steps are those that *each* explorer takes.
    ///
    /// The realizations are those that [`Run::sequences`] gives for the same seed.
    pub fn explorers(&self, group: &impl Group, realizations: usize) -> Result<ExplorerCurves> {
        let (times, explorers) = (curves::log_times(self.length(group)?), group.n_explorers());
        let items = times[times.len() - 1].saturating_mul(explorers as u64);
        require(items <= 1 << 62, "steps", self.steps, "at most 2^62 for all the explorers together")?;
        group.prepare(items)?;
        let cells = explorers * times.len();
        check_memory(format_args!("the curves of {explorers} explorers"), 16.0 * cells as f64)?;

        let sums = Sums(Mutex::new(zeroed(cells)?));
        let stops: Vec<u64> = times.iter().map(|t| t * explorers as u64).collect();
        self.fill(realizations, &stops, |jobs| group.work_and_sum(jobs, &sums))?;
        let sums = sums.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let by_explorer = (0..explorers).flat_map(|explorer| sums[explorer..].iter().step_by(explorers));
        let distinct = by_explorer.map(|&sum| sum as f64 / realizations as f64).collect();
        Ok(ExplorerCurves { times, distinct })
    }
}
