//! A program that uses every public name that has been released. It must always compile and pass.

use errw::{
    Curves, DiGraph, Dropped, Error, Evidence, Graph, LogLikelihood, Model, Monitor, Observed, OpenWalk,
    PathLength, Reinforce, Result, Run, Sampler, Steps, TriggeredWalk, Urn, Walk, check_memory, generators,
    sequence,
};

#[test]
fn graphs() -> Result<()> {
    let graph = Graph::from_weighted_edges(4, &[[0, 1], [1, 2], [2, 2], [1, 0]], &[1.0, 2.0, 1.0, 3.0])?;
    let Dropped { self_loops, duplicates, .. } = graph.dropped();
    assert_eq!((graph.n_nodes(), graph.n_edges(), self_loops, duplicates), (4, 2, 1, 1));
    assert!(graph.is_weighted() && graph.weights().is_some_and(|weights| weights.eq([4.0, 2.0])));
    assert!(graph.edges().eq([[0, 1], [1, 2]]) && graph.degrees().eq([1, 2, 1, 0]));
    assert_eq!(graph.neighbors(1), [0, 2]);
    assert_eq!((graph.largest_component_size()?, graph.largest_component()?.1), (3, vec![0, 1, 2]));

    let triangle = Graph::from_groups(3, &[&[0, 1, 2]])?;
    let PathLength { mean, error, .. } = triangle.path_length(1, Some(1))?;
    assert_eq!((mean, error, triangle.clustering(None)?), (1.0, 0.0, 1.0));
    assert_eq!(Graph::from_edges(2, &[[0, 1]])?.n_edges(), 1);
    Ok(())
}

#[test]
fn components_and_estimates() -> Result<()> {
    let graph = Graph::from_edges(4, &[[0, 1], [1, 2], [2, 0]])?;
    assert_eq!((graph.component_size(0)?, graph.component_size(3)?), (3, 1));
    let complete = generators::complete(4)?;
    assert_eq!((complete.estimate_clustering(1), complete.estimate_path_length(1)?), (1.0, 1.0));
    Ok(())
}

#[test]
fn directed_graphs() -> Result<()> {
    let graph = DiGraph::from_weighted_edges(3, &[[0, 1], [1, 0], [1, 2], [0, 1]], &[1.0, 2.0, 3.0, 4.0])?;
    assert_eq!((graph.n_nodes(), graph.n_edges(), graph.dropped().duplicates), (3, 3, 1));
    assert!(graph.is_weighted() && graph.weights().is_some_and(|weights| weights.eq([5.0, 2.0, 3.0])));
    assert!(graph.edges().eq([[0, 1], [1, 0], [1, 2]]) && graph.out_degrees().eq([1, 2, 0]));

    let cycle = DiGraph::from_edges(3, &[[0, 1], [1, 2], [2, 0]])?;
    let walk = Walk::directed(&cycle, 1.0);
    assert!(walk.can_step(0, 1) && !walk.can_step(1, 0));
    assert_eq!(walk.paths_from(&[0, 2], &[3, 2], 1)?, [0, 1, 2, 2, 0]);
    Ok(())
}

#[test]
fn generators() -> Result<()> {
    let graphs = [
        generators::ring(9, 1)?,
        generators::complete(9)?,
        generators::lattice(&[3, 3], true)?,
        generators::small_world(9, 1, 0.1, 1)?,
        generators::watts_strogatz(9, 1, 0.1, 1)?,
        generators::erdos_renyi(9, 2.0, 1)?,
        generators::barabasi_albert(9, 1, 1)?,
    ];
    assert!(graphs.iter().all(|graph| graph.n_nodes() == 9));
    Ok(())
}

fn length_of(model: &impl Model) -> Result<usize> {
    let run = Run::new(20, 1).threads(1);
    let first = run.sequence(model)?;
    assert!(run.sequences(model, 2)?.starts_with(&first));
    let curves: Curves = run.simulate(model, 2)?;
    assert_eq!((curves.realizations().len(), curves.mean().len()), (2, curves.times.len()));
    assert_eq!(curves.distinct[0], 1);
    Ok(first.len())
}

