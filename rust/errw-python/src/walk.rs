//! The reinforced walks, and their likelihood.

use std::sync::Arc;

use errw::{Curves, Reinforce, Run, Sampler};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::call::{Parts, call, owned, parts, translate};
use crate::digraph::DiGraph;
use crate::graph::Graph;
use crate::graph_methods::Array;
use crate::models::Runnable;

type Numbers<'py> = PyReadonlyArray1<'py, u32>;

#[derive(Clone)]
pub enum Network {
    Undirected(Arc<errw::Graph>),
    Directed(Arc<errw::DiGraph>),
}

impl Network {
    pub fn of(graph: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(match graph.cast::<DiGraph>() {
            Ok(directed) => Self::Directed(directed.get().0.clone()),
            Err(_) => Self::Undirected(graph.cast::<Graph>()?.get().0.clone()),
        })
    }
}

/// An [`errw::Walk`] borrows its graph. This owns it, so that it can go to another thread.
#[pyclass(frozen, module = "errw._core")]
#[derive(Clone)]
pub struct Walk {
    network: Network,
    dw: f64,
    reinforce: Reinforce,
    power: f64,
    backtrack: f64,
    decay: f64,
    gain: Option<Arc<Vec<f64>>>,
    start: Option<u32>,
    sampler: Sampler,
}

impl Walk {
    /// About the most cheap operations that a step takes.
    pub fn step_cost(&self) -> f64 {
        // Under a negative gain a step may weigh every way out, as it does where nodes are reinforced.
        if self.gain.is_some() { Reinforce::Node } else { self.reinforce }.step_cost()
    }

    fn borrowed(&self) -> errw::Walk<'_> {
        let walk = match &self.network {
            Network::Undirected(graph) => errw::Walk::new(graph, self.dw),
            Network::Directed(graph) => errw::Walk::directed(graph, self.dw),
        };
        let walk = walk.reinforce(self.reinforce).power(self.power).backtrack(self.backtrack);
        let walk = walk.decay(self.decay).sampler(self.sampler);
        let walk = self.gain.as_ref().map_or(walk, |values| walk.gain(values));
        self.start.map_or(walk, |node| walk.start(node))
    }

    /// Does some `work` on so many steps, which may also pass over the graph.
    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        steps: usize,
        work: impl FnOnce(errw::Walk) -> errw::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (walk, edges) = match &self.network {
            Network::Undirected(graph) => (self.clone(), graph.n_edges()),
            Network::Directed(graph) => (self.clone(), graph.n_edges()),
        };
        call(py, edges as f64 + steps as f64 * self.step_cost(), None, move || work(walk.borrowed()))
    }
}

impl Runnable for Walk {
    fn sequences(&self, run: Run, realizations: usize) -> errw::Result<Vec<u32>> {
        self.borrowed().sequences(run, realizations)
    }

    fn curves(&self, run: Run, realizations: usize) -> errw::Result<Curves> {
        self.borrowed().curves(run, realizations)
    }
}

#[pymethods]
impl Walk {
    #[new]
    #[pyo3(signature = (graph, dw, reinforce, power, backtrack, start, sampler, *, decay=0.0, gain=None))]
    #[expect(clippy::too_many_arguments, reason = "they are the fields of the model in Python")]
    fn new(
        graph: &Bound<'_, PyAny>,
        dw: f64,
        reinforce: &str,
        power: f64,
        backtrack: f64,
        start: Option<u32>,
        sampler: &str,
        decay: f64,
        gain: Option<PyReadonlyArray1<'_, f64>>,
    ) -> PyResult<Self> {
        let network = Network::of(graph)?;
        let (reinforce, sampler) =
            (reinforce.parse().map_err(translate)?, sampler.parse().map_err(translate)?);
        let gain = gain.as_ref().map(owned).transpose()?.map(Arc::new);
        Ok(Self { network, dw, reinforce, power, backtrack, decay, gain, start, sampler })
    }

