//! Runs every sampler on graphs and parameters that the fuzzer picks. A call may refuse them, but must not panic,
//! and what it returns must be possible. Built without `cargo fuzz`, it replays the inputs that it is given as files.

#![cfg_attr(fuzzing, no_main)]

use std::collections::HashSet;

use arbitrary::{Result, Unstructured};
use errw::{
    CoupledUrns, DiGraph, Graph, Model, Observed, OpenWalk, Reinforce, Run, Sampler, TriggeredWalk, Urn,
    Walk, Walkers, generators,
};

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = attempt(&mut Unstructured::new(data));
});

#[cfg(not(fuzzing))]
fn main() -> std::io::Result<()> {
    for path in std::env::args().skip(1) {
        let _ = attempt(&mut Unstructured::new(&std::fs::read(path)?));
    }
    Ok(())
}

struct Size {
    steps: u64,
    realizations: usize,
    seed: u64,
}

fn attempt(input: &mut Unstructured) -> Result<()> {
    // From five realizations on, walks advance together, and past sixteen a lane is used again.
    let realizations = input.int_in_range(1..=20)?;
    let size = Size {
        steps: input.int_in_range(0..=4_000 / realizations as u64)?,
        realizations,
        seed: input.arbitrary::<u8>()?.into(),
    };
    let mut gain = Vec::new();
    match input.int_in_range(0..=9)? {
        0 => {
            let urn = Urn::new(number(input)?, count(input)?).eta(share(input)?).n0(count(input)?);
            sample(&urn, &size);
        }
        1 => {
            // A step takes time in proportion to these.
            let (nu1, nu2) = (input.int_in_range(0..=30)?, input.int_in_range(0..=30)?);
            sample(&TriggeredWalk::new(number(input)?, nu1, nu2), &size);
        }
        2 => open_walk(input, &size)?,
        3 => {
            let dw = number(input)?;
            let (n, edges, weights) = edge_list(input)?;
            let built = match weights {
                Some(weights) => DiGraph::from_weighted_edges(n, &edges, &weights),
                None => DiGraph::from_edges(n, &edges),
            };
            if let Ok(graph) = built {
                check_walk(&with_any_rule(Walk::directed(&graph, dw), &mut gain, input)?, &size);
            }
        }
        8 => {
            let (dw, walkers, sharing) = (number(input)?, input.int_in_range(0..=20)?, share(input)?);
            if let Ok(graph) = graph(input)? {
                sample(&Walkers::new(&graph, dw, walkers).sharing(sharing), &size);
            }
        }
        9 => {
            let (rho, nu, n0) = (number(input)?, count(input)?, count(input)?);
            if let Ok(network) = graph(input)? {
                sample(&CoupledUrns::new(&network, rho, nu).n0(n0), &size);
            }
        }
        kind => {
            let (dw, start) = (number(input)?, input.arbitrary::<Option<u8>>()?);
            if let Ok(graph) = graph(input)? {
                let walk = Walk::new(&graph, dw);
                let walk = start.map_or(walk, |node| walk.start(node.into()));
                let walk = match kind {
                    4 => with_any_rule(walk, &mut gain, input)?,
                    5 => walk.sampler(Sampler::Fenwick),
                    6 => walk.sampler(Sampler::Lists),
                    _ => walk.sampler(Sampler::Trail),
                };
                check_walk(&walk, &size);
            }
        }
    }
    Ok(())
}

/// Mostly an ordinary number, and at times any float: subnormal, huge, infinite or NaN.
fn number(input: &mut Unstructured) -> Result<f64> {
    Ok(match input.int_in_range(0..=7)? {
        0 => input.arbitrary()?,
        1 => *input.choose(&[0.0, -0.0, 5e-324, f64::MIN_POSITIVE, 1e-300, 1e300, f64::MAX])?,
        2 => 2f64.powi(input.arbitrary::<i8>()?.into()),
        _ => f64::from(input.arbitrary::<u8>()?) / 16.0,
    })
}

fn share(input: &mut Unstructured) -> Result<f64> {
    if input.ratio(1, 8)? { number(input) } else { Ok(f64::from(input.arbitrary::<u8>()?) / 255.0) }
}

fn count(input: &mut Unstructured) -> Result<u64> {
    Ok(if input.ratio(1, 8)? { input.arbitrary()? } else { input.int_in_range(0..=20)? })
}

type EdgeList = (usize, Vec<[u32; 2]>, Option<Vec<f64>>);

fn edge_list(input: &mut Unstructured) -> Result<EdgeList> {
    let n = input.int_in_range(1..=200u32)?;
    let hub_degree = input.int_in_range(0..=n - 1)?;
    let mut edges: Vec<_> = (1..=hub_degree).map(|leaf| [0, leaf]).collect();
    for _ in 0..input.arbitrary::<u8>()? {
        edges.push([input.int_in_range(0..=n - 1)?, input.int_in_range(0..=n - 1)?]);
    }
    let weights = weights(input, edges.len())?;
    Ok((n as usize, edges, weights))
}

