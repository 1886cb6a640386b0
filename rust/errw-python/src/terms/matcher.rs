//! Counting the mentions of the candidates.
//!
//! A run of parts is looked up by its hash, and its text is compared with the key once for each spelling. An
//! Aho–Corasick automaton would read every byte of the corpus, and wait for memory at most of them.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::ops::Range;

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::words::{Array, Hash, PaperCount, Words, papers};

/// How one paper mentions a term. `count` returns the sum of those that apply.
const REPEATED: u8 = 1;
const IN_TITLE: u8 = 2;
const AS_AN_EVENT: u8 = 4;

/// Finds every mention of some keys, each of which stands for a term.
#[pyclass(frozen, module = "errw._core")]
pub struct Matcher {
    words: Py<Words>,
    keys: Vec<String>,
    term_of_key: Vec<u32>,
    key_of_hash: FxHashMap<u64, u32>,
    /// The hashes of the keys' beginnings, whole keys included.
    beginnings: Sieve,
    parts: Vec<KnownPart>,
}

/// What a part is by itself. Common parts stay in the cache, which their places in the tables would not.
#[derive(Clone, Copy)]
struct KnownPart {
    hash: Hash,
    key: Option<u32>,
    may_begin_a_key: bool,
}

/// A set of hashes that may seem to hold a few more.
struct Sieve(Vec<u64>);

impl Sieve {
    fn with_room_for(count: usize) -> Self {
        Self(vec![0; count / 4 + 1])
    }

    /// The place of the hash's word, and its two bits there.
    fn bits(&self, hash: u64) -> (usize, u64) {
        let mixed = (hash ^ hash >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        (
            (((mixed >> 32) * self.0.len() as u64) >> 32) as usize,
            1 << (mixed >> 26 & 63) | 1 << (mixed >> 20 & 63),
        )
    }

    fn insert(&mut self, hash: u64) {
        let (place, bits) = self.bits(hash);
        self.0[place] |= bits;
    }

    fn may_hold(&self, hash: u64) -> bool {
        let (place, bits) = self.bits(hash);
        self.0[place] & bits == bits
    }
}

/// One way to write a key, as the term that it means there.
struct Spelling {
    term: u32,
    key: u32,
    /// Where its parts are in `Mentions::parts`.
    parts: Range<u32>,
    papers: PaperCount,
    /// The papers that have it where its capitals mean something.
    telling: PaperCount,
}

#[derive(Default)]
struct Mentions {
    papers: Vec<u32>,
    terms: Vec<u32>,
    manners: Vec<u8>,
    /// By a hash of the term and the parts.
    spellings: FxHashMap<u64, Spelling>,
    parts: Vec<u32>,
}

#[pymethods]
impl Matcher {
    #[new]
    fn new(words: Py<Words>, keys: Vec<String>, terms: Vec<u32>) -> Self {
        let mut beginnings = Sieve::with_room_for(keys.iter().map(String::len).sum::<usize>() / 2);
        let mut key_of_hash = FxHashMap::default();
        for (number, key) in (0..).zip(&keys) {
            let mut hash = Hash::EMPTY;
            for byte in key.bytes() {
                hash = hash.then(Hash::of_byte(byte));
                beginnings.insert(hash.value);
            }
            key_of_hash.insert(hash.value, number);
        }
        let known = |hash: Hash| KnownPart {
            hash,
            key: key_of_hash.get(&hash.value).copied(),
            may_begin_a_key: beginnings.may_hold(hash.value),
        };
        let parts = words.get().parts.iter().map(|part| known(Hash::of(&part.key))).collect();
        Self { words, keys, term_of_key: terms, key_of_hash, beginnings, parts }
    }

    /// For each paper and each term that it mentions: the paper, the term and the manner. Then the spellings, a line each, and
    /// four numbers for each: its term, its key's number and the two counts of `Spelling`.
    #[expect(clippy::type_complexity)]
    fn count<'py>(
        &self,
        words: PyReadonlyArray1<'py, u32>,
        ends: PyReadonlyArray1<'py, u32>,
    ) -> PyResult<(Array<'py, u32>, Array<'py, u32>, Array<'py, u8>, String, Array<'py, u32>)> {
        let (py, words, ends) = (words.py(), words.as_slice()?, ends.as_slice()?);
        let (mut spellings, mut numbers) = (String::new(), Vec::new());
        let found = py.detach(|| {
            let found = self.mentions(words, ends);
            for Spelling { term, key, parts, papers, telling } in found.spellings.values() {
                numbers.extend([*term, *key, papers.papers, telling.papers]);
                self.write_line(&found.parts[parts.start as usize..parts.end as usize], &mut spellings);
            }
            found
        });
        let (papers, terms) = (found.papers.into_pyarray(py), found.terms.into_pyarray(py));
        Ok((papers, terms, found.manners.into_pyarray(py), spellings, numbers.into_pyarray(py)))
    }
}

