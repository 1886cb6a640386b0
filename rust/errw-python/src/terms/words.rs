//! The distinct words of a corpus, and the survey of the runs of them that could be terms.

use std::ops::Range;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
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
const NO_WORD: u32 = u32::MAX;
const LONGEST_LONG_FORM: usize = 8;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;

pub struct Word {
    first_part: u32,
    part_count: u8,
    pub is_stop: bool,
    is_bracket: bool,
    hash: Hash,
    role: u8,
    /// Its role in a title, where a capital says nothing.
    title_role: u8,
    is_function_word: bool,
    is_name: bool,
    has_capital: bool,
    /// Whether it is a year or a word such as "workshop", which makes the name before it that of an event.
    pub marks_event: bool,
}

impl Word {
    pub fn parts(&self) -> Range<usize> {
        self.first_part as usize..self.first_part as usize + usize::from(self.part_count)
    }
}

/// The hash of a key, from which that of a longer key follows without its text.
#[derive(Clone, Copy)]
pub struct Hash {
    pub value: u64,
    /// What the value of a key before this one is multiplied by.
    shift: u64,
}

impl Hash {
    pub const EMPTY: Self = Self { value: 0, shift: 1 };

    pub fn of_byte(byte: u8) -> Self {
        Self { value: u64::from(byte) + 1, shift: 0x9E37_79B9_7F4A_7C15 }
    }

    pub fn of(key: &str) -> Self {
        key.bytes().map(Self::of_byte).fold(Self::EMPTY, Self::then)
    }

    pub fn then(self, next: Self) -> Self {
        Self {
            value: self.value.wrapping_mul(next.shift).wrapping_add(next.value),
            shift: self.shift.wrapping_mul(next.shift),
        }
    }
}

pub struct Part {
    pub written: String,
    pub key: String,
    pub starts_word: bool,
}

/// The distinct words of a corpus.
#[pyclass(frozen, module = "errw._core")]
pub struct Words {
    words: Vec<Word>,
    pub parts: Vec<Part>,
}

/// The title and the abstract of each paper of a batch. `ends` has where each title ends, and then each abstract.
pub fn papers<'a>(words: &'a [u32], ends: &'a [u32]) -> impl Iterator<Item = (u32, [&'a [u32]; 2])> {
    let text =
        move |row: usize| &words[if row == 0 { 0 } else { ends[row - 1] as usize }..ends[row] as usize];
    let count = ends.len() / 2;
    (0..count).map(move |row| (row as u32, [text(row), text(count + row)]))
}

#[pymethods]
impl Words {
    /// `about` has six numbers for each word: how many parts it has, and then the other fields of `Word`. Each part
    /// has a line in `written` and in `keys`, which is quicker to pass than a list.
    #[new]
    fn new(about: PyReadonlyArray1<u8>, written: &str, keys: &str) -> PyResult<Self> {
        let mut parts: Vec<Part> = written
            .split('\n')
            .zip(keys.split('\n'))
            .map(|(written, key)| Part { written: written.into(), key: key.into(), starts_word: false })
            .collect();
        let (mut words, mut start) = (Vec::new(), 0);
        for row in about.as_slice()?.chunks_exact(6) {
            let own = start..start + usize::from(row[0]);
            start = own.end;
            parts[own.start].starts_word = true;
            let has_capital = parts[own.start].written.starts_with(char::is_uppercase);
            words.push(Word {
                first_part: own.start as u32,
                part_count: row[0],
                is_stop: parts[own.start].key == STOP,
                is_bracket: parts[own.start].key == BRACKET,
                hash: parts[own].iter().map(|part| Hash::of(&part.key)).fold(Hash::EMPTY, Hash::then),
                role: row[1],
                title_role: row[2],
                is_function_word: row[3] > 0,
                is_name: row[4] > 0,
                has_capital,
                marks_event: row[5] > 0,
            });
        }
        Ok(Self { words, parts })
    }

