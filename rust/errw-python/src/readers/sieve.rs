//! Blanking the lines of JSON Lines whose bytes show that `where` cannot select them.

use std::collections::BTreeMap;

use aho_corasick::AhoCorasick;
use memchr::memchr_iter;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rustc_hash::FxHashMap;
use serde_json::value::RawValue;

/// The other ways for JSON to hold ASCII: its escapes, and the two letters whose lower case has some.
const DISGUISES: [&str; 10] =
    [r"\u002", r"\u003", r"\u004", r"\u005", r"\u006", r"\u007", r"\u0130", r"\u212a", "\u{130}", "\u{212a}"];
const KEY_SETS_KEPT: usize = 4096;

/// Looks in JSON for any of some ASCII texts, in any letter case.
struct Search {
    texts: AhoCorasick,
    disguises: AhoCorasick,
    lowered: Vec<u8>,
}

impl Search {
    fn new(texts: &[String]) -> PyResult<Self> {
        let error = |error| PyValueError::new_err(format!("where has too much text to look for: {error}"));
        let texts = AhoCorasick::new(texts).map_err(error)?;
        Ok(Self { texts, disguises: AhoCorasick::new(DISGUISES).map_err(error)?, lowered: Vec::new() })
    }

    fn may_be_in(&mut self, json: &[u8]) -> bool {
        // The automaton can ignore case itself, but then loses its vectorized search.
        self.lowered.clear();
        self.lowered.extend(json.iter().map(u8::to_ascii_lowercase));
        self.texts.is_match(&self.lowered) || self.disguises.is_match(&self.lowered)
    }
}

/// Sifts the chunks of one file, in order.
#[pyclass(module = "errw._core")]
pub struct Sifter {
    sought: Search,
    columns: Vec<Search>,
    spellings: Py<PyAny>,
    known_spellings: FxHashMap<Vec<String>, Vec<Vec<String>>>,
    unfinished: Vec<u8>,
}

#[pymethods]
impl Sifter {
    /// A selected line has one of `sought` somewhere, and one of the texts of each of `columns` in that column.
    ///
    /// All are in lower case. `spellings` gives, from the keys of an object, those that name each column.
    #[new]
    fn new(sought: Vec<String>, columns: Vec<Vec<String>>, spellings: Py<PyAny>) -> PyResult<Self> {
        Ok(Self {
            sought: Search::new(&sought)?,
            columns: columns.iter().map(|texts| Search::new(texts)).collect::<PyResult<_>>()?,
            spellings,
            known_spellings: FxHashMap::default(),
            unfinished: Vec::new(),
        })
    }

    /// The lines that end in `chunk`, and how many of them were blanked. The last chunk ends its last line.
    fn sift<'py>(
        &mut self,
        py: Python<'py>,
        chunk: &[u8],
        is_last: bool,
    ) -> PyResult<(Bound<'py, PyBytes>, usize)> {
        let (mut kept, mut blanked) = (Vec::new(), 0);
        py.detach(|| {
            let mut unfinished = std::mem::take(&mut self.unfinished);
            let mut start = 0;
            for end in memchr_iter(b'\n', chunk).chain(is_last.then_some(chunk.len())) {
                let mut line = &chunk[start..end];
                if !unfinished.is_empty() {
                    unfinished.extend_from_slice(line);
                    line = &unfinished;
                }
                if self.rules_out(line)? {
                    blanked += 1;
                } else {
                    kept.extend_from_slice(line);
                }
                kept.extend(chunk.get(end));
                unfinished.clear();
                start = chunk.len().min(end + 1);
            }
            unfinished.extend_from_slice(&chunk[start..]);
            self.unfinished = unfinished;
            PyResult::Ok(())
        })?;
        Ok((PyBytes::new(py, &kept), blanked))
    }
}

impl Sifter {
    fn rules_out(&mut self, line: &[u8]) -> PyResult<bool> {
        let is_whole = line.starts_with(b"{") && line.trim_ascii_end().ends_with(b"}");
        Ok(is_whole && (!self.sought.may_be_in(line) || self.fails_a_column(line)?))
    }

    fn fails_a_column(&mut self, line: &[u8]) -> PyResult<bool> {
        let Ok(record) = serde_json::from_slice::<BTreeMap<String, &RawValue>>(line) else {
            return Ok(false);
        };
        let (keys, values): (Vec<_>, Vec<_>) = record.into_iter().unzip();
        if !self.known_spellings.contains_key(&keys) {
            if self.known_spellings.len() == KEY_SETS_KEPT {
                self.known_spellings.clear();
            }
            let found = Python::attach(|py| self.spellings.call1(py, (&keys,))?.extract(py))?;
            self.known_spellings.insert(keys.clone(), found);
        }
        Ok(self.known_spellings[&keys].iter().zip(&mut self.columns).any(|(spellings, search)| {
            let mut cells = keys.iter().zip(&values).filter(|(key, _)| spellings.contains(key));
            !spellings.is_empty() && !cells.any(|(_, value)| search.may_be_in(value.get().as_bytes()))
        }))
    }
}
