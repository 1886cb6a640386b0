//! Handing realizations out to threads.

use std::iter::Enumerate;
use std::slice::ChunksMut;
use std::sync::{Mutex, OnceLock};

use bytemuck::Zeroable;

use crate::random::{Purpose, Stream};
use crate::{Error, Monitor, Result};

/// Short realizations are handed out in batches of about this many items, so that threads seldom meet at the lock.
const ITEMS_PER_BATCH: u64 = 4096;

/// What a run records. A `u32` is an item, and there is one for every time. A `u64` is S(t), one for each stop.
pub(crate) trait Cell: Zeroable + From<u32> + Send {
    const IS_ITEM: bool;
}

impl Cell for u32 {
    const IS_ITEM: bool = true;
}

impl Cell for u64 {
    const IS_ITEM: bool = false;
}

/// Jobs of either kind. Since a model takes these, its samplers are compiled here, and not again by each caller.
#[derive(Clone, Copy)]
pub(crate) enum AnyJobs<'j, 'a> {
    Items(&'j Jobs<'a, u32>),
    Curves(&'j Jobs<'a, u64>),
}

impl AnyJobs<'_, '_> {
    pub fn length(self) -> u64 {
        match self {
            Self::Items(jobs) => jobs.length(),
            Self::Curves(jobs) => jobs.length(),
        }
    }

    pub fn threads(self) -> usize {
        match self {
            Self::Items(jobs) => jobs.threads,
            Self::Curves(jobs) => jobs.threads,
        }
    }
}

/// One realization: where its randomness comes from, and where its record goes.
pub(crate) struct Job<'a, C> {
    pub stream: Stream,
    pub row: &'a mut [C],
}

/// The realizations of one call, shared by its threads.
pub(crate) struct Jobs<'a, C> {
    /// Ascending times. The last is the length of a sequence.
    pub stops: &'a [u64],
    pub realizations: usize,
    pub threads: usize,
    seed: u64,
    width: usize,
    batch: usize,
    batches: Mutex<Enumerate<ChunksMut<'a, C>>>,
    monitor: Monitor,
    failure: OnceLock<Error>,
}

impl<'a, C: Cell> Jobs<'a, C> {
    pub fn new(
        cells: &'a mut [C],
        realizations: usize,
        stops: &'a [u64],
        seed: u64,
        threads: usize,
        monitor: Monitor,
    ) -> Self {
        let width = cells.len() / realizations;
        let batch = (ITEMS_PER_BATCH / stops[stops.len() - 1]).max(1) as usize;
        let batches = Mutex::new(cells.chunks_mut(width * batch).enumerate());
        Self { stops, realizations, threads, seed, width, batch, batches, monitor, failure: OnceLock::new() }
    }

    /// The length of each sequence.
    pub fn length(&self) -> u64 {
        self.stops[self.stops.len() - 1]
    }

    /// The jobs that no other thread has taken by the time they are asked for.
    pub fn take(&self) -> impl Iterator<Item = Job<'a, C>> {
        std::iter::from_fn(|| self.batches.lock().ok()?.next()).fuse().flat_map(|(batch, cells)| {
            let indices = (batch * self.batch) as u64..;
            let streams = indices.map(|index| Stream::new(self.seed, Purpose::Realization, index));
            cells.chunks_mut(self.width).zip(streams).map(|(row, stream)| Job { stream, row })
        })
    }

    /// Reports `items` more items made. Fails if the call was cancelled, or another thread has failed.
    pub fn advance(&self, items: u64) -> Result<()> {
        self.failure.get().map_or_else(|| self.monitor.advance(items), |error| Err(error.clone()))
    }

    pub fn fail(&self, error: &Error) {
        self.failure.get_or_init(|| error.clone());
    }
}
