//! Reinforced walkers who take turns on one graph, and share their reinforcement wholly, partly or not at all.
//!
//! For one walker an edge weighs w + dw·sharing·(everyone's crossings) + dw·(1 − sharing)·(its own crossings). So the
//! group has one record of crossings, and each walker has another, for only the nodes that it has visited. A node
//! of few ways enters the group's record only when a second walker comes.

mod crossings;

use rustc_hash::FxHashMap;

use super::walk::Network;
use super::walk::junction::{ALONE, FEW_WAYS, Junction, NO_WAY, link, way_to};
use crate::error::{require, require_between};
use crate::graph::Rows;
use crate::memory::{check_memory, prefetch_all, zeroed};
use crate::random::Stream;
use crate::run::group::{GroupEngine, Sums};
use crate::run::jobs::{AnyJobs, Jobs};
use crate::run::serial::{self, Process};
use crate::run::{Engine, Group, Model};
use crate::{DiGraph, Graph, Result, Walk};
use crossings::{Crossings, count};

/// Edge-reinforced walkers who take turns on one graph. The first items are their starts, one for each.
///
/// For each walker, an edge with the initial weight w weighs w + dw·(its own crossings + sharing·the others'
/// crossings). One walker has the law of [`Walk`]. The rule for several is this crate's own, and not the paper's.
///
/// A step takes O(log degree) at most. Memory grows with the nodes that each walker visits, not with walkers × edges.
///
/// ```
/// use errw::{Run, Walkers, generators};
///
/// let graph = generators::ring(100, 1)?;
/// let pair = Walkers::new(&graph, 1.0, 2).sharing(0.5).starts(&[0, 50]);
/// assert_eq!(Run::new(9, 1).sequence(&pair)?[..2], [0, 50]);
/// assert_eq!(Run::new(9, 1).explorers(&pair, 20)?.explorers().len(), 2);
/// # Ok::<(), errw::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Walkers<'g> {
    network: Network<'g>,
    dw: f64,
    walkers: usize,
    sharing: f64,
    starts: Option<&'g [u32]>,
}

impl<'g> Walkers<'g> {
    /// So many `walkers`, who share all their reinforcement. Each starts independently, as [`Walk::new`] does.
    pub fn new(graph: &'g Graph, dw: f64, walkers: usize) -> Self {
        Self { network: Network::Undirected(graph), dw, walkers, sharing: 1.0, starts: None }
    }

    /// Walkers who start, follow the edges' directions and leave a dead end as [`Walk::directed`] does.
    pub fn directed(graph: &'g DiGraph, dw: f64, walkers: usize) -> Self {
        Self { network: Network::Directed(graph), dw, walkers, sharing: 1.0, starts: None }
    }

    /// What another walker's crossing counts, from 0 to 1. At 0 the walks are independent.
    #[must_use]
    pub fn sharing(self, sharing: f64) -> Self {
        Self { sharing, ..self }
    }

    /// Starts at these nodes: one for all the walkers, or one for each.
    #[must_use]
    pub fn starts(self, nodes: &'g [u32]) -> Self {
        Self { starts: Some(nodes), ..self }
    }

    fn check_room_for_walkers(&self, threads: usize) -> Result<()> {
        let each = size_of::<Walker>() as f64 + BYTES_PER_OWN_SITE;
        let what = format_args!("walkers = {} with threads = {threads}", self.walkers);
        check_memory(what, self.walkers as f64 * each * threads as f64)
    }
}

impl Model for Walkers<'_> {}

impl Group for Walkers<'_> {}

impl Engine for Walkers<'_> {
    fn prepare(&self, steps: u64) -> Result<u64> {
        // Whatever one walk refuses, a group refuses too.
        match self.starts {
            None => drop(Walk::on(self.network, self.dw).prepare(steps)?),
            Some(starts) => {
                let allowed = format_args!("1, or one for each of the {} walkers", self.walkers);
                require(
                    [1, self.walkers].contains(&starts.len()),
                    "the number of starts",
                    starts.len(),
                    allowed,
                )?;
                for &start in starts {
                    Walk::on(self.network, self.dw).start(start).prepare(steps)?;
                }
            }
        }
        let heaviest = self.network.rows().total_weight() + self.dw * steps as f64;
        require(heaviest.is_finite(), "dw", self.dw, "small enough for the weights to stay finite")?;
        require((0.0..=1.0).contains(&self.sharing), "sharing", self.sharing, "between 0 and 1")?;
        self.check_room_for_walkers(1)?;
        require_between("walkers", self.walkers as u64, 1, u32::MAX.into())?;
        Ok(steps + 1)
    }

    fn work(&self, jobs: AnyJobs) -> Result<()> {
        // Where all is shared, a walker's own crossings weigh nothing more, and need no record.
        if self.walkers == 1 || self.sharing == 1.0 {
            serial::work(State::<false>::new(*self, jobs.length(), jobs.threads())?, jobs)
        } else {
            serial::work(State::<true>::new(*self, jobs.length(), jobs.threads())?, jobs)
        }
    }
}

