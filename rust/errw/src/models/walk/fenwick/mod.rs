//! The plain sampler: each node counts the crossings of every edge in its row, and a draw by the counts searches
//! their running sums. The two layouts of those sums give the same walks.

mod blocks;
mod trees;

use std::ops::Range;

use super::lanes::{self, Lane};
use super::paper::PaperWalk;
use crate::memory::prefetch;
use crate::random::Stream;
use crate::run::jobs::{Cell, Jobs};
use crate::{Graph, Result};
use blocks::Blocks;
use trees::Trees;

pub(super) fn work<C: Cell>(walk: &PaperWalk, jobs: &Jobs<C>) -> Result<()> {
    if jobs.length() >= 1 << 31 {
        lanes::work::<Walker<Trees<u64>>, _, C>(walk, jobs)
    } else if blocks::suit(walk, jobs.length()) {
        lanes::work::<Walker<Blocks>, _, C>(walk, jobs)
    } else {
        lanes::work::<Walker<Trees<u32>>, _, C>(walk, jobs)
    }
}

/// One walk's crossings of every edge, at both its ends.
trait Crossings: Sized {
    /// The most memory that they can take.
    fn bytes(graph: &Graph) -> f64;

    /// What a long walk usually touches of that.
    fn usual_bytes(graph: &Graph) -> f64 {
        Self::bytes(graph)
    }

    /// How many turns of so many `lanes` to wait for an edge, and then for the bounds of the next row. The counts get
    /// the rest of the round.
    fn lags(lanes: usize) -> (usize, usize);

    fn new(graph: &Graph, length: u64) -> Result<Self>;

    fn clear(&mut self, graph: &Graph);

    /// The number of nodes that the walk has left, or is `at`.
    fn distinct(&self, graph: &Graph, at: u32) -> u32;

    /// The paper's Eqs. 1 and 2. A node's weights are its initial ones, plus `dw` for each crossing so far.
    ///
    /// Counts the `arrival`, and draws and counts the departure. Both are positions in the row of `node`.
    fn pass(&mut self, walk: &PaperWalk, node: u32, arrival: Option<u32>, stream: &mut Stream) -> usize;

    /// Starts to load what [`Crossings::pass`] will read, so that it does not wait for one line after another.
    fn prefetch(&self, graph: &Graph, node: u32);
}

struct Walker<T> {
    crossings: T,
    at: u32,
    /// The position in the row of `at` by which the walk came. That crossing is not yet counted at `at`.
    arrival: Option<u32>,
    /// The half-edge that it is about to cross.
    departure: usize,
    stream: Stream,
}

impl<T: Crossings> Walker<T> {
    #[inline(always)]
    fn choose(&mut self, walk: &PaperWalk) {
        let first = walk.graph.row(self.at).start;
        self.departure = first + self.crossings.pass(walk, self.at, self.arrival, &mut self.stream);
    }

    #[inline(always)]
    fn cross(&mut self, graph: &Graph, ways_back: &[u32]) {
        (self.at, self.arrival) = (graph.rows().targets[self.departure], Some(ways_back[self.departure]));
    }

    /// With no other lane to work on meanwhile, only the prefetch of a node's counts is worth its time.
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
            self.crossings.prefetch(walk.graph, self.at);
            if C::IS_ITEM {
                row[position as usize] = self.at.into();
            }
        }
    }
}