    fn check(&self, py: Python<'_>, count: u64) -> PyResult<()> {
        self.call(py, 0, move |walk| walk.check(count))
    }

    fn edge_weights<'py>(&self, nodes: Numbers<'py>) -> Array<'py, f64> {
        let (py, nodes) = (nodes.py(), owned(&nodes)?);
        Ok(self.call(py, nodes.len(), move |walk| walk.edge_weights(&nodes))?.into_pyarray(py))
    }

    /// For each node but the last, whether the walk can step from it to the next.
    fn can_step<'py>(&self, nodes: Numbers<'py>) -> Array<'py, bool> {
        let (py, nodes) = (nodes.py(), owned(&nodes)?);
        let possible = self.call(py, nodes.len(), move |walk| {
            Ok(Vec::from_iter(nodes.windows(2).map(|step| walk.can_step(step[0], step[1]))))
        })?;
        Ok(possible.into_pyarray(py))
    }

    fn paths_from<'py>(&self, starts: Numbers<'py>, lengths: Numbers<'py>, seed: u64) -> Array<'py, u32> {
        let (py, starts, lengths) = (starts.py(), owned(&starts)?, owned(&lengths)?);
        let steps = lengths.iter().map(|&length| length as usize).sum();
        Ok(self.call(py, steps, move |walk| walk.paths_from(&starts, &lengths, seed))?.into_pyarray(py))
    }

    fn steps(&self, nodes: Numbers<'_>, lengths: Numbers<'_>, any_power: bool) -> PyResult<Steps> {
        let (py, nodes, lengths) = (nodes.py(), owned(&nodes)?, owned(&lengths)?);
        let count = nodes.len();
        let steps = self.call(py, count, move |walk| errw::Steps::new(&walk, &nodes, &lengths, any_power))?;
        Ok(Steps { steps: Arc::new(Counted::Lasting(steps)), cost: count as f64 })
    }

    /// Steps that can be scored at any power and any decay.
    fn fading_steps(&self, nodes: Numbers<'_>, lengths: Numbers<'_>) -> PyResult<Steps> {
        let (py, nodes, lengths) = (nodes.py(), owned(&nodes)?, owned(&lengths)?);
        let count = nodes.len();
        let steps = self.call(py, count, move |walk| errw::FadingSteps::new(&walk, &nodes, &lengths))?;
        Ok(Steps { steps: Arc::new(Counted::Fading(steps)), cost: 100.0 * count as f64 })
    }
}

enum Counted {
    /// Only for a decay of 0.
    Lasting(errw::Steps),
    Fading(errw::FadingSteps),
}

#[pyclass(frozen, module = "errw._core")]
pub struct Steps {
    steps: Arc<Counted>,
    cost: f64,
}

#[pymethods]
impl Steps {
    /// The derivatives by decay come last, and only from `fading_steps`.
    fn log_likelihood(
        &self,
        py: Python<'_>,
        dw: f64,
        power: f64,
        backtrack: f64,
        decay: f64,
    ) -> PyResult<Found> {
        let steps = self.steps.clone();
        call(py, self.cost, None, move || match &*steps {
            Counted::Lasting(steps) => {
                steps.log_likelihood(dw, power, backtrack).map(parts).map(Found::Lasting)
            }
            Counted::Fading(steps) => {
                steps.log_likelihood(dw, power, backtrack, decay).map(parts).map(Found::Fading)
            }
        })
    }

    fn weights<'py>(&self, py: Python<'py>, power: f64, backtrack: f64, decay: f64) -> Array<'py, f64> {
        let steps = self.steps.clone();
        let weights = call(py, self.cost, None, move || match &*steps {
            Counted::Lasting(steps) => steps.weights(power, backtrack),
            Counted::Fading(steps) => steps.weights(power, backtrack, decay),
        })?;
        Ok(weights.into_flattened().into_pyarray(py))
    }
}

#[derive(IntoPyObject)]
enum Found {
    Lasting(Parts<3>),
    Fading(Parts<4>),
}
