//! The sampler for walks that mostly retrace their steps, or that run on a sparse graph. Each walk keeps a
//! private, linked copy of what it has [`Seen`], whose memory follows what it touched and not its length.

mod draw;
mod seen;
mod site;
mod site_index;
mod sites;

use std::ops::Range;

use super::lanes::{LANES, Lane};
use super::paper::PaperWalk;
use crate::random::Stream;
use crate::run::jobs::Cell;
use crate::{Graph, Result};
use draw::{Draws, Law};
use seen::Seen;
pub(super) use site::SLOTS;
use site::{Link, MAX_NUMBER};

/// Fewer walks than this gain nothing by stepping in unison.
const FEWEST_IN_UNISON: usize = 5;

/// Whether a trail's 32-bit counts and links can hold a walk, in no more memory than Fenwick trees or 1 GB.
pub(super) fn holds(graph: &Graph, length: u64) -> bool {
    let fits = length < i32::MAX as u64 && graph.n_nodes() + sites::MOST_SKIPPED < MAX_NUMBER;
    fits && most_bytes(graph, length) <= (16.0 * graph.n_edges() as f64).clamp(1e9, 1e10)
}

/// What a trail can take at worst, without its index.
fn most_bytes(graph: &Graph, length: u64) -> f64 {
    let (nodes, halves) = (graph.n_nodes() as f64, 2.0 * graph.n_edges() as f64);
    // Every node has an edge that takes a slot, and nearly always two.
    64.0 * nodes.min(length as f64) + 48.0 * (halves - 2.0 * nodes).clamp(0.0, length as f64)
}

fn may_have_dense_index(graph: &Graph, length: u64) -> bool {
    graph.n_nodes() as u64 <= 32 * length
}

pub(super) struct Trail {
    seen: Seen,
    may_be_dense: bool,
    cursor: Link,
    /// The steps have a stream to themselves, so that lanes can draw in unison.
    steps: Stream,
    detours: Stream,
}

impl Lane<PaperWalk<'_>> for Trail {
    fn bytes(&PaperWalk { graph, .. }: &PaperWalk, length: u64) -> f64 {
        most_bytes(graph, length)
            + if may_have_dense_index(graph, length) { 4.0 * graph.n_nodes() as f64 } else { 0.0 }
    }

    fn most_lanes(walk: &PaperWalk, length: u64, _: f64) -> usize {
        // A trail pays only for the pages that it touches, so lanes are limited by memory and not by their set-up.
        // A walk much longer than its graph is large may really take all its bytes; others stay far below.
        let budget = if length > 30 * walk.graph.n_nodes() as u64 { 56e6 } else { 1e9 };
        (budget / Self::bytes(walk, length)) as usize
    }

    fn new(&PaperWalk { graph, .. }: &PaperWalk, length: u64, lane: usize) -> Result<Self> {
        let seen = Seen::new(graph.n_nodes().min(length as usize), lane)?;
        let may_be_dense = may_have_dense_index(graph, length);
        Ok(Self { seen, may_be_dense, cursor: Link::NONE, steps: Stream([0; 4]), detours: Stream([0; 4]) })
    }

    fn restart(&mut self, walk: &PaperWalk, node: u32, mut stream: Stream) {
        self.cursor = self.seen.restart(walk.graph, node);
        (self.steps, self.detours) = (stream.fork(), stream);
    }

    fn distinct(&self, _: &PaperWalk) -> u32 {
        self.seen.distinct()
    }

    fn advance<C: Cell>(walk: &PaperWalk, lanes: &mut [Self], rows: &mut [&mut [C]], positions: Range<u64>) {
        for lane in lanes.iter_mut().filter(|lane| lane.may_be_dense) {
            lane.seen.index.grow_if_busy(walk.graph.n_nodes());
        }
        let fastest = if walk.graph.is_weighted() { fastest::<C, true> } else { fastest::<C, false> };
        fastest(lanes.len())(walk, lanes, rows, positions);
    }
}

/// A way to do [`Lane::advance`]. All of them give the same walks.
type Advance<C> = fn(&PaperWalk, &mut [Trail], &mut [&mut [C]], Range<u64>);