impl<T: Crossings> Lane<PaperWalk<'_>> for Walker<T> {
    fn bytes(walk: &PaperWalk, _: u64) -> f64 {
        T::bytes(walk.graph)
    }

    fn most_lanes(walk: &PaperWalk, _: u64, steps: f64) -> usize {
        lanes::worth_their_pages(T::usual_bytes(walk.graph), steps)
    }

    fn new(&PaperWalk { graph, .. }: &PaperWalk, length: u64, _: usize) -> Result<Self> {
        graph.ways_back()?;
        let crossings = T::new(graph, length)?;
        Ok(Self { crossings, at: 0, arrival: None, departure: 0, stream: Stream([0; 4]) })
    }

    fn restart(&mut self, walk: &PaperWalk, node: u32, stream: Stream) {
        self.crossings.clear(walk.graph);
        (self.at, self.arrival, self.stream) = (node, None, stream);
    }

    fn distinct(&self, walk: &PaperWalk) -> u32 {
        self.crossings.distinct(walk.graph, self.at)
    }

    /// The lanes take turns. Each crosses its edge, and then loads its next counts, while later ones are choosing.
    fn advance<C: Cell>(walk: &PaperWalk, lanes: &mut [Self], rows: &mut [&mut [C]], positions: Range<u64>) {
        let (graph, ways_back) = (walk.graph, walk.graph.ways_back().expect("the first lane made them"));
        if let ([lane], [row]) = (&mut *lanes, &mut *rows) {
            return lane.advance_alone(walk, ways_back, row, positions);
        }
        let count = lanes.len();
        let (lag, row_lag) = T::lags(count);
        let behind = |lane: usize, lag: usize| if lane >= lag { lane - lag } else { lane + count - lag };
        let (mut choosing, mut position) = (0, positions.start as usize);
        let steps = count * (positions.end - positions.start) as usize;
        for turn in 0..steps + lag {
            if turn < steps {
                let lane = &mut lanes[choosing];
                lane.choose(walk);
                prefetch(&graph.rows().targets, lane.departure);
                prefetch(ways_back, lane.departure);
            }
            let crossing = behind(choosing, lag);
            if turn >= lag {
                lanes[crossing].cross(graph, ways_back);
                prefetch(&graph.rows().offsets, lanes[crossing].at as usize);
                if C::IS_ITEM {
                    rows[crossing][position] = lanes[crossing].at.into();
                    position += usize::from(crossing + 1 == count);
                }
            }
            let arriving = &lanes[behind(crossing, row_lag)];
            arriving.crossings.prefetch(graph, arriving.at);
            choosing = if choosing + 1 < count { choosing + 1 } else { 0 };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generators::{barabasi_albert, complete};
    use crate::random::Purpose;

    const LENGTH: u64 = 20_000;

    /// Two rounds of walks, so that the second follows a reset.
    fn walks<T: Crossings>(walk: &PaperWalk, count: usize) -> Vec<(Vec<u32>, u32)> {
        let mut lanes: Vec<_> = (0..count).map(|_| Walker::<T>::new(walk, LENGTH, 0).unwrap()).collect();
        let mut found = Vec::new();
        for seed in 0..2 {
            for (lane, index) in lanes.iter_mut().zip(0..) {
                lane.restart(walk, index, Stream::new(seed, Purpose::Realization, index.into()));
            }
            let mut rows = vec![vec![0; LENGTH as usize]; count];
            let mut slices: Vec<_> = rows.iter_mut().map(Vec::as_mut_slice).collect();
            Walker::advance(walk, &mut lanes, &mut slices, 1..LENGTH);
            found.extend(rows.into_iter().zip(lanes.iter().map(|lane| lane.distinct(walk))));
        }
        found
    }

    /// The rows have every length up to the most that blocks hold, and beyond. Most walks fill some blocks.
    #[test]
    fn blocks_and_trees_give_the_same_walks() {
        let nested: Vec<_> = (0..300).flat_map(|a| (a + 1..300 - a).map(move |b| [a, b])).collect();
        let weights: Vec<_> = nested.iter().map(|[a, b]| f64::from(1 + (a + b) % 5)).collect();
        for graph in [
            &Graph::from_edges(300, &nested).unwrap(),
            &Graph::from_weighted_edges(300, &nested, &weights).unwrap(),
            &barabasi_albert(3_000, 3, 1).unwrap(),
            &complete(17).unwrap(),
        ] {
            for (dw, count) in [(0.0, 2), (1.0, 1), (1.0, 5), (30.0, 4), (1e4, 3)] {
                let walk = PaperWalk { graph, dw, start: None };
                assert!(
                    walks::<Blocks>(&walk, count) == walks::<Trees<u32>>(&walk, count),
                    "{graph:?}, {dw}"
                );
            }
        }
    }
}
