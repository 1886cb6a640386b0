//! The passes over a corpus that find its terms: a survey of candidates, and a count of their mentions.
//!
//! Python has numbered the words and judged each distinct one. A word has parts, which hyphens separate, and each
//! part has a key. The key of a run of parts is their keys joined with nothing.

use std::ops::Range;

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rustc_hash::FxHashMap;

/// The values of `Role` in `words.py`.
const GENERAL: u8 = 1;
const CLOSING: u8 = 2;
const QUALIFIER: u8 = 3;
/// The key of punctuation, and of the mark that follows the punctuation where that was an opening bracket.
const STOP: &str = ".";
const BRACKET: &str = "_";
const LONGEST_CANDIDATE: usize = 4;
const LONGEST_LONG_FORM: usize = 8;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

struct Word {
    parts: Range<usize>,
    role: u8,
    /// Its role in a title, where a capital says nothing.
    title_role: u8,
    is_function_word: bool,
    is_name: bool,
    /// Whether it is a year or a word such as "workshop", which makes the name before it that of an event.
    marks_event: bool,
}

struct Part {
    written: String,
    key: String,
    starts_word: bool,
}

/// The distinct words of a corpus.
#[pyclass(frozen, module = "errw._core")]
pub struct Words {
    words: Vec<Word>,
    parts: Vec<Part>,
}

/// The title and the abstract of each paper of a batch. `ends` has where each title ends, and then each abstract.
fn papers<'a>(words: &'a [u32], ends: &'a [u32]) -> impl Iterator<Item = (u32, [&'a [u32]; 2])> {
    let text =
        move |row: usize| &words[if row == 0 { 0 } else { ends[row - 1] as usize }..ends[row] as usize];
    let count = ends.len() / 2;
    (0..count).map(move |row| (row as u32, [text(row), text(count + row)]))
}

#[pymethods]
impl Words {
    /// `about` has six numbers for each word: how many parts it has, and then the other fields of `Word`.
    #[new]
    fn new(about: PyReadonlyArray1<u8>, written: Vec<String>, keys: Vec<String>) -> PyResult<Self> {
        let mut parts: Vec<Part> = written
            .into_iter()
            .zip(keys)
            .map(|(written, key)| Part { written, key, starts_word: false })
            .collect();
        let (mut words, mut start) = (Vec::new(), 0);
        for row in about.as_slice()?.chunks_exact(6) {
            let own = start..start + usize::from(row[0]);
            start = own.end;
            parts[own.start].starts_word = true;
            words.push(Word {
                parts: own,
                role: row[1],
                title_role: row[2],
                is_function_word: row[3] > 0,
                is_name: row[4] > 0,
                marks_event: row[5] > 0,
            });
        }
        Ok(Self { words, parts })
    }

    /// The key of each candidate, the papers in which it stands alone and those in which it is a candidate; and
    /// each definition of an acronym, as the keys of the acronym and of its long form.
    #[expect(clippy::type_complexity)]
    fn survey<'py>(
        &self,
        words: PyReadonlyArray1<'py, u32>,
        ends: PyReadonlyArray1<'py, u32>,
    ) -> PyResult<(Vec<String>, Array<'py, u32>, Array<'py, u32>, Vec<(String, String)>)> {
        let (py, words, ends) = (words.py(), words.as_slice()?, ends.as_slice()?);
        let (candidates, definitions) = py.detach(|| {
            let (mut candidates, mut definitions) =
                (FxHashMap::<String, [PaperCount; 2]>::default(), Vec::new());
            let mut key = String::new();
            for (paper, texts) in papers(words, ends) {
                for (text, is_title) in texts.into_iter().zip([true, false]) {
                    self.candidates(text, is_title, |run, stands_alone| {
                        key.clear();
                        key.extend(self.parts_of(run).map(|part| part.key.as_str()));
                        if !candidates.contains_key(&key) {
                            candidates.insert(key.clone(), Default::default());
                        }
                        if let Some([alone, seen]) = candidates.get_mut(&key) {
                            seen.add(paper);
                            if stands_alone {
                                alone.add(paper);
                            }
                        }
                    });
                }
                definitions.extend(self.definitions(texts));
            }
            (candidates, definitions)
        });
        let (keys, alone, seen): (Vec<_>, Vec<_>, Vec<_>) =
            candidates.into_iter().map(|(key, [alone, seen])| (key, alone.papers, seen.papers)).collect();
        Ok((keys, alone.into_pyarray(py), seen.into_pyarray(py), definitions))
    }
}

