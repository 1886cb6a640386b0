//! Urns with triggering that are coupled through a network (Iacopini, Di Bona, Ubaldi, Loreto and Latora, 2020).

use std::hint::select_unpredictable;

use rustc_hash::FxHashSet;

use super::walk::Network;
use crate::error::{require, require_between};
use crate::graph::Rows;
use crate::memory::{check_memory, prefetch, reserve_huge, reserved_huge};
use crate::random::Stream;
use crate::run::group::{GroupEngine, Sums};
use crate::run::jobs::{AnyJobs, Jobs};
use crate::run::serial::{self, Process};
use crate::run::{Engine, Group, Model};
use crate::{DiGraph, Graph, Result};

/// An explorer with an [`Urn`](crate::Urn) on each node of a network, after Iacopini, Di Bona, Ubaldi, Loreto and
/// Latora, *Interacting discovery processes on complex networks*, Phys. Rev. Lett. 125, 248301 (2020).
///
/// In a round, each explorer draws from its own urn joined with one ball of each colour in each neighbour's urn, as
/// the urns stood when the round began. It puts `rho` balls of that colour into its own urn and, if it had never
/// drawn the colour, `nu + 1` balls of colours that no urn has had. The network's weights play no part.
///
/// A step is one explorer's draw, and colours are numbered in the order in which they are first drawn. A draw takes
/// O(degree), and is remembered in 4 bytes.
///
/// ```
/// use errw::{CoupledUrns, DiGraph, Run};
///
/// let network = DiGraph::from_edges(2, &[[0, 1]])?;
/// let curves = Run::new(1_000, 1).explorers(&CoupledUrns::directed(&network, 6.0, 3), 20)?;
/// let found: Vec<f64> = curves.explorers().map(|curve| curve[curve.len() - 1]).collect();
/// assert!(found[0] > found[1]);
/// # Ok::<(), errw::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct CoupledUrns<'g> {
    network: Network<'g>,
    rho: f64,
    nu: u64,
    n0: u64,
}

impl<'g> CoupledUrns<'g> {
    /// Urns that all start with the same `nu + 1` colours, one ball of each.
    pub fn new(network: &'g Graph, rho: f64, nu: u64) -> Self {
        Self { network: Network::Undirected(network), rho, nu, n0: nu.saturating_add(1) }
    }

    /// The same on a directed network, where an explorer's neighbours are those that it points to.
    pub fn directed(network: &'g DiGraph, rho: f64, nu: u64) -> Self {
        Self { network: Network::Directed(network), rho, nu, n0: nu.saturating_add(1) }
    }

    /// Starts with `n0` colours.
    #[must_use]
    pub fn n0(self, n0: u64) -> Self {
        Self { n0, ..self }
    }

    fn check_room(&self, draws: u64, threads: usize) -> Result<()> {
        let explorers = self.n_explorers();
        let rounds = draws.div_ceil(explorers as u64);
        let what = format_args!("{rounds} rounds of {explorers} urns with threads = {threads}");
        check_memory(what, (BYTES_PER_URN + 4.0 * rounds as f64) * explorers as f64 * threads as f64)
    }
}

impl Model for CoupledUrns<'_> {}

impl Group for CoupledUrns<'_> {}

impl Engine for CoupledUrns<'_> {
    fn prepare(&self, steps: u64) -> Result<u64> {
        require(steps > 0, "steps", steps, "at least 1")?;
        require(self.n_explorers() > 0, "the number of nodes", 0, "at least 1")?;
        require((0.0..=1e100).contains(&self.rho), "rho", self.rho, "between 0 and 1e100")?;
        self.check_room(steps, 1)?;
        // With these limits, the colours in all the urns together can be counted in 64 bits.
        require_between("nu", self.nu, 0, 1_000_000_000)?;
        require_between("n0", self.n0, 1, 2_000_000_000)?;
        require_between("steps", steps, 1, 10_000_000_000)?;
        Ok(steps)
    }

    fn work(&self, jobs: AnyJobs) -> Result<()> {
        serial::work(State::new(*self, jobs.length(), jobs.threads())?, jobs)
    }
}

impl GroupEngine for CoupledUrns<'_> {
    fn n_explorers(&self) -> usize {
        self.network.rows().n_nodes()
    }

    fn work_and_sum(&self, jobs: &Jobs<u64>, sums: &Sums) -> Result<()> {
        serial::record(State::new(*self, jobs.length(), jobs.threads)?, jobs, |stop, state| {
            sums.add(stop, state.distinct.iter().copied());
        })
    }
}

/// An urn, with the first room of its lists.
const BYTES_PER_URN: f64 = 200.0;
/// An explorer's first draw of a colour makes an entry in a list, and at most a `Colour` or an entry in a set.
const BYTES_PER_NOVELTY: f64 = 26.0;
const NOBODY: u32 = u32::MAX;

