//! The steps of reading a corpus that look at every byte of a file.

mod sieve;
mod wos;

pub use sieve::Sifter;
pub use wos::wos_fields;