impl Words {
    fn word(&self, number: u32) -> &Word {
        &self.words[number as usize]
    }

    fn parts_of<'a>(&'a self, run: &'a [u32]) -> impl Iterator<Item = &'a Part> {
        run.iter().flat_map(|&number| &self.parts[self.word(number).parts.clone()])
    }

    fn key(&self, run: &[u32]) -> String {
        self.parts_of(run).map(|part| part.key.as_str()).collect()
    }

    fn has_key(&self, number: u32, key: &str) -> bool {
        self.parts[self.word(number).parts.start].key == key
    }

    /// Calls `found` with each run of words that could be a term, and whether it is a whole phrase there.
    fn candidates(&self, text: &[u32], is_title: bool, mut found: impl FnMut(&[u32], bool)) {
        let role =
            |&number: &u32| if is_title { self.word(number).title_role } else { self.word(number).role };
        let runs = text.split(|word| role(word) == GENERAL);
        for run in runs.flat_map(|run| run.split_inclusive(|word| role(word) == CLOSING)) {
            let Some(last) = run.iter().rposition(|word| role(word) != QUALIFIER) else { continue };
            let phrase = &run[..=last];
            let kept = if phrase.len() > LONGEST_CANDIDATE { LONGEST_CANDIDATE - 1 } else { phrase.len() };
            found(&phrase[phrase.len() - kept..], true);
            if phrase.len() > 2 {
                found(&phrase[phrase.len() - 2..], false);
                found(&phrase[..2], false);
            }
        }
        for one in text.chunks(1) {
            if self.word(one[0]).is_name || self.word(one[0]).parts.len() > 1 {
                found(one, false);
            }
        }
        // In a title, even a general word is often part of a term: "Transfer learning for question answering".
        if is_title {
            for run in text.split(|&word| self.word(word).is_function_word) {
                if (2..=LONGEST_CANDIDATE).contains(&run.len()) {
                    found(run, true);
                }
            }
        }
    }

    /// The keys of each acronym that a paper defines, and of its long form. Either may be the one in brackets.
    fn definitions(&self, texts: [&[u32]; 2]) -> Vec<(String, String)> {
        let mut found: Vec<(String, String)> = Vec::new();
        for text in texts {
            for mark in (2..text.len()).filter(|&place| self.has_key(text[place], BRACKET)) {
                let is_stop = |word: &u32| self.has_key(*word, STOP);
                let before = text[..mark - 1].rsplit(is_stop).next().unwrap_or_default();
                let inside = text[mark + 1..].split(is_stop).next().unwrap_or_default();
                let (acronym, words) = match (before, inside) {
                    (_, &[acronym]) => (acronym, before),
                    (&[.., acronym], _) if inside.len() <= LONGEST_LONG_FORM => (acronym, inside),
                    _ => continue,
                };
                if let Some(long_form) = self.long_form(acronym, words) {
                    let key = self.key(&[acronym]);
                    if found.iter().all(|(known, _)| *known != key) {
                        found.push((key, self.key(long_form)));
                    }
                }
            }
        }
        found
    }

    /// The shortest end of `words` that spells out the acronym, after Schwartz and Hearst (2003).
    fn long_form<'a>(&self, acronym: u32, words: &'a [u32]) -> Option<&'a [u32]> {
        if !self.word(acronym).is_name {
            return None;
        }
        let letters: Vec<char> = self.key(&[acronym]).to_lowercase().chars().collect();
        let most = words.len().min(LONGEST_LONG_FORM).min(letters.len() + 3);
        let ends = (1..=most)
            .map(|length| &words[words.len() - length..])
            .filter(|run| !self.word(run[0]).is_function_word && !run.contains(&acronym));
        let by_initials = |run: &&[u32]| {
            let initials = self.parts_of(run).filter_map(|part| part.key.chars().next());
            spells(&letters, initials.flat_map(char::to_lowercase))
        };
        let by_letters = |run: &&[u32]| {
            let key = self.key(run).to_lowercase();
            key.len() > 2 * letters.len() && spells(&letters, key.chars())
        };
        // Initials come first: by its letters alone, "SSS" would be "spin sensors" in "single spin sensors".
        ends.clone().find(by_initials).or_else(|| ends.take(letters.len()).find(by_letters))
    }
}

/// Whether `text` starts with the first of `letters`, and has the others in order.
fn spells(letters: &[char], mut text: impl Iterator<Item = char>) -> bool {
    letters.len() > 1
        && text.next() == Some(letters[0])
        && letters[1..].iter().all(|&letter| text.any(|found| found == letter))
}

