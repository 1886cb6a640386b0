//! Shuffles and subsequence counts.

use errw::sequence;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::call::{call, owned};

#[pyfunction]
pub fn shuffle<'py>(
    codes: PyReadonlyArray1<'py, u32>,
    local: bool,
    seed: u64,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let (py, mut codes) = (codes.py(), owned(&codes)?);
    let shuffle = if local { sequence::local_shuffle } else { sequence::global_shuffle };
    Ok(call(py, codes.len() as f64, None, move || shuffle(&mut codes, seed).map(|()| codes))?
        .into_pyarray(py))
}

#[pyfunction]
pub fn subsequence_counts<'py>(
    codes: PyReadonlyArray1<'py, u32>,
    max_length: usize,
) -> PyResult<Bound<'py, PyArray1<u64>>> {
    let (py, codes) = (codes.py(), owned(&codes)?);
    Ok(call(py, codes.len() as f64, None, move || sequence::subsequence_counts(&codes, max_length))?
        .into_pyarray(py))
}

/// The codes of `values`, and the position at which each code first appears.
#[pyfunction]
pub fn first_seen<'py>(values: PyReadonlyArray1<'py, u64>) -> PyResult<[Bound<'py, PyArray1<u32>>; 2]> {
    let (py, values) = (values.py(), owned(&values)?);
    let found = call(py, values.len() as f64, None, move || {
        let (codes, mut firsts) = (sequence::encode(&values)?, Vec::new());
        for (position, &code) in (0..).zip(&codes) {
            if code as usize == firsts.len() {
                firsts.push(position);
            }
        }
        Ok([codes, firsts])
    })?;
    Ok(found.map(|numbers| numbers.into_pyarray(py)))
}