impl GroupEngine for Walkers<'_> {
    fn n_explorers(&self) -> usize {
        self.walkers
    }

    fn work_and_sum(&self, jobs: &Jobs<u64>, sums: &Sums) -> Result<()> {
        let state = State::<true>::new(*self, jobs.length(), jobs.threads)?;
        serial::record(state, jobs, |stop, state| {
            sums.add(stop, state.walkers.iter().map(|walker| walker.distinct));
        })
    }
}

/// An entry of `State::own_sites`, in a table that is half full.
const BYTES_PER_KEY: f64 = 34.0;
const BYTES_PER_OWN_SITE: f64 = BYTES_PER_KEY + Crossings::BYTES_PER_SITE;
/// A longer row is not worth loading whole for the one entry that the next step may read.
const LONGEST_PREFETCHED_ROW: usize = 128;

/// The running sums of the initial weights at a junction of an unweighted graph, by its degree.
const UNIT_SUMS: [[f64; FEW_WAYS]; FEW_WAYS + 1] =
    [[0.0; 4], [1.0; 4], [1.0, 2.0, 2.0, 2.0], [1.0, 2.0, 3.0, 3.0], [1.0, 2.0, 3.0, 4.0]];

#[derive(Clone, Copy)]
struct Walker {
    node: u32,
    degree: u32,
    /// The nodes that it has visited, if it keeps its own record.
    distinct: u32,
    /// At a hub, its site in the group's record.
    shared_site: u32,
    /// Its site in the record whose links it follows: its own if it keeps one, and otherwise the group's.
    site: usize,
}

fn key(number: usize, node: u32) -> u64 {
    (number as u64) << 32 | u64::from(node)
}

/// One realization. Each walker's own crossings are recorded only with `OWN`, which never changes the walks.
struct State<'g, const OWN: bool> {
    model: Walkers<'g>,
    rows: &'g Rows,
    /// What a crossing weighs in the group's record, and in a walker's own.
    shared_dw: f64,
    own_dw: f64,
    /// Those who have started.
    walkers: Vec<Walker>,
    turn: usize,
    visited: Vec<u32>,
    shared: Crossings,
    /// For each node: 0 until it is visited, and then 1 plus its index in `first_comers` if it has one, or else its
    /// site in `shared`.
    marks: Vec<u32>,
    own: Crossings,
    /// With `OWN`, for each visited junction: the number of the walker who came first, and its site in `own`.
    first_comers: Vec<(usize, usize)>,
    /// The other sites in `own`, by the numbers of the walker and the node.
    own_sites: FxHashMap<u64, usize>,
    /// Whether the largest possible state fits in memory, so that its growth need not be watched.
    surely_fits: bool,
}

impl<'g, const OWN: bool> State<'g, OWN> {
    fn new(model: Walkers<'g>, length: u64, threads: usize) -> Result<Self> {
        model.check_room_for_walkers(threads)?;
        let rows = model.network.rows();
        let (nodes, halves) = (rows.n_nodes() as f64, rows.targets.len() as f64);
        check_memory(format_args!("the state of {threads} groups of walkers"), 4.0 * nodes * threads as f64)?;
        let records = if OWN { 1.0 + model.walkers as f64 } else { 1.0 };
        let largest = BYTES_PER_OWN_SITE * (records * nodes).min(2.0 * length as f64)
            + Crossings::BYTES_PER_WAY * (records * halves).min(4.0 * length as f64);
        let sharing = if model.walkers == 1 { 1.0 } else { model.sharing };
        let (walkers, visited, shared, own, first_comers, own_sites) = Default::default();
        Ok(Self {
            model,
            rows,
            shared_dw: model.dw * sharing,
            own_dw: model.dw * (1.0 - sharing),
            walkers,
            turn: 0,
            visited,
            shared,
            marks: zeroed(rows.n_nodes())?,
            own,
            first_comers,
            own_sites,
            surely_fits: check_memory("", serial::RESERVED_PER_BYTE * largest * threads as f64).is_ok(),
        })
    }

