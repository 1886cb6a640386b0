//! The curves S(t) of an ensemble.

/// S(t), the number of distinct items among the first t, for each realization of a [`Run`](crate::Run).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Curves {
    /// The times t: twenty to a decade, from 1 to the length of a sequence.
    pub times: Vec<u64>,
    /// S at those times, one realization after another.
    pub distinct: Vec<u64>,
}

impl Curves {
    /// The curve of each realization.
    pub fn realizations(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.distinct.chunks(self.times.len())
    }

    /// The mean of S over the realizations, at each time.
    pub fn mean(&self) -> Vec<f64> {
        let count = self.realizations().len() as f64;
        (0..self.times.len())
            .map(|k| self.realizations().map(|curve| curve[k] as f64).sum::<f64>() / count)
            .collect()
    }
}

/// Counted back from `last`, so that the last two decades, the usual window of a fit, end on recorded times.
pub(super) fn log_times(last: u64) -> Vec<u64> {
    let earlier =
        (1..).map(|back| (last as f64 / libm::pow(10.0, f64::from(back) / 20.0)).round_ties_even() as u64);
    let mut times: Vec<u64> = [last].into_iter().chain(earlier.take_while(|&t| t > 1)).chain([1]).collect();
    times.reverse();
    times.dedup();
    times
}
