//! Graphs with nothing random about them.

use super::check_nodes;
use crate::error::{invalid, require};
use crate::graph::{MAX_NODES, check_size};
use crate::{Graph, Result};

/// A ring of `n` nodes, each linked to the `m` nearest on either side.
///
/// ```
/// assert_eq!(errw::generators::ring(10, 2)?.neighbors(0), [1, 2, 8, 9]);
/// # Ok::<(), errw::Error>(())
/// ```
pub fn ring(n: usize, m: usize) -> Result<Graph> {
    check_ring(n, m)?;
    check_size(n, n as f64 * m as f64, 0.0)?;
    Graph::from_rows(n, n * m, |node, row| push_ring_row(n as u32, m as u32, node, row))
        .map(Graph::known_connected)
}

pub(super) fn check_ring(n: usize, m: usize) -> Result<()> {
    check_nodes(n, 3)?;
    let most = (n - 1) / 2;
    require((1..=most).contains(&m), "m", m, format_args!("between 1 and {most} on a ring of n = {n} nodes"))
}

/// Appends the neighbours of `node` on the ring, ascending.
#[inline]
pub(super) fn push_ring_row(n: u32, m: u32, node: u32, row: &mut Vec<u32>) {
    row.extend(0..(node + m + 1).saturating_sub(n));
    (node.saturating_sub(m)..node).for_each(|other| row.push(other));
    (node + 1..n.min(node + m + 1)).for_each(|other| row.push(other));
    row.extend(n - m.saturating_sub(node)..n);
}

/// `n` nodes, each linked to all the others.
pub fn complete(n: usize) -> Result<Graph> {
    check_nodes(n, 1)?;
    let edges = n * (n - 1) / 2;
    check_size(n, edges as f64, 0.0)?;
    Graph::from_rows(n, edges, |node, row| row.extend((0..node).chain(node + 1..n as u32)))
        .map(Graph::known_connected)
}

/// A square lattice with the sides in `shape`, numbered with the last axis fastest.
///
/// If `periodic`, every side longer than 2 wraps around.
///
/// ```
/// assert_eq!(errw::generators::lattice(&[3, 4], false)?.neighbors(5), [1, 4, 6, 9]);
/// # Ok::<(), errw::Error>(())
/// ```
pub fn lattice(shape: &[usize], periodic: bool) -> Result<Graph> {
    require(!shape.is_empty() && !shape.contains(&0), "shape", shape, "one or more positive sides")?;
    let n = shape.iter().try_fold(1usize, |n, &side| n.checked_mul(side));
    let n = n.ok_or_else(|| invalid("shape", shape, format_args!("of at most {MAX_NODES} nodes")))?;
    let wraps = |side: usize| periodic && side > 2;
    let edges: f64 = shape.iter().map(|&side| if wraps(side) { n } else { n - n / side } as f64).sum();
    check_size(n, edges, 0.0)?;

    struct Axis {
        stride: u32,
        last: u32,
        wraps: bool,
        at: u32,
    }
    let mut stride = n;
    let mut axes = Vec::new();
    for &side in shape.iter().filter(|&&side| side > 1) {
        stride /= side;
        axes.push(Axis { stride: stride as u32, last: side as u32 - 1, wraps: wraps(side), at: 0 });
    }
    // Any move along an axis, wrapped or not, is shorter than a move along the axis before it.
    let graph = Graph::from_rows(n, edges as usize, |node, row| {
        for axis in &axes {
            if axis.wraps && axis.at == axis.last {
                row.push(node - axis.last * axis.stride);
            }
            if axis.at > 0 {
                row.push(node - axis.stride);
            }
        }
        for axis in axes.iter().rev() {
            if axis.at < axis.last {
                row.push(node + axis.stride);
            }
            if axis.wraps && axis.at == 0 {
                row.push(node + axis.last * axis.stride);
            }
        }
        for axis in axes.iter_mut().rev() {
            axis.at = if axis.at == axis.last { 0 } else { axis.at + 1 };
            if axis.at > 0 {
                break;
            }
        }
    });
    graph.map(Graph::known_connected)
}
