#![doc = include_str!("../README.md")]

mod error;
mod fenwick;
pub mod generators;
mod graph;
mod memory;
mod monitor;
mod pool;
mod random;
mod run;
pub mod sequence;
mod triggered;
mod urn;
mod walk;

pub use error::{Error, Result};
pub use graph::{Dropped, Graph, PathLength};
pub use memory::check_memory;
pub use monitor::Monitor;
pub use run::{Curves, Model, Run};
pub use triggered::TriggeredWalk;
pub use urn::Urn;
pub use walk::{Sampler, Walk};
