//! Every sampler draws from the walk's exact law.
//!
//! Seeds are fixed. Each statistic must lie within 5 standard deviations, a level of about 10⁻⁶. Both tests are
//! shown to reject a walk that reinforces only the direction it took.

use std::collections::{BTreeMap, HashMap};

use errw::{Graph, Reinforce, Run, Sampler, Walk, generators};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

const SAMPLERS: [Sampler; 3] = [Sampler::Trail, Sampler::Lists, Sampler::Fenwick];
const LIMIT: f64 = 5.0;

/// The paper's Eqs. 1 and 2, as plainly as they can be written.
#[derive(Clone)]
struct Weights {
    rows: Vec<BTreeMap<u32, f64>>,
    dw: f64,
}

impl Weights {
    fn new(graph: &Graph, dw: f64) -> Self {
        let mut rows = vec![BTreeMap::new(); graph.n_nodes()];
        let mut initial = graph.weights().into_iter().flatten();
        for [i, j] in graph.edges() {
            let weight = initial.next().unwrap_or(1.0);
            rows[i as usize].insert(j, weight);
            rows[j as usize].insert(i, weight);
        }
        Self { rows, dw }
    }

    fn probabilities(&self, i: u32) -> Vec<(u32, f64)> {
        let total: f64 = self.rows[i as usize].values().sum();
        self.rows[i as usize].iter().map(|(&j, weight)| (j, weight / total)).collect()
    }

    fn reinforce_one_way(&mut self, i: u32, j: u32) {
        *self.rows[i as usize].get_mut(&j).expect("a step follows an edge") += self.dw;
    }

    fn reinforce(&mut self, i: u32, j: u32) {
        self.reinforce_one_way(i, j);
        self.reinforce_one_way(j, i);
    }
}

fn one_way_walks(graph: &Graph, dw: f64, steps: usize, count: usize) -> Vec<u32> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut nodes = Vec::new();
    for _ in 0..count {
        let (mut weights, mut at) = (Weights::new(graph, dw), 0);
        nodes.push(at);
        for _ in 0..steps {
            let mut x = (rng.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
            let (to, _) = *weights
                .probabilities(at)
                .iter()
                .find(|(_, p)| {
                    x -= p;
                    x < 1e-12
                })
                .unwrap();
            weights.reinforce_one_way(at, to);
            at = to;
            nodes.push(at);
        }
    }
    nodes
}

fn enumerate(weights: &Weights, path: Vec<u32>, p: f64, steps: usize, law: &mut BTreeMap<Vec<u32>, f64>) {
    if steps == 0 {
        law.insert(path, p);
        return;
    }
    let at = path[path.len() - 1];
    for (to, q) in weights.probabilities(at) {
        let mut after = weights.clone();
        after.reinforce(at, to);
        enumerate(&after, [&path[..], &[to]].concat(), p * q, steps - 1, law);
    }
}

fn law(graph: &Graph, dw: f64, steps: usize) -> BTreeMap<Vec<u32>, f64> {
    let mut law = BTreeMap::new();
    enumerate(&Weights::new(graph, dw), vec![0], 1.0, steps, &mut law);
    law
}

/// Pearson's statistic over whole paths, with rare paths pooled, as a normal deviate (Wilson and Hilferty).
fn path_deviation(graph: &Graph, dw: f64, steps: usize, nodes: &[u32]) -> f64 {
    let mut counts: HashMap<&[u32], f64> = HashMap::new();
    nodes.chunks(steps + 1).for_each(|path| *counts.entry(path).or_default() += 1.0);
    let (mut chi2, mut cells, mut observed, mut expected) = (0.0, 0.0, 0.0, 0.0);
    for (path, p) in law(graph, dw, steps) {
        observed += counts.remove(&path[..]).unwrap_or(0.0);
        expected += p * (nodes.len() / (steps + 1)) as f64;
        if expected >= 20.0 {
            chi2 += (observed - expected).powi(2) / expected;
            (cells, observed, expected) = (cells + 1.0, 0.0, 0.0);
        }
    }
    assert!(counts.is_empty(), "impossible paths: {counts:?}");
    let variance: f64 = 2.0 / (9.0 * cells);
    ((chi2 / cells).cbrt() - 1.0 + variance) / variance.sqrt()
}