fn fastest<C: Cell, const WEIGHTED: bool>(lanes: usize) -> Advance<C> {
    if lanes < FEWEST_IN_UNISON {
        return one_by_one::<C, WEIGHTED>;
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
    {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn with_avx2<C: Cell, const WEIGHTED: bool>(
            walk: &PaperWalk,
            lanes: &mut [Trail],
            rows: &mut [&mut [C]],
            positions: Range<u64>,
        ) {
            in_unison::<C, WEIGHTED>(walk, lanes, rows, positions);
        }
        // SAFETY: the processor has the instructions.
        return |walk, lanes, rows, positions| unsafe {
            with_avx2::<C, WEIGHTED>(walk, lanes, rows, positions)
        };
    }
    in_unison::<C, WEIGHTED>
}

fn one_by_one<C: Cell, const WEIGHTED: bool>(
    walk: &PaperWalk,
    lanes: &mut [Trail],
    rows: &mut [&mut [C]],
    positions: Range<u64>,
) {
    let law = Law::new(walk.dw);
    for (lane, row) in lanes.iter_mut().zip(rows) {
        let (mut steps, mut cursor) = (lane.steps, lane.cursor);
        for position in positions.clone() {
            let (site, word) = (lane.seen.site_mut(cursor), steps.word());
            let (crossings, degree) = site.crossings_and_degree();
            let strength = if WEIGHTED { walk.graph.rows().strength(site.node()) } else { degree.into() };
            let point = law.point::<WEIGHTED>(word, crossings, strength);
            let slot = site
                .pass_alone(cursor.slot(), point, || Law::uniform_slot::<WEIGHTED>(word, degree) as usize);
            let far = site.link(slot);
            cursor = if far.is_slot() {
                far
            } else {
                lane.seen.detour(cursor.with_slot(slot), walk, &mut lane.detours)
            };
            if C::IS_ITEM {
                row[position as usize] = lane.seen.site(cursor).node().into();
            }
        }
        (lane.steps, lane.cursor) = (steps, cursor);
    }
}

/// Whatever can be is done for all lanes at once, in loops that the compiler turns into vector instructions.
#[inline(always)]
fn in_unison<C: Cell, const WEIGHTED: bool>(
    walk: &PaperWalk,
    lanes: &mut [Trail],
    rows: &mut [&mut [C]],
    positions: Range<u64>,
) {
    let (law, graph, count) = (Law::new(walk.dw), walk.graph, lanes.len().min(LANES));
    let lanes = &mut lanes[..count];
    let mut draws = Draws::default();
    let (mut cursors, mut fars, mut slots) = ([Link::default(); LANES], [Link::default(); LANES], [0; LANES]);
    for (index, lane) in lanes.iter().enumerate() {
        draws.set_stream(index, lane.steps);
        cursors[index] = lane.cursor;
    }
    for position in positions {
        for (index, lane) in lanes.iter().enumerate() {
            draws.arrive::<WEIGHTED>(index, lane.seen.site(cursors[index]), graph);
        }
        draws.draw::<WEIGHTED>(law);
        for (index, lane) in lanes.iter_mut().enumerate() {
            let (site, (rank, otherwise)) = (lane.seen.site_mut(cursors[index]), draws.get(index));
            let slot = site.pass(cursors[index].slot(), rank, otherwise);
            (fars[index], slots[index]) = (site.link(slot), slot as u32);
        }
        let choosing = Link::follow(&mut cursors, fars, slots);
        let mut exploring = 0;
        for (index, lane) in members(lanes, choosing) {
            exploring |= u32::from(!lane.seen.choose(&mut cursors[index], walk, &mut lane.detours)) << index;
        }
        if exploring != 0 {
            for (_, lane) in members(lanes, exploring) {
                lane.seen.read_node(graph);
            }
            for (_, lane) in members(lanes, exploring) {
                lane.seen.find_site(graph);
            }
            for (index, lane) in members(lanes, exploring) {
                lane.seen.cross(&mut cursors[index], graph);
            }
        }
        if C::IS_ITEM {
            for ((lane, row), &cursor) in lanes.iter().zip(&mut *rows).zip(&cursors) {
                row[position as usize] = lane.seen.site(cursor).node().into();
            }
        }
    }
    for (index, lane) in lanes.iter_mut().enumerate() {
        (lane.steps, lane.cursor) = (draws.stream(index), cursors[index]);
    }
}

/// The lanes whose bits are in `set`, with their indices.
#[inline(always)]
fn members(lanes: &mut [Trail], set: u32) -> impl Iterator<Item = (usize, &mut Trail)> {
    let (first, mut set) = (lanes.as_mut_ptr(), set & ((1 << lanes.len().min(LANES)) - 1));
    std::iter::from_fn(move || {
        let index = (set != 0).then(|| set.trailing_zeros() as usize % LANES)?;
        set &= set - 1;
        // SAFETY: the set was cut to the lanes that there are, and each of its members comes up once.
        Some((index, unsafe { &mut *first.add(index) }))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generators::barabasi_albert;
    use crate::random::Purpose;

    fn walks(walk: &PaperWalk, advance: Advance<u32>) -> Vec<Vec<u32>> {
        let mut lanes: Vec<_> = (0..11).map(|lane| Trail::new(walk, 9_000, lane).unwrap()).collect();
        for (lane, index) in lanes.iter_mut().zip(0..) {
            lane.restart(walk, index, Stream::new(1, Purpose::Realization, index.into()));
        }
        let mut rows = vec![vec![0; 9_000]; lanes.len()];
        advance(walk, &mut lanes, &mut rows.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(), 1..9_000);
        rows
    }

    fn check<const WEIGHTED: bool>(graph: &Graph) {
        for dw in [0.0, 0.2, 3.0, 1e4] {
            let walk = PaperWalk { graph, dw, start: None };
            let expected = walks(&walk, one_by_one::<u32, WEIGHTED>);
            assert!(walks(&walk, in_unison::<u32, WEIGHTED>) == expected);
            assert!(walks(&walk, fastest::<u32, WEIGHTED>(LANES)) == expected);
        }
    }

    #[test]
    fn every_instruction_set_gives_the_same_walks() {
        let graph = barabasi_albert(400, 3, 1).unwrap();
        check::<false>(&graph);
        let edges: Vec<_> = graph.edges().collect();
        let weights: Vec<_> = edges.iter().map(|[a, b]| f64::from(1 + (a + b) % 5)).collect();
        check::<true>(&Graph::from_weighted_edges(400, &edges, &weights).unwrap());
    }
}
