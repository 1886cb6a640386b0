//! The models, one to a file or folder.

mod coupled_urns;
mod open_walk;
mod triggered;
mod urn;
mod walk;
mod walkers;

pub use coupled_urns::CoupledUrns;
pub use open_walk::{Evidence, Observed, OpenWalk};
pub use triggered::TriggeredWalk;
pub use urn::Urn;
pub use walk::{FadingSteps, Reinforce, Sampler, Steps, Walk};
pub use walkers::Walkers;
