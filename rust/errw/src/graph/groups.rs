//! The rows of a graph in which every two members of a group are linked.

use super::Rows;
use super::build::{Dropped, lengths_to_starts, tidy_rows};
use crate::memory::{prefetch, zeroed_huge};
use crate::{Monitor, Result};

impl Rows {
    /// Copies each group whole to the row of each member. Most nodes are in one group, and then need no sorting.
    pub(super) fn of_groups(n_nodes: usize, groups: &[&[u32]]) -> Result<(Self, Dropped)> {
        let monitor = Monitor::begin((2 * groups.len() + n_nodes) as u64);
        let (mut offsets, mut sorted, mut self_loops) = (zeroed_huge::<u32>(n_nodes + 1)?, Vec::new(), 0);
        for (turn, group) in groups.iter().enumerate() {
            monitor.turn(turn)?;
            sort_into(&mut sorted, group);
            for copies in sorted.chunk_by(u32::eq) {
                offsets[copies[0] as usize + 1] += (copies.len() * (group.len() - copies.len())) as u32;
                self_loops += copies.len() * (copies.len() - 1) / 2;
            }
        }
        let total = lengths_to_starts(&mut offsets) as usize;
        let mut targets = zeroed_huge::<u32>(total)?;
        for (turn, group) in groups.iter().enumerate() {
            monitor.turn(turn)?;
            group.iter().for_each(|&node| prefetch(&targets, offsets[node as usize + 1] as usize));
            sort_into(&mut sorted, group);
            let mut passed = 0;
            for copies in sorted.chunk_by(u32::eq) {
                let (lower, higher) = (&sorted[..passed], &sorted[passed + copies.len()..]);
                let cursor = &mut offsets[copies[0] as usize + 1];
                for others in copies.iter().flat_map(|_| [lower, higher]) {
                    targets[*cursor as usize..][..others.len()].copy_from_slice(others);
                    *cursor += others.len() as u32;
                }
                passed += copies.len();
            }
        }
        tidy_rows(&mut offsets, &mut targets, &monitor)?;
        let dropped = Dropped { self_loops, duplicates: (total - targets.len()) / 2 };
        Ok((Self { offsets, targets, weights: None }, dropped))
    }
}

fn sort_into(sorted: &mut Vec<u32>, group: &[u32]) {
    group.clone_into(sorted);
    sorted.sort_unstable();
}

#[cfg(test)]
mod tests {
    use crate::Graph;
    use crate::random::{Purpose, Stream};

    #[test]
    fn groups_give_the_graph_of_their_pairs() {
        let mut stream = Stream::new(1, Purpose::Graph, 0);
        let groups: Vec<Vec<u32>> =
            (0..40).map(|index| (0..index % 9).map(|_| stream.index(30) as u32).collect()).collect();
        let mut pairs = Vec::new();
        for group in &groups {
            for (earlier, &node) in group.iter().enumerate() {
                pairs.extend(group[..earlier].iter().map(|&other| [other, node]));
            }
        }
        let found = Graph::from_groups(31, &groups.iter().map(Vec::as_slice).collect::<Vec<_>>()).unwrap();
        let expected = Graph::from_edges(31, &pairs).unwrap();
        assert!(found.edges().eq(expected.edges()));
        assert_eq!(found.dropped(), expected.dropped());
        assert!(found.dropped().self_loops > 0);
    }
}
