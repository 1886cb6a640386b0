//! One walk's private copy of the part of the graph that it has seen.
//!
//! A step along a crossed edge reads and writes one [`Site`] and nothing else. Any other step is a *detour*,
//! which consults the graph. A detour comes in stages, each of which prefetches what the next one reads, so
//! that other walks can move in between.
//!
//! A walk's place is a *cursor*: between steps, the site it stands on and the slot it came in by; during a detour,
//! the site it is leaving and the slot it drew.

use rustc_hash::FxHashMap;

use super::site::{ELSEWHERE, Link, SLOTS, Site, position};
use super::site_index::SiteIndex;
use super::sites::Sites;
use crate::fenwick::Tally;
use crate::memory::prefetch;
use crate::models::walk::paper::PaperWalk;
use crate::random::Stream;
use crate::{Graph, Result};

/// The end of an edge that is kept in an annex.
#[derive(Clone, Copy)]
struct Door {
    site: u32,
    annex: u32,
    entry: u32,
}

pub(super) struct Seen {
    sites: Sites,
    /// What the last stage of the detour found: a half-edge, then a node, then a site.
    target: usize,
    pub index: SiteIndex,
    /// The crossings and far ends of the edges in each annex. Those from `annexes_used` on are spare.
    annexes: Vec<Tally<Link>>,
    annexes_used: usize,
    doors: Vec<Door>,
    /// The edges with a door at either end, by their sites, lower first: the end at the lower site.
    annexed: FxHashMap<(u32, u32), Link>,
}

impl Seen {
    /// For walks that visit at most `nodes` nodes.
    pub fn new(nodes: usize, lane: usize) -> Result<Self> {
        let sites = Sites::new(nodes, lane)?;
        let (annexes, doors, annexed) = Default::default();
        Ok(Self { sites, target: 0, index: SiteIndex::new(), annexes, annexes_used: 0, doors, annexed })
    }

    pub fn restart(&mut self, graph: &Graph, node: u32) -> Link {
        self.index.clear(self.sites.next());
        self.sites.clear();
        self.annexes[..std::mem::take(&mut self.annexes_used)].iter_mut().for_each(Tally::clear);
        self.doors.clear();
        self.annexed.clear();
        let site = self.site_of(graph, node);
        self.sites[site].start_here();
        Link::new(site, 0)
    }

    pub fn distinct(&self) -> u32 {
        self.sites.len() as u32
    }

    #[inline(always)]
    pub fn site(&self, cursor: Link) -> &Site {
        &self.sites[cursor.number()]
    }

    #[inline(always)]
    pub fn site_mut(&mut self, cursor: Link) -> &mut Site {
        &mut self.sites[cursor.number()]
    }

    /// A whole detour at once.
    #[inline(never)]
    pub fn detour(&mut self, mut cursor: Link, walk: &PaperWalk, stream: &mut Stream) -> Link {
        if !self.choose(&mut cursor, walk, stream) {
            self.read_node(walk.graph);
            self.find_site(walk.graph);
            self.cross(&mut cursor, walk.graph);
        }
        cursor
    }

    /// Stage 1: settles on an edge, and returns whether that completes the step. If not, the other stages follow.
    #[inline(always)]
    pub fn choose(&mut self, cursor: &mut Link, walk: &PaperWalk, stream: &mut Stream) -> bool {
        let (graph, site) = (walk.graph, &mut self.sites[cursor.number()]);
        let (node, mut far) = (site.node(), site.link(cursor.slot()));
        if cursor.is_slot() {
            if far == Link::NONE {
                return self.aim(graph, graph.row(node).start + cursor.slot());
            }
        } else if let Some(annex) = site.annex().map(|annex| &mut self.annexes[annex])
            && !stream.picks_fixed(graph.rows().strength(node), walk.dw, annex.total())
        {
            let entry = annex.draw_and_increment(stream);
            far = annex.values()[entry];
        } else {
            let row = graph.row(node);
            let drawn = graph.rows().draw_initial(row.clone(), stream);
            far = Link::NONE;
            if site.mirrors_row() {
                site.settle(drawn);
                (*cursor, far) = (cursor.with_slot(drawn), site.link(drawn));
            }
            if far == Link::NONE {
                return self.aim(graph, row.start + drawn);
            }
        }
        *cursor = self.enter(far);
        true
    }

    #[inline(always)]
    fn aim(&mut self, graph: &Graph, half_edge: usize) -> bool {
        self.target = half_edge;
        prefetch(&graph.rows().targets, half_edge);
        false
    }

    /// Stage 2: reads the node that the edge leads to.
    #[inline(always)]
    pub fn read_node(&mut self, graph: &Graph) {
        let node = graph.rows().targets[self.target];
        self.target = node as usize;
        self.index.prefetch(node);
        prefetch(&graph.rows().offsets, self.target);
    }

    /// Stage 3: finds or makes that node's site.
    #[inline(always)]
    pub fn find_site(&mut self, graph: &Graph) {
        let row = graph.row(self.target as u32);
        if row.len() <= SLOTS {
            prefetch(&graph.rows().targets, row.start);
            prefetch(&graph.rows().targets, row.start + 7);
        }
        if let Some(weights) = &graph.rows().weights {
            weights.prefetch_strength(self.target as u32);
            if row.len() <= SLOTS {
                weights.prefetch_aliases(row);
            }
        }
        self.target = self.site_of(graph, self.target as u32);
        self.sites.prefetch(self.target);
        self.sites.prefetch(self.sites.next() + 1);
    }

    /// Stage 4: crosses the edge, after linking its ends if this is the first time.
    #[inline(always)]
    pub fn cross(&mut self, cursor: &mut Link, graph: &Graph) {
        let (from, to) = (cursor.number(), self.target);
        let near = if cursor.slot() < SLOTS {
            *cursor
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
                *cursor = self.enter(far);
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
        *cursor = self.enter(far);
    }

    #[inline(always)]
    fn site_of(&mut self, graph: &Graph, node: u32) -> usize {
        let next = self.sites.next();
        let site = self.index.get_or_insert(node, next);
        self.sites.push_if(site == next, Site::new(node, graph.row(node).len()));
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
        Link::new(self.doors.len() - 1, ELSEWHERE)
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
        Link::new(door.site as usize, ELSEWHERE)
    }
}

fn pair(a: usize, b: usize) -> (u32, u32) {
    (a.min(b) as u32, a.max(b) as u32)
}

/// The position of `neighbor` in the row of `node`, which has at most eight.
#[inline(always)]
fn row_position(graph: &Graph, node: u32, neighbor: u32) -> usize {
    match graph.rows().targets[graph.row(node).start..].first_chunk() {
        Some(&row_and_beyond) => position(row_and_beyond, neighbor),
        None => graph.neighbors(node).partition_point(|&other| other < neighbor),
    }
}
