//! Realization i depends only on the seed, i and the arguments.

use std::collections::HashSet;

use errw::{Graph, Model, Run, Sampler, TriggeredWalk, Urn, Walk, generators};

fn check(model: &impl Model, steps: u64) {
    let run = Run::new(steps, 9);
    let all = run.threads(1).sequences(model, 41).unwrap();
    let length = all.len() / 41;
    for (threads, realizations) in [(2, 41), (3, 17), (1, 2), (2, 2), (1, 1)] {
        let some = run.threads(threads).sequences(model, realizations).unwrap();
        assert!(some == all[..realizations * length], "{realizations} realizations on {threads} threads");
    }
    assert!(steps < 10 || Run::new(steps, 10).sequence(model).unwrap() != all[..length]);

    for realizations in [1, 41] {
        let curves = run.simulate(model, realizations).unwrap();
        assert_eq!((curves.times[0], curves.times[curves.times.len() - 1]), (1, length as u64));
        for (sequence, curve) in all.chunks(length).zip(curves.realizations()) {
            let mut seen = HashSet::new();
            let counts: Vec<_> =
                sequence.iter().map(|item| (seen.insert(item), seen.len() as u64).1).collect();
            assert!(curves.times.iter().map(|&t| counts[t as usize - 1]).eq(curve.iter().copied()));
        }
    }
}

#[test]
fn walks() {
    let graphs = [
        generators::small_world(500, 2, 0.2, 1).unwrap(),
        generators::barabasi_albert(300, 8, 1).unwrap(),
        generators::erdos_renyi(40_000, 3.0, 1).unwrap(),
        generators::complete(40).unwrap(),
    ];
    for graph in &graphs {
        for (steps, dw) in [(0, 1.0), (1, 1.0), (700, 0.0), (700, 5.0), (12_000, 0.5), (12_000, 300.0)] {
            for sampler in [Sampler::Trail, Sampler::Lists, Sampler::Fenwick] {
                check(&Walk::new(graph, dw).sampler(sampler), steps);
            }
        }
    }
}

/// Each length is new to the process, so a longer run has a fresh workspace. The short runs all share theirs.
#[test]
fn a_walk_does_not_depend_on_the_calls_before_it() {
    let plain = [1, 2].map(|seed| generators::barabasi_albert(600, 4, seed).unwrap());
    let edges: Vec<_> = plain[0].edges().collect();
    let weights: Vec<_> = edges.iter().map(|[a, b]| f64::from(1 + (a + b) % 5)).collect();
    let weighted = Graph::from_weighted_edges(600, &edges, &weights).unwrap();
    assert_eq!(plain[0].n_edges(), plain[1].n_edges());
    for sampler in [Sampler::Trail, Sampler::Lists] {
        let calls = [(&plain[0], 0.1, 3), (&plain[1], 2.0, 20), (&weighted, 0.5, 1), (&weighted, 0.5, 7)];
        for ((graph, dw, count), longer) in calls.into_iter().zip(902..) {
            let walk = Walk::new(graph, dw).sampler(sampler);
            let [short, long] =
                [901, longer].map(|steps| Run::new(steps, 5).threads(1).sequences(&walk, count).unwrap());
            assert!(short.chunks(902).eq(long.chunks(longer as usize + 1).map(|nodes| &nodes[..902])));
        }
    }
}

#[test]
fn urns() {
    check(&Urn::new(4.0, 2), 1);
    check(&Urn::new(4.0, 2), 20_000);
    check(&Urn::new(2.0, 3).eta(0.2).n0(6), 3_000);
}

#[test]
fn walks_with_triggering() {
    check(&TriggeredWalk::new(10.0, 5, 5), 3_000);
    check(&TriggeredWalk::new(0.0, 0, 40), 1_000);
}
