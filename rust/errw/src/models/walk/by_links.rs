//! The sampler of the rules that reinforce edges or arcs: O(log degree) a step.

use std::ops::Range;

use super::fading::Fading;
use super::hub::{Hub, LightSums, Link};
use super::rule::Gains;
use super::{Reinforce, Variant, Walk};
use crate::Result;
use crate::graph::Rows;
use crate::memory::{reserve_huge, zeroed};
use crate::random::Stream;

/// A node with more ways out than this is a [`Hub`]. Those of any other node are simply all weighed.
const FEW_WAYS: usize = 4;
const BYTES_PER_LINK: f64 = 100.0;
const NO_NODE: u32 = u32::MAX;
/// Added to the mark of a node at which every gain has faded to 0.
const FADED: u32 = 1 << 31;
/// After so many draws at a hub are turned down, all its ways are weighed.
const MOST_DRAWS: usize = 16;

/// If it `FADES`, the gains are stored as [`Fading`] says, and the counts are not used.
pub(super) struct Walker<'g, const FADES: bool> {
    walk: Walk<'g>,
    rows: &'g Rows,
    gains: Gains<'g>,
    has_losses: bool,
    fading: Fading,
    /// If it `FADES`, the visited nodes that are not marked as [`FADED`].
    unfaded: Vec<u32>,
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

impl<'g, const FADES: bool> Walker<'g, FADES> {
    #[inline(always)]
    fn visit(&mut self, node: u32, degree: usize) {
        if self.marks[node as usize] == 0 {
            if degree > FEW_WAYS {
                reserve_huge(&mut self.hubs, 1);
                self.hubs.push(Hub::UNTOUCHED);
            }
            self.marks[node as usize] = self.hubs.len() as u32 + 1;
            self.visited.push(node);
            self.unfaded.extend(FADES.then_some(node));
        } else if FADES && self.marks[node as usize] >= FADED {
            self.marks[node as usize] -= FADED;
            self.unfaded.push(node);
        }
        let has_choice = self.walk.rule.backtrack != 1.0 && degree > 1;
        self.previous = if has_choice { self.at } else { NO_NODE };
        self.at = node;
    }

    #[inline(always)]
    fn hub(&self) -> usize {
        self.marks[self.at as usize] as usize - 2
    }

    /// What a stored gain is multiplied by.
    #[inline(always)]
    fn scale(&self) -> f64 {
        if FADES { self.fading.scale } else { 1.0 }
    }

    /// Lets the gains fade by one step. Returns whether they were rescaled, which renumbers the links of hubs.
    #[inline(always)]
    fn fade(&mut self) -> bool {
        FADES && self.fading.advance().map(|rescaled| self.rescale(rescaled)).is_some()
    }

    /// Whether only the last step counts. The way back is then the one way with a gain, which ends when the walker
    /// leaves, so nothing needs rescaling.
    #[inline(always)]
    fn forgets_all(&self) -> bool {
        FADES && self.walk.rule.decay == 1.0
    }

    #[inline(never)]
    fn rescale(&mut self, rescaled: impl Fn(f64, f64) -> f64 + Copy) {
        self.unfaded.retain(|&node| {
            let (row, mark) = (self.rows.row(node), &mut self.marks[node as usize]);
            // The way that is being taken is about to gain.
            let mut has_gains = node == self.at;
            if row.len() > FEW_WAYS {
                has_gains |= self.hubs[*mark as usize - 2].rescale(rescaled);
            } else {
                for (half, (_, gain)) in row.clone().zip(&mut self.uses[row]) {
                    *gain = rescaled(*gain, self.rows.weight(half));
                    has_gains |= *gain > 0.0;
                }
            }
            *mark += if has_gains { 0 } else { FADED };
            has_gains
        });
    }

    /// A way's count and gain after one more use.
    #[inline(always)]
    fn after_use(&mut self, count: u64, gain: f64) -> (u64, f64) {
        if FADES { (0, self.fading.after_use(gain)) } else { (count + 1, self.gains.of(count + 1)) }
    }

    /// Draws a way out of a node that has not exactly two, and reinforces it. Returns its end, count and gain.
    #[inline(never)]
    fn leave(&mut self, row: Range<usize>, stream: &mut Stream) -> (u32, u64, f64) {
        match row.len() {
            // Only a directed walk meets a dead end, and it reinforces no way back.
            0 => {
                self.fade();
                (stream.index(self.rows.n_nodes()) as u32, 0, 0.0)
            }
            1 => self.leave_small::<1>(row.start, stream),
            3 => self.leave_small::<3>(row.start, stream),
            FEW_WAYS => self.leave_small::<FEW_WAYS>(row.start, stream),
            _ => self.leave_hub(stream),
        }
    }