    /// Puts the next walker on its start.
    #[cold]
    fn start_walker(&mut self, stream: &mut Stream) -> u32 {
        let number = self.walkers.len();
        let node = match (self.model.starts, self.model.network) {
            (Some(starts), _) => starts[number % starts.len()],
            (None, Network::Undirected(graph)) => graph.draw_start(stream),
            (None, Network::Directed(graph)) => graph.draw_start(stream),
        };
        let walker = self.arrive(number, 0, node);
        self.walkers.push(walker);
        node
    }

    /// The walker with this `number`, which had seen so many `distinct` nodes, once it stands on `node`.
    #[inline(always)]
    fn arrive(&mut self, number: usize, mut distinct: u32, node: u32) -> Walker {
        let degree = self.rows.row(node).len();
        if OWN && degree <= FEW_WAYS {
            let before = self.own.junctions.len();
            let site = self.own_junction(number, node, degree);
            distinct += u32::from(site == before);
            return Walker { node, degree: degree as u32, distinct, shared_site: ALONE, site };
        }
        let mark = &mut self.marks[node as usize];
        if *mark == 0 {
            *mark = self.shared.add_site(node, degree) as u32 + 1;
            self.visited.push(node);
        }
        let shared_site = *mark - 1;
        let mut site = shared_site as usize;
        if OWN {
            site = *self.own_sites.entry(key(number, node)).or_insert_with(|| {
                distinct += 1;
                self.own.add_site(node, degree)
            });
        }
        Walker { node, degree: degree as u32, distinct, shared_site, site }
    }

    /// The site of a junction in a walker's own record, which is added if it is new.
    #[inline(always)]
    fn own_junction(&mut self, number: usize, node: u32, degree: usize) -> usize {
        let mark = &mut self.marks[node as usize];
        if *mark == 0 {
            self.first_comers.push((number, self.own.add_site(node, degree)));
            *mark = self.first_comers.len() as u32;
            self.visited.push(node);
        }
        let (first_comer, first_site) = self.first_comers[*mark as usize - 1];
        if first_comer == number {
            return first_site;
        }
        *self.own_sites.entry(key(number, node)).or_insert_with(|| {
            let first = &mut self.own.junctions[first_site];
            if first.shared_site == ALONE && self.shared_dw > 0.0 {
                // So far the group's crossings here are those of the first comer.
                first.shared_site = self.shared.junctions.len() as u32;
                self.shared.junctions.push(*first);
            }
            let (shared_site, site) = (first.shared_site, self.own.add_site(node, degree));
            self.own.junctions[site].shared_site = shared_site;
            site
        })
    }

    /// The junctions whose links the walkers follow.
    #[inline(always)]
    fn junctions(&mut self) -> &mut [Junction] {
        &mut if OWN { &mut self.own } else { &mut self.shared }.junctions
    }

    /// Weighs each way out of a junction, and draws one.
    #[inline(always)]
    fn draw_way(&self, walker: Walker, stream: &mut Stream) -> usize {
        let mut sums = UNIT_SUMS[walker.degree as usize];
        if let Some(weights) = &self.rows.weights {
            let (mut row, mut sum) = (self.rows.row(walker.node), 0.0);
            sums = sums.map(|_| {
                sum += row.next().map_or(0.0, |half| weights.of(half));
                sum
            });
        }
        let mut reinforce = |junction: &Junction, dw: f64| {
            (0..FEW_WAYS).for_each(|way| sums[way] += dw * junction.values[way]);
        };
        let junction = &if OWN { &self.own } else { &self.shared }.junctions[walker.site];
        if OWN && junction.shared_site != ALONE {
            reinforce(&self.shared.junctions[junction.shared_site as usize], self.shared_dw);
            reinforce(junction, self.own_dw);
        } else {
            reinforce(junction, self.model.dw);
        }
        let x = stream.unit() * sums[FEW_WAYS - 1];
        let passed: usize = sums[..FEW_WAYS - 1].iter().map(|&sum| usize::from(sum <= x)).sum();
        // Among subnormal numbers, x can round up to the total.
        passed.min(walker.degree as usize - 1)
    }

    /// Draws by the initial weights, the shared crossings or the walker's own, in proportion to their sums.
    #[inline(always)]
    fn draw_at_hub(&self, walker: Walker, stream: &mut Stream) -> u32 {
        let (rows, row, shared_site) = (self.rows, self.rows.row(walker.node), walker.shared_site as usize);
        let shared = self.shared.total_at_hub(shared_site) as f64;
        let own = if OWN { self.own.total_at_hub(walker.site) as f64 } else { 0.0 };
        match stream.weighted_few([rows.strength(walker.node), self.shared_dw * shared, self.own_dw * own]) {
            0 => rows.targets[row.start + rows.draw_initial(row, stream)],
            1 => self.shared.draw_at_hub(shared_site, rows, row, stream),
            _ => self.own.draw_at_hub(walker.site, rows, row, stream),
        }
    }

