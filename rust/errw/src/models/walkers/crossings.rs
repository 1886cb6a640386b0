//! How often the ways out of some nodes were crossed, in memory that grows only with what was visited.

use std::ops::Range;

use crate::fenwick;
use crate::graph::Rows;
use crate::random::Stream;

/// A node with more ways out than this is a hub. Any other is a [`Junction`].
pub(super) const FEW_WAYS: usize = 4;
const FIRST_BLOCK: usize = 4;

/// The way back along a directed edge. Counting it changes nothing.
pub(super) const NO_WAY: usize = FEW_WAYS;
const UNLINKED: u32 = u32::MAX;
/// The shared site of a junction that holds all the crossings that its walker feels there.
pub(super) const ALONE: u32 = u32::MAX;

/// What a crossing of each way adds to the running sums.
const ONE_FROM: [[f64; FEW_WAYS]; FEW_WAYS + 1] =
    [[1.0; 4], [0.0, 1.0, 1.0, 1.0], [0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 0.0, 1.0], [0.0; 4]];

/// A node with few ways out. It is linked to the like nodes that it has led to, so that most steps need neither the
/// graph nor a search.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Junction {
    /// The running sums of the ways' counts.
    pub sums: [f64; FEW_WAYS],
    links: [u32; FEW_WAYS],
    ways_back: [u8; FEW_WAYS],
    pub node: u32,
    pub degree: u32,
    /// The node's site among the group's crossings, or [`ALONE`].
    pub shared_site: u32,
}

impl Junction {
    #[inline(always)]
    pub fn count(&mut self, way: usize) {
        self.sums = std::array::from_fn(|index| self.sums[index] + ONE_FROM[way][index]);
    }

    /// The site that a way leads to and the way back from there, if they are known.
    #[inline(always)]
    pub fn link(&self, way: usize) -> Option<(usize, usize)> {
        (self.links[way] != UNLINKED).then(|| (self.links[way] as usize, self.ways_back[way].into()))
    }

    pub fn set_link(&mut self, way: usize, site: usize, way_back: usize) {
        (self.links[way], self.ways_back[way]) = (site.try_into().unwrap_or(UNLINKED), way_back as u8);
    }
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
            let site = self.junctions.len();
            self.junctions.push(Junction {
                sums: [0.0; FEW_WAYS],
                links: [UNLINKED; FEW_WAYS],
                ways_back: [0; FEW_WAYS],
                node,
                degree: degree as u32,
                shared_site: ALONE,
            });
            site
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
