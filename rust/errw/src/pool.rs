//! Threads for the length of one call. Rayon's global pool would hang in a forked child.

use std::num::NonZero;

use crate::error::require_between;
use crate::{Error, Result};

/// How many threads to use for `tasks` independent tasks that take `work` cheap operations in all.
pub(crate) fn threads(asked: Option<usize>, tasks: usize, work: u64) -> Result<usize> {
    const WORTH_A_THREAD: u64 = 20_000;
    if let Some(threads) = asked {
        require_between("threads", threads as u64, 1, 4096)?;
    }
    if tasks <= 1 || work < WORTH_A_THREAD {
        return Ok(1);
    }
    Ok(asked.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get)).min(tasks))
}

/// Runs `work` once on each of `threads` threads.
pub(crate) fn broadcast<T: Send>(threads: usize, work: impl Fn() -> Result<T> + Sync) -> Result<Vec<T>> {
    if threads == 1 {
        return Ok(vec![work()?]);
    }
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_scoped(rayon::ThreadBuilder::run, |pool| pool.broadcast(|_| work()))
        .map_err(|error| Error::System(format!("cannot start {threads} threads: {error}")))?
        .into_iter()
        .collect()
}