/// A colour that has been drawn.
#[derive(Clone, Copy)]
struct Colour {
    /// The explorer in whose urn it was born, or `NOBODY` for an initial colour.
    home: u32,
    /// The first explorers who drew it. Few colours have more.
    drawers: [u32; 3],
}

/// The indices of `State::lists`: the initial colours, and for each urn those born in it and those that it adopted.
const INITIAL: u32 = 0;

fn born_in(urn: u32) -> u32 {
    2 * urn + 1
}

fn adopted_by(urn: u32) -> u32 {
    2 * urn + 2
}

/// An explorer's draw of a single ball: that of the colour at `rank` in a `list`.
#[derive(Clone, Copy, Default)]
struct Pick {
    explorer: u32,
    list: u32,
    rank: u64,
}

/// An urn holds one *single ball* of each initial colour and of each that was born in it, and `rho` balls for each
/// of its explorer's draws. Every colour of a neighbour is a single ball too.
///
/// A round is played in passes, each over the picks of one kind. A pass then has few branches to guess, and what it
/// prefetches arrives before the next one.
struct State<'g> {
    model: CoupledUrns<'g>,
    rows: &'g Rows,
    length: u64,
    /// For each explorer, how many colours it has drawn, and how many its urn holds.
    distinct: Vec<u32>,
    sizes: Vec<u64>,
    /// The numbers of the colours that anyone has drawn. The others of a list are all alike, and are not stored.
    lists: Vec<Vec<u32>>,
    colours: Vec<Colour>,
    /// The pairs of a colour and an explorer that did not fit in `Colour::drawers`.
    later_drawers: FxHashSet<u64>,
    novelties: u64,
    /// Every colour drawn, round by round. Whole rounds are played, and then handed out item by item.
    draws: Vec<u32>,
    items_given: usize,
    colours_given: u32,
    /// Room for one round: how many single balls each explorer sees; who repeats which of `draws`; and the other picks.
    single_balls: Vec<u64>,
    repeats: Vec<(u32, usize)>,
    singles: Vec<Pick>,
}

impl<'g> State<'g> {
    fn new(model: CoupledUrns<'g>, length: u64, threads: usize) -> Result<Self> {
        model.check_room(length, threads)?;
        let explorers = model.n_explorers();
        Ok(Self {
            model,
            rows: model.network.rows(),
            length,
            distinct: vec![0; explorers],
            sizes: vec![0; explorers],
            lists: vec![Vec::new(); 2 * explorers + 1],
            colours: Vec::new(),
            later_drawers: FxHashSet::default(),
            novelties: 0,
            draws: reserved_huge((length as usize).next_multiple_of(explorers))?,
            items_given: 0,
            colours_given: 0,
            single_balls: vec![0; explorers],
            repeats: vec![(0, 0); explorers],
            singles: vec![Pick::default(); explorers],
        })
    }

    #[inline(never)]
    fn play_round(&mut self, stream: &mut Stream) {
        let (explorers, first) = (self.sizes.len(), self.draws.len());
        let (rounds, singles) = (first / explorers, self.sort_explorers(stream));
        for (explorer, earlier) in &mut self.repeats[..explorers - singles] {
            *earlier = stream.index(rounds) * explorers + *explorer as usize;
            prefetch(&self.draws, *earlier);
        }
        for index in 0..singles {
            let explorer = self.singles[index].explorer;
            let place = stream.below(self.single_balls[explorer as usize]);
            self.singles[index] = self.single_ball_at(explorer, place);
        }

        // Everyone has drawn, so now the urns may change.
        self.draws.resize(first + explorers, 0);
        self.settle_singles(first, singles);
        for &(explorer, earlier) in &self.repeats[..explorers - singles] {
            self.draws[first + explorer as usize] = self.draws[earlier];
        }
    }

    /// Decides who draws a single ball, and who one that was added for an earlier draw. Returns how many do the former.
    #[inline(never)]
    fn sort_explorers(&mut self, stream: &mut Stream) -> usize {
        let added_balls = self.model.rho * (self.draws.len() / self.sizes.len()) as f64;
        let (mut local_stream, mut singles) = (*stream, 0);
        for explorer in 0..self.sizes.len() as u32 {
            let seen: u64 =
                self.rows.neighbors(explorer).iter().map(|&other| self.sizes[other as usize]).sum();
            let balls = self.native_colours(explorer) + seen;
            self.single_balls[explorer as usize] = balls;
            // Both are written and only one is kept, which is quicker than a branch.
            self.repeats[explorer as usize - singles].0 = explorer;
            self.singles[singles].explorer = explorer;
            singles += usize::from(local_stream.unit() * (balls as f64 + added_balls) < balls as f64);
        }
        *stream = local_stream;
        singles
    }

    /// How many colours an urn began with or gave birth to.
    #[inline(always)]
    fn native_colours(&self, urn: u32) -> u64 {
        self.model.n0 + (self.model.nu + 1) * u64::from(self.distinct[urn as usize])
    }

