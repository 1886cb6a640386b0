//! One walk's private copy of the part of the graph that it has seen.
//!
//! A step along a crossed edge reads and writes one [`Site`] and nothing else. Any other step is a *detour*,
//! which consults the graph. A detour comes in stages, each of which prefetches what the next one reads, so
//! that other walks can move in between.

use rustc_hash::FxHashMap;

use super::site::{ANNEX, INITIAL, Link, SLOTS, Site, position};
use super::site_index::SiteIndex;
use crate::fenwick::Tally;
use crate::memory::{prefer_huge_pages, prefetch, reserved};
use crate::random::Stream;
use crate::{Graph, Result};

/// The end of an edge that is kept in an annex.
#[derive(Clone, Copy)]
struct Door {
    site: u32,
    annex: u32,
    entry: u32,
}

/// Where a walk is.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    /// Between steps: the site it stands on, and the slot it came in by. During a detour: the link it found.
    pub at: Link,
    /// The site and the slot that it last left by.
    from: Link,
}

pub(super) struct Trail {
    sites: Vec<Site>,
    /// The sites below this are padding, which keeps the first sites of different walks in different cache sets.
    first_site: usize,
    /// What the last stage of the detour found: a half-edge, then a node, then a site.
    target: usize,
    index: SiteIndex,
    /// The crossings and far ends of the edges in each annex. Those from `annexes_used` on are spare.
    annexes: Vec<Tally<Link>>,
    annexes_used: usize,
    doors: Vec<Door>,
    /// The edges with a door at either end, by their sites, lower first: the end at the lower site.
    annexed: FxHashMap<(u32, u32), Link>,
}

impl Trail {
    /// A trail for walks that visit at most `nodes` nodes.
    pub fn new(nodes: usize, padding: usize, index: SiteIndex) -> Result<Self> {
        let mut sites = reserved(padding + nodes + 1)?;
        sites.resize(padding, Site::new(0, 0));
        // A walk that stays small should not pay for a whole huge page.
        prefer_huge_pages(sites.spare_capacity_mut().get(4096..).unwrap_or_default());
        let (annexes, doors, annexed) = Default::default();
        Ok(Self { sites, first_site: padding, target: 0, index, annexes, annexes_used: 0, doors, annexed })
    }

    pub fn restart(&mut self, graph: &Graph, node: u32) -> Cursor {
        self.index.clear(self.sites.len());
        self.sites.truncate(self.first_site);
        self.annexes[..std::mem::take(&mut self.annexes_used)].iter_mut().for_each(Tally::clear);
        self.doors.clear();
        self.annexed.clear();
        let site = self.site_of(graph, node);
        self.sites[site].start_here();
        Cursor { at: Link::new(site, 0), from: Link::NONE }
    }

    pub fn distinct(&self) -> u32 {
        (self.sites.len() - self.first_site) as u32
    }

    #[inline(always)]
    pub fn node(&self, cursor: Cursor) -> u32 {
        self.sites[cursor.at.number()].node()
    }

    /// Takes a step, and returns whether it is complete. If not, [`Trail::choose`] comes next.
    #[inline(always)]
    pub fn step<const WEIGHTED: bool>(&mut self, cursor: &mut Cursor, law: Law, stream: &mut Stream) -> bool {
        let number = cursor.at.number();
        let site = &mut self.sites[number];
        let initial = if WEIGHTED {
            law.graph.strength(site.node()) / law.dw
        } else {
            f64::from(site.degree()) * law.per_dw
        };
        let slot = site.pass(cursor.at.slot(), initial, !WEIGHTED, stream.word());
        *cursor = Cursor { at: site.link(slot), from: Link::new(number, slot) };
        cursor.at.is_slot()
    }

    #[inline(always)]
    pub fn prefetch_site(&self, cursor: Cursor) {
        prefetch(&self.sites, cursor.at.number());
    }

    /// Stage 1: settles on an edge, and returns whether that completes the step. If not, the other stages follow.
    #[inline(always)]
    pub fn choose(&mut self, cursor: &mut Cursor, graph: &Graph, stream: &mut Stream) -> bool {
        let (number, slot) = (cursor.from.number(), cursor.from.slot());
        let site = &mut self.sites[number];
        if cursor.at == Link::NONE {
            return self.aim(graph, graph.row(self.sites[number].node()).start + slot);
        }
        if slot == INITIAL {
            let row = graph.row(site.node());
            let drawn = graph.draw_initial(row.clone(), stream);
            if site.mirrors_row() {
                site.settle(drawn);
                *cursor = Cursor { at: site.link(drawn), from: Link::new(number, drawn) };
            }
            if cursor.at.slot() == INITIAL {
                return self.aim(graph, row.start + drawn);
            }
        } else if slot == ANNEX {
            let annex = &mut self.annexes[cursor.at.number()];
            let entry = annex.draw(stream);
            annex.increment(entry);
            cursor.at = annex.values()[entry];
        }
        cursor.at = self.enter(cursor.at);
        true
    }

    #[inline(always)]
    fn aim(&mut self, graph: &Graph, half_edge: usize) -> bool {
        self.target = half_edge;
        prefetch(graph.targets(), half_edge);
        false
    }

    /// Stage 2: reads the node that the edge leads to.
    #[inline(always)]
    pub fn read_node(&mut self, graph: &Graph) {
        let node = graph.targets()[self.target];
        self.target = node as usize;
        self.index.prefetch(node);
        prefetch(graph.offsets(), self.target);
    }

