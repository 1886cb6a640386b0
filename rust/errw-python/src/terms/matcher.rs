//! Counting the mentions of the candidates.

use std::ops::Range;

use aho_corasick::Anchored;
use aho_corasick::automaton::{Automaton, StateID};
use aho_corasick::nfa::contiguous::NFA;
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rustc_hash::FxHashMap;

use super::words::{Array, PaperCount, Words, papers};

/// How one paper mentions a term. `count` returns the sum of those that apply.
const REPEATED: u8 = 1;
const IN_TITLE: u8 = 2;
const AS_AN_EVENT: u8 = 4;

/// Finds every mention of some keys, each of which stands for a term.
#[pyclass(frozen, module = "errw._core")]
pub struct Matcher {
    words: Py<Words>,
    /// It is only ever run from the start of a part, as a trie.
    automaton: NFA,
    /// For each part, the state that it leads to from the start.
    first_steps: Vec<Option<StateID>>,
    term_of_key: Vec<u32>,
    number_of_key: FxHashMap<String, u32>,
}

/// The papers that have a spelling, and those that have it where its capitals mean something.
type SpellingCounts = [PaperCount; 2];

#[derive(Default)]
struct Mentions {
    papers: Vec<u32>,
    terms: Vec<u32>,
    manners: Vec<u8>,
    /// By a term, then a key's number, and then the parts that spell it.
    spellings: FxHashMap<Vec<u32>, SpellingCounts>,
}

#[pymethods]
impl Matcher {
    #[new]
    fn new(py: Python<'_>, words: Py<Words>, keys: Vec<String>, terms: Vec<u32>) -> PyResult<Self> {
        let refused = |error: &dyn std::fmt::Display| {
            PyValueError::new_err(format!("cannot look for the terms: {error}"))
        };
        let automaton =
            py.detach(|| NFA::builder().prefilter(false).build(&keys)).map_err(|error| refused(&error))?;
        let start = automaton.start_state(Anchored::Yes).map_err(|error| refused(&error))?;
        let first_steps = words.get().parts.iter().map(|part| step(&automaton, start, &part.key)).collect();
        let number_of_key = keys.into_iter().zip(0..).collect();
        Ok(Self { words, automaton, first_steps, term_of_key: terms, number_of_key })
    }

    /// For each paper and each term that it mentions: the paper, the term and the manner. Then the spellings, and
    /// four numbers for each: its term, its key's number and its `SpellingCounts`.
    #[expect(clippy::type_complexity)]
    fn count<'py>(
        &self,
        words: PyReadonlyArray1<'py, u32>,
        ends: PyReadonlyArray1<'py, u32>,
    ) -> PyResult<(Array<'py, u32>, Array<'py, u32>, Array<'py, u8>, Vec<String>, Array<'py, u32>)> {
        let (py, words, ends) = (words.py(), words.as_slice()?, ends.as_slice()?);
        let found = py.detach(|| self.mentions(words, ends));
        let (mut spellings, mut numbers) = (Vec::new(), Vec::new());
        for (spelling, [all, telling]) in &found.spellings {
            numbers.extend([spelling[0], spelling[1], all.papers, telling.papers]);
            spellings.push(self.written(&spelling[2..]));
        }
        let (papers, terms) = (found.papers.into_pyarray(py), found.terms.into_pyarray(py));
        Ok((papers, terms, found.manners.into_pyarray(py), spellings, numbers.into_pyarray(py)))
    }
}

