//! What a reinforced walk counts, and what the counts weigh.

use std::str::FromStr;

use crate::error::{invalid, require, require_non_negative};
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
pub(super) struct Rule {
    pub reinforce: Reinforce,
    pub dw: f64,
    pub power: f64,
    pub backtrack: f64,
}

impl Rule {
    pub fn check(&self) -> Result<()> {
        require_non_negative("dw", self.dw)?;
        require_non_negative("power", self.power)?;
        require_non_negative("backtrack", self.backtrack)
    }

    /// g, for this count.
    #[inline]
    pub fn gain(&self, count: u64) -> f64 {
        if count == 0 || self.dw == 0.0 {
            0.0
        } else if self.power == 1.0 {
            self.dw * count as f64
        } else {
            self.dw * libm::pow(count as f64, self.power)
        }
    }

    /// Refuses a rule under which `count` uses could make a weight overflow, where the initial ones sum to `initial`.
    pub fn check_overflow(&self, count: u64, initial: f64) -> Result<()> {
        let gains = self.gain(count).max(self.dw * count as f64);
        let most = match self.reinforce {
            Reinforce::Edge | Reinforce::Arc => initial + gains,
            Reinforce::Node => initial * (1.0 + gains),
        };
        let (name, value) = match () {
            () if self.power > 1.0 => ("power", self.power),
            () if self.backtrack > self.dw => ("backtrack", self.backtrack),
            () => ("dw", self.dw),
        };
        let allowed = format_args!("low enough that no weight overflows in {count} uses");
        require(most * self.backtrack.max(1.0) < 1e300, name, value, allowed)
    }
}

/// [`Rule::gain`], which remembers the powers that it has worked out.
pub(super) struct Gains {
    rule: Rule,
    known: Vec<f64>,
}

impl Gains {
    const MOST_KNOWN: u64 = 1 << 20;

    pub fn new(rule: Rule) -> Self {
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
