//! Initial weights, and the alias tables that draw by them in O(1).

use std::ops::Range;

use super::Rows;
use crate::error::require;
use crate::memory::{prefetch, reserved_huge};
use crate::{Monitor, Result};

#[derive(Clone)]
pub(crate) struct Weights {
    of_half: Vec<f64>,
    strengths: Vec<f64>,
    aliases: Vec<Alias>,
    /// The sum of the strengths.
    pub total: f64,
}

/// A uniformly drawn position stands with probability `keep`, and otherwise gives way to `other`.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Alias {
    keep: f64,
    other: u32,
    /// The nodes that those two positions lead to, which saves a walk a second trip to memory.
    targets: [u32; 2],
}

impl Weights {
    pub fn new(rows: &Rows, of_half: Vec<f64>) -> Result<Self> {
        let monitor = Monitor::begin(rows.n_nodes() as u64);
        let (mut strengths, mut aliases) = (reserved_huge(rows.n_nodes())?, reserved_huge(of_half.len())?);
        let mut stacks = Default::default();
        for node in 0..rows.n_nodes() as u32 {
            monitor.turn(node as usize)?;
            let row = rows.row(node);
            let strength: f64 = of_half[row.clone()].iter().sum();
            require(strength.is_finite(), "the sum of the weights at a node", strength, "finite")?;
            strengths.push(strength);
            let shares = of_half[row.clone()].iter().map(|weight| weight / strength * row.len() as f64);
            let own = shares.zip(0..).zip(rows.neighbors(node));
            aliases.extend(own.map(|((keep, other), &target)| Alias { keep, other, targets: [target; 2] }));
            pair_up(&mut aliases[row], &mut stacks);
        }
        Ok(Self { total: strengths.iter().sum(), of_half, strengths, aliases })
    }

    pub fn of(&self, half: usize) -> f64 {
        self.of_half[half]
    }

    #[inline(always)]
    pub fn strength(&self, node: u32) -> f64 {
        self.strengths[node as usize]
    }

    /// Turns a uniform `position` in the row that begins at `first` into one drawn by weight, with a uniform `unit`.
    #[inline(always)]
    pub fn correct(&self, first: usize, position: usize, unit: f64) -> usize {
        let alias = self.aliases[first + position];
        std::hint::select_unpredictable(unit < alias.keep, position, alias.other as usize)
    }

    /// The node that a uniformly drawn `half`-edge leads to, once it is corrected in the same way.
    #[inline(always)]
    pub fn corrected_target(&self, half: usize, unit: f64) -> u32 {
        let alias = self.aliases[half];
        alias.targets[usize::from(unit >= alias.keep)]
    }

    /// Starts to load the alias of a half-edge, which can straddle two lines.
    #[inline(always)]
    pub fn prefetch_alias(&self, half: usize) {
        prefetch(&self.aliases, half);
        prefetch(&self.aliases, half + 1);
    }

    #[inline(always)]
    pub fn prefetch_aliases(&self, row: Range<usize>) {
        [row.start, row.start.midpoint(row.end), row.end]
            .into_iter()
            .for_each(|half| prefetch(&self.aliases, half));
    }

    #[inline(always)]
    pub fn prefetch_strength(&self, node: u32) {
        prefetch(&self.strengths, node as usize);
    }
}

/// Vose's method. Whatever rounding leaves unpaired is its own alias.
fn pair_up(row: &mut [Alias], (light, heavy): &mut (Vec<usize>, Vec<usize>)) {
    light.clear();
    heavy.clear();
    for (position, alias) in row.iter().enumerate() {
        if alias.keep < 1.0 { &mut *light } else { &mut *heavy }.push(position);
    }
    while let (Some(small), Some(&large)) = (light.pop(), heavy.last()) {
        row[small].other = large as u32;
        row[small].targets[1] = row[large].targets[0];
        row[large].keep = row[large].keep + row[small].keep - 1.0;
        if row[large].keep < 1.0 {
            light.extend(heavy.pop());
        }
    }
}
