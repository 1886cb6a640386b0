#![doc = include_str!("../README.md")]

mod dual;
mod error;
mod fenwick;
mod free_memory;
pub mod generators;
mod graph;
mod likelihood;
mod memory;
mod models;
mod monitor;
mod pool;
mod random;
mod run;
pub mod sequence;
mod spare;

pub use error::{Error, Result};
pub use graph::{DiGraph, Dropped, Graph, PathLength};
pub use likelihood::LogLikelihood;
pub use memory::check_memory;
pub use models::*;
pub use monitor::Monitor;
pub use run::{Curves, ExplorerCurves, Group, Model, Run};
