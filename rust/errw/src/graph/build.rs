//! Making a graph from its edges.

use std::sync::OnceLock;

use super::{Graph, Rows, Weights};
use crate::error::{invalid, require, require_between};
use crate::memory::{check_memory, reserved_huge, zeroed_huge};
use crate::{Monitor, Result};

pub(crate) const MAX_NODES: u64 = i32::MAX as u64;
const MAX_EDGES: f64 = i32::MAX as f64;

/// What was left out of an edge list to make a simple graph of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dropped {
    /// Edges from a node to itself.
    pub self_loops: usize,
    /// Repeats of an edge: in an undirected graph, in either direction.
    pub duplicates: usize,
}

/// What weights add to an edge.
pub(super) const WEIGHT_BYTES: f64 = 56.0;

/// Refuses a graph that is too large, when making it takes `scratch` bytes an edge beyond the graph's own.
pub(crate) fn check_size(nodes: usize, edges: f64, scratch: f64) -> Result<()> {
    let bytes = 8.0 * nodes as f64 + (8.0 + scratch) * edges;
    check_memory(format_args!("a graph of {nodes} nodes and {edges:.0} edges"), bytes)?;
    require_between("the number of nodes", nodes as u64, 0, MAX_NODES)?;
    require(edges <= MAX_EDGES, "the number of edges", edges as u64, format_args!("at most {MAX_EDGES}"))
}

impl Graph {
    /// The graph on `n_nodes` nodes with these edges. Self-loops are dropped and duplicates merged;
    /// [`Graph::dropped`] counts them.
    pub fn from_edges(n_nodes: usize, edges: &[[u32; 2]]) -> Result<Self> {
        check_size(n_nodes, edges.len() as f64, 0.0)?;
        require_nodes("edges", edges.as_flattened(), n_nodes)?;
        Self::assemble(n_nodes, edges.iter().copied())
    }

    /// [`Graph::from_edges`] with a positive initial weight for each edge. The weights of duplicates add up.
    pub fn from_weighted_edges(n_nodes: usize, edges: &[[u32; 2]], weights: &[f64]) -> Result<Self> {
        check_weights(n_nodes, edges, weights)?;
        let mut graph = Self::from_edges(n_nodes, edges)?;
        graph.rows.weigh::<true>(edges, weights)?;
        Ok(graph)
    }

    /// The graph that links every two nodes that share a group, such as concepts that share an abstract.
    ///
    /// ```
    /// let graph = errw::Graph::from_groups(4, &[&[0, 1, 2], &[2, 3]])?;
    /// assert_eq!(graph.n_edges(), 4);
    /// # Ok::<(), errw::Error>(())
    /// ```
    pub fn from_groups(n_nodes: usize, groups: &[&[u32]]) -> Result<Self> {
        let pairs = groups.iter().map(|group| group.len() as f64 * (group.len() as f64 - 1.0) / 2.0).sum();
        check_size(n_nodes, pairs, 0.0)?;
        groups.iter().try_for_each(|group| require_nodes("groups", group, n_nodes))?;
        Ok(Self::of_rows(Rows::of_groups(n_nodes, groups)?))
    }

    /// The caller has checked the number of edges, and their nodes.
    pub(crate) fn assemble(n_nodes: usize, edges: impl Iterator<Item = [u32; 2]> + Clone) -> Result<Self> {
        Ok(Self::of_rows(Rows::assemble::<true>(n_nodes, edges)?))
    }

    fn of_rows((rows, dropped): (Rows, Dropped)) -> Self {
        Self { rows, dropped, largest: OnceLock::new(), ways_back: OnceLock::new() }
    }

    /// The graph whose rows `fill` appends, each ascending and each edge in both of its rows.
    pub(crate) fn from_rows(
        n_nodes: usize,
        n_edges: usize,
        mut fill: impl FnMut(u32, &mut Vec<u32>),
    ) -> Result<Self> {
        let monitor = Monitor::begin(n_nodes as u64);
        let (mut offsets, mut targets) = (reserved_huge(n_nodes + 1)?, reserved_huge(2 * n_edges)?);
        offsets.push(0);
        for node in 0..n_nodes {
            monitor.turn(node)?;
            fill(node as u32, &mut targets);
            offsets.push(targets.len() as u32);
        }
        Ok(Self::of_rows((Rows { offsets, targets, weights: None }, Dropped::default())))
    }
}