    /// Stage 3: finds or makes that node's site.
    #[inline(always)]
    pub fn find_site(&mut self, graph: &Graph) {
        let row = graph.row(self.target as u32);
        if row.len() <= SLOTS {
            prefetch(graph.targets(), row.start);
            prefetch(graph.targets(), row.start + 7);
        }
        self.target = self.site_of(graph, self.target as u32);
        prefetch(&self.sites, self.target);
        prefetch(&self.sites, self.sites.len() + 1);
    }

    /// Stage 4: crosses the edge, after linking its ends if this is the first time.
    #[inline(always)]
    pub fn cross(&mut self, cursor: &mut Cursor, graph: &Graph) {
        let (from, to) = (cursor.from.number(), self.target);
        let near = if cursor.from.slot() < SLOTS {
            cursor.from
        } else {
            let known = self.known_end(from, to);
            let near = known.unwrap_or_else(|| self.new_end(from));
            if near.is_slot() {
                self.sites[from].settle(near.slot());
            } else {
                self.enter(near);
            }
            if known.is_some() {
                let far = self.far_end(near);
                cursor.at = self.enter(far);
                return;
            }
            near
        };
        let far = if self.sites[to].mirrors_row() {
            Link::new(to, row_position(graph, self.sites[to].node(), self.sites[from].node()))
        } else {
            self.new_end(to)
        };
        self.set_far_end(near, far);
        self.set_far_end(far, near);
        if !(near.is_slot() && far.is_slot()) {
            self.annexed.insert(pair(from, to), if from < to { near } else { far });
        }
        cursor.at = self.enter(far);
    }

    #[inline(always)]
    fn site_of(&mut self, graph: &Graph, node: u32) -> usize {
        let next = self.sites.len();
        let site = self.index.get_or_insert(node, next);
        // Whether the node is new is hard to predict, so its site is made either way, and dropped if it is not.
        self.sites.push(Site::new(node, graph.row(node).len()));
        self.sites.truncate(next + usize::from(site == next));
        site
    }

    /// The end at `from` of the edge to `to`, if that edge was crossed before.
    #[inline(always)]
    fn known_end(&self, from: usize, to: usize) -> Option<Link> {
        let slot = self.sites[from].slot_towards(to);
        if slot < SLOTS {
            return Some(Link::new(from, slot));
        }
        self.sites[from].annex().or(self.sites[to].annex())?;
        let end = *self.annexed.get(&pair(from, to))?;
        Some(if from < to { end } else { self.far_end(end) })
    }

    /// Room for one more edge at a site whose slots do not mirror its row.
    #[inline(always)]
    fn new_end(&mut self, site: usize) -> Link {
        let slot = self.sites[site].free_slot();
        if slot < SLOTS { Link::new(site, slot) } else { self.new_door(site) }
    }

    #[inline(never)]
    fn new_door(&mut self, site: usize) -> Link {
        let annex = self.sites[site].annex().unwrap_or(self.annexes_used);
        if annex == self.annexes_used {
            self.sites[site].set_annex(annex);
            self.annexes_used += 1;
            self.annexes.resize_with(self.annexes.len().max(self.annexes_used), Tally::default);
        }
        let entry = self.annexes[annex].push(Link::NONE);
        self.doors.push(Door { site: site as u32, annex: annex as u32, entry: entry as u32 });
        Link::new(self.doors.len() - 1, ANNEX)
    }

    #[inline(always)]
    fn far_end(&self, end: Link) -> Link {
        if end.is_slot() {
            return self.sites[end.number()].link(end.slot());
        }
        let door = self.doors[end.number()];
        self.annexes[door.annex as usize].values()[door.entry as usize]
    }

    #[inline(always)]
    fn set_far_end(&mut self, end: Link, far: Link) {
        if end.is_slot() {
            return self.sites[end.number()].set_link(end.slot(), far);
        }
        let door = self.doors[end.number()];
        self.annexes[door.annex as usize].values_mut()[door.entry as usize] = far;
    }

    /// The site and slot behind an end. Going through a door counts the crossing in its annex.
    #[inline(always)]
    fn enter(&mut self, end: Link) -> Link {
        if end.is_slot() {
            return end;
        }
        let door = self.doors[end.number()];
        self.annexes[door.annex as usize].increment(door.entry as usize);
        Link::new(door.site as usize, ANNEX)
    }
}

/// What a step needs to know of the walk.
#[derive(Clone, Copy)]
pub(super) struct Law<'g> {
    pub graph: &'g Graph,
    dw: f64,
    per_dw: f64,
}

impl<'g> Law<'g> {
    pub fn new(graph: &'g Graph, dw: f64) -> Self {
        // With dw = 0 the initial weights count as infinite, so that no draw falls on a crossing.
        Self { graph, dw: dw.abs(), per_dw: 1.0 / dw.abs() }
    }
}

fn pair(a: usize, b: usize) -> (u32, u32) {
    (a.min(b) as u32, a.max(b) as u32)
}

/// The position of `neighbor` in the row of `node`, which has at most eight.
#[inline(always)]
fn row_position(graph: &Graph, node: u32, neighbor: u32) -> usize {
    match graph.targets()[graph.row(node).start..].first_chunk() {
        Some(&row_and_beyond) => position(row_and_beyond, neighbor),
        None => graph.neighbors(node).partition_point(|&other| other < neighbor),
    }
}