    /// Draws one of the `N` ways that begin at the half-edge `first`, and reinforces it.
    #[inline(always)]
    fn leave_small<const N: usize>(&mut self, first: usize, stream: &mut Stream) -> (u32, u64, f64) {
        let (targets, uses) = (&self.rows.targets[first..][..N], &self.uses[first..][..N]);
        let (backtrack, scale) = (self.walk.rule.backtrack, self.scale());
        let way = if N == 2 && backtrack == 0.0 && targets.contains(&self.previous) {
            // Only one way is open, so there is nothing to draw.
            usize::from(targets[0] == self.previous)
        } else {
            let mut weights: [f64; N] =
                std::array::from_fn(|way| self.rows.weight(first + way) + scale * uses[way].1);
            if self.previous != NO_NODE {
                let factors = [1.0, backtrack];
                (0..N).for_each(|way| weights[way] *= factors[usize::from(targets[way] == self.previous)]);
            }
            stream.weighted_few(weights).min(N - 1)
        };
        self.last_weight = self.rows.weight(first + way);
        if self.forgets_all() {
            self.uses[first..][..N].copy_from_slice(&[(0, 0.0); N]);
            return (targets[way], 0, self.walk.rule.dw);
        }
        self.fade();
        let (count, gain) = self.uses[first + way];
        let (count, gain) = self.after_use(count, gain);
        self.uses[first + way] = (count, gain);
        (targets[way], count, gain)
    }

    /// Draws a way out of a hub, and reinforces it.
    fn leave_hub(&mut self, stream: &mut Stream) -> (u32, u64, f64) {
        let (rows, number, scale) = (self.rows, self.hub(), self.scale());
        let hub = &mut self.hubs[number];
        let back_weight = match self.previous {
            NO_NODE => None,
            node if self.walk.network.is_directed() => {
                rows.half_edge(self.at, node).map(|half| rows.weight(half))
            }
            _ => Some(self.last_weight),
        };
        let back = back_weight.map(|weight| (hub.index_of(self.previous, weight), self.walk.rule.backtrack));
        let mut index = if self.has_losses {
            self.choose_with_losses(back, stream)
        } else {
            hub.choose((rows, self.at), back, scale, &mut self.light_sums, stream)
        };
        let Link { to, initial, .. } = *self.hubs[number].link(index);
        self.last_weight = initial;
        if self.forgets_all() {
            self.hubs[number] = Hub::UNTOUCHED;
            return (to, 0, self.walk.rule.dw);
        }
        if self.fade() {
            index = self.hubs[number].index_of(to, initial);
        }
        let Link { count, gain, .. } = *self.hubs[number].link(index);
        let (count, gain) = self.after_use(count, gain);
        self.hubs[number].set_use(index, count, gain);
        (to, count, gain)
    }

    /// [`Hub::choose`] takes a negative gain for 0. So its choice is kept with the share of the weight that is left.
    #[inline(never)]
    fn choose_with_losses(&mut self, back: Option<(usize, f64)>, stream: &mut Stream) -> usize {
        let (rows, node, number) = (self.rows, self.at, self.hub());
        let hub = &mut self.hubs[number];
        for _ in 0..MOST_DRAWS {
            let index = hub.choose((rows, node), back, 1.0, &mut self.light_sums, stream);
            let Link { count, initial, .. } = *hub.link(index);
            let gain = self.gains.of(count);
            if gain >= 0.0 || stream.unit() * initial < initial + gain {
                return index;
            }
        }
        let row = rows.row(node);
        let mut weights = Vec::from_iter(row.clone().map(|half| rows.weight(half)));
        for link in hub.links() {
            if let Some(half) = rows.half_edge(node, link.to) {
                let factor = if link.to == self.previous { self.walk.rule.backtrack } else { 1.0 };
                weights[half - row.start] = factor * (link.initial + self.gains.of(link.count));
            }
        }
        let half = row.start + stream.weighted(&weights);
        hub.index_of(rows.targets[half], rows.weight(half))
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
            hub.set_use(index, count, gain);
        }
    }
}

impl<'g, const FADES: bool> Variant<'g> for Walker<'g, FADES> {
    fn most_lanes(walk: &Walk) -> usize {
        // Where most nodes have two ways, a step seldom branches, so the steps of two walks can overlap.
        let rows = walk.network.rows();
        if 2 * rows.targets.len() < 5 * rows.n_nodes() { 2 } else { 1 }
    }

    fn bytes(walk: &Walk, length: u64) -> f64 {
        let (rows, most) = (walk.network.rows(), length as f64);
        let (nodes, halves) = (rows.n_nodes() as f64, rows.targets.len() as f64);
        let hubs = 2.0 * size_of::<Hub>() as f64 * nodes.min(most) + BYTES_PER_LINK * halves.min(2.0 * most);
        nodes * if FADES { 12.0 } else { 8.0 } + 16.0 * halves + hubs
    }

    fn new(walk: Walk<'g>) -> Result<Self> {
        let rows = walk.network.rows();
        let (gains, uses, marks) =
            (Gains::new(walk.rule), zeroed(rows.targets.len())?, zeroed(rows.n_nodes())?);
        let (has_losses, fading) = (walk.rule.has_losses(), Fading::new(walk.rule));
        let (unfaded, visited, hubs, light_sums, at, previous, last_weight) = Default::default();
        Ok(Self {
            walk,
            rows,
            gains,
            has_losses,
            fading,
            unfaded,
            uses,
            marks,
            visited,
            hubs,
            light_sums,
            at,
            previous,
            last_weight,
        })
    }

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
        self.unfaded.clear();
        self.fading.scale = 1.0;
        self.at = NO_NODE;
        self.visit(node, self.rows.row(node).len());
    }

    #[inline(always)]
    fn step(&mut self, stream: &mut Stream) -> u32 {
        let (from, row) = (self.at, self.rows.row(self.at));
        // The commonest node of a sparse graph is spared the jump table.
        let (to, count, gain) =
            if row.len() == 2 { self.leave_small::<2>(row.start, stream) } else { self.leave(row, stream) };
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
