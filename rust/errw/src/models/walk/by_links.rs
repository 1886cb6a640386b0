//! The sampler of the rules that reinforce edges or arcs: O(log degree) a step.

use std::ops::Range;

use super::hub::{Hub, LightSums, Link};
use super::rule::Gains;
use super::{Reinforce, Variant, Walk};
use crate::Result;
use crate::graph::Rows;
use crate::memory::{check_memory, reserve_huge, zeroed};
use crate::random::Stream;

/// A node with more ways out than this is a [`Hub`]. Those of any other node are simply all weighed.
const FEW_WAYS: usize = 4;
const BYTES_PER_LINK: f64 = 100.0;
const NO_NODE: u32 = u32::MAX;

pub(super) struct Walker<'g> {
    walk: Walk<'g>,
    rows: &'g Rows,
    gains: Gains,
    /// For each half-edge that does not leave a hub: its count, and its gain.
    uses: Vec<(u64, f64)>,
    /// For each node: 0 until it is visited, and then the number of hubs so far, plus 1.
    marks: Vec<u32>,
    visited: Vec<u32>,
    hubs: Vec<Hub>,
    light_sums: LightSums,
    at: u32,
    /// The node to which `backtrack` applies now, if any, and the initial weight of the edge from there.
    previous: u32,
    last_weight: f64,
}

impl<'g> Walker<'g> {
    pub fn new(walk: Walk<'g>, length: u64, threads: usize) -> Result<Self> {
        let (rows, most) = (walk.network.rows(), length as f64);
        let (nodes, halves) = (rows.n_nodes() as f64, rows.targets.len() as f64);
        let hubs = 2.0 * size_of::<Hub>() as f64 * nodes.min(most) + BYTES_PER_LINK * halves.min(2.0 * most);
        let what = format_args!("the state of {threads} walks of {} steps", length - 1);
        check_memory(what, (8.0 * nodes + 16.0 * halves + hubs) * threads as f64)?;
        let (gains, uses, marks) =
            (Gains::new(walk.rule), zeroed(rows.targets.len())?, zeroed(rows.n_nodes())?);
        let (visited, hubs, light_sums, at, previous, last_weight) = Default::default();
        Ok(Self { walk, rows, gains, uses, marks, visited, hubs, light_sums, at, previous, last_weight })
    }

    #[inline(always)]
    fn visit(&mut self, node: u32, degree: usize) {
        if self.marks[node as usize] == 0 {
            if degree > FEW_WAYS {
                reserve_huge(&mut self.hubs, 1);
                self.hubs.push(Hub::UNTOUCHED);
            }
            self.marks[node as usize] = self.hubs.len() as u32 + 1;
            self.visited.push(node);
        }
        let has_choice = self.walk.rule.backtrack != 1.0 && degree > 1;
        self.previous = if has_choice { self.at } else { NO_NODE };
        self.at = node;
    }

    #[inline(always)]
    fn hub(&self) -> usize {
        self.marks[self.at as usize] as usize - 2
    }

    /// Draws one of the `N` ways that begin at the half-edge `first`, and reinforces it.
    #[inline(always)]
    fn leave_small<const N: usize>(&mut self, first: usize, stream: &mut Stream) -> (u32, u64, f64) {
        let (targets, uses) = (&self.rows.targets[first..][..N], &mut self.uses[first..][..N]);
        let backtrack = self.walk.rule.backtrack;
        let way = if N == 2 && backtrack == 0.0 && targets.contains(&self.previous) {
            // Only one way is open, so there is nothing to draw.
            usize::from(targets[0] == self.previous)
        } else {
            let mut weights: [f64; N] =
                std::array::from_fn(|way| self.rows.weight(first + way) + uses[way].1);
            if self.previous != NO_NODE {
                let factors = [1.0, backtrack];
                (0..N).for_each(|way| weights[way] *= factors[usize::from(targets[way] == self.previous)]);
            }
            stream.weighted_few(weights).min(N - 1)
        };
        let count = uses[way].0 + 1;
        let gain = self.gains.of(count);
        uses[way] = (count, gain);
        self.last_weight = self.rows.weight(first + way);
        (targets[way], count, gain)
    }

