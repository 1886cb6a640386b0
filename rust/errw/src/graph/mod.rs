//! The graph that a walk runs on.

mod build;
mod clustering;
mod components;
mod directed;
mod estimates;
mod groups;
mod paths;
mod rows;
mod weights;

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

pub use build::Dropped;
pub(crate) use build::{MAX_NODES, check_size};
pub use directed::DiGraph;
pub use paths::PathLength;
pub(crate) use rows::Rows;

use crate::memory::{check_memory, reserved_huge, zeroed};
use crate::{Monitor, Result};
use components::Component;
use weights::Weights;

/// An undirected, simple, immutable graph on the nodes `0..n`, with optional positive weights.
///
/// It takes 8 bytes an edge and 4 a node; weights add 56 and 8, and a walk with
/// [`Sampler::Fenwick`](crate::Sampler::Fenwick) leaves 8 more an edge. It holds up to 2³¹ − 1 nodes and as many edges.
///
/// ```
/// let graph = errw::Graph::from_edges(4, &[[0, 1], [2, 1], [1, 0], [3, 3]])?;
/// assert_eq!(graph.edges().collect::<Vec<_>>(), [[0, 1], [1, 2]]);
/// assert_eq!((graph.dropped().self_loops, graph.dropped().duplicates), (1, 1));
/// # Ok::<(), errw::Error>(())
/// ```
#[derive(Clone)]
pub struct Graph {
    /// Each edge is in the rows of both its ends.
    rows: Rows,
    dropped: Dropped,
    largest: OnceLock<Component>,
    ways_back: OnceLock<Vec<u32>>,
}

impl Graph {
    /// The number of nodes.
    pub fn n_nodes(&self) -> usize {
        self.rows.n_nodes()
    }

    /// The number of edges.
    pub fn n_edges(&self) -> usize {
        self.rows.targets.len() / 2
    }

    /// The neighbours of `node`, in ascending order.
    ///
    /// # Panics
    /// If the graph has no such node.
    #[inline]
    pub fn neighbors(&self, node: u32) -> &[u32] {
        self.rows.neighbors(node)
    }

    /// The degree of each node.
    pub fn degrees(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.rows.degrees()
    }

    /// Each edge once, as `[i, j]` with `i < j`, in ascending order.
    pub fn edges(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        self.upward().map(|(node, half)| [node, self.rows.targets[half]])
    }

    /// The initial weights in the order of [`Graph::edges`], if the graph has its own.
    pub fn weights(&self) -> Option<impl Iterator<Item = f64> + '_> {
        self.is_weighted().then(|| self.upward().map(|(_, half)| self.rows.weight(half)))
    }

    /// Whether the graph has weights of its own.
    pub fn is_weighted(&self) -> bool {
        self.rows.weights.is_some()
    }

    /// What was left out of the edge list that the graph was made from.
    pub fn dropped(&self) -> Dropped {
        self.dropped
    }

    /// The half-edges that lead to a larger node, each with the node it leaves.
    pub(crate) fn upward(&self) -> impl Iterator<Item = (u32, usize)> + '_ {
        (0..self.n_nodes() as u32).flat_map(|node| {
            let smaller = self.neighbors(node).partition_point(|&other| other < node);
            self.row(node).skip(smaller).map(move |half| (node, half))
        })
    }

    #[inline(always)]
    pub(crate) fn rows(&self) -> &Rows {
        &self.rows
    }

    /// For each half-edge, the position of the one that runs the other way, in its row. It is made on first use.
    pub(crate) fn ways_back(&self) -> Result<&[u32]> {
        if let Some(known) = self.ways_back.get() {
            return Ok(known);
        }
        let targets = &self.rows.targets;
        check_memory("the reverse of every edge", 4.0 * (targets.len() + self.n_nodes()) as f64)?;
        let (mut ways, mut met) = (reserved_huge(targets.len())?, zeroed::<u32>(self.n_nodes())?);
        let monitor = Monitor::begin(targets.len() as u64);
        // Rows ascend, so this pass meets each node's neighbours in the order of its row.
        for (half, &to) in targets.iter().enumerate() {
            monitor.turn(half)?;
            ways.push(met[to as usize]);
            met[to as usize] += 1;
        }
        Ok(self.ways_back.get_or_init(|| ways))
    }

    #[inline(always)]
    pub(crate) fn row(&self, node: u32) -> Range<usize> {
        self.rows.row(node)
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Graph({} nodes, {} edges)", self.n_nodes(), self.n_edges())
    }
}
