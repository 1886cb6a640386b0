//! The sampler for walks that spread over a dense graph: each node lists the far end of every crossing, so a draw
//! by the counts is a uniform pick, in O(1). The lists grow with the steps, which limits the length of a walk.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::lanes::{Lane, worth_their_pages};
use super::paper::PaperWalk;
use crate::graph::Rows;
use crate::memory::{prefetch, zeroed_table};
use crate::random::Stream;
use crate::run::jobs::Cell;
use crate::{Graph, Result};

/// The greatest length, which keeps a lane under 410 MB.
pub(super) const LONGEST: u64 = 1 << 22;

/// Each visited node has a header of this many words: a key, the length of its list, and then the list while it
/// fits. After that, the third word tells where the list is.
const HEADER: usize = 8;
const INLINE: usize = HEADER - 2;
const FIRST_BLOCK: usize = 16;

/// Where a node's header is: at its number, or for a walk that sees little of its graph, in a hash table that is at
/// most half full. Both give the same walks.
#[derive(Clone, Copy)]
struct Places {
    count: usize,
    multiplier: u32,
    shift: u32,
}

impl Places {
    fn new(graph: &Graph, length: u64) -> Self {
        let hashed = (2 * length as usize).next_power_of_two();
        if graph.n_nodes() <= hashed {
            Self { count: graph.n_nodes(), multiplier: 1, shift: 0 }
        } else {
            Self { count: hashed, multiplier: 0x9e37_79b9, shift: u32::BITS - hashed.ilog2() }
        }
    }

    /// The first place to try.
    #[inline(always)]
    fn home(self, node: u32) -> usize {
        (node.wrapping_mul(self.multiplier) >> self.shift) as usize
    }
}

pub(super) struct Lists {
    /// The headers, then the longer lists, each in a block that moves to one twice as large when it fills.
    words: Vec<u32>,
    places: Places,
    /// Where the headers begin, so that none straddles two cache lines.
    headers: usize,
    blocks: Range<usize>,
    /// A node's key is this plus its number. A header with a lower key is free, so nothing needs a reset.
    base: u32,
    /// The nodes that the walk has left.
    distinct: u32,
    at: u32,
    /// The node before `at`, whose crossing is not yet in the list of `at`.
    previous: Option<u32>,
    stream: Stream,
    draw: Draw,
}

/// A step that has been drawn, and waits for memory.
#[derive(Default)]
struct Draw {
    /// Whether it goes by the initial weights. Then `index` is a half-edge, and otherwise an entry of the list.
    is_initial: bool,
    index: usize,
    /// Where the departure goes in the list.
    departure: usize,
    /// With weights, the number that decides between the half-edge and its alias.
    unit: f64,
}

impl Lists {
    /// Where the header of the current node is, and whether it is still free.
    #[inline(always)]
    fn header(&self) -> (usize, bool) {
        let mut place = self.places.home(self.at);
        loop {
            let header = self.headers + HEADER * place;
            // One more than the node that has the header, or 0 if it is free. One test covers both good cases, since
            // the processor could not predict which it is.
            let owner = self.words[header].saturating_sub(self.base - 1);
            if owner.min(owner ^ (self.at + 1)) == 0 {
                return (header, owner == 0);
            }
            place = (place + 1) & (self.places.count - 1);
        }
    }

    /// Lists the arrival at the current node, and makes room for the departure. Returns where the list is, with
    /// that room just beyond it.
    #[inline(always)]
    fn arrive(&mut self) -> Range<usize> {
        let (header, is_new) = self.header();
        self.distinct += u32::from(is_new);
        let [key, stored, block] = self.words[header..].first_chunk_mut().expect("a header has these words");
        let len = select_unpredictable(is_new, 0, *stored) as usize;
        let longer = len + 1 + usize::from(self.previous.is_some());
        (*key, *stored) = (self.base + self.at, longer as u32);
        let mut start = select_unpredictable(len <= INLINE, header + 2, *block as usize);
        if longer > select_unpredictable(len <= INLINE, INLINE, len.max(FIRST_BLOCK).next_power_of_two()) {
            let moved = self.blocks.end;
            self.blocks.end += longer.max(FIRST_BLOCK).next_power_of_two();
            self.words.copy_within(start..start + len, moved);
            self.words[header + 2] = moved as u32;
            start = moved;
        }
        self.words[start + len] = self.previous.unwrap_or(0);
        start..start + longer - 1
    }

    #[inline(always)]
    fn picks_initial<const WEIGHTED: bool>(&mut self, graph: &Rows, dw: f64, crossings: usize) -> bool {
        let strength =
            if WEIGHTED { graph.strength(self.at) } else { f64::from(graph.row(self.at).len() as u32) };
        self.stream.picks_fixed(strength, dw, crossings as u64)
    }

    /// The first half of a step. Each half prefetches what the other reads.
    #[inline(always)]
    fn choose<const WEIGHTED: bool>(&mut self, graph: &Rows, dw: f64) {
        let (list, row) = (self.arrive(), graph.row(self.at));
        let is_initial = self.picks_initial::<WEIGHTED>(graph, dw, list.len());
        let (start, end) = select_unpredictable(is_initial, (row.start, row.end), (list.start, list.end));
        let index = start + self.stream.index(end - start);
        (self.draw.is_initial, self.draw.index, self.draw.departure) = (is_initial, index, list.end);
        match &graph.weights {
            Some(weights) if WEIGHTED && is_initial => {
                self.draw.unit = self.stream.unit();
                weights.prefetch_alias(index);
            }
            _ => prefetch(select_unpredictable(is_initial, graph.targets.as_slice(), &self.words), index),
        }
    }

