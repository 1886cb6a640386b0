//! The sampler of the rules that reinforce edges or arcs: O(log degree) a step.

use super::fading::Fading;
use super::hub::{Hub, LightSums, Link};
use super::junction::{FEW_WAYS, Junction, NO_WAY, link, way_to};
use super::rule::Gains;
use super::{Reinforce, Variant, Walk};
use crate::Result;
use crate::graph::Rows;
use crate::memory::{reserve_huge, zeroed};
use crate::random::Stream;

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
    /// Their values are their ways' gains.
    junctions: Vec<Junction>,
    /// Unless it `FADES`, the counts at each junction.
    counts: Vec<[u64; FEW_WAYS]>,
    /// For each node: 0 until it is visited, and then its site among the junctions or among the hubs, plus 1.
    marks: Vec<u32>,
    visited: Vec<u32>,
    hubs: Vec<Hub>,
    light_sums: LightSums,
    at: u32,
    degree: usize,
    site: usize,
    /// At a junction, the way to the last node.
    way_back: usize,
    /// At a hub, the node to which `backtrack` applies, if any, and the initial weight of the edge from there.
    previous: u32,
    last_weight: f64,
}

impl<'g, const FADES: bool> Walker<'g, FADES> {
    /// Moves to a node by way of the graph, and gives it a record if it has none.
    #[inline(always)]
    fn visit(&mut self, node: u32) {
        let (neighbours, mark) = (self.rows.neighbors(node), &mut self.marks[node as usize]);
        if *mark == 0 {
            *mark = if neighbours.len() > FEW_WAYS {
                reserve_huge(&mut self.hubs, 1);
                self.hubs.push(Hub::UNTOUCHED);
                self.hubs.len()
            } else {
                reserve_huge(&mut self.junctions, 1);
                self.junctions.push(Junction::new(node, neighbours.len()));
                self.counts.extend((!FADES).then_some([0; FEW_WAYS]));
                self.junctions.len()
            } as u32;
            self.visited.push(node);
            self.unfaded.extend(FADES.then_some(node));
        }
        let site = Self::site_of(*mark);
        let way_back = if neighbours.len() > FEW_WAYS { NO_WAY } else { way_to(neighbours, self.at) };
        self.previous = if self.walk.rule.backtrack == 1.0 { NO_NODE } else { self.at };
        self.enter(node, neighbours.len(), site, way_back);
    }

    #[inline(always)]
    fn site_of(mark: u32) -> usize {
        (if FADES { mark & !FADED } else { mark }) as usize - 1
    }

