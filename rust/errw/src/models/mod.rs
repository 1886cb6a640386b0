//! The models, one to a file or folder.

mod open_walk;
mod triggered;
mod urn;
mod walk;

pub use open_walk::{Evidence, Observed, OpenWalk};
pub use triggered::TriggeredWalk;
pub use urn::Urn;
pub use walk::{FadingSteps, Reinforce, Sampler, Steps, Walk};
