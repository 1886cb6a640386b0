//! The default sampler: several walks take turns on one thread, each on a [`Trail`] of its own.
//!
//! One walk is a chain of dependent loads. Taking turns lets the processor overlap the chains, and gives each
//! prefetch time to arrive. Lanes share nothing, so the order of their turns cannot change a result.

use super::Walk;
use super::site::MAX_NUMBER;
use super::site_index::SiteIndex;
use super::trail::{Cursor, Law, Trail};
use crate::memory::check_memory;
use crate::random::Stream;
use crate::run::jobs::{Cell, Job, Jobs};
use crate::{Graph, Result};

const LANES: usize = 16;
const ROUNDS_PER_POLL: u32 = 1 << 12;

/// Whether a trail's 32-bit counts and links can hold a walk, in no more memory than Fenwick trees or 1 GB.
pub(super) fn suits(graph: &Graph, length: u64) -> bool {
    let fits = length < i32::MAX as u64 && graph.n_nodes() + 4 * LANES < MAX_NUMBER;
    let trees = 16.0 * graph.n_edges() as f64;
    fits && trail_bytes(graph, length) <= trees.clamp(1e9, 1e10)
}

/// The most that a trail can take, without its index.
fn trail_bytes(graph: &Graph, length: u64) -> f64 {
    let (nodes, halves) = (graph.n_nodes() as f64, 2.0 * graph.n_edges() as f64);
    // Every node has an edge that takes a slot, and nearly always two.
    64.0 * nodes.min(length as f64) + 48.0 * (halves - 2.0 * nodes).clamp(0.0, length as f64)
}

struct Lane<'a, C> {
    stream: Stream,
    cursor: Cursor,
    /// The steps to go until `stops[stop]`.
    left: u32,
    trail: Trail,
    stop: usize,
    row: &'a mut [C],
}

pub(super) fn work<C: Cell>(walk: &Walk, jobs: &Jobs<C>) -> Result<()> {
    let (graph, length) = (walk.graph, jobs.length());
    let share = jobs.realizations.div_ceil(jobs.threads);
    let dense = graph.n_nodes() as u64 <= 32 * length;
    let bytes = trail_bytes(graph, length) + if dense { 4.0 * graph.n_nodes() as f64 } else { 0.0 };
    // A walk much longer than its graph is large may really fill its trail; others stay far below that.
    let budget = if length > 30 * graph.n_nodes() as u64 { 32e6 } else { 1e9 };
    let most = ((budget / bytes) as usize).clamp(1, LANES);
    let count = share.div_ceil(share.div_ceil(most));
    check_memory(
        format_args!("the state of {} walks of {} steps", jobs.threads, length - 1),
        bytes * jobs.threads as f64,
    )?;

    let mut queue = jobs.take();
    let mut lanes = Vec::with_capacity(count);
    for (lane, Job { stream, row }) in queue.by_ref().take(count).enumerate() {
        let index =
            if dense { SiteIndex::dense(graph.n_nodes())? } else { SiteIndex::Sparse(Default::default()) };
        let trail = Trail::new(graph.n_nodes().min(length as usize), 4 * lane, index)?;
        lanes.push(Lane { stream, cursor: Cursor::default(), left: 0, trail, stop: 0, row });
        lanes[lane].restart(walk, jobs.stops);
    }
    let mut crew = Crew { walk, law: Law::new(graph, walk.dw), jobs, queue };
    match (&mut lanes[..], graph.is_weighted()) {
        ([lane], false) => crew.alone::<false>(lane),
        ([lane], true) => crew.alone::<true>(lane),
        (lanes, false) => crew.in_turns::<false>(lanes),
        (lanes, true) => crew.in_turns::<true>(lanes),
    }
}

impl<C: Cell> Lane<'_, C> {
    fn restart(&mut self, walk: &Walk, stops: &[u64]) {
        self.cursor = self.trail.restart(walk.graph, walk.first_node(&mut self.stream));
        (self.stop, self.left) = (0, stops[0] as u32 - 1);
    }

    /// Records the node that the walk stands on, with `left` steps to go.
    #[inline(always)]
    fn record_item(&mut self, cursor: Cursor, left: u32) {
        if C::IS_ITEM {
            self.row[self.row.len() - 1 - left as usize] = self.trail.node(cursor).into();
        }
    }
}