/// None, or a few weights in turn.
fn weights(input: &mut Unstructured, n_edges: usize) -> Result<Option<Vec<f64>>> {
    let few: Vec<f64> = (0..input.int_in_range(0..=5)?).map(|_| number(input)).collect::<Result<_>>()?;
    Ok((!few.is_empty()).then(|| few.into_iter().cycle().take(n_edges).collect()))
}

fn graph(input: &mut Unstructured) -> Result<errw::Result<Graph>> {
    let (n, m) = (input.int_in_range(0..=600)?, input.int_in_range(0..=9)?);
    let generated = match input.int_in_range(0..=7)? {
        0 => generators::small_world(n, m, share(input)?, 1),
        1 => generators::watts_strogatz(n, m, share(input)?, 1),
        2 => generators::erdos_renyi(n, number(input)?, 1),
        3 => generators::barabasi_albert(n, m, 1),
        4 => generators::complete(n / 10),
        5 => generators::lattice(&[n / 20, m], input.arbitrary()?),
        _ => {
            return Ok(match edge_list(input)? {
                (n, edges, Some(weights)) => Graph::from_weighted_edges(n, &edges, &weights),
                (n, edges, None) => Graph::from_edges(n, &edges),
            });
        }
    };
    let Ok(graph) = generated else { return Ok(generated) };
    Ok(match weights(input, graph.n_edges())? {
        Some(weights) => {
            Graph::from_weighted_edges(graph.n_nodes(), &Vec::from_iter(graph.edges()), &weights)
        }
        None => Ok(graph),
    })
}

fn with_any_rule<'g>(walk: Walk<'g>, gain: &'g mut Vec<f64>, input: &mut Unstructured) -> Result<Walk<'g>> {
    let reinforce = *input.choose(&[Reinforce::Edge, Reinforce::Arc, Reinforce::Node])?;
    let walk = walk.reinforce(reinforce).backtrack(number(input)?);
    Ok(match input.int_in_range(0..=3)? {
        0 => walk.power(number(input)?),
        1 => walk.decay(share(input)?),
        2 => walk.decay(share(input)?).power(number(input)?),
        _ => {
            for _ in 0..input.int_in_range(0..=5)? {
                gain.push(if input.arbitrary()? { number(input)? } else { -share(input)? });
            }
            walk.gain(gain)
        }
    })
}

/// The realizations, end to end. The first must be the one drawn alone, and each must have its own curve.
fn sample(model: &impl Model, size: &Size) -> Option<Vec<u32>> {
    let run = Run::new(size.steps, size.seed).threads(1);
    let items = run.sequences(model, size.realizations).ok().filter(|items| !items.is_empty())?;
    let length = items.len() / size.realizations;
    assert_eq!(run.sequence(model).unwrap(), items[..length]);
    let curves = run.simulate(model, size.realizations).unwrap();
    for (one, curve) in items.chunks(length).zip(curves.realizations()) {
        assert_eq!(curve[curve.len() - 1], HashSet::<&u32>::from_iter(one).len() as u64);
    }
    Some(items)
}

fn check_walk(walk: &Walk, size: &Size) {
    let Some(nodes) = sample(walk, size) else { return };
    for path in nodes.chunks(size.steps as usize + 1) {
        assert!(path.windows(2).all(|step| walk.can_step(step[0], step[1])));
    }
    if let Ok(log_likelihood) = walk.log_likelihood(&nodes[..=size.steps as usize]) {
        assert!(log_likelihood <= 1e-6, "the log-likelihood is {log_likelihood}");
    }
}

fn open_walk(input: &mut Unstructured, size: &Size) -> Result<()> {
    let model = OpenWalk::new(share(input)?, number(input)?).rarity(share(input)?).recency(share(input)?);
    let model = model.memory(share(input)?).dw(number(input)?).discount(share(input)?).reverse(share(input)?);
    sample(&model, size);

    let are_documents = input.arbitrary()?;
    let (mut items, mut lengths, mut more) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..input.int_in_range(0..=8)? {
        lengths.push(input.int_in_range(0..=12)?);
        more.push(input.int_in_range(0..=40)?);
        for _ in 0..lengths[lengths.len() - 1] {
            items.push(input.int_in_range(0..=30)?);
        }
    }
    let past = if are_documents {
        Observed::documents(&items, &lengths)
    } else {
        Observed::sequences(&items, &lengths)
    };
    let Ok(past) = past else { return Ok(()) };
    if let Ok(log_likelihood) = model.log_likelihood(&past) {
        assert!(log_likelihood <= 1e-6, "the log-likelihood is {log_likelihood}");
    }
    if let Ok(next) = model.continuation(&past, &more, size.seed) {
        assert_eq!(next.len(), more.iter().sum::<u32>() as usize);
    }
    Ok(())
}
