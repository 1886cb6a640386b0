//! The paper's own rule, which has three fast samplers.

use super::{Sampler, fenwick, lanes, lists, trail};
use crate::random::Stream;
use crate::run::jobs::{Cell, Jobs};
use crate::{Graph, Result};

#[derive(Clone, Copy)]
pub(super) struct PaperWalk<'g> {
    pub graph: &'g Graph,
    pub dw: f64,
    pub start: Option<u32>,
}

#[derive(Debug, PartialEq)]
enum Method {
    Trail,
    Lists,
    Fenwick,
}

impl lanes::Starts for PaperWalk<'_> {
    fn first_node(&self, stream: &mut Stream) -> u32 {
        self.start.unwrap_or_else(|| self.graph.draw_start(stream))
    }
}

impl PaperWalk<'_> {
    pub fn work<C: Cell>(&self, sampler: Sampler, jobs: &Jobs<C>) -> Result<()> {
        match self.method(sampler, jobs.length()) {
            Method::Trail => lanes::work::<trail::Trail, _, C>(self, jobs),
            Method::Lists => lanes::work::<lists::Lists, _, C>(self, jobs),
            Method::Fenwick if jobs.length() < 1 << 31 => {
                lanes::work::<fenwick::Trees<u32>, _, C>(self, jobs)
            }
            Method::Fenwick => lanes::work::<fenwick::Trees<u64>, _, C>(self, jobs),
        }
    }

    /// The choice fixes how a seed becomes a walk, so it must not depend on the machine, threads or realizations.
    fn method(&self, sampler: Sampler, length: u64) -> Method {
        match sampler {
            Sampler::Auto => self.fastest(length),
            Sampler::Auto01 => self.choice_of_first_release(length),
            Sampler::Trail if trail::holds(self.graph, length) => Method::Trail,
            Sampler::Lists if length <= lists::LONGEST => Method::Lists,
            _ => Method::Fenwick,
        }
    }

    fn fastest(&self, length: u64) -> Method {
        if length <= lists::LONGEST && self.spreads() {
            Method::Lists
        } else {
            self.choice_of_first_release(length)
        }
    }

    /// Whether a walk would often leave what a trail keeps at hand: a few edges for each node, and no weights.
    ///
    /// It judges by the nodes at the ends of evenly spaced edges, since a walk meets nodes by way of their edges.
    fn spreads(&self) -> bool {
        const SAMPLE: usize = 128;
        // These are fitted to `benches/scan.py`.
        let (easy_degree, strength_per_dw) =
            if self.graph.is_weighted() { (3, 5.0) } else { (trail::SLOTS, 4.0) };
        let rows = self.graph.rows();
        let nodes: [u32; SAMPLE] = std::array::from_fn(|k| rows.targets[k * rows.targets.len() / SAMPLE]);
        let crowded = nodes.iter().filter(|&&node| rows.row(node).len() > easy_degree).count();
        let share = crowded as f64 / SAMPLE as f64;
        let mut strengths = nodes.map(|node| rows.strength(node));
        let (_, &mut median, _) = strengths.select_nth_unstable_by(SAMPLE / 2, f64::total_cmp);
        share > 0.125 && self.dw <= share * median / strength_per_dw
    }

    /// Saved sweeps rely on this, so it must never change.
    fn choice_of_first_release(&self, length: u64) -> Method {
        let nodes = self.graph.n_nodes() as u64;
        let mean_strength = self.graph.rows().total_weight() / nodes as f64;
        let spreads = self.graph.n_edges() > 3 * self.graph.n_nodes() && self.dw <= mean_strength / 4.0;
        if spreads && nodes <= 4 * length.min(1 << 20) && length <= 1 << 22 {
            Method::Lists
        } else if !(spreads && length > 3 * nodes) && trail::holds(self.graph, length) {
            Method::Trail
        } else {
            Method::Fenwick
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generators::{barabasi_albert, complete, ring};

    #[test]
    fn hubs_make_a_sparse_graph_one_for_lists() {
        let (with_hubs, without) = (barabasi_albert(5_000, 2, 1).unwrap(), ring(5_000, 2).unwrap());
        let method = |graph| PaperWalk { graph, dw: 0.1, start: None }.fastest(100);
        assert_eq!((method(&with_hubs), method(&without)), (Method::Lists, Method::Trail));
    }

    #[test]
    fn only_short_walks_use_a_method_whose_memory_grows_with_the_steps() {
        let (dense, sparse) = (complete(12).unwrap(), ring(12, 1).unwrap());
        let method = |graph, dw, length| PaperWalk { graph, dw, start: None }.fastest(length);
        assert_eq!(method(&dense, 2.0, 5), Method::Lists);
        assert_eq!(method(&dense, 2.0, 1 << 23), Method::Fenwick);
        assert_eq!(method(&dense, 25.0, 5), Method::Trail);
        assert_eq!(method(&sparse, 0.1, 1 << 30), Method::Trail);
        assert_eq!(method(&sparse, 0.1, 1 << 31), Method::Fenwick);
    }
}
