//! Finding the site of a node.

use rustc_hash::FxHashMap;

use crate::memory::{prefetch, zeroed_table};

pub(super) enum SiteIndex {
    /// An entry for every node, from `first` on: `base` plus its site. Raising `base` forgets them all at once.
    Dense { entries: Vec<u32>, first: usize, base: u32 },
    /// Until there have been enough `lookups` to pay for an entry for every node.
    Sparse { sites: FxHashMap<u32, u32>, lookups: usize },
}

impl SiteIndex {
    pub fn new() -> Self {
        Self::Sparse { sites: FxHashMap::default(), lookups: 0 }
    }

    /// Becomes dense, for a graph of so many `nodes`, once hashing has cost a good part of what that will.
    pub fn grow_if_busy(&mut self, nodes: usize) {
        const NODES_PER_LOOKUP: usize = 64;
        if let Self::Sparse { sites, lookups } = self
            && *lookups >= nodes / NODES_PER_LOOKUP
            && let Ok((mut entries, first)) = zeroed_table(nodes, nodes)
        {
            sites.iter().for_each(|(&node, &site)| entries[first + node as usize] = 1 + site);
            *self = Self::Dense { entries, first, base: 1 };
        }
    }

    /// Forgets every site, all of which are below `sites`.
    pub fn clear(&mut self, sites: usize) {
        match self {
            Self::Dense { entries, base, .. } if *base > 1 << 30 => {
                entries.fill(0);
                *base = 1;
            }
            Self::Dense { base, .. } => *base += sites as u32,
            Self::Sparse { sites, .. } => sites.clear(),
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, node: u32) {
        if let Self::Dense { entries, first, .. } = self {
            prefetch(entries, first + node as usize);
        }
    }

    /// The site of `node`, which becomes `next` if it has none. Every site so far is below `next`.
    #[inline(always)]
    pub fn get_or_insert(&mut self, node: u32, next: usize) -> usize {
        match self {
            Self::Dense { entries, first, base } => {
                let entry = &mut entries[*first + node as usize];
                let site = entry.wrapping_sub(*base).min(next as u32);
                *entry = *base + site;
                site as usize
            }
            Self::Sparse { sites, lookups } => {
                *lookups += 1;
                *sites.entry(node).or_insert(next as u32) as usize
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_sites_as_it_becomes_dense() {
        let mut index = SiteIndex::new();
        for round in 0..2 {
            for node in 0..20 {
                assert_eq!(index.get_or_insert(3 * node, 7 + node as usize + 20 * round), 7 + node as usize);
            }
            assert_eq!(matches!(index, SiteIndex::Dense { .. }), round > 0);
            index.grow_if_busy(1_000);
        }
    }

    #[test]
    fn forgets_across_the_wrap_of_its_base() {
        let mut index = SiteIndex::new();
        index.grow_if_busy(2);
        for round in 0..40 {
            let node = u32::from(round % 7 == 0);
            assert_eq!(index.get_or_insert(node, 5), 5);
            assert_eq!(index.get_or_insert(node, 6), 5);
            index.clear(1 << 29);
        }
    }
}