impl Rows {
    /// Sorts edges into rows by counting: into those of both their ends, or only of the first.
    pub(super) fn assemble<const BOTH_WAYS: bool>(
        n_nodes: usize,
        edges: impl Iterator<Item = [u32; 2]> + Clone,
    ) -> Result<(Self, Dropped)> {
        let monitor = Monitor::begin(2 * edges.size_hint().0 as u64 + n_nodes as u64);
        let mut self_loops = 0;
        let mut offsets = zeroed_huge::<u32>(n_nodes + 1)?;
        edges.clone().enumerate().try_for_each(|(turn, [a, b])| {
            if a == b {
                self_loops += 1;
            } else {
                offsets[a as usize + 1] += 1;
                offsets[b as usize + 1] += u32::from(BOTH_WAYS);
            }
            monitor.turn(turn)
        })?;
        let total = lengths_to_starts(&mut offsets);
        let mut targets = zeroed_huge::<u32>(total as usize)?;
        edges.filter(|[a, b]| a != b).enumerate().try_for_each(|(turn, [a, b])| {
            for (from, to) in directions::<BOTH_WAYS>(a, b) {
                let cursor = &mut offsets[from as usize + 1];
                targets[*cursor as usize] = to;
                *cursor += 1;
            }
            monitor.turn(turn)
        })?;
        tidy_rows(&mut offsets, &mut targets, &monitor)?;
        let dropped = Dropped {
            self_loops,
            duplicates: (total as usize - targets.len()) / (1 + usize::from(BOTH_WAYS)),
        };
        Ok((Self { offsets, targets, weights: None }, dropped))
    }

    /// Gives the rows the weights of the `edges` that they were assembled from.
    pub(super) fn weigh<const BOTH_WAYS: bool>(&mut self, edges: &[[u32; 2]], weights: &[f64]) -> Result<()> {
        let mut of_half = zeroed_huge::<f64>(self.targets.len())?;
        let monitor = Monitor::begin(edges.len() as u64);
        for (turn, (&[a, b], weight)) in edges.iter().zip(weights).enumerate() {
            monitor.turn(turn)?;
            for half in directions::<BOTH_WAYS>(a, b).filter_map(|(from, to)| self.half_edge(from, to)) {
                of_half[half] += weight;
            }
        }
        self.weights = Some(Weights::new(self, of_half)?);
        Ok(())
    }
}

#[inline(always)]
fn directions<const BOTH_WAYS: bool>(a: u32, b: u32) -> impl Iterator<Item = (u32, u32)> {
    [(a, b), (b, a)].into_iter().take(1 + usize::from(BOTH_WAYS))
}

pub(super) fn check_weights(n_nodes: usize, edges: &[[u32; 2]], weights: &[f64]) -> Result<()> {
    let one_each = format_args!("as many as the edges ({})", edges.len());
    require(weights.len() == edges.len(), "weights", weights.len(), one_each)?;
    if let Some(weight) = weights.iter().find(|weight| !(weight.is_finite() && **weight > 0.0)) {
        return Err(invalid("weights", weight, "finite and positive"));
    }
    check_size(n_nodes, edges.len() as f64, WEIGHT_BYTES)
}

pub(super) fn require_nodes(name: &'static str, nodes: &[u32], n_nodes: usize) -> Result<()> {
    match nodes.iter().copied().max() {
        Some(node) if node as usize >= n_nodes => {
            Err(invalid(name, node, format_args!("made of nodes below n_nodes = {n_nodes}")))
        }
        _ => Ok(()),
    }
}

/// Turns the length of each row v, in `offsets[v + 1]`, into its start, and returns their sum. As a row is filled,
/// that entry moves on to its end.
pub(super) fn lengths_to_starts(offsets: &mut [u32]) -> u32 {
    let mut total = 0;
    for offset in offsets {
        total += std::mem::replace(offset, total);
    }
    total
}

/// Sorts each row and closes it up over its duplicates.
pub(super) fn tidy_rows(offsets: &mut [u32], targets: &mut Vec<u32>, monitor: &Monitor) -> Result<()> {
    let (mut start, mut kept) = (0, 0);
    for (node, offset) in offsets[1..].iter_mut().enumerate() {
        monitor.turn(node)?;
        let end = *offset as usize;
        if kept == start && targets[start..end].is_sorted_by(|a, b| a < b) {
            kept = end;
        } else {
            targets[start..end].sort_unstable();
            let mut last = u32::MAX;
            for half in start..end {
                let target = targets[half];
                targets[kept] = target;
                kept += usize::from(target != last);
                last = target;
            }
        }
        (start, *offset) = (end, kept as u32);
    }
    targets.truncate(kept);
    targets.shrink_to_fit();
    Ok(())
}