impl Matcher {
    fn mentions(&self, numbers: &[u32], ends: &[u32]) -> Mentions {
        let words = self.words.get();
        let mut found = Mentions::default();
        // Each part of a text, and the place of its word.
        let (mut parts, mut places) = (Vec::new(), Vec::new());
        // For each term, one more than the last paper that had it, and that paper's row in `found`.
        let mut latest_row = vec![(0, 0); self.term_of_key.len()];
        for (paper, texts) in papers(numbers, ends) {
            let own_meanings = self.own_meanings(texts);
            for (text, is_title) in texts.into_iter().zip([true, false]) {
                parts.clear();
                places.clear();
                for (place, &word) in text.iter().enumerate() {
                    parts.extend(words.word(word).parts().map(|part| part as u32));
                    places.resize(parts.len(), place);
                }
                for (run, key) in self.find_keys(&parts) {
                    let usual = self.term_of_key[key as usize];
                    let term = own_meanings.iter().find(|own| own.0 == key).map_or(usual, |own| own.1);
                    let Some(spelling) = self.spelling(&mut found, &parts[run.clone()], key, term) else {
                        continue;
                    };
                    let place = places[run.start];
                    spelling.papers.add(paper);
                    if !is_title && place > 0 && !words.word(text[place - 1]).is_stop {
                        spelling.telling.add(paper);
                    }

                    let (next_paper, row) = &mut latest_row[term as usize];
                    if *next_paper > paper {
                        found.manners[*row as usize] |= REPEATED;
                    } else {
                        (*next_paper, *row) = (paper + 1, found.terms.len() as u32);
                        found.papers.push(paper);
                        found.terms.push(term);
                        found.manners.push(if is_title { IN_TITLE } else { 0 });
                    }
                    if text.get(places[run.end - 1] + 1).is_some_and(|&next| words.word(next).marks_event) {
                        found.manners[*row as usize] |= AS_AN_EVENT;
                    }
                }
            }
        }
        found
    }

    /// Each run of `parts` that has the hash of one of the keys, with that key's number.
    ///
    /// All runs grow by one part at a time. No lookup then depends on the one before it, so their waits for memory
    /// overlap.
    fn find_keys(&self, parts: &[u32]) -> Vec<(Range<usize>, u32)> {
        let parts: Vec<KnownPart> = parts.iter().map(|&part| self.parts[part as usize]).collect();
        let (mut found, mut growing) = (Vec::with_capacity(parts.len()), Vec::with_capacity(parts.len()));
        for (start, part) in parts.iter().enumerate() {
            found.extend(part.key.map(|key| (start..start + 1, key)));
            growing.push((start, part.hash));
            growing.truncate(growing.len() - usize::from(!part.may_begin_a_key));
        }
        let mut length = 1;
        while !growing.is_empty() {
            let mut kept = 0;
            for row in 0..growing.len() {
                let (start, hash) = growing[row];
                let Some(next) = parts.get(start + length) else { break };
                growing[kept] = (start, hash.then(next.hash));
                kept += usize::from(self.beginnings.may_hold(growing[kept].1.value));
            }
            growing.truncate(kept);
            length += 1;
            found.extend(growing.iter().filter_map(|&(start, hash)| {
                Some((start..start + length, *self.key_of_hash.get(&hash.value)?))
            }));
        }
        found
    }

    /// The counts of a run of parts, unless it shares only its hash with the key.
    fn spelling<'a>(
        &self,
        found: &'a mut Mentions,
        run: &[u32],
        key: u32,
        term: u32,
    ) -> Option<&'a mut Spelling> {
        match found.spellings.entry(FxBuildHasher.hash_one((term, key, run))) {
            Entry::Occupied(known) => Some(known.into_mut()),
            Entry::Vacant(new) => {
                let bytes = run.iter().flat_map(|&part| self.words.get().parts[part as usize].key.bytes());
                bytes.eq(self.keys[key as usize].bytes()).then(|| {
                    let start = found.parts.len() as u32;
                    found.parts.extend(run);
                    let (papers, telling) = Default::default();
                    new.insert(Spelling {
                        term,
                        key,
                        parts: start..found.parts.len() as u32,
                        papers,
                        telling,
                    })
                })
            }
        }
    }

    /// The number of each acronym's key, and the term that it stands for in a paper that defines it.
    fn own_meanings(&self, texts: [&[u32]; 2]) -> Vec<(u32, u32)> {
        let number = |key: &String| self.key_of_hash.get(&Hash::of(key).value).copied();
        let definitions = self.words.get().definitions(texts);
        definitions
            .iter()
            .filter_map(|(acronym, long_form)| {
                Some((number(acronym)?, self.term_of_key[number(long_form)? as usize]))
            })
            .collect()
    }

    fn write_line(&self, parts: &[u32], text: &mut String) {
        for (place, part) in parts.iter().map(|&part| &self.words.get().parts[part as usize]).enumerate() {
            if place > 0 {
                text.push(if part.starts_word { ' ' } else { '-' });
            }
            text.push_str(&part.written);
        }
        text.push('\n');
    }
}
