//! The paper's own rule, which has three fast samplers.

use super::lanes::{self, Lane};
use super::{Sampler, fenwick, lists, trail};
use crate::memory::HUGE_PAGE;
use crate::random::Stream;
use crate::run::jobs::{Cell, Jobs};
use crate::{Graph, Result, spare};

const SAMPLE: usize = 128;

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
            Method::Trail => self.work_and_keep::<trail::Trail, C>(jobs),
            Method::Lists => self.work_and_keep::<lists::Lists, C>(jobs),
            Method::Fenwick => fenwick::work(self, jobs),
        }
    }

    /// Works in the lanes that an earlier call of the same size left, and leaves them for a later one. A restart of
    /// `L` must forget a walk on any graph of this size. A call that fails or is cancelled leaves nothing.
    fn work_and_keep<L: Lane<Self> + Send + 'static, C: Cell>(&self, jobs: &Jobs<C>) -> Result<()> {
        let size = [self.graph.n_nodes() as u64, self.graph.n_edges() as u64, jobs.length()];
        let mut kept: Vec<L> = spare::take(size).unwrap_or_default();
        // A lane of a megabyte or more may have touched the whole of a huge page that it hardly uses.
        let bytes = L::bytes(self, jobs.length());
        let bytes = bytes + bytes.min(HUGE_PAGE as f64);
        // A size that comes twice is likely to come again, so it is worth more lanes than one call would pay for.
        let wanted =
            if kept.is_empty() { 1 } else { kept.len().max((spare::MOST_BYTES / 2.0 / bytes) as usize) };
        lanes::work_in(&mut kept, wanted, self, jobs)?;
        let bytes = kept.len() as f64 * bytes;
        if !kept.is_empty() {
            spare::keep(size, kept, bytes);
        }
        Ok(())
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

    /// The nodes at the ends of evenly spaced edges, since a walk meets nodes by way of their edges.
    pub fn sampled_nodes(&self) -> [u32; SAMPLE] {
        let targets = &self.graph.rows().targets;
        std::array::from_fn(|k| targets[k * targets.len() / SAMPLE])
    }

    /// Whether a walk would often leave what a trail keeps at hand: a few edges for each node, and no weights.
    fn spreads(&self) -> bool {
        // These are fitted to `benches/scan.py`.
        let (easy_degree, strength_per_dw) =
            if self.graph.is_weighted() { (3, 5.0) } else { (trail::SLOTS, 4.0) };
        let (rows, nodes) = (self.graph.rows(), self.sampled_nodes());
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