    /// Draws a way out of a hub, and reinforces it.
    fn leave_hub(&mut self, stream: &mut Stream) -> (u32, u64, f64) {
        let (rows, number) = (self.rows, self.hub());
        let hub = &mut self.hubs[number];
        let back_weight = match self.previous {
            NO_NODE => None,
            node if self.walk.network.is_directed() => {
                rows.half_edge(self.at, node).map(|half| rows.weight(half))
            }
            _ => Some(self.last_weight),
        };
        let back = back_weight.map(|weight| (hub.index_of(self.previous, weight), self.walk.rule.backtrack));
        let index = hub.choose((rows, self.at), back, &mut self.light_sums, stream);
        hub.link(index).count += 1;
        let Link { to, count, initial, .. } = *hub.link(index);
        let gain = self.gains.of(count);
        hub.set_gain(index, gain);
        self.last_weight = initial;
        (to, count, gain)
    }

    /// Gives the way back to `from`, among the ways in `row`, the count and the gain of the way there.
    #[inline(always)]
    fn reinforce_way_back(&mut self, row: Range<usize>, from: u32, count: u64, gain: f64) {
        if row.len() == 2 {
            self.uses[row.start + usize::from(self.rows.targets[row.start] != from)] = (count, gain);
        } else if row.len() <= FEW_WAYS {
            // Written out, since the compiler would make a slow vector loop of it.
            let is_before = |way| self.rows.targets[row.clone()].get(way).is_some_and(|&other| other < from);
            let position: usize = [0, 1, 2].map(|way| usize::from(is_before(way))).iter().sum();
            self.uses[row.start + position] = (count, gain);
        } else {
            let number = self.hub();
            let hub = &mut self.hubs[number];
            let index = hub.index_of(from, self.last_weight);
            hub.link(index).count = count;
            hub.set_gain(index, gain);
        }
    }
}

impl Variant for Walker<'_> {
    fn restart_at(&mut self, node: u32) {
        // After a walk that saw much of the graph, clearing all of it is quicker than finding what was used.
        if 8 * self.visited.len() > self.uses.len().max(self.marks.len()) {
            self.uses.fill((0, 0.0));
            self.marks.fill(0);
            self.visited.clear();
        }
        for node in self.visited.drain(..) {
            self.marks[node as usize] = 0;
            let row = self.rows.row(node);
            if (1..=FEW_WAYS).contains(&row.len()) {
                // Not `fill`, which calls the C library for these few bytes.
                (0..FEW_WAYS).for_each(|way| self.uses[(row.start + way).min(row.end - 1)] = (0, 0.0));
            }
        }
        self.hubs.clear();
        self.at = NO_NODE;
        self.visit(node, self.rows.row(node).len());
    }

    #[inline(always)]
    fn step(&mut self, stream: &mut Stream) -> u32 {
        let (from, row) = (self.at, self.rows.row(self.at));
        let (to, count, gain) = match row.len() {
            // Only a directed walk meets a dead end, and it reinforces no way back.
            0 => (stream.index(self.rows.n_nodes()) as u32, 0, 0.0),
            1 => self.leave_small::<1>(row.start, stream),
            2 => self.leave_small::<2>(row.start, stream),
            3 => self.leave_small::<3>(row.start, stream),
            FEW_WAYS => self.leave_small::<FEW_WAYS>(row.start, stream),
            _ => self.leave_hub(stream),
        };
        let row = self.rows.row(to);
        self.visit(to, row.len());
        match self.walk.rule.reinforce {
            Reinforce::Edge => self.reinforce_way_back(row, from, count, gain),
            Reinforce::Arc | Reinforce::Node => {}
        }
        to
    }

    fn visited(&self) -> u32 {
        self.visited.len() as u32
    }
}
