//! The models, and running them.

use std::sync::Arc;

use bytemuck::cast_vec;
use errw::{Curves, Run, TriggeredWalk, Urn};
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::call::call;
use crate::groups::{CoupledUrns, Group, OwnedGroup, RunnableGroup, Walkers};
use crate::open_walk;
use crate::walk::{Network, Walk};

type Counts<'py> = Bound<'py, PyArray1<i64>>;

/// Any of the crate's models. Its own trait has generic methods, so it cannot be a trait object.
pub trait Runnable: Send + Sync {
    fn sequences(&self, run: Run, realizations: usize) -> errw::Result<Vec<u32>>;
    fn curves(&self, run: Run, realizations: usize) -> errw::Result<Curves>;
}

impl<M: errw::Model + Send> Runnable for M {
    fn sequences(&self, run: Run, realizations: usize) -> errw::Result<Vec<u32>> {
        run.sequences(self, realizations)
    }

    fn curves(&self, run: Run, realizations: usize) -> errw::Result<Curves> {
        run.simulate(self, realizations)
    }
}

#[pyclass(frozen, module = "errw._core")]
pub struct Model {
    model: Arc<dyn Runnable>,
    /// The same model, if it is a group.
    group: Option<Arc<dyn RunnableGroup>>,
    /// About the most cheap operations that a step takes.
    step_cost: f64,
}

impl Model {
    fn new(model: impl Runnable + 'static, step_cost: f64) -> Self {
        Self { model: Arc::new(model), group: None, step_cost }
    }

    /// A group's work depends on its size as well as on the steps, so it is never taken to be brief.
    fn group(group: impl OwnedGroup + 'static) -> Self {
        let group = Arc::new(Group(group));
        Self { model: group.clone(), group: Some(group), step_cost: f64::INFINITY }
    }

    /// The run, and about how many cheap operations it takes.
    fn plan(&self, steps: u64, realizations: usize, seed: u64, threads: Option<usize>) -> (Run, f64) {
        let run = Run::new(steps, seed);
        let cost = (steps as f64 + 1.0) * realizations as f64 * self.step_cost;
        (threads.map_or(run, |threads| run.threads(threads)), cost)
    }
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn walk(walk: &Walk) -> Self {
        Self::new(walk.clone(), walk.step_cost())
    }

    #[staticmethod]
    fn urn(rho: f64, nu: u64, eta: f64, n0: u64) -> Self {
        Self::new(Urn::new(rho, nu).eta(eta).n0(n0), 1.0)
    }

    #[staticmethod]
    fn triggered_walk(rho: f64, nu1: u64, nu2: u64) -> Self {
        Self::new(TriggeredWalk::new(rho, nu1, nu2), 1.0 + nu1 as f64 + nu2 as f64)
    }

    #[staticmethod]
    fn open_walk(parameters: open_walk::Parameters) -> Self {
        Self::new(open_walk::model(parameters), 1.0)
    }

    #[staticmethod]
    fn walkers(
        graph: &Bound<'_, PyAny>,
        dw: f64,
        walkers: usize,
        sharing: f64,
        starts: Option<Vec<u32>>,
    ) -> PyResult<Self> {
        Ok(Self::group(Walkers { network: Network::of(graph)?, dw, walkers, sharing, starts }))
    }

    #[staticmethod]
    fn coupled_urns(network: &Bound<'_, PyAny>, rho: f64, nu: u64, n0: Option<u64>) -> PyResult<Self> {
        Ok(Self::group(CoupledUrns { network: Network::of(network)?, rho, nu, n0 }))
    }

    fn sequences<'py>(
        &self,
        py: Python<'py>,
        steps: u64,
        realizations: usize,
        seed: u64,
        threads: Option<usize>,
        progress: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyArray1<i32>>> {
        let (run, cost) = self.plan(steps, realizations, seed, threads);
        let model = self.model.clone();
        let items = call(py, cost, progress, move || model.sequences(run, realizations))?;
        Ok(cast_vec::<u32, i32>(items).into_pyarray(py))
    }

    fn simulate<'py>(
        &self,
        py: Python<'py>,
        steps: u64,
        realizations: usize,
        seed: u64,
        threads: Option<usize>,
        progress: Option<Bound<'py, PyAny>>,
    ) -> PyResult<(Counts<'py>, Counts<'py>)> {
        let (run, cost) = self.plan(steps, realizations, seed, threads);
        let model = self.model.clone();
        let curves = call(py, cost, progress, move || model.curves(run, realizations))?;
        Ok((
            cast_vec::<u64, i64>(curves.times).into_pyarray(py),
            cast_vec::<u64, i64>(curves.distinct).into_pyarray(py),
        ))
    }

    fn explorers<'py>(
        &self,
        py: Python<'py>,
        steps: u64,
        realizations: usize,
        seed: u64,
        threads: Option<usize>,
        progress: Option<Bound<'py, PyAny>>,
    ) -> PyResult<(Counts<'py>, Bound<'py, PyArray1<f64>>)> {
        let (run, cost) = self.plan(steps, realizations, seed, threads);
        let group = self.group.clone().ok_or_else(|| PyTypeError::new_err("this model is not a group"))?;
        let curves = call(py, cost, progress, move || group.explorers(run, realizations))?;
        Ok((cast_vec::<u64, i64>(curves.times).into_pyarray(py), curves.distinct.into_pyarray(py)))
    }
}