    /// Takes a step from a hub, or from a dead end of a directed graph.
    #[inline(never)]
    fn leave_hub_or_dead_end(&mut self, number: usize, stream: &mut Stream) -> u32 {
        let walker = self.walkers[number];
        let to = if walker.degree == 0 {
            stream.index(self.rows.n_nodes()) as u32
        } else {
            let to = self.draw_at_hub(walker, stream);
            self.count_at_hub(walker, to);
            to
        };
        self.move_to(number, to);
        to
    }

    /// Takes a way out of a junction that has no link, and links it if it leads to another junction.
    #[inline(never)]
    fn follow_unlinked(&mut self, number: usize, way: usize) -> u32 {
        let before = self.walkers[number];
        let way_back = self.move_to(number, self.rows.neighbors(before.node)[way]);
        let after = self.walkers[number];
        if after.degree as usize <= FEW_WAYS {
            link(self.junctions(), (before.site, way), (after.site, way_back));
        }
        after.node
    }

    /// Moves a walker, and counts the edge at its far end. Returns the way back, if that end is a junction.
    #[inline(always)]
    fn move_to(&mut self, number: usize, to: u32) -> usize {
        let before = self.walkers[number];
        let (after, neighbours) = (self.arrive(number, before.distinct, to), self.rows.neighbors(to));
        self.walkers[number] = after;
        // The row arrives while the others take their turns.
        if self.model.walkers > 1 && (FEW_WAYS + 1..=LONGEST_PREFETCHED_ROW).contains(&neighbours.len()) {
            prefetch_all(neighbours);
        }
        if self.model.network.is_directed() {
            NO_WAY
        } else if neighbours.len() > FEW_WAYS {
            self.count_at_hub(after, before.node);
            NO_WAY
        } else {
            let way_back = way_to(neighbours, before.node);
            self.count_way(after, way_back);
            way_back
        }
    }

    #[inline(always)]
    fn count_way(&mut self, walker: Walker, way: usize) {
        let junction = &mut self.junctions()[walker.site];
        count(junction, way);
        let shared_site = junction.shared_site;
        if OWN && shared_site != ALONE {
            count(&mut self.shared.junctions[shared_site as usize], way);
        }
    }

    #[inline(always)]
    fn count_at_hub(&mut self, walker: Walker, other: u32) {
        let neighbours = self.rows.neighbors(walker.node);
        if self.shared_dw > 0.0 {
            self.shared.count_at_hub(walker.shared_site as usize, neighbours, other);
        }
        if OWN {
            self.own.count_at_hub(walker.site, neighbours, other);
        }
    }
}

impl<const OWN: bool> Process for State<'_, OWN> {
    fn restart(&mut self, stream: &mut Stream) -> u32 {
        self.visited.drain(..).for_each(|node| self.marks[node as usize] = 0);
        self.shared.clear();
        self.own.clear();
        self.first_comers.clear();
        self.own_sites.clear();
        self.walkers.clear();
        self.turn = 0;
        self.start_walker(stream)
    }

    #[inline(always)]
    fn next(&mut self, stream: &mut Stream) -> u32 {
        if self.walkers.len() < self.model.walkers {
            return self.start_walker(stream);
        }
        let number = self.turn;
        self.turn = if number + 1 == self.walkers.len() { 0 } else { number + 1 };
        let before = self.walkers[number];
        if !(1..=FEW_WAYS).contains(&(before.degree as usize)) {
            return self.leave_hub_or_dead_end(number, stream);
        }
        let way = self.draw_way(before, stream);
        self.count_way(before, way);
        let Some((site, way_back)) = self.junctions()[before.site].link(way) else {
            return self.follow_unlinked(number, way);
        };
        let Junction { node, degree, .. } = self.junctions()[site];
        let after = Walker { node, degree, site, ..before };
        self.count_way(after, way_back);
        self.walkers[number] = after;
        node
    }

    fn distinct(&self) -> u32 {
        self.visited.len() as u32
    }

    fn footprint(&self) -> f64 {
        if self.surely_fits {
            return 0.0;
        }
        (self.shared.bytes() + self.own.bytes() + size_of_val(&*self.first_comers)) as f64
            + BYTES_PER_KEY * self.own_sites.len() as f64
    }
}
