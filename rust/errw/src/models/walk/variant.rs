//! What the samplers of the family have in common, and running them.

use std::ops::Range;

use super::Walk;
use super::lanes::{Lane, worth_their_pages};
use crate::memory::{check_memory, reserved};
use crate::random::{Purpose, Stream};
use crate::run::jobs::Cell;
use crate::sequence::total;
use crate::{Monitor, Result};

/// The state of a walk by any rule.
pub(super) trait Variant<'g>: Sized {
    /// More walks than this gain nothing from advancing together.
    fn most_lanes(_walk: &Walk) -> usize {
        1
    }

    /// The most memory that it can take, for sequences of this `length`.
    fn bytes(walk: &Walk, length: u64) -> f64;

    fn new(walk: Walk<'g>) -> Result<Self>;

    /// Forgets the last walk.
    fn restart_at(&mut self, node: u32);

    fn step(&mut self, stream: &mut Stream) -> u32;

    /// The number of distinct nodes so far.
    fn visited(&self) -> u32;

    /// [`Walk::paths_from`], once its arguments are checked.
    fn paths_from(walk: Walk<'g>, starts: &[u32], lengths: &[u32], seed: u64) -> Result<Vec<u32>> {
        let longest = lengths.iter().copied().max().unwrap_or(0);
        check_memory(
            format_args!("the state of a walk of {longest} nodes"),
            Self::bytes(&walk, longest.into()),
        )?;
        let (mut nodes, monitor) = (reserved(total(lengths) as usize)?, Monitor::begin(total(lengths)));
        let (mut walker, mut stream) = (Self::new(walk)?, Stream::new(seed, Purpose::Realization, 0));
        for (&start, &length) in starts.iter().zip(lengths) {
            walker.restart_at(start);
            for place in 0..length {
                monitor.turn(nodes.len())?;
                nodes.push(if place == 0 { start } else { walker.step(&mut stream) });
            }
        }
        Ok(nodes)
    }
}

impl<'g, V: Variant<'g>> Lane<Walk<'g>> for (V, Stream) {
    fn bytes(walk: &Walk, length: u64) -> f64 {
        V::bytes(walk, length)
    }

    fn most_lanes(walk: &Walk, length: u64, steps: f64) -> usize {
        worth_their_pages(V::bytes(walk, length), steps).min(V::most_lanes(walk))
    }

    fn steps_per_poll(walk: &Walk) -> u64 {
        if walk.rule.may_weigh_every_way() { 1 << 7 } else { 1 << 12 }
    }

    fn new(walk: &Walk<'g>, _: u64, _: usize) -> Result<Self> {
        Ok((V::new(*walk)?, Stream::new(0, Purpose::Realization, 0)))
    }

    fn restart(&mut self, _: &Walk, node: u32, stream: Stream) {
        self.0.restart_at(node);
        self.1 = stream;
    }

    fn distinct(&self, _: &Walk) -> u32 {
        self.0.visited()
    }

    fn advance<C: Cell>(_: &Walk, lanes: &mut [Self], rows: &mut [&mut [C]], positions: Range<u64>) {
        for position in positions {
            for ((walker, stream), row) in lanes.iter_mut().zip(&mut *rows) {
                let node = walker.step(stream);
                if C::IS_ITEM {
                    row[position as usize] = node.into();
                }
            }
        }
    }
}
