//! Portable random streams.
//!
//! The generator is xoshiro256++. It is written here because the default sampler steps sixteen of them in vector
//! registers, and so that no update of a dependency can make the crate and the Python package disagree on a seed.

/// What a stream is for. Streams of different purposes are unrelated.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Graph = 1,
    Realization,
    Shuffle,
    Sources,
}

#[derive(Clone, Copy)]
pub(crate) struct Stream(pub [u64; 4]);

impl Stream {
    pub fn new(seed: u64, purpose: Purpose, index: u64) -> Self {
        // Each round is invertible, so different keys give different states.
        let mut state = [seed, index, purpose as u64, 0];
        for round in 0..8 {
            state[(round + 1) % 4] ^= split_mix(state[round % 4]);
        }
        Self(state)
    }

    /// A second stream, unrelated to the rest of this one.
    pub fn fork(&mut self) -> Self {
        Self([(); 4].map(|()| split_mix(self.word())))
    }

    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        let [a, b, c, d] = self.0;
        self.0 = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }

    /// Uniform on [0, 1).
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Exactly uniform on `0..bound`, by Lemire's multiplication with rejection.
    #[inline(always)]
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.word()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    #[inline(always)]
    pub fn index(&mut self, len: usize) -> usize {
        self.below(len as u64) as usize
    }

    /// An index in proportion to `weights`, of which one must be positive. It takes O(their number).
    #[inline]
    pub fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut rest = self.unit() * weights.iter().sum::<f64>();
        let found = weights.iter().position(|weight| {
            rest -= weight;
            rest < 0.0
        });
        // Rounding can leave a little over.
        found.or_else(|| weights.iter().rposition(|&weight| weight > 0.0)).unwrap_or(0)
    }

    /// [`Stream::weighted`] for a few weights, with no branch.
    #[inline(always)]
    pub fn weighted_few<const N: usize>(&mut self, mut weights: [f64; N]) -> usize {
        (1..N).for_each(|index| weights[index] += weights[index - 1]);
        // The product is below the total, except among subnormal numbers.
        let (total, x) = (weights[N - 1], self.unit() * weights[N - 1]);
        weights[..N - 1].iter().map(|&sum| usize::from((sum <= x) & (sum < total))).sum()
    }

    /// True with probability `fixed / (fixed + reinforcement * count)`, also where that sum overflows.
    #[inline(always)]
    pub fn picks_fixed(&mut self, fixed: f64, reinforcement: f64, count: u64) -> bool {
        (count == 0) | (self.unit() * (1.0 + reinforcement / fixed * count as i64 as f64) < 1.0)
    }
}

#[inline]
pub(crate) fn split_mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn is_xoshiro256_plus_plus() {
        let mut stream = Stream::new(1, Purpose::Graph, 2);
        let mut reference = Xoshiro256PlusPlus::from_seed(bytemuck::cast(stream.0.map(u64::to_le_bytes)));
        assert!((0..100).all(|_| stream.word() == reference.next_u64()));
    }

    #[test]
    fn neighbouring_keys_share_no_word() {
        let mut words = HashSet::new();
        for purpose in [Purpose::Graph, Purpose::Realization, Purpose::Shuffle] {
            for (seed, index) in (0..30).flat_map(|seed| (0..30).map(move |index| (seed, index))) {
                let mut stream = Stream::new(seed, purpose, index);
                assert!((0..8).all(|_| words.insert(stream.word())));
            }
        }
    }
}
