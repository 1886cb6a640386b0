//! The likelihood of observed paths.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::rule::{Initial, Rule};
use super::tally::Tally;
use super::{Reinforce, Walk};
use crate::dual::Dual;
use crate::error::require;
use crate::memory::{check_memory, reserved};
use crate::sequence::parts;
use crate::{LogLikelihood, Monitor, Result};

/// `size`·dw·`count`^power: some gains that have the same count.
#[derive(Clone, Copy, Default)]
pub(super) struct Term {
    pub size: f64,
    pub count: u32,
}

/// One way out of a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Way {
    pub initial: f64,
    pub gain: Term,
}

/// A step, and the ways that it could have taken.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub taken: Way,
    /// Whether it went straight back although there was another way.
    pub goes_back: bool,
    /// The way straight back, unless that was taken.
    pub back: Way,
    /// The initial weights of the other ways, and where their gains end in [`Steps::terms`].
    pub rest: f64,
    pub terms_end: usize,
}

impl Step {
    /// The four numbers of [`Steps::weights`], given the gain of the way taken and that of all the others.
    #[inline(always)]
    pub fn weights<const N: usize>(
        &self,
        taken: Dual<N>,
        others: Dual<N>,
        backtrack: Dual<N>,
    ) -> [Dual<N>; 4] {
        let factor = if self.goes_back { backtrack } else { Dual::constant(1.0) };
        [factor * self.taken.initial, factor * taken, backtrack * self.back.initial + self.rest, others]
    }
}

/// That of a step with these four numbers. This form keeps its digits even where the step is all but certain.
#[inline(always)]
pub(super) fn log_probability<const N: usize>(weights: [Dual<N>; 4], dw: Dual<N>) -> Dual<N> {
    let [initial, gain, other_initial, other_gain] = weights;
    ((other_initial + dw * other_gain) / (initial + dw * gain)).ln_1p() * -1.0
}

/// Observed paths, as all that their likelihood needs. Each path begins from the initial weights.
///
/// ```
/// use errw::{Steps, Walk, generators};
///
/// let graph = generators::complete(3)?;
/// let steps = Steps::new(&Walk::new(&graph, 0.0), &[0, 1, 2, 0], &[4], false)?;
/// assert!((steps.log_likelihood(1.0, 1.0, 1.0)?.value + 18f64.ln()).abs() < 1e-12);
/// # Ok::<(), errw::Error>(())
/// ```
pub struct Steps {
    pub(super) reinforce: Reinforce,
    pub(super) steps: Vec<Step>,
    terms: Vec<Term>,
    /// The power with which the terms were added up, if they were.
    fixed_power: Option<f64>,
    /// The walk's gain, if it has one.
    table: Option<Vec<f64>>,
    highest_count: u32,
    initial: Initial,
    /// One step of each kind, and how many there are of it. Short paths have few kinds.
    kinds: OnceLock<Vec<(usize, f64)>>,
}

impl Steps {
    /// Counts the paths of these `lengths` that lie end to end in `nodes`, on the graph and by the rule of `walk`.
    ///
    /// With `any_power` they can be scored at any power. Otherwise only at the walk's, which takes less memory.
    /// A walk with a decay needs [`FadingSteps`](super::FadingSteps).
    pub fn new(walk: &Walk, nodes: &[u32], lengths: &[u32], any_power: bool) -> Result<Self> {
        walk.rule.check()?;
        require(walk.rule.decay == 0.0, "decay", walk.rule.decay, "0, or else scored by FadingSteps")?;
        let what = format_args!("the steps of paths of {} nodes", nodes.len());
        check_memory(what, (nodes.len() * (size_of::<Step>() + size_of::<Term>())) as f64)?;
        let fixed_power = (!any_power || walk.rule.table.is_some()).then_some(walk.rule.power);
        let (mut tally, monitor) = (Tally::new(walk, fixed_power)?, Monitor::begin(nodes.len() as u64));
        let (mut steps, mut terms) = (reserved(nodes.len())?, Vec::new());
        for path in parts(nodes, lengths)?.filter(|path| !path.is_empty()) {
            tally.restart_at(path[0])?;
            for &node in &path[1..] {
                monitor.turn(steps.len())?;
                if 2 * terms.len() > terms.capacity() {
                    check_memory(what, (2 * terms.capacity() * size_of::<Term>()) as f64)?;
                    terms.reserve(terms.capacity());
                }
                steps.push(tally.step_to(node, &mut terms)?);
            }
        }
        let (highest_count, initial) = (tally.highest_count(), Initial::of(walk.network.rows(), walk.rule));
        let table =
            walk.rule.table.map(|table| table[..table.len().min(highest_count.max(1) as usize)].to_vec());
        if table.is_some() {
            walk.rule.check_weights(highest_count.into(), initial)?;
        }
        let (reinforce, kinds) = (walk.rule.reinforce, OnceLock::new());
        Ok(Self { reinforce, steps, terms, fixed_power, table, highest_count, initial, kinds })
    }

