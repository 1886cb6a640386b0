//! The sampler of the rule that reinforces nodes. A visit changes a weight at every neighbour, so a step weighs them
//! all: O(degree).

use super::fading::Fading;
use super::rule::Gains;
use super::{Variant, Walk};
use crate::Result;
use crate::graph::Rows;
use crate::memory::zeroed;
use crate::random::Stream;

pub(super) struct Walker<'g> {
    rows: &'g Rows,
    backtrack: f64,
    gains: Gains<'g>,
    /// If the gains fade: their scale, and the nodes whose gain is not yet 0.
    fading: Option<Fading>,
    unfaded: Vec<u32>,
    /// For each node.
    visits: Vec<u64>,
    gain_of: Vec<f64>,
    visited: Vec<u32>,
    weights: Vec<f64>,
    at: u32,
    previous: Option<u32>,
}

impl Walker<'_> {
    fn visit(&mut self, node: u32) {
        let visits = &mut self.visits[node as usize];
        if *visits == 0 {
            self.visited.push(node);
        }
        *visits += 1;
        self.gain_of[node as usize] = match &mut self.fading {
            None => self.gains.of(*visits),
            Some(fading) => {
                if let Some(rescaled) = fading.advance() {
                    self.unfaded.retain(|&other| {
                        let gain = &mut self.gain_of[other as usize];
                        *gain = rescaled(*gain, 1.0);
                        *gain > 0.0
                    });
                }
                let gain = self.gain_of[node as usize];
                self.unfaded.extend((gain == 0.0).then_some(node));
                fading.after_use(gain)
            }
        };
        self.at = node;
    }
}

impl<'g> Variant<'g> for Walker<'g> {
    fn bytes(walk: &Walk, _: u64) -> f64 {
        24.0 * walk.network.rows().n_nodes() as f64
    }

    fn new(walk: Walk<'g>) -> Result<Self> {
        let rows = walk.network.rows();
        let nodes = rows.n_nodes();
        let (unfaded, visited, weights, at, previous) = Default::default();
        let (gains, visits, gain_of) = (Gains::new(walk.rule), zeroed(nodes)?, zeroed(nodes)?);
        Ok(Self {
            rows,
            backtrack: walk.rule.backtrack,
            gains,
            fading: walk.rule.fades().then(|| Fading::new(walk.rule)),
            unfaded,
            visits,
            gain_of,
            visited,
            weights,
            at,
            previous,
        })
    }

    fn restart_at(&mut self, node: u32) {
        for node in self.visited.drain(..) {
            (self.visits[node as usize], self.gain_of[node as usize]) = (0, 0.0);
        }
        self.unfaded.clear();
        self.fading.iter_mut().for_each(|fading| fading.scale = 1.0);
        self.previous = None;
        self.visit(node);
    }

    fn step(&mut self, stream: &mut Stream) -> u32 {
        let (rows, row) = (self.rows, self.rows.row(self.at));
        let to = if row.is_empty() {
            stream.index(rows.n_nodes()) as u32
        } else {
            let scale = self.fading.as_ref().map_or(1.0, |fading| fading.scale);
            self.weights.clear();
            self.weights.extend(row.clone().map(|half| {
                let to = rows.targets[half];
                let factor = if Some(to) == self.previous && row.len() > 1 { self.backtrack } else { 1.0 };
                factor * rows.weight(half) * (1.0 + scale * self.gain_of[to as usize])
            }));
            rows.targets[row.start + stream.weighted(&self.weights)]
        };
        self.previous = Some(self.at);
        self.visit(to);
        to
    }

    fn visited(&self) -> u32 {
        self.visited.len() as u32
    }
}
