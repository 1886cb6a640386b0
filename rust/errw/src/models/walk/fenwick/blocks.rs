//! Running sums of crossings in a byte for each edge, which a vector comparison searches sixteen at a time.
//!
//! A node has a *head* with the running sums of its blocks' totals, and then a *block* for every sixteen edges, with
//! their own running sums. A node that outgrows these moves to a Fenwick tree.

use std::hint::select_unpredictable;
use std::ops::Range;

use bytemuck::{cast, cast_mut, cast_ref};
use wide::{i16x16, u8x16};

use super::{Crossings, trees};
use crate::memory::{prefetch, reserved, zeroed_huge};
use crate::models::walk::paper::PaperWalk;
use crate::random::Stream;
use crate::{Graph, Result, fenwick};

const WIDTH: usize = 16;
const MOST_EDGES: usize = WIDTH * WIDTH;
/// The room that a head takes, in blocks.
const HEAD: usize = 2;
const BLOCKS_PER_LINE: usize = 4;
/// A block with this many crossings may have no room for the two of another step.
const FULL: u8 = u8::MAX - 1;

/// The last sum is the node's total. If that is [`MOVED`], the first eight bytes tell where the node's tree is.
type Head = [i16; WIDTH];
const MOVED: i16 = -1;

/// For each position, 1 in the running sums that a crossing there raises.
static RAISED: [[u8; WIDTH]; WIDTH] = {
    let (mut table, mut cell) = ([[0; WIDTH]; WIDTH], 0);
    while cell < WIDTH * WIDTH {
        table[cell / WIDTH][cell % WIDTH] = (cell / WIDTH <= cell % WIDTH) as u8;
        cell += 1;
    }
    table
};

/// Whether a walk is long enough to pay for wiping every block, and most of its steps are at nodes that blocks hold
/// in less room than a tree.
pub(super) fn suit(walk: &PaperWalk, length: u64) -> bool {
    let (halves, nodes) = (walk.graph.rows().targets.len() as u64, walk.sampled_nodes());
    let held = nodes.iter().filter(|&&node| (WIDTH..=MOST_EDGES).contains(&walk.graph.row(node).len()));
    let blocks = n_blocks(walk.graph) as u64;
    // At the longest, a block has 96 crossings on average, so few are full.
    (blocks / 4..=3 * halves).contains(&length) && 8 * held.count() >= 7 * nodes.len()
}

pub(super) struct Blocks {
    /// For each node in turn: its head, and its blocks.
    blocks: Vec<u8x16>,
    /// For each node that has moved: its total, and its tree.
    trees: Vec<u32>,
    /// The nodes that the walk has left.
    distinct: u32,
}

fn n_blocks(graph: &Graph) -> usize {
    graph.rows().targets.len() / WIDTH + (HEAD + 1) * graph.n_nodes()
}

/// Where the head and the blocks of `node` are.
#[inline(always)]
fn place(graph: &Graph, node: u32) -> Range<usize> {
    let row = graph.row(node);
    let start = row.start / WIDTH + (HEAD + 1) * node as usize;
    start..start + HEAD + row.len().div_ceil(WIDTH)
}

#[inline(always)]
fn split(place: &mut [u8x16]) -> (&mut Head, &mut [u8x16]) {
    let (head, blocks) = place.split_first_chunk_mut::<HEAD>().expect("there is a head");
    (cast_mut(head), blocks)
}

/// Counts a crossing at `position`, and returns whether its block is now full.
#[inline(always)]
fn increment(head: &mut Head, blocks: &mut [u8x16], position: usize) -> bool {
    let (block, within) = (position / WIDTH % WIDTH, position % WIDTH);
    *head = cast(i16x16::from(*head) + i16x16::from(u8x16::from(RAISED[block])));
    blocks[block] += u8x16::from(RAISED[within]);
    blocks[block].as_array()[WIDTH - 1] >= FULL
}

/// The position of crossing number `rank`. It means nothing unless `rank` is below the total.
#[inline(always)]
fn find(head: &Head, blocks: &[u8x16], rank: i16) -> usize {
    let beyond = i16x16::from(*head).simd_gt(i16x16::splat(rank)).to_bitmask();
    let block = (beyond.trailing_zeros() as usize).min(blocks.len() - 1);
    let before = select_unpredictable(block == 0, 0, head[block.wrapping_sub(1) % WIDTH]);
    let skipped = blocks[block].simd_le(u8x16::splat((rank - before) as u8)).to_bitmask();
    WIDTH * block + skipped.trailing_ones() as usize
}

