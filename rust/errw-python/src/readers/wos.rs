//! The fields of a record in Web of Science's plain text.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rustc_hash::FxHashSet;

/// The value of each tag in the lines of one record. A repeated tag gives its distinct values, one to a line.
///
/// The lines of a value are joined by spaces. The tags in `lists` keep every line as a line, even a repeated one.
#[pyfunction]
pub fn wos_fields<'py>(py: Python<'py>, record: &str, lists: Vec<String>) -> PyResult<Bound<'py, PyDict>> {
    let is_list = |tag: &str| lists.iter().any(|listed| listed == tag);
    let mut values: Vec<(&str, String)> = Vec::new();
    for line in record.split('\n') {
        let line = line.trim_end_matches(is_space);
        if let Some((tag, value)) = tagged(line) {
            values.push((tag, value.trim_start_matches(is_space).to_owned()));
        } else if let (Some((tag, value)), false) = (values.last_mut(), line.is_empty()) {
            value.push(if is_list(tag) { '\n' } else { ' ' });
            value.push_str(line.trim_start_matches(is_space));
        }
    }
    values.sort_by_key(|(tag, _)| tag.as_bytes().first_chunk::<2>());
    let fields = PyDict::new(py);
    for of_tag in values.chunk_by(|one, other| one.0 == other.0) {
        if let [(tag, value)] = of_tag {
            fields.set_item(tag, value)?;
        } else {
            let (tag, mut seen) = (of_tag[0].0, FxHashSet::default());
            let repeats = of_tag.iter().map(|(_, value)| value.as_str());
            let kept: Vec<_> = repeats.filter(|&value| is_list(tag) || seen.insert(value)).collect();
            fields.set_item(tag, kept.join("\n"))?;
        }
    }
    Ok(fields)
}

/// The tag that a line starts with, and the rest of the line.
fn tagged(line: &str) -> Option<(&str, &str)> {
    let (tag, rest) = line.split_at_checked(2)?;
    let is_tag = matches!(tag.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z' | b'0'..=b'9']);
    (is_tag && rest.chars().next().is_none_or(is_space)).then_some((tag, rest))
}

/// White space as Python has it, which strips the lines of the other formats.
fn is_space(character: char) -> bool {
    character.is_whitespace() || ('\x1c'..='\x1f').contains(&character)
}
