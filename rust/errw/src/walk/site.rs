//! A visited node in one cache line, and the branch-free draw that leaves it.
//!
//! A site has six *slots* for edges. At a node of degree up to six, slot k is the k-th edge of its row. At any
//! other, edges take slots as they are first crossed, and those beyond the sixth go to the site's *annex*.

use std::hint::select_unpredictable;

use bytemuck::{cast, cast_ref};
use wide::i32x8;

pub(super) const SLOTS: usize = 6;
/// Stands for the slot of any edge in the annex.
pub(super) const ANNEX: usize = 6;
/// Stands for a slot that is still to be drawn by the initial weights.
pub(super) const INITIAL: usize = 7;
/// Nodes, sites, annexes and doors are numbered below this, to fit in a [`Link`].
pub(super) const MAX_NUMBER: usize = (1 << 29) - 1;

/// One end of a crossed edge: a site and one of its slots, or a *door* into an annex.
///
/// The low three bits are the slot, or [`ANNEX`] for a door. With [`INITIAL`] there, it leads nowhere.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Link(u32);

impl Link {
    pub const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub fn new(number: usize, slot: usize) -> Self {
        Self((number << 3 | slot) as u32)
    }

    #[inline(always)]
    pub fn number(self) -> usize {
        self.0 as usize >> 3
    }

    #[inline(always)]
    pub fn slot(self) -> usize {
        self.0 as usize & 7
    }

    #[inline(always)]
    pub fn is_slot(self) -> bool {
        !self.0 & 6 != 0
    }
}

/// What one crossing in each slot adds to the running sums.
static CROSSING: [i32x8; 8] = {
    let mut table = [i32x8::ZERO; 8];
    let mut slot = 0;
    while slot < 8 {
        let (mut row, mut sum) = ([0; 8], if slot < ANNEX { slot } else { ANNEX });
        while sum <= ANNEX {
            row[sum] = 1;
            sum += 1;
        }
        table[slot] = i32x8::new(row);
        slot += 1;
    }
    table
};

/// For each degree up to six, a uniform slot from a random byte. The bytes that would bias it give [`INITIAL`],
/// as does the last row, which serves every other site.
static UNIFORM: [[u8; 256]; 8] = {
    let mut table = [[INITIAL as u8; 256]; 8];
    let mut degree = 1;
    while degree <= SLOTS {
        let mut byte = 0;
        while byte < 256 / degree * degree {
            table[degree][byte] = (byte % degree) as u8;
            byte += 1;
        }
        degree += 1;
    }
    table
};

#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Site {
    /// Running sums of the crossings in slots 0 to 5 and in the annex; then the node's degree.
    sums: i32x8,
    /// The far end of the edge in each slot; then the numbers of the annex and of the node, leading nowhere.
    links: [Link; 8],
}

impl Site {
    #[inline(always)]
    pub fn new(node: u32, degree: usize) -> Self {
        let mut links = [Link::NONE; 8];
        links[INITIAL] = Link::new(node as usize, INITIAL);
        Self { sums: i32x8::new([0, 0, 0, 0, 0, 0, 0, degree as i32]), links }
    }

    #[inline(always)]
    pub fn node(&self) -> u32 {
        self.links[INITIAL].number() as u32
    }

    #[inline(always)]
    pub fn degree(&self) -> i32 {
        cast_ref::<_, [i32; 8]>(&self.sums)[7]
    }

    /// Whether slot k is the k-th edge of the node's row.
    #[inline(always)]
    pub fn mirrors_row(&self) -> bool {
        self.degree() <= SLOTS as i32
    }

    #[inline(always)]
    pub fn link(&self, slot: usize) -> Link {
        self.links[slot]
    }

    #[inline(always)]
    pub fn set_link(&mut self, slot: usize, link: Link) {
        self.links[slot] = link;
    }

    #[inline(always)]
    pub fn annex(&self) -> Option<usize> {
        (self.links[ANNEX] != Link::NONE).then(|| self.links[ANNEX].number())
    }

    pub fn set_annex(&mut self, annex: usize) {
        self.links[ANNEX] = Link::new(annex, INITIAL);
    }

    /// The first slot with no edge: [`SLOTS`] or more if there is none.
    #[inline(always)]
    pub fn free_slot(&self) -> usize {
        position(self.links.map(|link| link.0), Link::NONE.0)
    }

    /// The slot of the edge whose far end is in a slot of `site`: [`SLOTS`] or more if there is none.
    #[inline(always)]
    pub fn slot_towards(&self, site: usize) -> usize {
        let first = Link::new(site, 0).0 as i32;
        let slots = cast::<_, i32x8>(self.links.map(|link| link.0)) ^ i32x8::splat(first ^ i32::MIN);
        slots.simd_lt(i32x8::splat(i32::MIN + SLOTS as i32)).to_bitmask().trailing_zeros() as usize
    }

    /// Cancels the crossing that [`Site::pass`] will count on arrival in slot 0: a walk starts without one.
    pub fn start_here(&mut self) {
        self.sums -= CROSSING[0];
    }

    /// Moves the last departure, which was counted as if in the annex, to `slot`.
    #[inline(always)]
    pub fn settle(&mut self, slot: usize) {
        self.sums += CROSSING[slot] - CROSSING[ANNEX];
    }

    /// Counts an arrival in slot `arrival`, draws the slot of the departure from `word`, and counts that too.
    ///
    /// `initial` is the sum of the node's initial weights, in units of `dw`. So a uniform point below
    /// `crossings + initial` falls either on one of the past crossings or on the initial weights.
    #[inline(always)]
    pub fn pass(&mut self, arrival: usize, initial: f64, uniform: bool, word: u64) -> usize {
        let crossings = f64::from(cast_ref::<_, [i32; 8]>(&self.sums)[ANNEX] + 1);
        let sums = self.sums + CROSSING[arrival];
        // The top 53 bits place the point, never at 0, and the lowest byte picks among uniform initial weights.
        let point = ((word >> 11) | 1) as f64 / (1u64 << 53) as f64 * (crossings + initial);
        let rank = if point < crossings { point } else { crossings };
        // SAFETY: `rank` is a number between 0 and `crossings`, which is an `i32`.
        let rank = unsafe { rank.to_int_unchecked::<i32>() };
        let crossed =
            (sums.simd_gt(i32x8::splat(rank)).to_bitmask() | 1 << INITIAL).trailing_zeros() as usize;
        let row = if uniform { (self.degree() as u32).min(7) as usize } else { 7 };
        let slot =
            select_unpredictable(crossed == INITIAL, usize::from(UNIFORM[row][word as u8 as usize]), crossed)
                & 7;
        self.sums = sums + CROSSING[slot];
        slot
    }
}

/// Where `value` first stands in `values`: 8 or more if nowhere.
#[inline(always)]
pub(super) fn position(values: [u32; 8], value: u32) -> usize {
    cast::<_, i32x8>(values).simd_eq(i32x8::splat(value as i32)).to_bitmask().trailing_zeros() as usize
}