    /// The second half.
    #[inline(always)]
    fn cross<const WEIGHTED: bool>(&mut self, graph: &Rows) {
        let Draw { is_initial, index, departure, unit } = self.draw;
        let to = match &graph.weights {
            Some(weights) if WEIGHTED && is_initial => weights.corrected_target(index, unit),
            _ => select_unpredictable(is_initial, graph.targets.as_slice(), &self.words)[index],
        };
        self.leave::<WEIGHTED>(graph, departure, to);
    }

    /// A whole step, for a walk with no other to work on while it waits. By guessing the branch, the processor can
    /// read the graph before the header has come.
    #[inline(always)]
    fn step_alone<const WEIGHTED: bool>(&mut self, graph: &Rows, dw: f64) {
        let (row, list) = (graph.row(self.at), self.arrive());
        let to = if self.picks_initial::<WEIGHTED>(graph, dw, list.len()) {
            let half = row.start + self.stream.index(row.len());
            match &graph.weights {
                Some(weights) if WEIGHTED => weights.corrected_target(half, self.stream.unit()),
                _ => graph.targets[half],
            }
        } else {
            self.words[list.start + self.stream.index(list.len())]
        };
        self.leave::<WEIGHTED>(graph, list.end, to);
    }

    #[inline(always)]
    fn leave<const WEIGHTED: bool>(&mut self, graph: &Rows, departure: usize, to: u32) {
        self.words[departure] = to;
        (self.previous, self.at) = (Some(self.at), to);
        prefetch(&self.words, self.headers + HEADER * self.places.home(to));
        prefetch(&graph.offsets, to as usize);
        if WEIGHTED && let Some(weights) = &graph.weights {
            weights.prefetch_strength(to);
        }
    }
}

impl Lane<PaperWalk<'_>> for Lists {
    fn bytes(walk: &PaperWalk, length: u64) -> f64 {
        // A list's blocks add up to under four times its length, and a step makes two entries.
        4.0 * (HEADER as f64 * (Places::new(walk.graph, length).count + 1) as f64 + 8.0 * length as f64)
    }

    fn most_lanes(walk: &PaperWalk, length: u64, steps: f64) -> usize {
        worth_their_pages(Self::bytes(walk, length), steps)
    }

    fn new(walk: &PaperWalk, length: u64, _: usize) -> Result<Self> {
        let places = Places::new(walk.graph, length);
        let (words, headers) = zeroed_table(Self::bytes(walk, length) as usize / 4, HEADER * places.count)?;
        let end = headers + HEADER * places.count;
        Ok(Self {
            words,
            places,
            headers,
            blocks: end..end,
            base: 1,
            distinct: 0,
            at: 0,
            previous: None,
            stream: Stream([0; 4]),
            draw: Draw::default(),
        })
    }

    fn restart(&mut self, walk: &PaperWalk, node: u32, stream: Stream) {
        let nodes = walk.graph.n_nodes() as u32;
        if self.base.checked_add(2 * nodes).is_none() {
            self.words[self.headers..self.blocks.start].fill(0);
            self.base = 1;
        }
        self.base += nodes;
        self.blocks.end = self.blocks.start;
        (self.distinct, self.at, self.previous, self.stream) = (0, node, None, stream);
    }

    fn distinct(&self, _: &PaperWalk) -> u32 {
        let (_, is_new) = self.header();
        self.distinct + u32::from(is_new)
    }

    fn advance<C: Cell>(walk: &PaperWalk, lanes: &mut [Self], rows: &mut [&mut [C]], positions: Range<u64>) {
        let in_turn = if walk.graph.is_weighted() { in_turn::<C, true> } else { in_turn::<C, false> };
        in_turn(walk, lanes, rows, positions);
    }
}

#[inline(never)]
fn in_turn<C: Cell, const WEIGHTED: bool>(
    walk: &PaperWalk,
    lanes: &mut [Lists],
    rows: &mut [&mut [C]],
    positions: Range<u64>,
) {
    let graph = walk.graph.rows();
    if let ([lane], [row]) = (&mut *lanes, &mut *rows) {
        for position in positions {
            lane.step_alone::<WEIGHTED>(graph, walk.dw);
            if C::IS_ITEM {
                row[position as usize] = lane.at.into();
            }
        }
        return;
    }
    for position in positions {
        lanes.iter_mut().for_each(|lane| lane.choose::<WEIGHTED>(graph, walk.dw));
        for (lane, row) in lanes.iter_mut().zip(&mut *rows) {
            lane.cross::<WEIGHTED>(graph);
            if C::IS_ITEM {
                row[position as usize] = lane.at.into();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generators::barabasi_albert;
    use crate::random::Purpose;

    const STEPS: u64 = 60;

    fn walks(walk: &PaperWalk, mut lane: Lists) -> Vec<(Vec<u32>, u32)> {
        let one = |index| {
            let mut nodes = vec![0; STEPS as usize];
            lane.restart(walk, index, Stream::new(1, Purpose::Realization, index.into()));
            Lists::advance(walk, std::slice::from_mut(&mut lane), &mut [&mut nodes], 1..STEPS);
            (nodes, lane.distinct(walk))
        };
        (0..50).map(one).collect()
    }

    #[test]
    fn neither_hashing_nor_the_wrap_of_the_keys_changes_a_walk() {
        let graph = barabasi_albert(1_000, 4, 1).unwrap();
        let walk = PaperWalk { graph: &graph, dw: 1.0, start: None };
        let (by_number, mut hashed) =
            (Lists::new(&walk, 1_000, 0).unwrap(), Lists::new(&walk, STEPS, 0).unwrap());
        assert_eq!((by_number.places.count, hashed.places.count), (1_000, 128));
        hashed.base = u32::MAX - 20_500;
        assert_eq!(walks(&walk, hashed), walks(&walk, by_number));
    }
}
