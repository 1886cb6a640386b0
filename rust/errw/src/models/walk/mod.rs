//! The edge-reinforced random walk, and its family.

mod by_links;
mod by_visits;
mod fading;
mod fading_steps;
mod fenwick;
mod hub;
pub(super) mod junction;
mod lanes;
mod lists;
mod paper;
mod rule;
mod steps;
mod sum_tree;
mod tally;
mod trail;
mod variant;

use std::str::FromStr;

use rustc_hash::FxHashMap;

pub use fading_steps::FadingSteps;
pub use rule::Reinforce;
pub use steps::Steps;

use crate::error::{invalid, require};
use crate::graph::Rows;
use crate::memory::{check_memory, reserved_huge, zeroed};
use crate::random::Stream;
use crate::run::jobs::AnyJobs;
use crate::run::{Engine, Model};
use crate::sequence::total;
use crate::{DiGraph, Error, Graph, Monitor, Result};
use paper::PaperWalk;
use rule::{Initial, Rule};
use variant::Variant;

/// How a walk by the paper's rule draws its steps. Every sampler is exact, and each turns a seed into different walks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampler {
    /// The fastest for the graph and the number of steps.
    #[default]
    Auto,
    /// A Fenwick tree of crossings at each node: O(log degree) a step, and 8 bytes an edge for each walk under way.
    Fenwick,
    /// What `Auto` was in release 0.1.0. It gives that release's walks.
    Auto01,
    /// One of the methods of `Auto`, wherever it can hold the walk. It is for tests and benchmarks.
    #[doc(hidden)]
    Trail,
    /// Another such method.
    #[doc(hidden)]
    Lists,
}

impl FromStr for Sampler {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "auto" => Ok(Self::Auto),
            "fenwick" => Ok(Self::Fenwick),
            "auto-0.1" => Ok(Self::Auto01),
            "trail" => Ok(Self::Trail),
            "lists" => Ok(Self::Lists),
            _ => Err(invalid("sampler", name, "\"auto\", \"fenwick\" or \"auto-0.1\"")),
        }
    }
}

/// The edge-reinforced random walk on a graph.
///
/// From node i it moves to neighbour j with probability wᵢⱼ / Σₗ wᵢₗ (the paper's Eq. 1), then adds `dw` to the
/// weight of that edge, in both directions (Eq. 2). Weights start at 1 unless the graph has its own.
///
/// That is the paper's rule. [`Walk::reinforce`], [`Walk::power`], [`Walk::backtrack`], [`Walk::decay`] and
/// [`Walk::gain`] give the rest of its family.
///
/// ```
/// use errw::{Run, Walk, generators};
///
/// let graph = generators::complete(3)?;
/// let walk = Walk::new(&graph, 0.5).start(2);
/// let nodes = Run::new(10, 1).sequence(&walk)?;
/// assert_eq!(nodes[0], 2);
/// assert_eq!(walk.edge_weights(&nodes)?.iter().sum::<f64>(), 3.0 + 10.0 * 0.5);
/// # Ok::<(), errw::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Walk<'g> {
    network: Network<'g>,
    rule: Rule<'g>,
    start: Option<u32>,
    sampler: Sampler,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Network<'g> {
    Undirected(&'g Graph),
    Directed(&'g DiGraph),
}

impl<'g> Network<'g> {
    pub fn rows(self) -> &'g Rows {
        match self {
            Self::Undirected(graph) => graph.rows(),
            Self::Directed(graph) => graph.rows(),
        }
    }

    pub fn is_directed(self) -> bool {
        matches!(self, Self::Directed(_))
    }
}

impl<'g> Walk<'g> {
    /// A walk with reinforcement `dw`, from a uniformly drawn node of the largest component.
    pub fn new(graph: &'g Graph, dw: f64) -> Self {
        Self::on(Network::Undirected(graph), dw)
    }

    /// A walk along the directions of the edges, from a node drawn uniformly among those that have a way out.
    ///
    /// From a node with no way out, it jumps to a uniformly drawn node. That is a visit, but crosses no edge.
    pub fn directed(graph: &'g DiGraph, dw: f64) -> Self {
        Self::on(Network::Directed(graph), dw)
    }

    /// Reinforces this, in place of edges.
    #[must_use]
    pub fn reinforce(mut self, reinforce: Reinforce) -> Self {
        self.rule.reinforce = match reinforce {
            Reinforce::Edge if self.network.is_directed() => Reinforce::Arc,
            Reinforce::Edge | Reinforce::Arc | Reinforce::Node => reinforce,
        };
        self
    }

    /// Raises each count to this power: 0 for the once-reinforced walk. Above 1 the walk ends on one edge.
    #[must_use]
    pub fn power(self, power: f64) -> Self {
        Self { rule: Rule { power, ..self.rule }, ..self }
    }

    /// Multiplies the weight of going straight back to the previous node, unless there is no other way to go.
    #[must_use]
    pub fn backtrack(self, backtrack: f64) -> Self {
        Self { rule: Rule { backtrack, ..self.rule }, ..self }
    }