impl Matcher {
    fn mentions(&self, numbers: &[u32], ends: &[u32]) -> Mentions {
        let words = self.words.get();
        let (mut found, mut spelling) = (Mentions::default(), Vec::new());
        // Each part of a text, and the place of its word.
        let (mut parts, mut places) = (Vec::new(), Vec::new());
        // For each term, its latest row in `found`.
        let mut latest_row = vec![usize::MAX; self.term_of_key.len()];
        // Most mentions are of one part in its usual meaning, which spares them the search in `found.spellings`.
        let mut of_one_part = vec![(0, SpellingCounts::default()); words.parts.len()];
        for (paper, texts) in papers(numbers, ends) {
            let own_meanings = self.own_meanings(texts);
            for (text, is_title) in texts.into_iter().zip([true, false]) {
                parts.clear();
                places.clear();
                for (place, &word) in text.iter().enumerate() {
                    parts.extend(words.word(word).parts().map(|part| part as u32));
                    places.resize(parts.len(), place);
                }
                self.find_keys(&parts, |run, key| {
                    let usual = self.term_of_key[key as usize];
                    let term = own_meanings.iter().find(|own| own.0 == key).map_or(usual, |own| own.1);
                    let row = &mut latest_row[term as usize];
                    if found.papers.get(*row) == Some(&paper) {
                        found.manners[*row] |= REPEATED;
                    } else {
                        *row = found.terms.len();
                        found.papers.push(paper);
                        found.terms.push(term);
                        found.manners.push(if is_title { IN_TITLE } else { 0 });
                    }
                    if text.get(places[run.end - 1] + 1).is_some_and(|&next| words.word(next).marks_event) {
                        found.manners[*row] |= AS_AN_EVENT;
                    }

                    let place = places[run.start];
                    let is_telling = !is_title && place > 0 && !words.word(text[place - 1]).is_stop;
                    let count = |[all, telling]: &mut SpellingCounts| {
                        all.add(paper);
                        if is_telling {
                            telling.add(paper);
                        }
                    };
                    if run.len() == 1 && term == usual {
                        let (own_key, counts) = &mut of_one_part[parts[run.start] as usize];
                        *own_key = key;
                        return count(counts);
                    }
                    spelling.clear();
                    spelling.extend([term, key].iter().chain(&parts[run]));
                    match found.spellings.get_mut(&spelling) {
                        Some(counts) => count(counts),
                        None => count(found.spellings.entry(spelling.clone()).or_default()),
                    }
                });
            }
        }
        for (part, (key, counts)) in (0..).zip(of_one_part).filter(|(_, (_, [all, _]))| all.papers > 0) {
            found.spellings.insert(vec![self.term_of_key[key as usize], key, part], counts);
        }
        found
    }

    /// Calls `found` with each run of `parts` that has one of the keys, and with that key's number.
    fn find_keys(&self, parts: &[u32], mut found: impl FnMut(Range<usize>, u32)) {
        let key_of = |place: usize| &self.words.get().parts[parts[place] as usize].key;
        for start in 0..parts.len() {
            let (mut next, mut end, mut length) = (self.first_steps[parts[start] as usize], start + 1, 0);
            while let Some(state) = next {
                length += key_of(end - 1).len();
                if self.automaton.is_match(state) {
                    // A state also lists the shorter keys that end there, after its own.
                    let key = self.automaton.match_pattern(state, 0);
                    if self.automaton.pattern_len(key) == length {
                        found(start..end, key.as_u32());
                    }
                }
                next = if end < parts.len() { step(&self.automaton, state, key_of(end)) } else { None };
                end += 1;
            }
        }
    }

    /// The number of each acronym's key, and the term that it stands for in a paper that defines it.
    fn own_meanings(&self, texts: [&[u32]; 2]) -> Vec<(u32, u32)> {
        let number = |key: &String| self.number_of_key.get(key).copied();
        let definitions = self.words.get().definitions(texts);
        definitions
            .iter()
            .filter_map(|(acronym, long_form)| {
                Some((number(acronym)?, self.term_of_key[number(long_form)? as usize]))
            })
            .collect()
    }

    fn written(&self, parts: &[u32]) -> String {
        let mut text = String::new();
        for part in parts.iter().map(|&part| &self.words.get().parts[part as usize]) {
            if !text.is_empty() {
                text.push(if part.starts_word { ' ' } else { '-' });
            }
            text.push_str(&part.written);
        }
        text
    }
}

/// The state after `text`, if any key goes on like that.
fn step(automaton: &NFA, state: StateID, text: &str) -> Option<StateID> {
    text.bytes().try_fold(state, |state, byte| {
        Some(automaton.next_state(Anchored::Yes, state, byte)).filter(|&next| !automaton.is_dead(next))
    })
}
