//! Growth with preferential attachment.

use super::check_nodes;
use crate::error::require;
use crate::graph::check_size;
use crate::memory::{reserved_huge, zeroed_huge};
use crate::random::{Purpose, Stream};
use crate::{Graph, Monitor, Result};

/// The Barabási–Albert graph. It starts as a star of `m + 1` nodes, and each later node links to `m` different
/// earlier ones, drawn in proportion to their degrees. It has `m * (n - m)` edges.
pub fn barabasi_albert(n: usize, m: usize, seed: u64) -> Result<Graph> {
    check_nodes(n, 2)?;
    require((1..n).contains(&m), "m", m, format_args!("between 1 and n - 1 = {}", n - 1))?;
    check_size(n, (m * (n - m)) as f64, 8.0)?;
    let mut stream = Stream::new(seed, Purpose::Graph, 0);
    let monitor = Monitor::begin(n as u64);
    let mut edges = reserved_huge::<[u32; 2]>(m * (n - m))?;
    edges.extend((1..=m as u32).map(|leaf| [0, leaf]));
    let mut taken = zeroed_huge::<bool>(n)?;
    let mut drawn = Vec::with_capacity(m);
    for node in m + 1..n {
        monitor.turn(node)?;
        let earlier = edges.len();
        while edges.len() < earlier + m {
            // A node is an end of as many edges as its degree. Reading all the draws first overlaps their misses.
            let ends = edges[..earlier].as_flattened();
            drawn.extend((edges.len()..earlier + m).map(|_| ends[stream.index(ends.len())]));
            for target in drawn.drain(..) {
                if !std::mem::replace(&mut taken[target as usize], true) {
                    edges.push([target, node as u32]);
                }
            }
        }
        edges[earlier..].iter().for_each(|&[target, _]| taken[target as usize] = false);
    }
    Graph::assemble(n, edges.iter().copied()).map(Graph::known_connected)
}
