//! Following an observed path, and telling at each step what every way out weighed.

use rustc_hash::FxHashMap;

use super::rule::{Gains, Rule};
use super::steps::{Step, Term, Way};
use super::{Reinforce, Walk};
use crate::Result;
use crate::error::require;
use crate::graph::Rows;
use crate::memory::{check_memory, zeroed};

pub(super) struct Tally<'g> {
    walk: Walk<'g>,
    rows: &'g Rows,
    /// The powers of counts, if the other ways' gains are to be added up into one term.
    powers: Option<Gains<'g>>,
    is_linear: bool,
    /// For each half-edge, or for each node under [`Reinforce::Node`]; and those that are not 0.
    counts: Vec<u32>,
    counted: Vec<usize>,
    /// For each node, the counts of its half-edges: how many have each. If `is_linear`, only their sum, as count 1.
    by_node: FxHashMap<u32, Vec<Term>>,
    highest_count: u32,
    at: u32,
    previous: Option<u32>,
}

impl<'g> Tally<'g> {
    pub fn new(walk: &Walk<'g>, fixed_power: Option<f64>) -> Result<Self> {
        let rows = walk.network.rows();
        let len = match walk.rule.reinforce {
            Reinforce::Edge | Reinforce::Arc => rows.targets.len(),
            Reinforce::Node => rows.n_nodes(),
        };
        check_memory("a count for each edge", 4.0 * len as f64)?;
        let powers = fixed_power.map(|power| Gains::new(Rule { dw: 1.0, power, ..walk.rule }));
        let (counted, by_node, highest_count, at, previous) = Default::default();
        let (is_linear, counts) = (fixed_power == Some(1.0) && walk.rule.table.is_none(), zeroed(len)?);
        Ok(Self {
            walk: *walk,
            rows,
            powers,
            is_linear,
            counts,
            counted,
            by_node,
            highest_count,
            at,
            previous,
        })
    }

    pub fn highest_count(&self) -> u32 {
        self.highest_count
    }

    pub fn restart_at(&mut self, node: u32) -> Result<()> {
        self.walk.require_node("each node of a path", node)?;
        self.counted.drain(..).for_each(|index| self.counts[index] = 0);
        self.by_node = FxHashMap::default();
        self.arrive(node);
        self.previous = None;
        Ok(())
    }

    /// The step to `to`. The gains of the ways that are neither taken nor straight back are appended to `terms`.
    pub fn step_to(&mut self, to: u32, terms: &mut Vec<Term>) -> Result<Step> {
        let from = self.at;
        require(self.walk.can_step(from, to), "each step", [from, to], "along an edge")?;
        let step = match self.rows.half_edge(from, to) {
            Some(half) => {
                let step = self.choice(half, terms);
                self.cross(from, half, to);
                step
            }
            // From a dead end, every node is as likely as any other.
            None => {
                let (taken, rest) =
                    (Way { initial: 1.0, ..Way::default() }, self.rows.n_nodes() as f64 - 1.0);
                Step { taken, rest, ..Step::default() }
            }
        };
        self.arrive(to);
        Ok(Step { terms_end: terms.len(), ..step })
    }

    fn choice(&mut self, half: usize, terms: &mut Vec<Term>) -> Step {
        let (rows, row) = (self.rows, self.rows.row(self.at));
        let way_back = self.previous.filter(|_| row.len() > 1).and_then(|node| rows.half_edge(self.at, node));
        let back_half = way_back.filter(|&back| back != half);
        let (taken, back) = (self.way(half), back_half.map_or_else(Way::default, |back| self.way(back)));
        let others = row.filter(|&other| other != half && Some(other) != back_half);

        let strength = rows.strength(self.at);
        let mut rest = strength - taken.initial - back.initial;
        if rest < 1e-6 * strength {
            rest = others.clone().map(|other| rows.weight(other)).sum(); // Subtracting has left few digits.
        }
        let start = terms.len();
        match self.walk.rule.reinforce {
            Reinforce::Node => {
                terms.extend(others.map(|other| self.way(other).gain).filter(|term| term.count > 0));
            }
            Reinforce::Edge | Reinforce::Arc => {
                terms.extend(self.by_node.get(&self.at).into_iter().flatten());
                for way in [taken, back] {
                    let own = bin(way.gain.count, self.is_linear);
                    let found = terms[start..].iter_mut().find(|term| term.count == own.count);
                    found.into_iter().for_each(|term| term.size -= own.size);
                }
            }
        }
        if let Some(powers) = &mut self.powers {
            let size: f64 = terms.drain(start..).map(|term| term.size * powers.of(term.count.into())).sum();
            terms.extend((size != 0.0).then_some(Term { size, count: 1 }));
        }
        Step { taken, goes_back: way_back == Some(half), back, rest, terms_end: 0 }
    }

    fn way(&self, half: usize) -> Way {
        let initial = self.rows.weight(half);
        let gain = match self.walk.rule.reinforce {
            Reinforce::Node => Term { size: initial, count: self.counts[self.rows.targets[half] as usize] },
            Reinforce::Edge | Reinforce::Arc => Term { size: 1.0, count: self.counts[half] },
        };
        Way { initial, gain }
    }

    fn cross(&mut self, from: u32, half: usize, to: u32) {
        match self.walk.rule.reinforce {
            Reinforce::Edge => {
                self.count_half_edge(from, half);
                if let Some(back) = self.rows.half_edge(to, from) {
                    self.count_half_edge(to, back);
                }
            }
            Reinforce::Arc => self.count_half_edge(from, half),
            Reinforce::Node => {}
        }
    }

    fn arrive(&mut self, node: u32) {
        match self.walk.rule.reinforce {
            Reinforce::Edge | Reinforce::Arc => {}
            Reinforce::Node => {
                self.count(node as usize);
            }
        }
        self.previous = Some(std::mem::replace(&mut self.at, node));
    }

    fn count_half_edge(&mut self, node: u32, half: usize) {
        let count = self.count(half);
        let (old, new) = (bin(count - 1, self.is_linear), bin(count, self.is_linear));
        let terms = self.by_node.entry(node).or_default();
        match terms.iter_mut().find(|term| term.count == new.count) {
            Some(term) => term.size += new.size,
            None => terms.push(new),
        }
        terms.iter_mut().filter(|term| term.count == old.count).for_each(|term| term.size -= old.size);
        terms.retain(|term| term.size > 0.0);
    }

    fn count(&mut self, index: usize) -> u32 {
        if self.counts[index] == 0 {
            self.counted.push(index);
        }
        self.counts[index] += 1;
        self.highest_count = self.highest_count.max(self.counts[index]);
        self.counts[index]
    }
}

/// What a half-edge with this count adds to its node's terms.
fn bin(count: u32, is_linear: bool) -> Term {
    if is_linear { Term { size: count.into(), count: 1 } } else { Term { size: 1.0, count } }
}