/// For walks too long to enumerate. Edges are put in classes by the past alone, so for each class the steps that
/// took it, less their exact probabilities, are a martingale. Returns its largest deviation.
fn step_deviation(graph: &Graph, dw: f64, steps: usize, nodes: &[u32]) -> f64 {
    const CLASSES: usize = 64;
    let (mut excess, mut variance) = ([0.0; CLASSES], [0.0; CLASSES]);
    for path in nodes.chunks(steps + 1) {
        let mut weights = Weights::new(graph, dw);
        let mut crossed = vec![Vec::new(); graph.n_nodes()];
        let mut previous = u32::MAX;
        for step in path.windows(2) {
            let (at, to) = (step[0], step[1]);
            let mut chance = [0.0; CLASSES];
            for (position, (other, p)) in weights.probabilities(at).into_iter().enumerate() {
                let age =
                    crossed[at as usize].iter().position(|&end| end == other).map_or(15, |age| age.min(14));
                let back = if other == previous { 16 } else { 0 };
                for class in [age + back, 32 + position.min(15), 48 + (-p.log2() as usize).min(15)] {
                    chance[class] += p;
                    excess[class] += f64::from(other == to) - p;
                }
            }
            variance.iter_mut().zip(chance).for_each(|(sum, p)| *sum += p * (1.0 - p));
            weights.reinforce(at, to);
            if !crossed[at as usize].contains(&to) {
                crossed[at as usize].push(to);
                crossed[to as usize].push(at);
            }
            previous = at;
        }
    }
    // The constant keeps a class of a few steps, which is far from normal, from failing by chance.
    excess
        .iter()
        .zip(variance)
        .map(|(excess, variance)| excess.abs() / (variance + 10.0).sqrt())
        .fold(0.0, f64::max)
}

fn weighted(graph: &Graph) -> Graph {
    let edges: Vec<_> = graph.edges().collect();
    let weights: Vec<_> = (0..edges.len()).map(|k| 0.25 + (k * 7 % 11) as f64 / 3.0).collect();
    Graph::from_weighted_edges(graph.n_nodes(), &edges, &weights).unwrap()
}

fn kite() -> Graph {
    Graph::from_edges(5, &[[0, 1], [0, 2], [1, 2], [2, 3], [3, 4], [0, 3]]).unwrap()
}

/// Two linked hubs that share a ring of neighbours.
fn hubs(spokes: u32, n_nodes: usize) -> Graph {
    let spokes = (0..spokes).flat_map(|k| [[0, 2 + k], [1, 2 + k], [2 + k, 2 + (k + 1) % spokes]]);
    Graph::from_edges(n_nodes, &spokes.chain([[0, 1]]).collect::<Vec<_>>()).unwrap()
}

#[test]
fn the_enumeration_gives_the_known_probabilities() {
    let law = law(&generators::complete(3).unwrap(), 1.0, 3);
    assert!((law[&vec![0, 1, 2, 0]] - 1.0 / 18.0).abs() < 1e-15);
    assert!((law[&vec![0, 1, 0, 1]] - 1.0 / 4.0).abs() < 1e-15);
}

#[test]
fn short_walks_have_the_enumerated_probabilities() {
    let complete = |n| generators::complete(n).unwrap();
    let cases = [
        (complete(3), 8),
        (complete(6), 4),
        (complete(7), 4),
        (complete(8), 4),
        (kite(), 6),
        (hubs(7, 9), 4),
        (hubs(7, 900), 4),
    ];
    for (graph, steps) in
        cases.iter().flat_map(|(graph, steps)| [(graph.clone(), *steps), (weighted(graph), *steps)])
    {
        for (seed, dw) in [0.0, 0.3, 1.0, 25.0].into_iter().enumerate() {
            for sampler in SAMPLERS {
                let walk = Walk::new(&graph, dw).start(0).sampler(sampler);
                let nodes = Run::new(steps as u64, seed as u64).sequences(&walk, 100_000).unwrap();
                let z = path_deviation(&graph, dw, steps, &nodes);
                assert!(z < LIMIT, "{graph:?}, dw = {dw}, {sampler:?}: z = {z}");
            }
        }
    }
}

