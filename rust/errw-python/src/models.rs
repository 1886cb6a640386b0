//! The models, and running them.

use std::sync::Arc;

use bytemuck::cast_vec;
use errw::{Run, Sampler, TriggeredWalk, Urn, Walk};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::call::{call, translate};
use crate::graph::Graph;

type Counts<'py> = Bound<'py, PyArray1<i64>>;

#[derive(Clone)]
enum Kind {
    Walk { graph: Arc<errw::Graph>, dw: f64, start: Option<u32>, sampler: Sampler },
    Urn(Urn),
    Triggered(TriggeredWalk),
}

/// Evaluates `$body` with `$model` bound to the crate's model, whose type differs from kind to kind.
macro_rules! with_model {
    ($kind:expr, $model:ident => $body:expr) => {
        match $kind {
            Kind::Walk { graph, dw, start, sampler } => {
                let walk = Walk::new(&graph, dw).sampler(sampler);
                let $model = start.map_or(walk, |node| walk.start(node));
                $body
            }
            Kind::Urn($model) => $body,
            Kind::Triggered($model) => $body,
        }
    };
}

#[pyclass(frozen, module = "errw._core")]
pub struct Model {
    kind: Kind,
    /// About the most cheap operations that a step takes.
    step_cost: f64,
}

impl Model {
    fn plan(&self, steps: u64, realizations: usize, seed: u64, threads: Option<usize>) -> (Kind, Run, f64) {
        let run = Run::new(steps, seed);
        let cost = (steps as f64 + 1.0) * realizations as f64 * self.step_cost;
        (self.kind.clone(), threads.map_or(run, |threads| run.threads(threads)), cost)
    }
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn walk(graph: &Graph, dw: f64, start: Option<u32>, sampler: &str) -> PyResult<Self> {
        let sampler = sampler.parse().map_err(translate)?;
        Ok(Self { kind: Kind::Walk { graph: graph.0.clone(), dw, start, sampler }, step_cost: 1.0 })
    }

    #[staticmethod]
    fn urn(rho: f64, nu: u64, eta: f64, n0: u64) -> Self {
        Self { kind: Kind::Urn(Urn::new(rho, nu).eta(eta).n0(n0)), step_cost: 1.0 }
    }

    #[staticmethod]
    fn triggered_walk(rho: f64, nu1: u64, nu2: u64) -> Self {
        Self {
            kind: Kind::Triggered(TriggeredWalk::new(rho, nu1, nu2)),
            step_cost: 1.0 + nu1 as f64 + nu2 as f64,
        }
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
        let (kind, run, cost) = self.plan(steps, realizations, seed, threads);
        let items = call(
            py,
            cost,
            progress,
            move || with_model!(kind, model => run.sequences(&model, realizations)),
        )?;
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
        let (kind, run, cost) = self.plan(steps, realizations, seed, threads);
        let curves =
            call(py, cost, progress, move || with_model!(kind, model => run.simulate(&model, realizations)))?;
        Ok((
            cast_vec::<u64, i64>(curves.times).into_pyarray(py),
            cast_vec::<u64, i64>(curves.distinct).into_pyarray(py),
        ))
    }
}
