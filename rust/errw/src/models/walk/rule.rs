//! What a reinforced walk counts, and what the counts weigh.

use std::str::FromStr;

use super::fading::SMALLEST_SCALE;
use crate::error::{invalid, require, require_non_negative};
use crate::graph::Rows;
use crate::{Error, Result};

/// What a step reinforces. With an initial weight w and a count c, let g = dw·c^power, and g = 0 where c = 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reinforce {
    /// The paper's rule: c counts the crossings of an edge in either direction, and it weighs w + g. In a directed
    /// graph this is [`Reinforce::Arc`].
    #[default]
    Edge,
    /// c counts the crossings in the direction of the step, which weighs w + g.
    Arc,
    /// c counts the visits of the node that the step leads to, the start included, and the step weighs w·(1 + g).
    Node,
}

impl Reinforce {
    /// About the most cheap operations that a step takes. It is for the Python bindings, where a `match` on this enum
    /// could not be exhaustive.
    #[doc(hidden)]
    pub fn step_cost(self) -> f64 {
        match self {
            Self::Edge | Self::Arc => 1.0,
            Self::Node => 1e3,
        }
    }

    /// What a step counts. Steps that share a count give the same pair.
    pub(super) fn counted(self, from: u32, to: u32) -> (u32, u32) {
        match self {
            Self::Edge => (from.min(to), from.max(to)),
            Self::Arc => (from, to),
            Self::Node => (to, to),
        }
    }
}

impl FromStr for Reinforce {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "edge" => Ok(Self::Edge),
            "arc" => Ok(Self::Arc),
            "node" => Ok(Self::Node),
            _ => Err(invalid("reinforce", name, "\"edge\", \"arc\" or \"node\"")),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule<'g> {
    pub reinforce: Reinforce,
    pub dw: f64,
    pub power: f64,
    pub backtrack: f64,
    pub decay: f64,
    /// What stands for c^power at c = 1, 2 and so on. The last value goes on.
    pub table: Option<&'g [f64]>,
}

impl Rule<'_> {
    /// A sampler gets a faded count back from its power. Above this, that underflows while the count still matters.
    const HIGHEST_FADING_POWER: f64 = 16.0;
    const HEAVIEST: f64 = 1e300;

    /// The rule in which every use adds `dw` for good.
    pub fn new(reinforce: Reinforce, dw: f64) -> Self {
        Self { reinforce, dw, power: 1.0, backtrack: 1.0, decay: 0.0, table: None }
    }

    pub fn check(&self) -> Result<()> {
        require_non_negative("dw", self.dw)?;
        require_non_negative("power", self.power)?;
        require_non_negative("backtrack", self.backtrack)?;
        require((0.0..=1.0).contains(&self.decay), "decay", self.decay, "between 0 and 1")?;
        if let Some(table) = self.table {
            require(!table.is_empty(), "gain", table, "at least one number")?;
            require(self.power == 1.0, "power", self.power, "left out where a gain is given")?;
            require(self.decay == 0.0, "decay", self.decay, "left out where a gain is given")?;
        }
        let highest = Self::HIGHEST_FADING_POWER;
        let allowed = format_args!("at most {highest} where there is decay");
        require(self.decay == 0.0 || self.power <= highest, "power", self.power, allowed)
    }

    /// Whether any weight ever fades.
    pub fn fades(&self) -> bool {
        self.decay > 0.0 && self.dw > 0.0
    }

    /// Whether a use can leave a way lighter than it was at first.
    pub fn has_losses(&self) -> bool {
        self.table.is_some_and(|table| table.iter().any(|&value| value < 0.0))
    }

    /// Whether a step can take O(degree).
    pub fn may_weigh_every_way(&self) -> bool {
        self.reinforce == Reinforce::Node || self.has_losses()
    }

    /// The share of a gain that is left after so many steps.
    pub fn kept(&self, steps: u64) -> f64 {
        match (steps, self.decay) {
            (0, _) => 1.0,
            (_, 1.0) => 0.0,
            _ => libm::exp(steps as f64 * self.power * libm::log1p(-self.decay)),
        }
    }

    /// g, for a count that has not faded.
    #[inline]
    pub fn gain(&self, count: u64) -> f64 {
        if count == 0 || self.dw == 0.0 {
            0.0
        } else if let Some(table) = self.table {
            self.dw * table[count.min(table.len() as u64) as usize - 1]
        } else if self.power == 1.0 {
            self.dw * count as f64
        } else {
            self.dw * libm::pow(count as f64, self.power)
        }
    }

    /// Refuses a rule under which up to `count` uses could make a weight overflow, or take it to 0 or below.
    pub fn check_weights(&self, count: u64, initial: Initial) -> Result<()> {
        let most = |gains: f64| {
            self.backtrack.max(1.0)
                * match self.reinforce {
                    Reinforce::Edge | Reinforce::Arc => initial.total + gains,
                    Reinforce::Node => initial.total * (1.0 + gains),
                }
        };
        let lightest = if self.reinforce == Reinforce::Node { 1.0 } else { initial.lightest };
        for (&value, at) in self.table.into_iter().flatten().zip(1..=count) {
            let (gain, dw) = (self.dw * value, self.dw);
            let allowed = format_args!("finite at the count {at}, and low enough that no weight overflows");
            require(
                value.is_finite() && most(gain.max(0.0) * count as f64) < Self::HEAVIEST,
                "gain",
                value,
                allowed,
            )?;
            let lowest = -lightest / dw;
            let allowed = format_args!(
                "above {lowest} at the count {at}, so that with dw = {dw} every weight stays positive"
            );
            require(lightest + gain > 0.0, "gain", value, allowed)?;
        }
        let gains = self.gain(count).max(self.dw * count as f64);
        let (name, value) = match () {
            () if self.power > 1.0 => ("power", self.power),
            () if self.backtrack > self.dw => ("backtrack", self.backtrack),
            () => ("dw", self.dw),
        };
        let stored = if self.fades() { gains / SMALLEST_SCALE } else { gains };
        let allowed = format_args!("low enough that no weight overflows in {count} uses");
        require(most(gains) < Self::HEAVIEST && stored < Self::HEAVIEST, name, value, allowed)
    }
}

/// What [`Rule::check_weights`] needs to know of the initial weights.
#[derive(Clone, Copy)]
pub(super) struct Initial {
    total: f64,
    lightest: f64,
}

impl Initial {
    pub fn of(rows: &Rows, rule: Rule) -> Self {
        // Finding the lightest takes a pass over the graph, and only a negative gain can take it to 0.
        let weighed = if rule.has_losses() { rows.targets.len() } else { 0 };
        let lightest = (0..weighed).map(|half| rows.weight(half)).fold(f64::INFINITY, f64::min);
        Self { total: rows.total_weight(), lightest }
    }
}

/// [`Rule::gain`], which remembers the powers that it has worked out.
pub(super) struct Gains<'g> {
    rule: Rule<'g>,
    known: Vec<f64>,
}

impl<'g> Gains<'g> {
    const MOST_KNOWN: u64 = 1 << 20;

    pub fn new(rule: Rule<'g>) -> Self {
        Self { rule, known: vec![0.0] }
    }

    #[inline]
    pub fn of(&mut self, count: u64) -> f64 {
        if let Some(&gain) = self.known.get(count as usize) {
            return gain;
        }
        let gain = self.rule.gain(count);
        if count == self.known.len() as u64 && count < Self::MOST_KNOWN {
            self.known.push(gain);
        }
        gain
    }
}
