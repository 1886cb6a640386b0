//! The plain sampler: a Fenwick tree of crossings over each node's row.

use std::ops::Range;

use super::lanes::{Lane, worth_their_pages};
use super::paper::PaperWalk;
use crate::fenwick::{self, Count};
use crate::memory::{prefetch, prefetch_all, zeroed, zeroed_huge};
use crate::random::Stream;
use crate::run::jobs::Cell;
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
    at: u32,
    /// The position in the row of `at` by which the walk came. That crossing is not yet in the tree of `at`.
    arrival: Option<u32>,
    /// The half-edge that it is about to cross.
    departure: usize,
    stream: Stream,
}

impl<N: Count> Trees<N> {
    /// The paper's Eqs. 1 and 2. A node's weights are its initial ones, plus `dw` for each crossing so far.
    #[inline(always)]
    fn choose(&mut self, &PaperWalk { graph, dw, .. }: &PaperWalk) {
        let (from, row) = (self.at, graph.row(self.at));
        let (total, tree) = self.counts[place(graph, from)].split_first_mut().expect("there is a total");
        if *total == N::zeroed() {
            self.visited.push(from);
        }
        let mut note_crossing = |position: usize| {
            *total = *total + true.into();
            if (*total).into() <= (row.len() / WIPE) as u64 {
                self.touched.push((from, position as u32));
            }
            (*total).into()
        };
        let mut crossings = 0;
        if let Some(arrival) = self.arrival {
            fenwick::increment(tree, arrival as usize);
            crossings = note_crossing(arrival as usize);
        }
        let position = if self.stream.picks_fixed(graph.rows().strength(from), dw, crossings) {
            let position = graph.rows().draw_initial(row.clone(), &mut self.stream);
            fenwick::increment(tree, position);
            position
        } else {
            fenwick::find_and_increment(tree, N::narrowed(self.stream.below(crossings)))
        };
        note_crossing(position);
        self.departure = row.start + position;
    }

    #[inline(always)]
    fn cross(&mut self, graph: &Graph, ways_back: &[u32]) {
        (self.at, self.arrival) = (graph.rows().targets[self.departure], Some(ways_back[self.departure]));
    }

    /// With no other lane to work on meanwhile, only the prefetch of a tree is worth its time.
    #[inline(never)]
    fn advance_alone<C: Cell>(
        &mut self,
        walk: &PaperWalk,
        ways_back: &[u32],
        row: &mut [C],
        positions: Range<u64>,
    ) {
        for position in positions {
            self.choose(walk);
            self.cross(walk.graph, ways_back);
            self.prefetch_tree(walk.graph);
            if C::IS_ITEM {
                row[position as usize] = self.at.into();
            }
        }
    }

    /// Starts to load the whole tree, so that a search does not wait for one line after another.
    #[inline(always)]
    fn prefetch_tree(&self, graph: &Graph) {
        let place = place(graph, self.at);
        prefetch(&self.counts, place.start);
        if PREFETCHED_WHOLE.contains(&place.len()) {
            prefetch_all(&self.counts[place]);
        }
    }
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

impl<N: Count> Lane<PaperWalk<'_>> for Trees<N> {
    fn bytes(&PaperWalk { graph, .. }: &PaperWalk, _: u64) -> f64 {
        let (halves, nodes) = (graph.rows().targets.len() as f64, graph.n_nodes() as f64);
        (size_of::<N>() as f64 + 0.25) * halves + (size_of::<N>() as f64 + 4.0) * nodes
    }

    fn most_lanes(walk: &PaperWalk, length: u64, steps: f64) -> usize {
        worth_their_pages(Self::bytes(walk, length), steps)
    }

    fn new(&PaperWalk { graph, .. }: &PaperWalk, length: u64, _: usize) -> Result<Self> {
        graph.ways_back()?;
        let zeroes = if is_long(graph, length) { zeroed_huge } else { zeroed };
        let counts = zeroes(graph.rows().targets.len() + graph.n_nodes())?;
        let (visited, touched) = Default::default();
        Ok(Self { counts, visited, touched, at: 0, arrival: None, departure: 0, stream: Stream([0; 4]) })
    }

    fn restart(&mut self, &PaperWalk { graph, .. }: &PaperWalk, node: u32, stream: Stream) {
        for (node, position) in self.touched.drain(..) {
            fenwick::erase(&mut self.counts[place(graph, node)][1..], position as usize);
        }
        for node in self.visited.drain(..) {
            let counts = &mut self.counts[place(graph, node)];
            if std::mem::replace(&mut counts[0], N::zeroed()).into() > ((counts.len() - 1) / WIPE) as u64 {
                counts.fill(N::zeroed());
            }
        }
        (self.at, self.arrival, self.stream) = (node, None, stream);
    }

    fn distinct(&self, walk: &PaperWalk) -> u32 {
        let is_new = self.counts[place(walk.graph, self.at).start] == N::zeroed();
        self.visited.len() as u32 + u32::from(is_new)
    }

    /// The lanes take turns. Each crosses its edge, and then loads its next tree, while later ones are choosing.
    fn advance<C: Cell>(walk: &PaperWalk, lanes: &mut [Self], rows: &mut [&mut [C]], positions: Range<u64>) {
        let (graph, ways_back) = (walk.graph, walk.graph.ways_back().expect("the first lane made them"));
        if let ([lane], [row]) = (&mut *lanes, &mut *rows) {
            return lane.advance_alone(walk, ways_back, row, positions);
        }
        let (count, lag) = (lanes.len(), lanes.len() / 3);
        let behind = |lane: usize| if lane >= lag { lane - lag } else { lane + count - lag };
        let (mut choosing, mut position) = (0, positions.start as usize);
        let steps = count * (positions.end - positions.start) as usize;
        for turn in 0..steps + lag {
            if turn < steps {
                let lane = &mut lanes[choosing];
                lane.choose(walk);
                prefetch(&graph.rows().targets, lane.departure);
                prefetch(ways_back, lane.departure);
            }
            let crossing = behind(choosing);
            if turn >= lag {
                lanes[crossing].cross(graph, ways_back);
                prefetch(&graph.rows().offsets, lanes[crossing].at as usize);
                if C::IS_ITEM {
                    rows[crossing][position] = lanes[crossing].at.into();
                    position += usize::from(crossing + 1 == count);
                }
            }
            lanes[behind(crossing)].prefetch_tree(graph);
            choosing = if choosing + 1 < count { choosing + 1 } else { 0 };
        }
    }
}