#[test]
fn models() -> Result<()> {
    let ring = generators::ring(3, 1)?;
    assert_eq!("auto".parse::<Sampler>()?, Sampler::Auto);
    let walk = Walk::new(&ring, 1.0).start(0).sampler(Sampler::Fenwick);
    assert_eq!(walk.edge_weights(&[0, 1])?, [2.0, 1.0, 1.0]);
    assert_eq!(length_of(&walk)?, 21);
    assert_eq!(length_of(&Urn::new(4.0, 2).eta(0.5).n0(2))?, 20);
    assert_eq!(length_of(&TriggeredWalk::new(4.0, 2, 1))?, 21);
    Ok(())
}

fn assert_is_log_of(logarithm: f64, probability: f64) {
    assert!((logarithm.exp() - probability).abs() < 1e-12, "{} is not {probability}", logarithm.exp());
}

#[test]
fn the_family_of_the_walk() -> Result<()> {
    let ring = generators::ring(3, 1)?;
    assert_eq!("auto-0.1".parse::<Sampler>()?, Sampler::Auto01);
    assert_eq!(("arc".parse::<Reinforce>()?, Reinforce::default()), (Reinforce::Arc, Reinforce::Edge));
    // The first step has the probability 1/2. The way back then weighs 3 · 2 or 3 · 1, and the other way 1.
    for (reinforce, back) in
        [(Reinforce::Edge, 6.0 / 7.0), (Reinforce::Arc, 0.75), (Reinforce::Node, 6.0 / 7.0)]
    {
        let walk = Walk::new(&ring, 1.0).reinforce(reinforce).power(0.5).backtrack(3.0);
        assert_is_log_of(walk.log_likelihood(&[0, 1, 0])?, 0.5 * back);
        assert_eq!(length_of(&walk)?, 21);
    }

    let steps = Steps::new(&Walk::new(&ring, 1.0), &[0, 1, 0], &[3], true)?;
    assert_eq!(steps.weights(1.0, 1.0)?, [[1.0, 0.0, 1.0, 0.0], [1.0, 1.0, 1.0, 0.0]]);
    let LogLikelihood::<3> { value, gradient, information, .. } = steps.log_likelihood(1.0, 1.0, 1.0)?;
    assert_is_log_of(value, 0.5 * 2.0 / 3.0);
    assert!(gradient[0] > 0.0 && information[0][0] > 0.0);
    Ok(())
}

#[test]
fn the_open_walk() -> Result<()> {
    let data = Observed::sequences(&[7, 7, 4], &[3])?;
    assert_eq!(data.numbers(), [0, 0, 1]);
    let pitman_yor = OpenWalk::new(0.5, 1.0);
    assert_is_log_of(pitman_yor.log_probabilities(&data)?[1], 0.25);
    assert_is_log_of(pitman_yor.log_likelihood(&data)?, 0.25 * 0.5);

    let evidence = Evidence::new(&data, 1.0)?;
    let novelties: LogLikelihood<2> = evidence.novelties(&pitman_yor)?;
    let choices: LogLikelihood<6> = evidence.choices(&pitman_yor, Some(1))?;
    assert_is_log_of(novelties.value + choices.value, 0.25 * 0.5);

    let walk = pitman_yor.rarity(0.2).recency(0.3).memory(-0.5).dw(1.0).discount(0.1);
    assert_eq!(length_of(&walk.reverse(0.5))?, 20);
    let documents = Observed::documents(&[7, 4, 7], &[2, 1])?;
    assert_eq!(walk.continuation(&documents, &[2, 3], 1)?.len(), 5);
    Ok(())
}

#[test]
fn sequences() -> Result<()> {
    let mut codes = sequence::encode(&["a", "b", "a"])?;
    assert_eq!(sequence::subsequence_counts(&codes, 2)?, [2, 2]);
    sequence::local_shuffle(&mut codes, 1)?;
    assert_eq!(codes, [0, 1, 0]);
    sequence::global_shuffle(&mut codes, 1)
}

#[test]
fn errors_and_monitors() {
    assert!(matches!(generators::ring(9, 0), Err(Error::InvalidArgument { name: "m", .. })));
    assert!(matches!(check_memory("everything", 1e30), Err(Error::TooLarge { needed: 1e30, .. })));
    assert_eq!(Error::System("refused".into()).to_string(), "refused");
    let monitor = Monitor::new();
    assert_eq!(monitor.progress(), 0.0);
    monitor.cancel();
    let outcome = monitor.watch(|| Run::new(1_000_000, 1).sequence(&Urn::new(4.0, 2)));
    assert_eq!(outcome, Err(Error::Cancelled));
}
