//! A visited node with few ways out, in one cache line.

use crate::graph::Rows;

/// A node with more ways out than this is a hub. Any other is a [`Junction`].
pub const FEW_WAYS: usize = 4;
/// Stands for a way back that does not exist, or does not matter.
pub const NO_WAY: usize = FEW_WAYS;
/// The shared site of a junction that holds all the crossings that its walker feels there.
pub const ALONE: u32 = u32::MAX;
const UNLINKED: u32 = u32::MAX;

/// It is linked to the junctions that it has led to, so that most steps need neither the graph nor a search. Its
/// *site* is its index in the vector that holds them.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Junction {
    /// What the sampler keeps for each way. They start at 0.
    pub values: [f64; FEW_WAYS],
    links: [u32; FEW_WAYS],
    ways_back: [u8; FEW_WAYS],
    pub node: u32,
    pub degree: u32,
    /// For a walker of a group, the node's site among the group's crossings. Otherwise [`ALONE`].
    pub shared_site: u32,
}

impl Junction {
    #[inline(always)]
    pub fn new(node: u32, degree: usize) -> Self {
        let (values, links, ways_back) = ([0.0; FEW_WAYS], [UNLINKED; FEW_WAYS], [0; FEW_WAYS]);
        Self { values, links, ways_back, node, degree: degree as u32, shared_site: ALONE }
    }

    /// The initial weight of each way, and then zeroes.
    #[inline(always)]
    pub fn initial_weights(&self, rows: &Rows) -> [f64; FEW_WAYS] {
        const UNIT: [[f64; FEW_WAYS]; FEW_WAYS + 1] =
            [[0.0; 4], [1.0, 0.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0], [1.0, 1.0, 1.0, 0.0], [1.0; 4]];
        let Some(weights) = &rows.weights else { return UNIT[self.degree as usize] };
        let mut row = rows.row(self.node);
        std::array::from_fn(|_| row.next().map_or(0.0, |half| weights.of(half)))
    }

    /// The site that a way leads to and the way back from there, if they are known.
    #[inline(always)]
    pub fn link(&self, way: usize) -> Option<(usize, usize)> {
        (self.links[way] != UNLINKED).then(|| (self.links[way] as usize, self.ways_back[way].into()))
    }

    #[inline(always)]
    fn set_link(&mut self, way: usize, site: usize, way_back: usize) {
        (self.links[way], self.ways_back[way]) = (site.try_into().unwrap_or(UNLINKED), way_back as u8);
    }
}

/// Links a `way` out of one `site` to the `next`, and the way back if there is one.
#[inline(always)]
pub fn link(junctions: &mut [Junction], (site, way): (usize, usize), (next, way_back): (usize, usize)) {
    junctions[site].set_link(way, next, way_back);
    if way_back != NO_WAY {
        junctions[next].set_link(way_back, site, way);
    }
}

/// The way to `node` among a junction's `neighbours`, or [`NO_WAY`].
#[inline(always)]
pub fn way_to(neighbours: &[u32], node: u32) -> usize {
    let Some(last) = neighbours.len().checked_sub(1) else { return NO_WAY };
    // A search would branch, and be mispredicted.
    let way: usize = (0..FEW_WAYS - 1).map(|way| usize::from(neighbours[way.min(last)] < node)).sum();
    if neighbours.get(way) == Some(&node) { way } else { NO_WAY }
}
