//! Gains that fade at every step, in O(1) a step.
//!
//! A sampler stores each gain divided by one running scale, so a step only has to shrink the scale. Before that gets
//! too small, the sampler rescales the gains that are not yet 0. It sets to 0 any that is lost in rounding, which takes
//! one or two such passes. So each step pays for a few multiplications, however large the graph and the decay are.

use super::rule::Rule;

/// A stored gain is at most its true value divided by this.
pub(super) const SMALLEST_SCALE: f64 = 1e-100;
/// A number that is less than this share of another leaves their sum as it is.
const LOST_IN_ROUNDING: f64 = 1e-20;

pub(super) struct Fading {
    dw: f64,
    power: f64,
    /// The share of a gain that a step leaves.
    kept: f64,
    /// The gain of a count that is lost in rounding when 1 is added to it.
    forgotten: f64,
    /// A true gain is the stored one times this.
    pub scale: f64,
}

impl Fading {
    pub fn new(rule: Rule) -> Self {
        let forgotten = rule.dw * libm::pow(LOST_IN_ROUNDING, rule.power);
        Self { dw: rule.dw, power: rule.power, kept: rule.kept(1), forgotten, scale: 1.0 }
    }

    /// Lets one step pass. If it returns a function, every stored gain must be replaced by its value for that gain
    /// and the weight to which the gain is added.
    #[inline(always)]
    pub fn advance(&mut self) -> Option<impl Fn(f64, f64) -> f64 + Copy + use<>> {
        let Self { scale, kept, forgotten, .. } = *self;
        self.scale *= kept;
        if self.scale >= SMALLEST_SCALE {
            return None;
        }
        self.scale = 1.0;
        Some(move |stored: f64, initial: f64| {
            // Not by the product of the two factors, which may underflow.
            let gain = stored * scale * kept;
            if gain < forgotten.min(LOST_IN_ROUNDING * initial) { 0.0 } else { gain }
        })
    }

    /// The stored gain after 1 is added to its count.
    #[inline(always)]
    pub fn after_use(&self, stored: f64) -> f64 {
        if self.power == 1.0 { stored + self.dw / self.scale } else { self.raised_after_use(stored) }
    }

    /// Out of line, or its test of the gain would be mispredicted at a power of 1 too.
    #[inline(never)]
    fn raised_after_use(&self, stored: f64) -> f64 {
        if stored == 0.0 {
            return self.dw / self.scale;
        }
        // The count is not stored, since it fades at another pace than its gain and would need a scale of its own.
        let count = libm::pow(stored * self.scale / self.dw, self.power.recip());
        self.dw * libm::pow(count + 1.0, self.power) / self.scale
    }
}
