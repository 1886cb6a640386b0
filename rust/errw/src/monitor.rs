//! Watching and cancelling long work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::{Error, Result};

thread_local! {
    static CURRENT: RefCell<Option<Monitor>> = const { RefCell::new(None) };
}

/// A handle through which another thread follows, or cancels, the calls made inside [`Monitor::watch`].
///
/// ```
/// use errw::{Error, Monitor, Run, Urn};
///
/// let monitor = Monitor::new();
/// let handle = monitor.clone();
/// std::thread::spawn(move || handle.cancel());
/// let endless = monitor.watch(|| Run::new(1 << 50, 0).simulate(&Urn::new(10.0, 0), 1));
/// assert_eq!(endless.unwrap_err(), Error::Cancelled);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<State>);

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
}

impl Monitor {
    /// A monitor that watches nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs `work`. Calls into this crate that it makes on this thread report to this monitor.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Monitor>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0.take());
            }
        }
        let _restore = Restore(CURRENT.replace(Some(self.clone())));
        work()
    }

    /// Makes the watched calls return [`Error::Cancelled`] soon.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// How much of the running call, or of its running phase, is done: from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.0.done.load(Relaxed) as f64 / self.0.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    /// The monitor that watches this thread, set to expect `total` units of work.
    pub(crate) fn begin(total: u64) -> Self {
        let monitor = CURRENT.with_borrow(Clone::clone).unwrap_or_default();
        monitor.0.done.store(0, Relaxed);
        monitor.0.total.store(total, Relaxed);
        monitor
    }

    /// Reports `units` more of work done, and fails if the call was cancelled.
    pub(crate) fn advance(&self, units: u64) -> Result<()> {
        self.0.done.fetch_add(units, Relaxed);
        if self.0.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// [`Monitor::advance`] for a loop of cheap turns, each one unit.
    #[inline]
    pub(crate) fn turn(&self, turn: usize) -> Result<()> {
        const STRIDE: usize = 1 << 12;
        if turn % STRIDE == STRIDE - 1 { self.advance(STRIDE as u64) } else { Ok(()) }
    }
}
