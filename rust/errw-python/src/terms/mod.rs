//! The passes over a corpus that find its terms: a survey of candidates, and a count of their mentions.
//!
//! Python has numbered the words and judged each distinct one. A word has parts, which hyphens separate, and each
//! part has a key. The key of a run of parts is their keys joined with nothing.

mod matcher;
mod words;

pub use matcher::Matcher;
pub use words::Words;
