//! Criterion benchmarks of each sampler, model and generator, on one thread.

use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use errw::generators::{barabasi_albert, complete, erdos_renyi, lattice, ring, small_world, watts_strogatz};
use errw::{
    CoupledUrns, DiGraph, Graph, Model, OpenWalk, Reinforce, Run, Sampler, TriggeredWalk, Urn, Walk, Walkers,
};

fn time(criterion: &mut Criterion, [group, name]: [&str; 2], model: &impl Model, steps: u64, count: usize) {
    let run = Run::new(steps, 1).threads(1);
    let mut group = criterion.benchmark_group(group);
    group.throughput(Throughput::Elements(steps * count as u64));
    group.bench_function(name, |bencher| bencher.iter(|| run.simulate(model, count).unwrap()));
}

fn samplers(criterion: &mut Criterion) {
    let sparse = small_world(100_000, 1, 0.02, 1).unwrap();
    let large = small_world(1_000_000, 2, 0.1, 1).unwrap();
    let dense = erdos_renyi(100_000, 80.0, 1).unwrap();
    let weights: Vec<f64> = (0..dense.n_edges()).map(|k| 0.5 + (k % 7) as f64 / 6.0).collect();
    let weighted = Graph::from_weighted_edges(100_000, &dense.edges().collect::<Vec<_>>(), &weights).unwrap();
    let hub = (1..=30_000).flat_map(|spoke| [[0, spoke], [spoke, spoke % 30_000 + 1]]);
    let wheel = Graph::from_edges(30_001, &hub.collect::<Vec<_>>()).unwrap();
    let cases = [
        ("small world, dw 0.01", &sparse, 0.01),
        ("small world, dw 1", &sparse, 1.0),
        ("large small world", &large, 0.1),
        ("random", &dense, 10.0),
        ("random, weighted", &weighted, 10.0),
        ("hub of degree 30,000", &wheel, 1.0),
    ];
    for (name, graph, dw) in cases {
        for (group, sampler) in [("auto", Sampler::Auto), ("fenwick", Sampler::Fenwick)] {
            time(criterion, [group, name], &Walk::new(graph, dw).sampler(sampler), 50_000, 32);
        }
    }
}

fn family(criterion: &mut Criterion) {
    let sparse = small_world(100_000, 1, 0.02, 1).unwrap();
    let dense = erdos_renyi(100_000, 80.0, 1).unwrap();
    for (group, graph, dw) in [("family, small world", &sparse, 0.01), ("family, random", &dense, 10.0)] {
        let both_ways: Vec<_> = graph.edges().flat_map(|[i, j]| [[i, j], [j, i]]).collect();
        let directed = DiGraph::from_edges(graph.n_nodes(), &both_ways).unwrap();
        let walk = Walk::new(graph, dw);
        let cases = [
            ("arc", walk.reinforce(Reinforce::Arc)),
            ("node", walk.reinforce(Reinforce::Node)),
            ("power 0", walk.power(0.0)),
            ("power 2", walk.power(2.0)),
            ("backtrack 0", walk.backtrack(0.0)),
            ("decay 0.1", walk.decay(0.1)),
            ("decay 1", walk.decay(1.0)),
            ("gain", walk.gain(&[2.0, 0.5])),
            ("negative gain", walk.gain(&[-0.09])),
            ("directed", Walk::directed(&directed, dw)),
        ];
        cases.iter().for_each(|(name, walk)| time(criterion, [group, name], walk, 50_000, 32));
    }
}

fn models(criterion: &mut Criterion) {
    time(criterion, ["models", "urn"], &Urn::new(10.0, 5), 1_000_000, 1);
    time(criterion, ["models", "semantic urn"], &Urn::new(10.0, 5).eta(0.5), 1_000_000, 1);
    time(criterion, ["models", "walk with triggering"], &TriggeredWalk::new(10.0, 5, 5), 1_000_000, 1);
    let open = OpenWalk::new(0.7, 10.0).rarity(0.5).recency(0.2).dw(1.0).discount(0.7);
    time(criterion, ["models", "open walk"], &open, 1_000_000, 1);
}

fn groups(criterion: &mut Criterion) {
    let sparse = small_world(100_000, 1, 0.02, 1).unwrap();
    let dense = erdos_renyi(100_000, 80.0, 1).unwrap();
    for (group, graph, dw) in [("walkers, small world", &sparse, 0.01), ("walkers, random", &dense, 10.0)] {
        for (walkers, sharing) in [(1, 1.0), (10, 0.5), (100, 0.0), (100, 0.5), (100, 1.0)] {
            let model = Walkers::new(graph, dw, walkers).sharing(sharing);
            time(criterion, [group, &format!("{walkers}, sharing {sharing}")], &model, 50_000, 32);
        }
    }
    let network = small_world(1_000, 2, 0.1, 1).unwrap();
    time(criterion, ["coupled urns", "1,000 explorers"], &CoupledUrns::new(&network, 10.0, 5), 1_000_000, 1);
}

fn generators(criterion: &mut Criterion) {
    const N: usize = 1_000_000;
    type Generator = fn() -> errw::Result<Graph>;
    let cases: [(&str, Generator); 7] = [
        ("small_world", || small_world(N, 2, 0.1, 1)),
        ("watts_strogatz", || watts_strogatz(N, 2, 0.1, 1)),
        ("erdos_renyi", || erdos_renyi(N, 10.0, 1)),
        ("barabasi_albert", || barabasi_albert(N, 3, 1)),
        ("ring", || ring(N, 2)),
        ("lattice", || lattice(&[1000, 1000], true)),
        ("complete", || complete(2000)),
    ];
    let mut group = criterion.benchmark_group("generators");
    for (name, generate) in cases {
        group.bench_function(name, |bencher| bencher.iter(|| generate().unwrap()));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = samplers, family, models, groups, generators
}
criterion_main!(benches);
