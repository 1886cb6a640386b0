//! The strongest entries in each row of a product of two sparse matrices, without the memory for the product.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::call::owned;

type Numbers<'py> = PyReadonlyArray1<'py, u32>;

/// A matrix of zeros and ones: where each row starts in `columns`, which has the places of the ones.
struct Matrix {
    starts: Vec<u32>,
    columns: Vec<u32>,
}

impl Matrix {
    fn new((starts, columns): (Numbers, Numbers)) -> PyResult<Self> {
        Ok(Self { starts: owned(&starts)?, columns: owned(&columns)? })
    }

    fn row(&self, row: usize) -> &[u32] {
        &self.columns[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}

/// The row, the column and the value of up to `most` entries for each row of `left` times `right`.
///
/// They are those with the highest value times the column's weight, in that order, and then by column. A column
/// whose weight is 0 is left out, and so is an entry below `fewest`.
#[pyfunction]
pub fn strongest_products<'py>(
    left: (Numbers<'py>, Numbers<'py>),
    right: (Numbers<'py>, Numbers<'py>),
    weights: PyReadonlyArray1<'py, f64>,
    most: usize,
    fewest: u32,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let py = weights.py();
    let (left, right, weights) = (Matrix::new(left)?, Matrix::new(right)?, owned(&weights)?);
    let found = py.detach(|| {
        let (mut found, mut best) = (Vec::new(), Vec::<(f64, u32, u32)>::new());
        let (mut values, mut touched) = (vec![0_u32; weights.len()], vec![0_u32; weights.len() + 1]);
        for row in 0..left.starts.len() - 1 {
            let mut count = 0;
            for &middle in left.row(row) {
                for &column in right.row(middle as usize) {
                    touched[count] = column;
                    count += usize::from(values[column as usize] == 0);
                    values[column as usize] += 1;
                }
            }
            for &column in &touched[..count] {
                let value = std::mem::take(&mut values[column as usize]);
                let strength = f64::from(value) * weights[column as usize];
                let is_ahead = |other: &(f64, u32, u32)| (other.0, column) > (strength, other.1);
                if value >= fewest && strength > 0.0 && !best.get(most - 1).is_some_and(is_ahead) {
                    best.insert(best.partition_point(is_ahead), (strength, column, value));
                    best.truncate(most);
                }
            }
            found.extend(best.drain(..).flat_map(|(_, column, value)| [row as u32, column, value]));
        }
        found
    });
    Ok(found.into_pyarray(py))
}