impl Blocks {
    /// Moves the counts of `node` to a new tree.
    #[cold]
    fn move_to_tree(&mut self, graph: &Graph, node: u32) {
        let ((head, blocks), start) = (split(&mut self.blocks[place(graph, node)]), self.trees.len());
        self.trees.resize(start + 1 + graph.row(node).len(), 0);
        self.trees[start] = head[WIDTH - 1] as u32;
        for rank in 0..head[WIDTH - 1] {
            fenwick::increment(&mut self.trees[start + 1..], find(head, blocks, rank));
        }
        *head = cast([start as u64, 0, 0, 0]);
        head[WIDTH - 1] = MOVED;
    }

    #[inline(never)]
    fn pass_in_tree(
        &mut self,
        walk: &PaperWalk,
        node: u32,
        arrival: Option<u32>,
        stream: &mut Stream,
    ) -> usize {
        if self.head(walk.graph, node)[WIDTH - 1] != MOVED {
            self.move_to_tree(walk.graph, node);
        }
        let [start, ..]: [u64; 4] = cast(*self.head(walk.graph, node));
        let counts = &mut self.trees[start as usize..][..=walk.graph.row(node).len()];
        trees::pass(counts, walk, node, arrival, stream, |_, _| ())
    }

    fn head(&self, graph: &Graph, node: u32) -> &Head {
        cast_ref(self.blocks[place(graph, node)].first_chunk::<HEAD>().expect("there is a head"))
    }
}

impl Crossings for Blocks {
    fn bytes(graph: &Graph) -> f64 {
        Self::usual_bytes(graph) + 4.0 * (graph.rows().targets.len() + graph.n_nodes()) as f64
    }

    fn usual_bytes(graph: &Graph) -> f64 {
        (WIDTH * n_blocks(graph)) as f64
    }

    fn lags(lanes: usize) -> (usize, usize) {
        // A graph that suits blocks has few nodes for its edges, so the bounds of its rows are usually in a cache.
        (3 * lanes / 8, (lanes + 4) / 8)
    }

    fn new(graph: &Graph, _: u64) -> Result<Self> {
        let trees = reserved(graph.rows().targets.len() + graph.n_nodes())?;
        Ok(Self { blocks: zeroed_huge(n_blocks(graph))?, trees, distinct: 0 })
    }

    fn clear(&mut self, _: &Graph) {
        if std::mem::take(&mut self.distinct) > 0 {
            bytemuck::fill_zeroes(&mut self.blocks);
            self.trees.clear();
        }
    }

    fn distinct(&self, graph: &Graph, at: u32) -> u32 {
        self.distinct + u32::from(self.head(graph, at)[WIDTH - 1] == 0)
    }

    #[inline(always)]
    fn pass(&mut self, walk: &PaperWalk, node: u32, arrival: Option<u32>, stream: &mut Stream) -> usize {
        let (graph, row) = (walk.graph, walk.graph.row(node));
        let (head, blocks) = split(&mut self.blocks[place(graph, node)]);
        let total = head[WIDTH - 1];
        self.distinct += u32::from(total == 0);
        if total == MOVED || row.len() > MOST_EDGES {
            return self.pass_in_tree(walk, node, arrival, stream);
        }
        let is_full = arrival.is_some_and(|arrival| increment(head, blocks, arrival as usize));
        let crossings = total as usize + usize::from(arrival.is_some());
        let is_initial = stream.picks_fixed(graph.rows().strength(node), walk.dw, crossings as u64);
        let position = if graph.is_weighted() && is_initial {
            graph.rows().draw_initial(row, stream)
        } else {
            let drawn = stream.index(select_unpredictable(is_initial, row.len(), crossings));
            select_unpredictable(is_initial, drawn, find(head, blocks, drawn as i16))
        };
        if is_full | increment(head, blocks, position) {
            self.move_to_tree(graph, node);
        }
        position
    }

    /// A loop over just the lines that there are would end on a branch that is hard to predict.
    #[inline(always)]
    fn prefetch(&self, graph: &Graph, node: u32) {
        let place = place(graph, node);
        for line in 0..=(HEAD + WIDTH).div_ceil(BLOCKS_PER_LINE) {
            prefetch(&self.blocks, (place.start + BLOCKS_PER_LINE * line).min(place.end - 1));
        }
    }
}