    /// Lets counts fade: each step multiplies every count by 1 − `decay`, and then adds its own use.
    ///
    /// It is from 0 to 1. Above 0, the power can be at most 16.
    #[must_use]
    pub fn decay(self, decay: f64) -> Self {
        Self { rule: Rule { decay, ..self.rule }, ..self }
    }

    /// Puts these values in place of c^power, for the counts c = 1, 2 and so on. The last value goes on.
    ///
    /// It excludes a power and a decay. A value may be negative, but a run is refused if a count up to its length
    /// would take the lightest weight to 0 or below.
    ///
    /// ```
    /// use errw::{Walk, generators};
    ///
    /// let graph = generators::complete(3)?;
    /// let avoiding = Walk::new(&graph, 1.0).gain(&[-0.5, -0.75]);
    /// assert_eq!(avoiding.edge_weights(&[2, 0, 1, 0, 1])?, [0.25, 0.5, 1.0]);
    /// # Ok::<(), errw::Error>(())
    /// ```
    #[must_use]
    pub fn gain(self, values: &'g [f64]) -> Self {
        Self { rule: Rule { table: Some(values), ..self.rule }, ..self }
    }

    /// Starts at this node.
    #[must_use]
    pub fn start(self, node: u32) -> Self {
        Self { start: Some(node), ..self }
    }

    /// Draws the steps of the paper's rule with this sampler. The other rules have one of their own.
    #[must_use]
    pub fn sampler(self, sampler: Sampler) -> Self {
        Self { sampler, ..self }
    }

    /// Whether both are nodes, and an edge leads from one to the other or the first is a directed graph's dead end.
    pub fn can_step(&self, from: u32, to: u32) -> bool {
        let rows = self.network.rows();
        (from.max(to) as usize) < rows.n_nodes()
            && (rows.half_edge(from, to).is_some()
                || (self.network.is_directed() && rows.row(from).is_empty()))
    }

    /// The natural logarithm of the probability of the path through `nodes`, given its start.
    ///
    /// [`Steps`] and [`FadingSteps`] score many paths, at many parameters.
    pub fn log_likelihood(&self, nodes: &[u32]) -> Result<f64> {
        let (Rule { dw, power, backtrack, decay, .. }, lengths) = (self.rule, [nodes.len() as u32]);
        Ok(if decay == 0.0 {
            Steps::new(self, nodes, &lengths, false)?.log_likelihood(dw, power, backtrack)?.value
        } else {
            FadingSteps::new(self, nodes, &lengths)?.log_likelihood(dw, power, backtrack, decay)?.value
        })
    }

    /// Refuses the rule if it is invalid, or if up to `count` uses could make a weight overflow or reach 0. It is for
    /// the Python bindings, which check a model when it is made.
    #[doc(hidden)]
    pub fn check(&self, count: u64) -> Result<()> {
        self.rule.check()?;
        self.rule.check_weights(count, Initial::of(self.network.rows(), self.rule))
    }

    /// Independent walks from these `starts`, each with as many nodes as `lengths` says, end to end.
    pub fn paths_from(&self, starts: &[u32], lengths: &[u32], seed: u64) -> Result<Vec<u32>> {
        require(starts.len() == lengths.len(), "the number of starts", starts.len(), lengths.len())?;
        for (&start, &length) in starts.iter().zip(lengths) {
            self.require_node("start", start)?;
            if length > 1 {
                self.require_start(start)?;
            }
        }
        let longest = lengths.iter().copied().max().unwrap_or(0).max(1).into();
        self.check(longest)?;
        check_memory("the paths", 4.0 * total(lengths) as f64)?;
        match self.rule.reinforce {
            Reinforce::Node => by_visits::Walker::paths_from(*self, starts, lengths, seed),
            Reinforce::Edge | Reinforce::Arc if self.rule.fades() => {
                by_links::Walker::<true>::paths_from(*self, starts, lengths, seed)
            }
            Reinforce::Edge | Reinforce::Arc => {
                by_links::Walker::<false>::paths_from(*self, starts, lengths, seed)
            }
        }
    }

