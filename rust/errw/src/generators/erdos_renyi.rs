//! The random graph G(n, p).

use super::check_nodes;
use crate::error::require;
use crate::graph::check_size;
use crate::memory::reserved_huge;
use crate::random::{Purpose, Stream};
use crate::{Graph, Monitor, Result};

/// The Erdős–Rényi graph: each pair of the `n` nodes is linked with probability `mean_degree / (n - 1)`.
///
/// It skips from one edge to the next by a geometric draw (Batagelj and Brandes), so no pair is looked at.
pub fn erdos_renyi(n: usize, mean_degree: f64, seed: u64) -> Result<Graph> {
    check_nodes(n, 1)?;
    let allowed = format_args!("between 0 and n - 1 = {}", n - 1);
    require((0.0..=(n - 1) as f64).contains(&mean_degree), "mean_degree", mean_degree, allowed)?;
    let expected = n as f64 * mean_degree / 2.0;
    check_size(n, expected, 8.0)?;
    let mut edges = reserved_huge((expected + 6.0 * expected.sqrt()) as usize)?;
    if mean_degree > 0.0 {
        let mut stream = Stream::new(seed, Purpose::Graph, 0);
        let monitor = Monitor::begin(expected as u64);
        // `libm` gives the same logarithm on every platform.
        let scale = 1.0 / libm::log1p(-mean_degree / (n - 1) as f64);
        let (mut high, mut low) = (1, 0u64);
        loop {
            low = low.saturating_add((libm::log(1.0 - stream.unit()) * scale) as u64);
            while low >= high && high < n as u64 {
                low -= high;
                high += 1;
            }
            if high >= n as u64 {
                break;
            }
            monitor.turn(edges.len())?;
            edges.push([low as u32, high as u32]);
            low += 1;
        }
    }
    check_size(n, edges.len() as f64, 0.0)?;
    Graph::assemble(n, edges.iter().copied())
}