#[test]
fn each_step_of_long_walks_has_its_exact_probability() {
    let graphs = [
        hubs(20, 22),
        hubs(30, 17_000),
        generators::complete(12).unwrap(),
        generators::complete(20).unwrap(),
        generators::barabasi_albert(60, 3, 1).unwrap(),
        generators::small_world(40, 2, 0.5, 1).unwrap(),
    ];
    for graph in graphs.iter().flat_map(|graph| [graph.clone(), weighted(graph)]) {
        let count = if graph.n_nodes() > 1000 { 100 } else { 300 };
        for (seed, dw) in [0.1, 2.0].into_iter().enumerate() {
            for sampler in SAMPLERS {
                let walk = Walk::new(&graph, dw).start(0).sampler(sampler);
                let nodes = Run::new(500, seed as u64).sequences(&walk, count).unwrap();
                let z = step_deviation(&graph, dw, 500, &nodes);
                assert!(z < LIMIT, "{graph:?}, dw = {dw}, {sampler:?}: z = {z}");
            }
        }
    }
}

#[test]
fn both_tests_reject_reinforcement_in_one_direction() {
    for graph in [kite(), weighted(&kite()), hubs(7, 9)] {
        assert!(path_deviation(&graph, 0.3, 4, &one_way_walks(&graph, 0.3, 4, 20_000)) > 2.0 * LIMIT);
        assert!(step_deviation(&graph, 2.0, 500, &one_way_walks(&graph, 2.0, 500, 300)) > 2.0 * LIMIT);
    }
}

#[test]
fn extreme_reinforcements_reach_their_limits() {
    for (graph, sampler) in [kite(), weighted(&kite()), hubs(7, 9), generators::complete(8).unwrap()]
        .iter()
        .flat_map(|g| SAMPLERS.map(|s| (g, s)))
    {
        let walks =
            |dw| Run::new(4, 3).sequences(&Walk::new(graph, dw).start(0).sampler(sampler), 50_000).unwrap();
        for dw in [-0.0, f64::from_bits(1), 1e-300] {
            assert!(path_deviation(graph, 0.0, 4, &walks(dw)) < LIMIT);
        }
        for dw in [1e30, f64::MAX] {
            let nodes = walks(dw);
            assert!(nodes.chunks(5).all(|path| path[..3] == path[2..]));
            let first_steps: Vec<u32> = nodes.chunks(5).flat_map(|path| [path[0], path[1]]).collect();
            assert!(path_deviation(graph, 0.0, 1, &first_steps) < LIMIT);
        }
    }
}

#[test]
fn the_family_has_its_reference_likelihoods() {
    let graph =
        Graph::from_weighted_edges(4, &[[0, 1], [1, 2], [2, 0], [2, 3]], &[1.0, 2.0, 1.0, 3.0]).unwrap();
    let walk = Walk::new(&graph, 1.5);
    let cases = [
        (walk, -7.220282391),
        (walk.reinforce(Reinforce::Arc), -6.814817283),
        (walk.reinforce(Reinforce::Node), -6.800549312),
        (walk.power(0.0), -6.591673732),
        (walk.power(2.0), -8.175793836),
        (walk.backtrack(0.25), -5.425184021),
    ];
    for (walk, expected) in cases {
        assert!((walk.log_likelihood(&[0, 1, 2, 1, 0, 2, 3, 2, 1]).unwrap() - expected).abs() < 1e-9);
    }
    assert!(walk.log_likelihood(&[0, 3]).is_err() && walk.log_likelihood(&[0, 9]).is_err());
}