    /// The weights after a walk through `nodes`, in the order of the graph's `edges`.
    ///
    /// It fails where an edge has a weight for each direction: if nodes are reinforced, or the arcs of a [`Graph`].
    pub fn edge_weights(&self, nodes: &[u32]) -> Result<Vec<f64>> {
        let (rows, is_directed) = (self.network.rows(), self.network.is_directed());
        self.rule.check()?;
        let has_one_weight = match self.rule.reinforce {
            Reinforce::Edge => !is_directed,
            Reinforce::Arc => is_directed,
            Reinforce::Node => false,
        };
        require(
            has_one_weight,
            "reinforce",
            format!("{:?}", self.rule.reinforce).to_lowercase(),
            "\"edge\" for each edge to have one final weight",
        )?;
        check_memory("the weight of every edge", 16.0 * rows.targets.len() as f64)?;
        let monitor = Monitor::begin(nodes.len() as u64);
        let mut crossings = zeroed::<u64>(rows.targets.len())?;
        // For each edge whose count fades: that count just after its last crossing, and the time of that.
        let (mut faded, of_counts) =
            (FxHashMap::<usize, (f64, u64)>::default(), Rule { power: 1.0, ..self.rule });
        for (turn, step) in nodes.windows(2).enumerate() {
            monitor.turn(turn)?;
            let (from, to) = (step[0], step[1]);
            require(self.can_step(from, to), "each step", step, "along an edge")?;
            let half =
                if is_directed || from < to { rows.half_edge(from, to) } else { rows.half_edge(to, from) };
            let Some(half) = half else { continue };
            crossings[half] += 1;
            if self.rule.fades() {
                let ((count, time), now) = (faded.entry(half).or_default(), turn as u64 + 1);
                (*count, *time) = (*count * of_counts.kept(now - *time) + 1.0, now);
            }
        }
        if self.rule.table.is_some() {
            self.check(crossings.iter().copied().max().unwrap_or(0))?;
        }
        let (rule, steps) = (self.rule, nodes.len().saturating_sub(1) as u64);
        let gain = |half: usize| match faded.get(&half) {
            Some(&(count, time)) => rule.dw * libm::pow(count, rule.power) * rule.kept(steps - time),
            None => rule.gain(crossings[half]),
        };
        let weight = |half: usize| rows.weight(half) + gain(half);
        let mut weights = reserved_huge(rows.targets.len() / if is_directed { 1 } else { 2 })?;
        match self.network {
            Network::Undirected(graph) => weights.extend(graph.upward().map(|(_, half)| weight(half))),
            Network::Directed(_) => weights.extend((0..rows.targets.len()).map(weight)),
        }
        Ok(weights)
    }

    pub(super) fn on(network: Network<'g>, dw: f64) -> Self {
        let rule = Rule::new(Reinforce::Edge, dw);
        Self { network, rule, start: None, sampler: Sampler::Auto }.reinforce(Reinforce::Edge)
    }

    fn as_paper_walk(&self) -> Option<PaperWalk<'g>> {
        match (self.network, self.rule) {
            (
                Network::Undirected(graph),
                Rule { reinforce: Reinforce::Edge, dw, power: 1.0, backtrack: 1.0, decay: 0.0, table: None },
            ) => Some(PaperWalk { graph, dw, start: self.start }),
            _ => None,
        }
    }

    fn work_with<V: Variant<'g>>(&self, jobs: AnyJobs) -> Result<()> {
        match jobs {
            AnyJobs::Items(jobs) => lanes::work::<(V, Stream), _, _>(self, jobs),
            AnyJobs::Curves(jobs) => lanes::work::<(V, Stream), _, _>(self, jobs),
        }
    }

    fn require_node(&self, name: &'static str, node: u32) -> Result<()> {
        let n = self.network.rows().n_nodes();
        require((node as usize) < n, name, node, format_args!("a node between 0 and {}", n.max(1) - 1))
    }

    fn require_start(&self, node: u32) -> Result<()> {
        self.require_node("start", node)?;
        let can_leave = self.network.is_directed() || !self.network.rows().row(node).is_empty();
        require(can_leave, "start", node, "a node with an edge, not an isolated one")
    }
}

impl Model for Walk<'_> {}

impl Engine for Walk<'_> {
    fn prepare(&self, steps: u64) -> Result<u64> {
        self.rule.check()?;
        let rows = self.network.rows();
        let described = format_args!("{} nodes with no way out", rows.n_nodes());
        require(!rows.targets.is_empty(), "graph", described, "non-empty, with at least one edge")?;
        if self.as_paper_walk().is_none() {
            self.check(steps + 1)?;
        }
        match (self.start, self.network) {
            (Some(start), _) => self.require_start(start)?,
            (None, Network::Undirected(graph)) => drop(graph.largest_component_size()?),
            (None, Network::Directed(_)) => {}
        }
        Ok(steps + 1)
    }

    fn work(&self, jobs: AnyJobs) -> Result<()> {
        if let Some(walk) = self.as_paper_walk() {
            return match jobs {
                AnyJobs::Items(jobs) => walk.work(self.sampler, jobs),
                AnyJobs::Curves(jobs) => walk.work(self.sampler, jobs),
            };
        }
        match self.rule.reinforce {
            Reinforce::Node => self.work_with::<by_visits::Walker>(jobs),
            Reinforce::Edge | Reinforce::Arc if self.rule.fades() => {
                self.work_with::<by_links::Walker<true>>(jobs)
            }
            Reinforce::Edge | Reinforce::Arc => self.work_with::<by_links::Walker<false>>(jobs),
        }
    }
}

impl lanes::Starts for Walk<'_> {
    fn first_node(&self, stream: &mut Stream) -> u32 {
        self.start.unwrap_or_else(|| match self.network {
            Network::Undirected(graph) => graph.draw_start(stream),
            Network::Directed(graph) => graph.draw_start(stream),
        })
    }
}
