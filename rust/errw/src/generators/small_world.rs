//! Rings with shortcuts.

use rustc_hash::FxHashSet;

use super::regular::{check_ring, push_ring_row};
use crate::error::require;
use crate::graph::check_size;
use crate::memory::zeroed;
use crate::random::{Purpose, Stream};
use crate::{Graph, Monitor, Result};

/// The paper's small world: a [`ring`](super::ring) with, for each of its edges and with probability `p`, a
/// shortcut added between two uniformly drawn nodes. Loops and duplicates are drawn again, and shortcuts stop
/// if the graph becomes complete.
pub fn small_world(n: usize, m: usize, p: f64, seed: u64) -> Result<Graph> {
    let ring = Ring::new(n, m, p, 1.0 + p)?;
    let mut stream = Stream::new(seed, Purpose::Graph, 0);
    let wanted = (0..n * m).filter(|_| stream.unit() < p).count().min(n * (n - 1) / 2 - n * m);
    let monitor = Monitor::begin(wanted as u64);
    let mut shortcuts = FxHashSet::with_capacity_and_hasher(wanted, Default::default());
    let mut turn = 0;
    while shortcuts.len() < wanted {
        let [a, b] = [stream.index(n) as u32, stream.index(n) as u32];
        if a != b && ring.edge(a, b).is_none() {
            shortcuts.insert(ordered(a, b));
        }
        turn += 1;
        monitor.turn(turn)?;
    }
    ring.with(&shortcuts, n * m + wanted, |_, _| true).map(Graph::known_connected)
}

/// The Watts–Strogatz graph: a [`ring`](super::ring) in which each edge, with probability `p`, keeps its first
/// node and moves its other end to a uniformly drawn one. Loops and duplicates are drawn again.
pub fn watts_strogatz(n: usize, m: usize, p: f64, seed: u64) -> Result<Graph> {
    let ring = Ring::new(n, m, p, 1.0)?;
    let mut stream = Stream::new(seed, Purpose::Graph, 0);
    let monitor = Monitor::begin((n * m) as u64);
    let mut moved = zeroed::<bool>(n * m)?;
    let mut degrees = vec![2 * m as u32; n];
    let mut shortcuts =
        FxHashSet::with_capacity_and_hasher((p * (n * m) as f64) as usize, Default::default());
    for reach in 0..m {
        for a in 0..n {
            monitor.turn(reach * n + a)?;
            if stream.unit() >= p || degrees[a] as usize == n - 1 {
                continue;
            }
            let b = loop {
                let b = stream.index(n);
                let free = a != b && ring.edge(a as u32, b as u32).is_none_or(|edge| moved[edge]);
                if free && shortcuts.insert(ordered(a as u32, b as u32)) {
                    break b;
                }
            };
            moved[a * m + reach] = true;
            degrees[(a + reach + 1) % n] -= 1;
            degrees[b] += 1;
        }
    }
    ring.with(&shortcuts, n * m, |a, b| ring.edge(a, b).is_some_and(|edge| !moved[edge]))
}

fn ordered(a: u32, b: u32) -> (u32, u32) {
    (a.min(b), a.max(b))
}

struct Ring {
    n: u32,
    m: u32,
}

impl Ring {
    /// A ring whose edges will be multiplied by `growth`.
    fn new(n: usize, m: usize, p: f64, growth: f64) -> Result<Self> {
        check_ring(n, m)?;
        require((0.0..=1.0).contains(&p), "p", p, "between 0 and 1")?;
        check_size(n, n as f64 * m as f64 * growth, 1.0 + 28.0 * p)?;
        Ok(Self { n: n as u32, m: m as u32 })
    }

    /// The number of the ring's edge between two different nodes, if it has one.
    #[inline]
    fn edge(&self, a: u32, b: u32) -> Option<usize> {
        let (low, high) = ordered(a, b);
        let (first, reach) =
            if high - low <= self.m { (low, high - low) } else { (high, self.n - (high - low)) };
        (reach <= self.m).then(|| first as usize * self.m as usize + reach as usize - 1)
    }

    /// The graph of the `shortcuts` and of the ring's edges that are `kept`.
    fn with(
        &self,
        shortcuts: &FxHashSet<(u32, u32)>,
        edges: usize,
        kept: impl Fn(u32, u32) -> bool,
    ) -> Result<Graph> {
        check_size(self.n as usize, edges as f64, 0.0)?;
        let extra = Graph::assemble(self.n as usize, shortcuts.iter().map(|&(a, b)| [a, b]))?;
        let mut near = Vec::new();
        Graph::from_rows(self.n as usize, edges, |node, row| {
            near.clear();
            push_ring_row(self.n, self.m, node, &mut near);
            let mut far = extra.neighbors(node).iter().copied().peekable();
            for &other in near.iter().filter(|&&other| kept(node, other)) {
                while let Some(before) = far.next_if(|&end| end < other) {
                    row.push(before);
                }
                row.push(other);
            }
            far.for_each(|after| row.push(after));
        })
    }
}
