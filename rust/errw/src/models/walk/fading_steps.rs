//! The likelihood of observed paths when counts fade.

use rustc_hash::FxHashMap;

use super::rule::Rule;
use super::steps::{Step, log_probability};
use super::{Reinforce, Steps, Walk};
use crate::dual::Dual;
use crate::memory::{check_memory, reserved};
use crate::sequence::parts;
use crate::{LogLikelihood, Monitor, Result};

/// The places of the parameters among the derivatives.
const DW: usize = 0;
const POWER: usize = 1;
const BACKTRACK: usize = 2;
const DECAY: usize = 3;
/// The counter that is never used, and the entry that ends every list.
const NONE: usize = 0;
const BYTES_PER_STEP: f64 = 400.0;

/// Observed paths, as all that their likelihood needs at any decay. See [`Steps`] for counts that do not fade.
///
/// To score a step takes time in proportion to the ways out that its path has reinforced.
///
/// ```
/// use errw::{FadingSteps, Walk, generators};
///
/// let graph = generators::complete(3)?;
/// let steps = FadingSteps::new(&Walk::new(&graph, 0.0), &[0, 1, 2, 0, 1], &[5])?;
/// // In the last step, the first edge's count has halved twice: it weighs 1.25, and the way back 2.
/// let expected: f64 = 1.0 / 2.0 / 3.0 / 3.0 * 1.25 / 3.25;
/// assert!((steps.log_likelihood(1.0, 1.0, 1.0, 0.5)?.value - expected.ln()).abs() < 1e-12);
/// # Ok::<(), errw::Error>(())
/// ```
pub struct FadingSteps {
    /// The initial weights at each step.
    plain: Steps,
    choices: Vec<Choice>,
    /// Linked lists, one for each node of each path, of the ways out that have a count.
    entries: Vec<Entry>,
    /// Each edge, arc or node that a path uses has a counter.
    counters: usize,
    /// Where nodes are reinforced, the counter of each path's start, and the index of its first step.
    starts: Vec<(usize, usize)>,
    longest: usize,
}

/// The counters of a step's way and of its way back, and the head of its node's list.
struct Choice {
    taken: usize,
    back: usize,
    head: usize,
}

struct Entry {
    counter: usize,
    /// What the counter's gain is multiplied by.
    size: f64,
    next: usize,
}

/// A count and its power, as they were before the step with the index `time`.
#[derive(Clone, Copy)]
struct Counter<const N: usize> {
    count: Dual<N>,
    raised: Dual<N>,
    time: usize,
}

impl FadingSteps {
    /// Follows the paths of these `lengths` that lie end to end in `nodes`, on the graph of `walk` and counting what
    /// it reinforces. The walk must have no gain.
    pub fn new(walk: &Walk, nodes: &[u32], lengths: &[u32]) -> Result<Self> {
        Rule { decay: 1.0, power: 1.0, ..walk.rule }.check()?;
        let what = format_args!("the steps of paths of {} nodes", nodes.len());
        check_memory(what, BYTES_PER_STEP * nodes.len() as f64)?;
        let mut steps = Self {
            plain: Steps::new(&walk.decay(0.0).power(1.0), nodes, lengths, false)?,
            choices: reserved(nodes.len())?,
            entries: vec![Entry { counter: NONE, size: 0.0, next: NONE }],
            counters: 1,
            starts: Vec::new(),
            longest: lengths.iter().copied().max().unwrap_or(0) as usize,
        };
        let monitor = Monitor::begin(nodes.len() as u64);
        for path in parts(nodes, lengths)?.filter(|path| path.len() > 1) {
            steps.follow(walk, path, &monitor)?;
        }
        Ok(steps)
    }

    /// The log-likelihood, with its derivatives by ln dw, power, ln backtrack and decay.
    pub fn log_likelihood(
        &self,
        dw: f64,
        power: f64,
        backtrack: f64,
        decay: f64,
    ) -> Result<LogLikelihood<4>> {
        let rule = Rule { power, backtrack, decay, ..Rule::new(self.plain.reinforce, dw) };
        let (dw, mut sum) = (Dual::with_slope(dw, DW, dw), LogLikelihood::ZERO);
        self.replay(rule, |weights| sum.add_times(log_probability(weights, dw), 1.0))?;
        Ok(sum)
    }

    /// As [`Steps::weights`].
    pub fn weights(&self, power: f64, backtrack: f64, decay: f64) -> Result<Vec<[f64; 4]>> {
        let rule = Rule { power, backtrack, decay, ..Rule::new(self.plain.reinforce, 1.0) };
        let mut all = reserved(self.choices.len())?;
        self.replay::<0>(rule, |weights| all.push(weights.map(|weight| weight.value)))?;
        Ok(all)
    }