/// What the lanes of one thread have in common.
struct Crew<'c, 'a, C, Q> {
    walk: &'c Walk<'c>,
    law: Law<'c>,
    jobs: &'c Jobs<'a, C>,
    queue: Q,
}

impl<'a, C: Cell, Q: Iterator<Item = Job<'a, C>>> Crew<'_, 'a, C, Q> {
    /// Records a stop and heads for the next, in a new job if need be. Returns whether there is a step to take.
    #[inline(never)]
    fn pass_stop(&mut self, lane: &mut Lane<'a, C>) -> bool {
        let stops = self.jobs.stops;
        while lane.left == 0 {
            lane.record_item(lane.cursor, 0);
            if !C::IS_ITEM {
                lane.row[lane.stop] = lane.trail.distinct().into();
            }
            lane.stop += 1;
            if lane.stop < stops.len() {
                lane.left = (stops[lane.stop] - stops[lane.stop - 1]) as u32;
            } else if let Some(job) = self.queue.next() {
                (lane.stream, lane.row) = (job.stream, job.row);
                lane.restart(self.walk, stops);
            } else {
                return false;
            }
        }
        true
    }

    fn alone<const WEIGHTED: bool>(&mut self, lane: &mut Lane<'a, C>) -> Result<()> {
        let (law, graph) = (self.law, self.law.graph);
        while self.pass_stop(lane) {
            let steps = lane.left.min(ROUNDS_PER_POLL);
            let (mut stream, mut cursor) = (lane.stream.clone(), lane.cursor);
            for left in (lane.left - steps + 1..lane.left + 1).rev() {
                lane.record_item(cursor, left);
                let trail = &mut lane.trail;
                if !trail.step::<WEIGHTED>(&mut cursor, law, &mut stream)
                    && !trail.choose(&mut cursor, graph, &mut stream)
                {
                    trail.read_node(graph);
                    trail.find_site(graph);
                    trail.cross(&mut cursor, graph);
                }
            }
            (lane.stream, lane.cursor, lane.left) = (stream, cursor, lane.left - steps);
            self.jobs.advance(steps.into())?;
        }
        Ok(())
    }

    /// Each set of lanes is a bit mask, so that which stage a lane is at costs no branch.
    fn in_turns<const WEIGHTED: bool>(&mut self, lanes: &mut [Lane<'a, C>]) -> Result<()> {
        let (law, graph) = (self.law, self.law.graph);
        let mut ready = (1u32 << lanes.len()) - 1;
        let (mut reading, mut finding, mut crossing) = (0, 0, 0);
        while ready | reading | finding | crossing != 0 {
            let mut steps = 0;
            for _ in 0..ROUNDS_PER_POLL {
                let mut choosing = 0;
                for (bit, index) in members(ready) {
                    let lane = &mut lanes[index];
                    if lane.left == 0 && !self.pass_stop(lane) {
                        ready ^= bit;
                        continue;
                    }
                    lane.record_item(lane.cursor, lane.left);
                    lane.left -= 1;
                    let complete = lane.trail.step::<WEIGHTED>(&mut lane.cursor, law, &mut lane.stream);
                    lane.trail.prefetch_site(lane.cursor);
                    choosing |= if complete { 0 } else { bit };
                    steps += 1;
                }
                if choosing | reading | finding | crossing == 0 {
                    if ready == 0 {
                        break;
                    }
                    continue;
                }
                for (_, index) in members(crossing) {
                    let lane = &mut lanes[index];
                    lane.trail.cross(&mut lane.cursor, graph);
                }
                members(finding).for_each(|(_, index)| lanes[index].trail.find_site(graph));
                members(reading).for_each(|(_, index)| lanes[index].trail.read_node(graph));
                ready |= crossing;
                (crossing, finding, reading) = (finding, reading, 0);
                for (bit, index) in members(choosing) {
                    let lane = &mut lanes[index];
                    if !lane.trail.choose(&mut lane.cursor, graph, &mut lane.stream) {
                        reading |= bit;
                    }
                }
                ready &= !reading;
            }
            self.jobs.advance(steps)?;
        }
        Ok(())
    }
}

/// The bits of `set`, each with its position.
#[inline(always)]
fn members(mut set: u32) -> impl Iterator<Item = (u32, usize)> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| (set & set.wrapping_neg(), set.trailing_zeros() as usize));
        set &= set.wrapping_sub(1);
        member
    })
}
