//! How often the ways out of some nodes were crossed, in memory that grows only with what was visited.

use std::ops::Range;

use crate::fenwick;
use crate::graph::Rows;
use crate::models::walk::junction::{FEW_WAYS, Junction, NO_WAY};
use crate::random::Stream;

const FIRST_BLOCK: usize = 4;

/// What a crossing of each way adds to the running sums. One of [`NO_WAY`] adds nothing.
const ONE_FROM: [[f64; FEW_WAYS]; NO_WAY + 1] =
    [[1.0; 4], [0.0, 1.0, 1.0, 1.0], [0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 0.0, 1.0], [0.0; 4]];

/// Counts a crossing at a junction, whose values are the running sums of its ways' counts.
#[inline(always)]
pub(super) fn count(junction: &mut Junction, way: usize) {
    junction.values = std::array::from_fn(|index| junction.values[index] + ONE_FROM[way][index]);
}

/// A hub lists the far end of every crossing, until it has had about as many crossings as it has ways. From then on
/// it has a Fenwick tree of their counts. So its memory is bounded both by its crossings and by its degree.
#[derive(Clone, Copy)]
struct Hub {
    total: u64,
    /// Where its list or its tree begins.
    start: usize,
}

/// The crossings at some *sites*. A site is a node's index among the junctions, or among the hubs.
#[derive(Default)]
pub(super) struct Crossings {
    pub junctions: Vec<Junction>,
    hubs: Vec<Hub>,
    /// Each list is in a block, and moves to one twice as large when that fills.
    lists: Vec<u32>,
    trees: Vec<u64>,
}

impl Crossings {
    /// The most bytes that a site takes, and that it takes more for each of its ways or each of its crossings.
    pub const BYTES_PER_SITE: f64 = 64.0;
    pub const BYTES_PER_WAY: f64 = 24.0;

    pub fn clear(&mut self) {
        self.junctions.clear();
        self.hubs.clear();
        self.lists.clear();
        self.trees.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.junctions)
            + size_of_val(&*self.hubs)
            + size_of_val(&*self.lists)
            + size_of_val(&*self.trees)
    }

    /// A new site for a node with so many ways out.
    #[inline]
    pub fn add_site(&mut self, node: u32, degree: usize) -> usize {
        if degree <= FEW_WAYS {
            self.junctions.push(Junction::new(node, degree));
            self.junctions.len() - 1
        } else {
            self.hubs.push(Hub { total: 0, start: self.lists.len() });
            self.lists.extend([0; FIRST_BLOCK]);
            self.hubs.len() - 1
        }
    }

    #[inline(always)]
    pub fn total_at_hub(&self, site: usize) -> u64 {
        self.hubs[site].total
    }

    /// A neighbour of a hub, drawn in proportion to the crossings, of which there must be one.
    #[inline(always)]
    pub fn draw_at_hub(&self, site: usize, rows: &Rows, row: Range<usize>, stream: &mut Stream) -> u32 {
        let Hub { total, start } = self.hubs[site];
        let rank = stream.below(total);
        if total <= longest_list(row.len()) {
            self.lists[start + rank as usize]
        } else {
            rows.targets[row.start + fenwick::find(&self.trees[start..][..row.len()], rank)]
        }
    }

    /// Counts a crossing between a hub and `other`, which is one of its `neighbours`.
    #[inline(always)]
    pub fn count_at_hub(&mut self, site: usize, neighbours: &[u32], other: u32) {
        let (total, longest) = (self.hubs[site].total, longest_list(neighbours.len()));
        if total.is_power_of_two() & (FIRST_BLOCK as u64..=longest).contains(&total) {
            self.outgrow_block(site, neighbours);
        }
        let hub = &mut self.hubs[site];
        hub.total += 1;
        if total < longest {
            self.lists[hub.start + total as usize] = other;
        } else {
            increment(&mut self.trees[hub.start..], neighbours, other);
        }
    }

    /// Moves a full list to a larger block, or turns it into a tree.
    fn outgrow_block(&mut self, site: usize, neighbours: &[u32]) {
        let hub = &mut self.hubs[site];
        let list = hub.start..hub.start + hub.total as usize;
        if hub.total < longest_list(neighbours.len()) {
            hub.start = self.lists.len();
            self.lists.extend_from_within(list.clone());
            self.lists.resize(hub.start + 2 * list.len(), 0);
        } else {
            hub.start = self.trees.len();
            self.trees.resize(hub.start + neighbours.len(), 0);
            for &other in &self.lists[list] {
                increment(&mut self.trees[hub.start..], neighbours, other);
            }
        }
    }
}

#[inline(always)]
fn longest_list(degree: usize) -> u64 {
    degree.next_power_of_two() as u64
}

/// Adds one to the count of `other`, in the tree with which `trees` begins.
fn increment(trees: &mut [u64], neighbours: &[u32], other: u32) {
    fenwick::increment(&mut trees[..neighbours.len()], neighbours.partition_point(|&node| node < other));
}