/// A count to which each paper adds at most one, if the papers come one after another.
#[derive(Default)]
struct PaperCount {
    papers: u32,
    last: Option<u32>,
}

impl PaperCount {
    fn add(&mut self, paper: u32) {
        self.papers += u32::from(self.last.replace(paper) != Some(paper));
    }
}

/// How one paper mentions a term. `count` returns the sum of those that apply.
const REPEATED: u8 = 1;
const IN_TITLE: u8 = 2;
const AS_AN_EVENT: u8 = 4;

/// Finds every mention of some keys, each of which stands for a term.
#[pyclass(frozen, module = "errw._core")]
pub struct Matcher {
    words: Py<Words>,
    automaton: AhoCorasick,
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

/// A text as the keys of its parts, end to end.
#[derive(Default)]
struct KeyText {
    bytes: Vec<u8>,
    parts: Vec<u32>,
    /// For each part, the place of its word in the text.
    places: Vec<usize>,
    /// For each offset in `bytes` and for their end, the row in `parts` of the part that starts there.
    part_at: Vec<Option<u32>>,
}

impl KeyText {
    fn read(&mut self, words: &Words, text: &[u32]) {
        self.bytes.clear();
        self.parts.clear();
        self.places.clear();
        self.part_at.clear();
        for (place, &word) in text.iter().enumerate() {
            for part in words.word(word).parts.clone() {
                self.part_at.push(Some(self.parts.len() as u32));
                self.bytes.extend(words.parts[part].key.as_bytes());
                self.part_at.resize(self.bytes.len(), None);
                self.parts.push(part as u32);
                self.places.push(place);
            }
        }
        self.part_at.push(Some(self.parts.len() as u32));
    }
}

#[pymethods]
impl Matcher {
    #[new]
    fn new(py: Python<'_>, words: Py<Words>, keys: Vec<String>, terms: Vec<u32>) -> PyResult<Self> {
        let automaton = py
            .detach(|| AhoCorasick::builder().kind(Some(AhoCorasickKind::ContiguousNFA)).build(&keys))
            .map_err(|error| PyValueError::new_err(format!("there are too many candidate terms: {error}")))?;
        Ok(Self { words, automaton, term_of_key: terms, number_of_key: keys.into_iter().zip(0..).collect() })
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
        let (mut found, mut keys, mut spelling) = (Mentions::default(), KeyText::default(), Vec::new());
        let mut row_of_term = FxHashMap::<u32, usize>::default();
        for (paper, texts) in papers(numbers, ends) {
            row_of_term.clear();
            let own_meanings = self.own_meanings(texts);
            for (text, is_title) in texts.into_iter().zip([true, false]) {
                keys.read(words, text);
                for hit in self.automaton.find_overlapping_iter(&keys.bytes) {
                    let (Some(first), Some(end)) = (keys.part_at[hit.start()], keys.part_at[hit.end()])
                    else {
                        continue;
                    };
                    let (first, end, key) = (first as usize, end as usize, hit.pattern().as_u32());
                    let term = own_meanings.get(&key).copied().unwrap_or(self.term_of_key[key as usize]);
                    let row = *row_of_term.entry(term).or_insert(found.terms.len());
                    if row == found.terms.len() {
                        found.papers.push(paper);
                        found.terms.push(term);
                        found.manners.push(0);
                    } else {
                        found.manners[row] |= REPEATED;
                    }
                    let next = text.get(keys.places[end - 1] + 1);
                    let is_event = next.is_some_and(|&word| words.word(word).marks_event);
                    found.manners[row] |=
                        if is_title { IN_TITLE } else { 0 } | if is_event { AS_AN_EVENT } else { 0 };

                    spelling.clear();
                    spelling.extend([term, key].iter().chain(&keys.parts[first..end]));
                    if !found.spellings.contains_key(&spelling) {
                        found.spellings.insert(spelling.clone(), SpellingCounts::default());
                    }
                    if let Some([all, telling]) = found.spellings.get_mut(&spelling) {
                        all.add(paper);
                        let place = keys.places[first];
                        if !is_title && place > 0 && !words.has_key(text[place - 1], STOP) {
                            telling.add(paper);
                        }
                    }
                }
            }
        }
        found
    }

    /// By the number of its key, the term that each acronym stands for in a paper that defines it.
    fn own_meanings(&self, texts: [&[u32]; 2]) -> FxHashMap<u32, u32> {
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
