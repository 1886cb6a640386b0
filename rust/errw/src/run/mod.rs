//! Running a model: one sequence, many, or only their curves S(t).

mod curves;
pub(crate) mod group;
pub(crate) mod jobs;
pub(crate) mod serial;

pub use curves::Curves;
pub use group::{ExplorerCurves, Group};

use crate::error::require_between;
use crate::memory::{check_memory, zeroed_huge};
use crate::{Monitor, Result, pool};
use jobs::{AnyJobs, Cell, Jobs};

/// A process that makes sequences: a [`Walk`](crate::Walk), an [`Urn`](crate::Urn), a
/// [`TriggeredWalk`](crate::TriggeredWalk), an [`OpenWalk`](crate::OpenWalk) or a [`Group`]. Only this crate
/// implements it.
#[expect(private_bounds, reason = "the private bound seals the trait and hides its methods")]
pub trait Model: Engine {}

pub(crate) trait Engine: Sync {
    /// Checks the parameters, and returns the length of the sequence that `steps` steps make.
    fn prepare(&self, steps: u64) -> Result<u64>;

    /// Does jobs until none is left. Every thread calls it once.
    fn work(&self, jobs: AnyJobs) -> Result<()>;
}

/// How long to run a [`Model`], from which seed, and on how many threads.
///
/// [`Run::sequence`] is the first of [`Run::sequences`], and [`Run::simulate`] gives their curves.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    steps: u64,
    seed: u64,
    threads: Option<usize>,
}

impl Run {
    /// A run of `steps` steps, on every core. A walk or a group of walkers then has `steps + 1` items, and
    /// urns or an open walk `steps`.
    pub fn new(steps: u64, seed: u64) -> Self {
        Self { steps, seed, threads: None }
    }

    /// Uses at most this many threads. The result does not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The items of one realization.
    pub fn sequence(&self, model: &impl Model) -> Result<Vec<u32>> {
        self.sequences(model, 1)
    }

    /// The items of `realizations` independent realizations of equal length, one after another.
    pub fn sequences(&self, model: &impl Model, realizations: usize) -> Result<Vec<u32>> {
        let length = self.length(model)?;
        self.fill(realizations, &[length], |jobs| model.work(AnyJobs::Items(jobs)))
    }

    /// S(t) of `realizations` independent realizations, at log-spaced t. No sequence is stored.
    pub fn simulate(&self, model: &impl Model, realizations: usize) -> Result<Curves> {
        let times = curves::log_times(self.length(model)?);
        let distinct = self.fill(realizations, &times, |jobs| model.work(AnyJobs::Curves(jobs)))?;
        Ok(Curves { times, distinct })
    }

    fn length(&self, model: &impl Model) -> Result<u64> {
        require_between("steps", self.steps, 0, 1 << 62)?;
        model.prepare(self.steps)
    }

    fn fill<C: Cell>(
        &self,
        realizations: usize,
        stops: &[u64],
        work: impl Fn(&Jobs<C>) -> Result<()> + Sync,
    ) -> Result<Vec<C>> {
        crate::error::require(realizations > 0, "realizations", realizations, "at least 1")?;
        let length = stops[stops.len() - 1];
        let width = if C::IS_ITEM { length } else { stops.len() as u64 };
        let what = format_args!("the result of steps = {} with realizations = {realizations}", self.steps);
        check_memory(what, realizations as f64 * width as f64 * size_of::<C>() as f64)?;
        let mut cells = zeroed_huge(realizations.saturating_mul(width as usize))?;
        let items = length.saturating_mul(realizations as u64);
        let threads = pool::threads(self.threads, realizations, items)?;
        let jobs = Jobs::new(&mut cells, realizations, stops, self.seed, threads, Monitor::begin(items));
        pool::broadcast(threads, || work(&jobs).inspect_err(|error| jobs.fail(error)))?;
        Ok(cells)
    }
}
