//! A Fenwick tree of crossings over each node's row.

use std::ops::Range;

use super::Crossings;
use crate::fenwick::{self, Count};
use crate::memory::{prefetch, prefetch_all, zeroed, zeroed_huge};
use crate::models::walk::paper::PaperWalk;
use crate::random::Stream;
use crate::{Graph, Result};

/// Rows up to this long are wiped whole, as is a longer one once it has had a crossing for every so many edges.
const WIPE: usize = 32;
/// A shorter tree is mostly in one cache line, and a step reads too little of a longer one.
const PREFETCHED_WHOLE: Range<usize> = 8..256;

pub(super) struct Trees<N> {
    /// For each node in turn: the crossings of all its edges, and then its tree. One wait for memory brings both.
    counts: Vec<N>,
    /// The nodes that the walk has left.
    visited: Vec<u32>,
    /// The row positions crossed at nodes whose rows are too long to wipe whole.
    touched: Vec<(u32, u32)>,
}

/// [`Crossings::pass`] on the `counts` of `node`: its total, and then its tree. `counted` is told the position of each
/// crossing, and the total with it.
#[inline(always)]
pub(super) fn pass<N: Count>(
    counts: &mut [N],
    &PaperWalk { graph, dw, .. }: &PaperWalk,
    node: u32,
    arrival: Option<u32>,
    stream: &mut Stream,
    mut counted: impl FnMut(usize, u64),
) -> usize {
    let (total, tree) = counts.split_first_mut().expect("there is a total");
    let (row, strength) = (graph.row(node), graph.rows().strength(node));
    let mut note_crossing = |position: usize| {
        *total = *total + true.into();
        counted(position, (*total).into());
        (*total).into()
    };
    let mut crossings = 0;
    if let Some(arrival) = arrival {
        fenwick::increment(tree, arrival as usize);
        crossings = note_crossing(arrival as usize);
    }
    let position = if stream.picks_fixed(strength, dw, crossings) {
        let position = graph.rows().draw_initial(row, stream);
        fenwick::increment(tree, position);
        position
    } else {
        fenwick::find_and_increment(tree, N::narrowed(stream.below(crossings)))
    };
    note_crossing(position);
    position
}

/// Where the counts of `node` are.
#[inline(always)]
fn place(graph: &Graph, node: u32) -> Range<usize> {
    let row = graph.row(node);
    row.start + node as usize..row.end + node as usize + 1
}

/// Whether a walk is long enough to touch most pages of its trees.
fn is_long(graph: &Graph, length: u64) -> bool {
    length >= graph.n_edges() as u64 / 256
}

impl<N: Count> Crossings for Trees<N> {
    fn bytes(graph: &Graph) -> f64 {
        let (halves, nodes) = (graph.rows().targets.len() as f64, graph.n_nodes() as f64);
        (size_of::<N>() as f64 + 0.25) * halves + (size_of::<N>() as f64 + 4.0) * nodes
    }

    fn lags(lanes: usize) -> (usize, usize) {
        (lanes / 3, lanes / 3)
    }

    fn new(graph: &Graph, length: u64) -> Result<Self> {
        let zeroes = if is_long(graph, length) { zeroed_huge } else { zeroed };
        let counts = zeroes(graph.rows().targets.len() + graph.n_nodes())?;
        Ok(Self { counts, visited: Vec::new(), touched: Vec::new() })
    }

    fn clear(&mut self, graph: &Graph) {
        for (node, position) in self.touched.drain(..) {
            fenwick::erase(&mut self.counts[place(graph, node)][1..], position as usize);
        }
        for node in self.visited.drain(..) {
            let counts = &mut self.counts[place(graph, node)];
            if std::mem::replace(&mut counts[0], N::zeroed()).into() > ((counts.len() - 1) / WIPE) as u64 {
                counts.fill(N::zeroed());
            }
        }
    }

    fn distinct(&self, graph: &Graph, at: u32) -> u32 {
        let is_new = self.counts[place(graph, at).start] == N::zeroed();
        self.visited.len() as u32 + u32::from(is_new)
    }

    #[inline(always)]
    fn pass(&mut self, walk: &PaperWalk, node: u32, arrival: Option<u32>, stream: &mut Stream) -> usize {
        let counts = &mut self.counts[place(walk.graph, node)];
        let is_new = counts[0] == N::zeroed();
        let most_noted = ((counts.len() - 1) / WIPE) as u64;
        let departure = pass(counts, walk, node, arrival, stream, |position, total| {
            if total <= most_noted {
                self.touched.push((node, position as u32));
            }
        });
        if is_new {
            self.visited.push(node);
        }
        departure
    }

    #[inline(always)]
    fn prefetch(&self, graph: &Graph, node: u32) {
        let place = place(graph, node);
        prefetch(&self.counts, place.start);
        if PREFETCHED_WHOLE.contains(&place.len()) {
            prefetch_all(&self.counts[place]);
        }
    }
}
