//! The models of groups. The crate's borrow their graph. These own it, so that they can go to another thread.

use errw::{Curves, ExplorerCurves, Run};

use crate::models::Runnable;
use crate::walk::Network;

pub trait OwnedGroup: Send + Sync {
    fn borrowed(&self) -> impl errw::Group;
}

/// Any [`OwnedGroup`], as a trait object.
pub trait RunnableGroup: Runnable {
    fn explorers(&self, run: Run, realizations: usize) -> errw::Result<ExplorerCurves>;
}

pub struct Group<G>(pub G);

impl<G: OwnedGroup> Runnable for Group<G> {
    fn sequences(&self, run: Run, realizations: usize) -> errw::Result<Vec<u32>> {
        run.sequences(&self.0.borrowed(), realizations)
    }

    fn curves(&self, run: Run, realizations: usize) -> errw::Result<Curves> {
        run.simulate(&self.0.borrowed(), realizations)
    }
}

impl<G: OwnedGroup> RunnableGroup for Group<G> {
    fn explorers(&self, run: Run, realizations: usize) -> errw::Result<ExplorerCurves> {
        run.explorers(&self.0.borrowed(), realizations)
    }
}

pub struct Walkers {
    pub network: Network,
    pub dw: f64,
    pub walkers: usize,
    pub sharing: f64,
    pub starts: Option<Vec<u32>>,
}

impl OwnedGroup for Walkers {
    fn borrowed(&self) -> impl errw::Group {
        let walkers = match &self.network {
            Network::Undirected(graph) => errw::Walkers::new(graph, self.dw, self.walkers),
            Network::Directed(graph) => errw::Walkers::directed(graph, self.dw, self.walkers),
        };
        self.starts.as_ref().map_or(walkers, |nodes| walkers.starts(nodes)).sharing(self.sharing)
    }
}

pub struct CoupledUrns {
    pub network: Network,
    pub rho: f64,
    pub nu: u64,
    pub n0: Option<u64>,
}

impl OwnedGroup for CoupledUrns {
    fn borrowed(&self) -> impl errw::Group {
        let urns = match &self.network {
            Network::Undirected(graph) => errw::CoupledUrns::new(graph, self.rho, self.nu),
            Network::Directed(graph) => errw::CoupledUrns::directed(graph, self.rho, self.nu),
        };
        self.n0.map_or(urns, |n0| urns.n0(n0))
    }
}