    /// The single ball at this `place` among an explorer's own, followed by those of each neighbour.
    #[inline(always)]
    fn single_ball_at(&self, explorer: u32, place: u64) -> Pick {
        let (mut urn, mut skipped, mut passed) = (explorer, 0, self.native_colours(explorer));
        for &other in self.rows.neighbors(explorer) {
            urn = select_unpredictable(place >= passed, other, urn);
            skipped = select_unpredictable(place >= passed, passed, skipped);
            passed += self.sizes[other as usize];
        }
        let (place, native) = (place - skipped, self.native_colours(urn));
        if place < self.model.n0 {
            return Pick { explorer, list: INITIAL, rank: place };
        }
        let list = select_unpredictable(place < native, born_in(urn), adopted_by(urn));
        Pick { explorer, list, rank: place - select_unpredictable(place < native, self.model.n0, native) }
    }

    /// Finds the colours of so many `singles`, writes them to the round that begins at `first`, and changes the urns.
    #[inline(never)]
    fn settle_singles(&mut self, first: usize, singles: usize) {
        // The picks of colours that someone has drawn before move to the front.
        let mut known = 0;
        reserve_huge(&mut self.colours, singles);
        for index in 0..singles {
            let pick = self.singles[index];
            let list = &self.lists[pick.list as usize];
            if pick.rank < list.len() as u64 {
                prefetch(list, pick.rank as usize);
                self.singles[known] = pick;
                known += 1;
            } else {
                self.draws[first + pick.explorer as usize] = self.discover(pick);
            }
        }
        for &Pick { explorer, list, rank } in &self.singles[..known] {
            let number = self.lists[list as usize][rank as usize];
            self.draws[first + explorer as usize] = number;
            prefetch(&self.colours, number as usize);
        }
        for index in 0..known {
            let explorer = self.singles[index].explorer;
            let number = self.draws[first + explorer as usize];
            if self.add_drawer(number, explorer) {
                self.add_novelty(number, self.colours[number as usize].home, explorer);
            }
        }
    }

    /// Takes a colour that no one has drawn, and returns the number that it gets.
    #[inline(always)]
    fn discover(&mut self, Pick { explorer, list, .. }: Pick) -> u32 {
        let number = self.colours.len() as u32;
        let home = if list == INITIAL { NOBODY } else { list / 2 };
        self.colours.push(Colour { home, drawers: [explorer, NOBODY, NOBODY] });
        self.lists[list as usize].push(number);
        self.add_novelty(number, home, explorer);
        number
    }

    /// Notes that the explorer drew this colour, and returns whether that was its first time.
    #[inline(always)]
    fn add_drawer(&mut self, number: u32, explorer: u32) -> bool {
        let drawers = &mut self.colours[number as usize].drawers;
        match drawers.iter_mut().find(|drawer| **drawer == explorer || **drawer == NOBODY) {
            Some(drawer) => std::mem::replace(drawer, explorer) == NOBODY,
            None => self.later_drawers.insert(u64::from(number) << 32 | u64::from(explorer)),
        }
    }

    /// Changes an explorer's urn for its first draw of a colour.
    #[inline(always)]
    fn add_novelty(&mut self, number: u32, home: u32, explorer: u32) {
        // With rho = 0 no ball of the colour is put in, so the urn does not come to hold it.
        let is_adopted = home != explorer && home != NOBODY && self.model.rho > 0.0;
        if is_adopted {
            self.lists[adopted_by(explorer) as usize].push(number);
        }
        self.distinct[explorer as usize] += 1;
        self.sizes[explorer as usize] += self.model.nu + 1 + u64::from(is_adopted);
        self.novelties += 1;
    }
}

impl Process for State<'_> {
    fn restart(&mut self, stream: &mut Stream) -> u32 {
        self.distinct.fill(0);
        self.sizes.fill(self.model.n0);
        self.lists.iter_mut().for_each(Vec::clear);
        self.colours.clear();
        self.later_drawers.clear();
        self.draws.clear();
        (self.novelties, self.items_given, self.colours_given) = (0, 0, 0);
        self.next(stream)
    }

    #[inline(always)]
    fn next(&mut self, stream: &mut Stream) -> u32 {
        if self.items_given == self.draws.len() {
            self.play_round(stream);
        }
        let number = self.draws[self.items_given];
        self.items_given += 1;
        self.colours_given = self.colours_given.max(number + 1);
        number
    }

    fn distinct(&self) -> u32 {
        self.colours_given
    }

    fn footprint(&self) -> f64 {
        4.0 * self.draws.len() as f64 + BYTES_PER_NOVELTY * self.novelties as f64
    }

    fn items_per_poll(&self) -> u64 {
        // A realization plays a whole round even for fewer items.
        let (explorers, halves) = (self.sizes.len() as u64, self.rows.targets.len() as u64);
        ((1 << 19) * self.length.min(explorers) / (32 * explorers + halves)).max(1)
    }
}
