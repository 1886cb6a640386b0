//! The clustering coefficient C.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Graph;
use crate::memory::{check_memory, reserved_huge, zeroed};
use crate::{Monitor, Result, pool};

const NODES_PER_TASK: usize = 64;

impl Graph {
    /// The mean of the local clustering coefficients, which are 0 below degree 2. Weights are ignored.
    ///
    /// Takes O(edges^1.5) at worst, on `threads` threads or on every core.
    ///
    /// ```
    /// assert_eq!(errw::generators::ring(100, 2)?.clustering(None)?, 0.5);
    /// # Ok::<(), errw::Error>(())
    /// ```
    pub fn clustering(&self, threads: Option<usize>) -> Result<f64> {
        let n = self.n_nodes();
        let threads = pool::threads(threads, n.div_ceil(NODES_PER_TASK), self.n_edges() as u64)?;
        let bytes = 4.0 * self.n_edges() as f64 + (16 + 12 * threads) as f64 * n as f64;
        check_memory("counting triangles", bytes)?;
        let ranked = Ranked::new(self)?;
        let (next, monitor) = (AtomicUsize::new(0), Monitor::begin(n as u64));
        let counts = pool::broadcast(threads, || {
            let (mut triangles, mut marks) = (zeroed::<u64>(n)?, zeroed::<u8>(n)?);
            loop {
                let first = next.fetch_add(NODES_PER_TASK, Relaxed);
                if first >= n {
                    return Ok(triangles);
                }
                (first..n.min(first + NODES_PER_TASK))
                    .for_each(|v| ranked.count(v, &mut marks, &mut triangles));
                monitor.advance(NODES_PER_TASK as u64)?;
            }
        })?;
        let local = ranked.nodes.iter().enumerate().map(|(rank, &node)| {
            let degree = self.row(node).len() as f64;
            let triangles: u64 = counts.iter().map(|triangles| triangles[rank]).sum();
            if triangles == 0 { 0.0 } else { 2.0 * triangles as f64 / (degree * (degree - 1.0)) }
        });
        Ok(local.fold(0.0, |sum, coefficient| sum + coefficient) / n.max(1) as f64)
    }
}

/// The nodes by ascending degree, each with only its neighbours of higher rank, so that hubs have short rows.
struct Ranked {
    nodes: Vec<u32>,
    offsets: Vec<u32>,
    higher: Vec<u32>,
}

impl Ranked {
    fn new(graph: &Graph) -> Result<Self> {
        let mut nodes: Vec<u32> = (0..graph.n_nodes() as u32).collect();
        nodes.sort_by_key(|&node| graph.row(node).len());
        let mut ranks = zeroed::<u32>(nodes.len())?;
        nodes.iter().zip(0..).for_each(|(&node, rank)| ranks[node as usize] = rank);
        let monitor = Monitor::begin(nodes.len() as u64);
        let (mut offsets, mut higher) = (vec![0], reserved_huge(graph.n_edges())?);
        for (rank, &node) in nodes.iter().enumerate() {
            monitor.turn(rank)?;
            let around = graph.neighbors(node).iter().map(|&other| ranks[other as usize]);
            higher.extend(around.filter(|&other| other as usize > rank));
            offsets.push(higher.len() as u32);
        }
        Ok(Self { nodes, offsets, higher })
    }

    fn above(&self, rank: usize) -> &[u32] {
        &self.higher[self.offsets[rank] as usize..self.offsets[rank + 1] as usize]
    }

    /// Credits each triangle whose lowest corner is `low` to its three corners.
    fn count(&self, low: usize, marks: &mut [u8], triangles: &mut [u64]) {
        self.above(low).iter().for_each(|&other| marks[other as usize] = 1);
        for &middle in self.above(low) {
            let mut closed = 0;
            for &high in self.above(middle as usize) {
                let mark = u64::from(marks[high as usize]);
                triangles[high as usize] += mark;
                closed += mark;
            }
            triangles[middle as usize] += closed;
            triangles[low] += closed;
        }
        self.above(low).iter().for_each(|&other| marks[other as usize] = 0);
    }
}