    /// The log-likelihood, with its derivatives by ln dw, power and ln backtrack. That by a fixed power means nothing.
    pub fn log_likelihood(&self, dw: f64, power: f64, backtrack: f64) -> Result<LogLikelihood<3>> {
        let powers = self.powers::<3>(dw, power, backtrack)?;
        let (dw, backtrack) = (Dual::with_slope(dw, 0, dw), Dual::with_slope(backtrack, 2, backtrack));
        let kinds = self.kinds.get_or_init(|| self.find_kinds());
        let (mut sum, monitor) = (LogLikelihood::ZERO, Monitor::begin(kinds.len() as u64));
        for (turn, &(index, times)) in kinds.iter().enumerate() {
            monitor.turn(turn)?;
            sum.add_times(log_probability(self.weigh(index, &powers, backtrack), dw), times);
        }
        Ok(sum)
    }

    /// For each step `[a, b, c, d]`, such that its way weighed a + dw·b, and all other ways together c + dw·d.
    pub fn weights(&self, power: f64, backtrack: f64) -> Result<Vec<[f64; 4]>> {
        let powers = self.powers::<0>(0.0, power, backtrack)?;
        let mut weights = reserved(self.steps.len())?;
        let weigh = |index| self.weigh(index, &powers, Dual::constant(backtrack)).map(|weight| weight.value);
        weights.extend((0..self.steps.len()).map(weigh));
        Ok(weights)
    }

    /// Refuses a rule that is invalid, or under which the counts of these paths make a weight so.
    pub(super) fn check(&self, rule: Rule) -> Result<()> {
        rule.check()?;
        // Powers must themselves be finite, however small dw is. No gain is stored divided by a scale here.
        let dw = if rule.table.is_some() { rule.dw } else { rule.dw.max(1.0) };
        Rule { dw, decay: 0.0, ..rule }.check_weights(self.highest_count.into(), self.initial)
    }

    /// Each count to the power, or its value in the table.
    fn powers<const N: usize>(&self, dw: f64, power: f64, backtrack: f64) -> Result<Vec<Dual<N>>> {
        let rule = Rule { power, backtrack, table: self.table.as_deref(), ..Rule::new(self.reinforce, dw) };
        self.check(rule)?;
        let allowed = "the one that the steps were counted with";
        require(self.fixed_power.is_none_or(|fixed| fixed == rule.power), "power", rule.power, allowed)?;
        let raise = |count| {
            let raised = Rule { dw: 1.0, ..rule }.gain(count);
            Dual::with_slope(raised, 1, raised * (count.max(1) as f64).ln())
        };
        Ok((0..=u64::from(self.highest_count.max(1))).map(raise).collect())
    }

    #[inline(always)]
    fn weigh<const N: usize>(&self, index: usize, powers: &[Dual<N>], backtrack: Dual<N>) -> [Dual<N>; 4] {
        let (step, gain) = (&self.steps[index], |term: &Term| powers[term.count as usize] * term.size);
        let going_back = backtrack * gain(&step.back.gain);
        // A term that is a sum already has the count 1, at which a power is 1 but a table need not be.
        let of_term = |term: &Term| if self.table.is_some() { Dual::constant(term.size) } else { gain(term) };
        let others = self.terms_of(index).iter().fold(going_back, |sum, term| sum + of_term(term));
        step.weights(gain(&step.taken.gain), others, backtrack)
    }

    #[inline(always)]
    fn terms_of(&self, index: usize) -> &[Term] {
        let start = index.checked_sub(1).map_or(0, |before| self.steps[before].terms_end);
        &self.terms[start..self.steps[index].terms_end]
    }

    fn find_kinds(&self) -> Vec<(usize, f64)> {
        // Past this many kinds, looking for more would cost more than it saves.
        const MOST_KNOWN: usize = 1 << 15;
        let (mut kinds, mut known) = (Vec::<(usize, f64)>::new(), FxHashMap::<Vec<u64>, usize>::default());
        let mut key = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            key.clear();
            key.extend([step.taken.initial, step.back.initial, step.rest].map(f64::to_bits));
            key.push(step.goes_back.into());
            for term in [step.taken.gain, step.back.gain].iter().chain(self.terms_of(index)) {
                key.extend([term.size.to_bits(), term.count.into()]);
            }
            if let Some(&kind) = known.get(&key) {
                kinds[kind].1 += 1.0;
                continue;
            }
            if known.len() < MOST_KNOWN {
                known.insert(key.clone(), kinds.len());
            }
            kinds.push((index, 1.0));
        }
        kinds
    }
}
