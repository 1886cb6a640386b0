//! The layout of a map of terms: t-SNE (van der Maaten and Hinton, 2008) on given links.
//!
//! It runs on one thread and draws no random numbers, so the same start gives the same map.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::call::owned;

type Point = [f32; 2];

/// The points of a cell are pushed together, in the lanes of the processor's vectors.
const CELL: usize = 16;
const MOMENTUM: f32 = 0.8;
const LONGEST_MOVE: f32 = 2.0;

/// What holds the points together, against their repulsion.
struct Pulls {
    ends: Vec<u32>,
    weights: Vec<f32>,
    groups: Vec<u32>,
    to_group: f32,
    to_origin: f32,
}

/// `start`, which has each point's x and y in turn, after `steps` of gradient descent.
///
/// `ends` has each link's two points in turn. `to_group` pulls a point to the middle of those with its number
/// in `groups`, and `to_origin` keeps those that have no link to the rest from drifting off.
#[pyfunction]
pub fn lay_out<'py>(
    start: PyReadonlyArray1<'py, f32>,
    ends: PyReadonlyArray1<'py, u32>,
    weights: PyReadonlyArray1<'py, f32>,
    groups: PyReadonlyArray1<'py, u32>,
    to_group: f32,
    to_origin: f32,
    steps: usize,
) -> PyResult<Bound<'py, PyArray1<f32>>> {
    let (py, mut places) = (start.py(), owned(&start)?);
    let pulls = Pulls {
        ends: owned(&ends)?,
        weights: owned(&weights)?,
        groups: owned(&groups)?,
        to_group,
        to_origin,
    };
    let count = pulls.groups.len();
    if places.len() != 2 * count
        || pulls.ends.len() != 2 * pulls.weights.len()
        || pulls.ends.iter().chain(&pulls.groups).any(|&number| number as usize >= count)
    {
        return Err(PyValueError::new_err("the links and groups do not fit the points"));
    }
    if count > 1 {
        py.detach(|| descend(places.as_chunks_mut().0, &pulls, steps));
    }
    Ok(places.into_pyarray(py))
}

fn descend(points: &mut [Point], pulls: &Pulls, steps: usize) {
    let mut order: Vec<usize> = (0..points.len()).collect();
    let (mut moves, mut gains) = (vec![0.0_f32; 2 * points.len()], vec![1.0_f32; 2 * points.len()]);
    for _ in 0..steps {
        sort_into_cells(points, &mut order);
        let mut forces = repulsion(points, &order);
        pulls.add_to(&mut forces, points);
        let coordinates = points.as_flattened_mut().iter_mut().zip(forces.as_flattened());
        for ((place, &force), (moved, gain)) in coordinates.zip(moves.iter_mut().zip(&mut gains)) {
            // A coordinate speeds up for as long as it is pushed the same way.
            *gain = if force * *moved > 0.0 { *gain + 0.2 } else { (*gain * 0.8).max(0.01) };
            *moved = (MOMENTUM * *moved + *gain * force).clamp(-LONGEST_MOVE, LONGEST_MOVE);
            *place += *moved;
        }
    }
}

impl Pulls {
    fn add_to(&self, forces: &mut [Point], points: &[Point]) {
        for (&[a, b], weight) in self.ends.as_chunks().0.iter().zip(&self.weights) {
            let (a, b) = (a as usize, b as usize);
            let pull = weight / (1.0 + squared_distance(points[a], points[b]));
            for axis in 0..2 {
                let force = pull * (points[b][axis] - points[a][axis]);
                forces[a][axis] += force;
                forces[b][axis] -= force;
            }
        }
        let mut sums = vec![([0.0; 2], 0.0); points.len()];
        for (point, &group) in points.iter().zip(&self.groups) {
            let (sum, size) = &mut sums[group as usize];
            (*sum, *size) = ([sum[0] + point[0], sum[1] + point[1]], *size + 1.0);
        }
        for ((force, point), &group) in forces.iter_mut().zip(points).zip(&self.groups) {
            let (sum, size) = sums[group as usize];
            for axis in 0..2 {
                force[axis] +=
                    self.to_group * (sum[axis] / size - point[axis]) - self.to_origin * point[axis];
            }
        }
    }
}

/// Orders the points so that each run of `CELL` lies close together, by halving along the longer side.
fn sort_into_cells(points: &[Point], order: &mut [usize]) {
    if order.len() <= CELL {
        return;
    }
    let extent = |axis: usize| {
        let values = order.iter().map(|&point| points[point][axis]);
        values.clone().fold(f32::MIN, f32::max) - values.fold(f32::MAX, f32::min)
    };
    let axis = usize::from(extent(1) > extent(0));
    let half = order.len().div_ceil(CELL) / 2 * CELL;
    order.select_nth_unstable_by(half, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let (low, high) = order.split_at_mut(half);
    sort_into_cells(points, low);
    sort_into_cells(points, high);
}

/// The push on each point from all the others. A distant cell pushes as one mass at its middle.
fn repulsion(points: &[Point], order: &[usize]) -> Vec<Point> {
    let cells: Vec<Cell> = order.chunks(CELL).map(|members| Cell::new(points, members)).collect();
    let (mut forces, mut total) = (vec![[0.0; 2]; points.len()], 0.0);
    let mut masses = Vec::new();
    for cell in &cells {
        masses.clear();
        for other in &cells {
            if squared_distance(cell.middle, other.middle) > (cell.radius + other.radius).powi(2) {
                masses.push((other.middle, other.members.len() as f32));
            } else {
                masses.extend(other.members.iter().map(|&point| (points[point], 1.0)));
            }
        }
        let [xs, ys, nearness] = cell.pushed_by(&masses);
        for (lane, &point) in cell.members.iter().enumerate() {
            forces[point] = [xs[lane], ys[lane]];
            // Each point was among the masses too.
            total += nearness[lane] - 1.0;
        }
    }
    let scale = points.len() as f32 / total.max(f32::EPSILON);
    forces.as_flattened_mut().iter_mut().for_each(|force| *force *= scale);
    forces
}

struct Cell<'a> {
    members: &'a [usize],
    xs: [f32; CELL],
    ys: [f32; CELL],
    middle: Point,
    radius: f32,
}

impl<'a> Cell<'a> {
    fn new(points: &[Point], members: &'a [usize]) -> Self {
        let [xs, ys] = [0, 1].map(|axis| {
            std::array::from_fn(|lane| members.get(lane).map_or(0.0, |&point| points[point][axis]))
        });
        let middle = [xs, ys].map(|values: [f32; CELL]| values.iter().sum::<f32>() / members.len() as f32);
        let farthest =
            members.iter().map(|&point| squared_distance(points[point], middle)).fold(0.0, f32::max);
        Self { members, xs, ys, middle, radius: farthest.sqrt() }
    }

    /// For each member: the push along x and along y, and the sum of its nearness to the masses.
    fn pushed_by(&self, masses: &[(Point, f32)]) -> [[f32; CELL]; 3] {
        let [mut xs, mut ys, mut nearness] = [[0.0; CELL]; 3];
        for &([x, y], mass) in masses {
            for lane in 0..CELL {
                let (dx, dy) = (self.xs[lane] - x, self.ys[lane] - y);
                let near = 1.0 / (1.0 + dx * dx + dy * dy);
                let weighted = mass * near;
                nearness[lane] += weighted;
                xs[lane] += weighted * near * dx;
                ys[lane] += weighted * near * dy;
            }
        }
        [xs, ys, nearness]
    }
}

fn squared_distance(a: Point, b: Point) -> f32 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}