    #[inline(always)]
    fn enter(&mut self, node: u32, degree: usize, site: usize, way_back: usize) {
        if FADES && self.marks[node as usize] >= FADED {
            self.marks[node as usize] -= FADED;
            self.unfaded.push(node);
        }
        (self.at, self.degree, self.site, self.way_back) = (node, degree, site, way_back);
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
                has_gains |= self.hubs[Self::site_of(*mark)].rescale(rescaled);
            } else {
                for (half, gain) in row.zip(&mut self.junctions[Self::site_of(*mark)].values) {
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

    /// Weighs every way out of a junction, and draws one.
    #[inline(always)]
    fn draw_way(&self, stream: &mut Stream) -> usize {
        let (junction, backtrack) = (&self.junctions[self.site], self.walk.rule.backtrack);
        let mut weights = junction.initial_weights(self.rows);
        (0..FEW_WAYS).for_each(|way| weights[way] += self.scale() * junction.values[way]);
        if backtrack != 1.0 && self.degree > 1 {
            if backtrack == 0.0 && self.degree == 2 && self.way_back != NO_WAY {
                // Only one way is open, so there is nothing to draw.
                return 1 - self.way_back;
            }
            (0..FEW_WAYS).for_each(|way| weights[way] *= [1.0, backtrack][usize::from(way == self.way_back)]);
        }
        stream.weighted_few(weights)
    }

    /// Reinforces a way out of a junction. Returns its count and gain.
    #[inline(always)]
    fn use_way(&mut self, way: usize) -> (u64, f64) {
        if self.forgets_all() {
            self.junctions[self.site].values = [0.0; FEW_WAYS];
            return (0, self.walk.rule.dw);
        }
        self.fade();
        let count = if FADES { 0 } else { self.counts[self.site][way] };
        let (count, gain) = self.after_use(count, self.junctions[self.site].values[way]);
        self.set_use(way, count, gain);
        (count, gain)
    }

    #[inline(always)]
    fn set_use(&mut self, way: usize, count: u64, gain: f64) {
        let site = self.site;
        self.junctions[site].values[way] = gain;
        if !FADES {
            self.counts[site][way] = count;
        }
    }

    /// Takes a way out of a junction that has no link, and links it if it leads to another junction.
    #[inline(never)]
    fn follow_unlinked(&mut self, way: usize, count: u64, gain: f64) {
        let (site, half) = (self.site, self.rows.row(self.at).start + way);
        self.last_weight = self.rows.weight(half);
        self.arrive(self.rows.targets[half], count, gain);
        if self.degree <= FEW_WAYS {
            link(&mut self.junctions, (site, way), (self.site, self.way_back));
        }
    }

    #[inline(never)]
    fn leave_hub_or_dead_end(&mut self, stream: &mut Stream) {
        if self.degree == 0 {
            // Only a directed walk meets a dead end, and it reinforces nothing.
            self.fade();
            self.visit(stream.index(self.rows.n_nodes()) as u32);
        } else {
            let (to, count, gain) = self.leave_hub(stream);
            self.arrive(to, count, gain);
        }
    }

    /// Draws a way out of a hub, and reinforces it. Returns its end, count and gain.
    fn leave_hub(&mut self, stream: &mut Stream) -> (u32, u64, f64) {
        let (rows, number, scale) = (self.rows, self.site, self.scale());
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
        let (rows, node, number) = (self.rows, self.at, self.site);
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

    /// Visits a neighbour. If edges are reinforced, the way back gets the count and the gain of the way there.
    #[inline(always)]
    fn arrive(&mut self, to: u32, count: u64, gain: f64) {
        let from = self.at;
        self.visit(to);
        match self.walk.rule.reinforce {
            Reinforce::Edge if self.degree > FEW_WAYS => {
                let hub = &mut self.hubs[self.site];
                let index = hub.index_of(from, self.last_weight);
                hub.set_use(index, count, gain);
            }
            Reinforce::Edge => self.set_use(self.way_back, count, gain),
            Reinforce::Arc | Reinforce::Node => {}
        }
    }
}

impl<'g, const FADES: bool> Variant<'g> for Walker<'g, FADES> {
    fn most_lanes(walk: &Walk) -> usize {
        // On a sparse graph most steps follow a link and do not branch, so the steps of several walks can overlap.
        // A walk that never turns back keeps finding new nodes instead.
        let rows = walk.network.rows();
        if 2 * rows.targets.len() < 5 * rows.n_nodes() && walk.rule.backtrack > 0.0 { 8 } else { 1 }
    }

    fn bytes(walk: &Walk, length: u64) -> f64 {
        let (rows, most) = (walk.network.rows(), length as f64);
        let (nodes, halves) = (rows.n_nodes() as f64, rows.targets.len() as f64);
        // A junction takes less than a hub.
        let sites = 2.0 * size_of::<Hub>() as f64 * nodes.min(most) + BYTES_PER_LINK * halves.min(2.0 * most);
        nodes * if FADES { 12.0 } else { 8.0 } + sites
    }

    fn new(walk: Walk<'g>) -> Result<Self> {
        let rows = walk.network.rows();
        let (gains, marks) = (Gains::new(walk.rule), zeroed(rows.n_nodes())?);
        let (has_losses, fading) = (walk.rule.has_losses(), Fading::new(walk.rule));
        let (unfaded, junctions, counts, visited, hubs, light_sums) = Default::default();
        let (at, degree, site, way_back, previous, last_weight) = Default::default();
        Ok(Self {
            walk,
            rows,
            gains,
            has_losses,
            fading,
            unfaded,
            junctions,
            counts,
            marks,
            visited,
            hubs,
            light_sums,
            at,
            degree,
            site,
            way_back,
            previous,
            last_weight,
        })
    }

    fn restart_at(&mut self, node: u32) {
        self.visited.drain(..).for_each(|node| self.marks[node as usize] = 0);
        self.junctions.clear();
        self.counts.clear();
        self.hubs.clear();
        self.unfaded.clear();
        self.fading.scale = 1.0;
        self.at = NO_NODE;
        self.visit(node);
    }

    #[inline(always)]
    fn step(&mut self, stream: &mut Stream) -> u32 {
        if !(1..=FEW_WAYS).contains(&self.degree) {
            self.leave_hub_or_dead_end(stream);
            return self.at;
        }
        let way = self.draw_way(stream);
        let link = self.junctions[self.site].link(way);
        let (count, gain) = self.use_way(way);
        if let Some((site, way_back)) = link {
            let Junction { node, degree, .. } = self.junctions[site];
            self.enter(node, degree as usize, site, way_back);
            if self.walk.rule.reinforce == Reinforce::Edge {
                self.set_use(way_back, count, gain);
            }
        } else {
            self.follow_unlinked(way, count, gain);
        }
        self.at
    }

    fn visited(&self) -> u32 {
        self.visited.len() as u32
    }
}
