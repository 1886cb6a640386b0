//! The unreinforced walk, sixteen at a time with prefetching, counting distinct nodes.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use crate::{Task, below};

const LANES: usize = 16;

pub fn run(task: &Task) -> usize {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(task.seed);
    // One bit a lane.
    let mut seen = vec![0u16; task.offsets.len() - 1];
    let mut distinct = 0;
    for _ in 0..task.realizations.div_ceil(LANES) {
        seen.fill(0);
        let mut nodes: [usize; LANES] = std::array::from_fn(|_| below(&mut rng, seen.len()));
        let mut halves = [0; LANES];
        for _ in 0..=task.steps {
            for (lane, (&node, half)) in nodes.iter().zip(&mut halves).enumerate() {
                distinct += usize::from(!seen[node] >> lane & 1);
                seen[node] |= 1 << lane;
                let (first, end) = (task.offsets[node] as usize, task.offsets[node + 1] as usize);
                *half = first + below(&mut rng, end - first);
                prefetch(task.targets, *half);
            }
            for (node, &half) in nodes.iter_mut().zip(&halves) {
                *node = task.targets[half] as usize;
                prefetch(task.offsets, *node);
                prefetch(&seen, *node);
            }
        }
    }
    distinct
}

#[inline(always)]
fn prefetch<T>(_items: &[T], _index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_items.as_ptr().wrapping_add(_index).cast());
    }
}
