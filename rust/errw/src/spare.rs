//! Workspaces that one call leaves for a later one, since new pages can take a third of a short call's time.
//!
//! Threads last for one call, so the process keeps them. Nothing waits for the lock: in a forked child, it may be held
//! by a thread that no longer exists. Whoever finds it held does without.

use std::any::Any;
use std::sync::Mutex;

/// The most that all kept workspaces hold together. Those that were used longest ago make room.
pub(crate) const MOST_BYTES: f64 = 128e6;
/// This keeps the search short, and bounds what small workspaces hold beyond their estimates.
const MOST_KEPT: usize = 64;

/// The numbers that a workspace was made for.
pub(crate) type Size = [u64; 3];

struct Spare {
    size: Size,
    workspace: Box<dyn Any + Send>,
    bytes: f64,
}

struct Shelf(Mutex<Vec<Spare>>);

static SHELF: Shelf = Shelf(Mutex::new(Vec::new()));

/// A workspace of this type and `size`, if one was kept.
pub(crate) fn take<T: Any>(size: Size) -> Option<T> {
    SHELF.take(size)
}

/// Keeps a `workspace` that holds at most these `bytes`, if they are within the bound.
pub(crate) fn keep(size: Size, workspace: impl Any + Send, bytes: f64) {
    SHELF.keep(Spare { size, workspace: Box::new(workspace), bytes });
}

/// Frees every workspace, and returns whether there was one.
pub(crate) fn release() -> bool {
    SHELF.0.try_lock().is_ok_and(|mut spares| !std::mem::take(&mut *spares).is_empty())
}

impl Shelf {
    fn take<T: Any>(&self, size: Size) -> Option<T> {
        let mut spares = self.0.try_lock().ok()?;
        let index = spares.iter().rposition(|spare| spare.size == size && spare.workspace.is::<T>())?;
        spares.remove(index).workspace.downcast().ok().map(|workspace| *workspace)
    }

    fn keep(&self, spare: Spare) {
        // These are freed after the lock is, as that is slow.
        let mut evicted = Vec::new();
        if spare.bytes <= MOST_BYTES
            && let Ok(mut spares) = self.0.try_lock()
        {
            spares.push(spare);
            while spares.len() > MOST_KEPT || spares.iter().map(|spare| spare.bytes).sum::<f64>() > MOST_BYTES
            {
                evicted.push(spares.remove(0));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A shelf that was given workspace number k, of size `[k; 3]`, with each of these `bytes` in turn.
    fn shelf_after(bytes: &[f64]) -> Shelf {
        let shelf = Shelf(Mutex::default());
        for (&bytes, k) in bytes.iter().zip(0u64..) {
            shelf.keep(Spare { size: [k; 3], workspace: Box::new(k), bytes });
        }
        shelf
    }

    fn kept(shelf: &Shelf) -> Vec<u64> {
        (0..100).filter_map(|k| shelf.take([k; 3])).collect()
    }

    #[test]
    fn gives_a_workspace_once_and_only_for_its_type_and_size() {
        let shelf = shelf_after(&[1.0]);
        assert_eq!((shelf.take::<u32>([0; 3]), shelf.take::<u64>([0, 0, 1])), (None, None));
        assert_eq!((shelf.take::<u64>([0; 3]), shelf.take::<u64>([0; 3])), (Some(0), None));
    }

    #[test]
    fn keeps_the_latest_within_its_bounds() {
        assert_eq!(kept(&shelf_after(&[0.5, 0.4, 1.1, 0.3].map(|share| share * MOST_BYTES))), [1, 3]);
        assert_eq!(kept(&shelf_after(&[1.0; MOST_KEPT + 2])), Vec::from_iter(2..MOST_KEPT as u64 + 2));
    }

    #[test]
    fn does_without_while_the_lock_is_held() {
        let shelf = shelf_after(&[1.0]);
        let held = shelf.0.lock();
        shelf.keep(Spare { size: [1; 3], workspace: Box::new(1u64), bytes: 1.0 });
        assert!(kept(&shelf).is_empty());
        drop(held);
        assert_eq!(kept(&shelf), [0]);
    }
}