    fn follow(&mut self, walk: &Walk, path: &[u32], monitor: &Monitor) -> Result<()> {
        let (rows, reinforce) = (walk.network.rows(), walk.rule.reinforce);
        let mut counter_of = FxHashMap::<(u32, u32), usize>::default();
        // For each node, the head of its list, and the first counter that is too new to be in it.
        let mut lists = FxHashMap::<u32, (usize, usize)>::default();
        if reinforce == Reinforce::Node {
            counter_of.insert(reinforce.counted(path[0], path[0]), self.counters);
            self.starts.push((self.counters, self.choices.len()));
            self.counters += 1;
        }
        for (place, step) in path.windows(2).enumerate() {
            monitor.turn(self.choices.len())?;
            let (from, to) = (step[0], step[1]);
            let find = |node| counter_of.get(&reinforce.counted(from, node)).copied().unwrap_or(NONE);
            let (head, unlisted) = lists.entry(from).or_insert((NONE, 1));
            if reinforce == Reinforce::Node && *unlisted < self.counters {
                for half in rows.row(from) {
                    let counter = find(rows.targets[half]);
                    if counter >= *unlisted {
                        self.prepend(head, counter, rows.weight(half))?;
                    }
                }
                *unlisted = self.counters;
            }
            let (back, head) = (place.checked_sub(1).map_or(NONE, |before| find(path[before])), *head);
            let mut taken = find(to);
            if taken == NONE {
                taken = self.counters;
                self.counters += 1;
                counter_of.insert(reinforce.counted(from, to), taken);
                let ends: &[u32] = match reinforce {
                    Reinforce::Edge => step,
                    Reinforce::Arc if !rows.row(from).is_empty() => &[from],
                    Reinforce::Arc | Reinforce::Node => &[],
                };
                for &end in ends {
                    self.prepend(&mut lists.entry(end).or_default().0, taken, 1.0)?;
                }
            }
            self.choices.push(Choice { taken, back, head });
        }
        Ok(())
    }

    fn prepend(&mut self, head: &mut usize, counter: usize, size: f64) -> Result<()> {
        if self.entries.len() == self.entries.capacity() {
            check_memory("the reinforced ways of the paths", 2.0 * size_of_val(&self.entries[..]) as f64)?;
        }
        self.entries.push(Entry { counter, size, next: std::mem::replace(head, self.entries.len()) });
        Ok(())
    }

    /// Passes the four weights of each step to `each`.
    fn replay<const N: usize>(&self, rule: Rule, mut each: impl FnMut([Dual<N>; 4])) -> Result<()> {
        self.plain.check(rule)?;
        let (zero, one) = (Dual::constant(0.0), Dual::constant(1.0));
        let backtrack = Dual::with_slope(rule.backtrack, BACKTRACK, rule.backtrack);
        let of_counts =
            Vec::from_iter((0..self.longest).map(|age| kept(Rule { power: 1.0, ..rule }, age, false)));
        let of_gains = Vec::from_iter((0..self.longest).map(|age| kept(rule, age, true)));
        let mut counters = vec![Counter { count: zero, raised: zero, time: usize::MAX }; self.counters];
        for &(counter, time) in &self.starts {
            counters[counter] = Counter { count: one, raised: one, time };
        }
        let monitor = Monitor::begin(self.choices.len() as u64);
        for (index, (choice, step)) in self.choices.iter().zip(&self.plain.steps).enumerate() {
            monitor.turn(index)?;
            let gain = |counter: usize, size: f64| {
                let Counter { raised, time, .. } = counters[counter];
                raised * of_gains[index.saturating_sub(time)] * size
            };
            let (mut others, mut entry) = (zero, &self.entries[choice.head]);
            while entry.counter != NONE {
                if entry.counter != choice.taken && entry.counter != choice.back {
                    others = others + gain(entry.counter, entry.size);
                }
                entry = &self.entries[entry.next];
            }
            let Step { taken, back, .. } = step;
            let others = others + backtrack * gain(choice.back, back.gain.size);
            each(step.weights(gain(choice.taken, taken.gain.size), others, backtrack));

            let counter = &mut counters[choice.taken];
            let count = counter.count * of_counts[(index + 1).saturating_sub(counter.time)] + 1.0;
            *counter = Counter { count, raised: raise(count, rule.power), time: index + 1 };
        }
        Ok(())
    }
}

/// [`Rule::kept`], with its slope by decay, and by power if that `is_raised` to it.
fn kept<const N: usize>(rule: Rule, age: usize, is_raised: bool) -> Dual<N> {
    // At a decay of 1 the slopes can be infinite, so they are taken just short of it.
    let near = Rule { decay: rule.decay.min(1.0 - 1e-9), ..rule };
    let (factor, left) = (near.kept(age as u64) * age as f64, 1.0 - near.decay);
    Dual::with_slope(rule.kept(age as u64), DECAY, -factor * rule.power / left)
        + Dual::with_slope(0.0, POWER, if is_raised { factor * left.ln() } else { 0.0 })
}

/// A count of at least 1, to the power.
#[inline(always)]
fn raise<const N: usize>(count: Dual<N>, power: f64) -> Dual<N> {
    if count.value == 1.0 && count.slopes == [0.0; N] {
        return count;
    }
    let value = if power == 1.0 { count.value } else { count.value.powf(power) };
    Dual { value, slopes: (count.ln() * Dual::with_slope(power, POWER, 1.0) * value).slopes }
}
