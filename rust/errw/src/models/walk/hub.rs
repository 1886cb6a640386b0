//! A visited node of many edges. It keeps only the links that the walk has touched.

use rustc_hash::FxHashMap;

use super::sum_tree::SumTree;
use crate::graph::Rows;
use crate::random::Stream;

/// So many links are kept in the hub's own record.
const AT_HAND: usize = 4;
/// A list up to this long is quicker to read through than a table is to keep.
const SHORT_LIST: usize = 16;

/// A way out.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: u32,
    pub count: u64,
    pub initial: f64,
    /// Never negative.
    pub gain: f64,
}

impl Link {
    /// It leads nowhere, and weighs nothing.
    const NONE: Self = Self { to: u32::MAX, count: 0, initial: 0.0, gain: 0.0 };
}

/// Its links are numbered in the order in which they were touched.
pub(super) struct Hub {
    /// The first few, and then [`Link::NONE`].
    at_hand: [Link; AT_HAND],
    further: Option<Box<Further>>,
}

#[derive(Default)]
struct Further {
    links: Vec<Link>,
    index_of: FxHashMap<u32, u32>,
    gains: SumTree,
}

/// For each hub at which one edge has most of the initial weight, the running sums of the other edges' weights.
pub(super) type LightSums = FxHashMap<u32, Vec<f64>>;

impl Hub {
    pub const UNTOUCHED: Self = Self { at_hand: [Link::NONE; AT_HAND], further: None };

    #[inline(always)]
    pub fn link(&mut self, index: usize) -> &mut Link {
        match &mut self.further {
            Some(further) if index >= AT_HAND => &mut further.links[index - AT_HAND],
            _ => &mut self.at_hand[index],
        }
    }

    /// The links that have been touched.
    pub fn links(&self) -> impl Iterator<Item = &Link> {
        let further = self.further.iter().flat_map(|further| &further.links);
        self.at_hand.iter().filter(|link| link.to != Link::NONE.to).chain(further)
    }

    /// Gives a link its count and its gain, or 0 if that is negative.
    #[inline(always)]
    pub fn set_use(&mut self, index: usize, count: u64, gain: f64) {
        self.link(index).count = count;
        self.set_gain(index, if gain > 0.0 { gain } else { 0.0 });
    }

    /// Replaces each gain, given it and the initial weight. It forgets the links that are left with none, and returns
    /// whether any link remains.
    pub fn rescale(&mut self, rescaled: impl Fn(f64, f64) -> f64) -> bool {
        for link in std::mem::replace(self, Self::UNTOUCHED).links() {
            let gain = rescaled(link.gain, link.initial);
            if gain > 0.0 {
                let index = self.index_of(link.to, link.initial);
                self.set_gain(index, gain);
            }
        }
        self.at_hand[0].to != Link::NONE.to
    }

    #[inline(always)]
    fn set_gain(&mut self, index: usize, gain: f64) {
        self.link(index).gain = gain;
        if index >= AT_HAND
            && let Some(further) = &mut self.further
        {
            further.gains.set(index - AT_HAND, gain);
        }
    }

    /// The index of the link to the neighbour `to`, which is added with its `initial` weight if it is new.
    #[inline]
    pub fn index_of(&mut self, to: u32, initial: f64) -> usize {
        let new = Link { to, initial, ..Link::NONE };
        if let Some(index) = self.at_hand.iter().position(|link| link.to == to || link.to == Link::NONE.to) {
            if self.at_hand[index].to != to {
                self.at_hand[index] = new;
            }
            return index;
        }
        let Further { links, index_of, .. } = &mut **self.further.get_or_insert_default();
        if links.len() < SHORT_LIST {
            let index = links.iter().position(|link| link.to == to).unwrap_or(links.len());
            links.extend((index == links.len()).then_some(new));
            return AT_HAND + index;
        }
        if index_of.is_empty() {
            index_of.extend(links.iter().map(|link| link.to).zip(0..));
        }
        let index = index_of.entry(to).or_insert_with(|| {
            links.push(new);
            links.len() as u32 - 1
        });
        AT_HAND + *index as usize
    }

    /// Draws a link out of this hub, which is `node`. `back` is the way back, with the factor on its weight.
    /// Every gain is multiplied by `scale`.
    ///
    /// The weights are in parts: the way back; and of all other ways, the gain of each link at hand, the gains of the
    /// further links, and the initial weights.
    pub fn choose(
        &mut self,
        (rows, node): (&Rows, u32),
        back: Option<(usize, f64)>,
        scale: f64,
        light_sums: &mut LightSums,
        stream: &mut Stream,
    ) -> usize {
        let (row, strength) = (rows.row(node), rows.strength(node));
        let (back_index, factor) = back.unwrap_or_default();
        let back = if back.is_some() { *self.link(back_index) } else { Link::NONE };
        // Drawing again until it is not the way back would take too long if that has most of the weight.
        let light_sums = (back.initial > strength / 2.0)
            .then(|| &*light_sums.entry(node).or_insert_with(|| sums_without(rows, node, back.to)));
        let initial = light_sums.map_or(strength - back.initial, |sums| sums[sums.len() - 1]);

        if back.gain > 0.0 {
            self.set_gain(back_index, 0.0);
        }
        let ([a, b, c, d], further) = (self.at_hand.map(|link| scale * link.gain), self.further.as_ref());
        let further_gains = further.map_or(0.0, |further| scale * further.gains.total());
        let parts = [a, b, c, d, factor * (back.initial + scale * back.gain), further_gains, initial];
        let touched = match (stream.weighted_few(parts), further) {
            (index @ ..AT_HAND, _) => Some(index),
            (4, _) => Some(back_index),
            (5, Some(further)) => Some(AT_HAND + further.gains.draw(stream)),
            _ => None,
        };
        if back.gain > 0.0 {
            self.set_gain(back_index, back.gain);
        }
        if let Some(index) = touched {
            return index;
        }
        loop {
            let position = match light_sums {
                Some(sums) => {
                    let x = stream.unit() * initial;
                    sums.partition_point(|&sum| sum <= x).min(sums.len() - 1)
                }
                None => rows.draw_initial(row.clone(), stream),
            };
            let half = row.start + position;
            if rows.targets[half] != back.to {
                return self.index_of(rows.targets[half], rows.weight(half));
            }
        }
    }
}

/// The running sums of the initial weights at `node`, in which the edge to `left_out` weighs nothing.
fn sums_without(rows: &Rows, node: u32, left_out: u32) -> Vec<f64> {
    let mut sum = 0.0;
    let add = |half| {
        sum += if rows.targets[half] == left_out { 0.0 } else { rows.weight(half) };
        sum
    };
    rows.row(node).map(add).collect()
}