    /// For each candidate: the hash of its key, and then in one array the papers in which it stands alone, those in
    /// which it is a candidate, and its words as `keys` takes them. And each definition of an acronym, as the keys of
    /// the acronym and of its long form.
    #[expect(clippy::type_complexity)]
    fn survey<'py>(
        &self,
        words: PyReadonlyArray1<'py, u32>,
        ends: PyReadonlyArray1<'py, u32>,
    ) -> PyResult<(Array<'py, u64>, Array<'py, u32>, Vec<(String, String)>)> {
        let (py, words, ends) = (words.py(), words.as_slice()?, ends.as_slice()?);
        let (mut hashes, mut numbers, mut definitions) = (Vec::new(), Vec::new(), Vec::new());
        py.detach(|| {
            let mut candidates =
                FxHashMap::<u64, (PaperCount, PaperCount, [u32; LONGEST_CANDIDATE])>::default();
            for (paper, texts) in papers(words, ends) {
                for (text, is_title) in texts.into_iter().zip([true, false]) {
                    self.candidates(text, is_title, |run, stands_alone| {
                        let hash = run.iter().map(|&word| self.word(word).hash).fold(Hash::EMPTY, Hash::then);
                        let (alone, seen, _) = candidates.entry(hash.value).or_insert_with(|| {
                            let padded =
                                std::array::from_fn(|place| run.get(place).copied().unwrap_or(NO_WORD));
                            (PaperCount::default(), PaperCount::default(), padded)
                        });
                        seen.add(paper);
                        if stands_alone {
                            alone.add(paper);
                        }
                    });
                }
                definitions.extend(self.definitions(texts));
            }
            for (hash, (alone, seen, run)) in candidates {
                hashes.push(hash);
                numbers.extend([alone.papers, seen.papers].iter().chain(&run));
            }
        });
        Ok((hashes.into_pyarray(py), numbers.into_pyarray(py), definitions))
    }

    /// The key of each run of words, a line each. Each run has four numbers, of which the last may be `NO_WORD`.
    fn keys(&self, runs: PyReadonlyArray1<u32>) -> PyResult<String> {
        let mut lines = String::new();
        for run in runs.as_slice()?.chunks_exact(LONGEST_CANDIDATE) {
            let words = run.split(|&word| word == NO_WORD).next().unwrap_or_default();
            lines.extend(self.parts_of(words).map(|part| part.key.as_str()));
            lines.push('\n');
        }
        Ok(lines)
    }
}

impl Words {
    pub fn word(&self, number: u32) -> &Word {
        &self.words[number as usize]
    }

    fn parts_of<'a>(&'a self, run: &'a [u32]) -> impl Iterator<Item = &'a Part> {
        run.iter().flat_map(|&number| &self.parts[self.word(number).parts()])
    }

    fn key(&self, run: &[u32]) -> String {
        self.parts_of(run).map(|part| part.key.as_str()).collect()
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
            if self.word(one[0]).is_name || self.word(one[0]).part_count > 1 {
                found(one, self.word(one[0]).is_name);
            }
        }
        // Even a general word is often part of a term in a title, "Transfer learning for question answering", or of a
        // name with capitals, "Milky Way".
        let ends_run = |word: &Word| word.is_function_word || !(is_title || word.has_capital);
        for run in text.split(|&word| ends_run(self.word(word))) {
            if (2..=LONGEST_CANDIDATE).contains(&run.len()) {
                found(run, true);
            }
        }
    }

    /// The keys of each acronym that a paper defines, and of its long form. Either may be the one in brackets.
    pub fn definitions(&self, texts: [&[u32]; 2]) -> Vec<(String, String)> {
        let mut found: Vec<(String, String)> = Vec::new();
        for text in texts {
            for mark in (2..text.len()).filter(|&place| self.word(text[place]).is_bracket) {
                let is_stop = |word: &u32| self.word(*word).is_stop;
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
#[derive(Default, Clone, Copy)]
pub struct PaperCount {
    pub papers: u32,
    /// One more than the last paper that was added.
    next: u32,
}

impl PaperCount {
    pub fn add(&mut self, paper: u32) {
        self.papers += u32::from(self.next <= paper);
        self.next = paper + 1;
    }
}
