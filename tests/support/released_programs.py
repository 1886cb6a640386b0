"""Programs written against the first release, commit 2d4fff5. They must always run."""

import networkx as nx
from made_up_abstracts import abstracts

import errw

#: Between them, these use every option but `--scheduler`, which the tests of clusters use.
COMMANDS = {
    "simulate": "simulate --generator small-world --n 300 --m 2 --p 0.1 --dw 0.5 2 --steps 200 "
    "--realizations 4 --window 2 100 --threads 1 --quiet",
    "simulate-file": "simulate --graph edges.csv --weighted --header --columns source target weight --dw 1 "
    "--start elm --write-graph walked.gexf --realizations 4 --json",
    "simulate-lattice": "simulate --generator lattice --shape 9 9 --no-periodic --dw 1 --realizations 4",
    "simulate-urn": "simulate --model urn --rho 4 --nu 2 --eta 0.5 --n0 2 --steps 200 --realizations 4",
    "simulate-triggered": "simulate --model triggered --rho 4 --nu1 2 --nu2 1 --steps 200 --realizations 4",
    "sweep": "sweep --generator erdos-renyi --n 200 --mean-degree 6 9 --dw-range 0.1 10 3 --steps 50 100 "
    "--realizations 4 --graphs 2 --window 2 50",
    "sweep-file": "sweep --graph numbers.txt --no-header --dw 0 1 --realizations 4",
    "sweep-lattice": "sweep --generator lattice --shape 9 9 --periodic --dw 1 --realizations 4",
    "sweep-urn": "sweep --model urn --rho 2 4 --nu 2 --eta 1 --n0 1 --steps 100 --realizations 4",
    "sweep-triggered": "sweep --model triggered --rho 2 --nu1 1 2 --nu2 1 --steps 100 --realizations 4",
    "study": "study papers.csv --text abstract --date date --id id --title title --date-order dmy --steps 40 "
    "--window 5 400 --min-words 2 --max-words 3 --min-frequency 1 --fold-plurals --once-per-document "
    "--extra-general-words words.txt --compare",
    "study-own-words": "study papers.csv --general-words words.txt --no-fold-plurals --no-once-per-document",
    "study-keywords": "study papers.csv --keywords title",
    "analyze": "analyze log.csv --format events --item track --time played --user user --per-user "
    "--max-length 9 --window 3 300 --compare --graph numbers.txt",
    "reproduce": "reproduce 1 3 table1 S1 --corpus papers.csv",
}

#: The release left each of these half done, in a folder of `tests/saved/unfinished_sweeps`.
SWEEPS = {
    "generator": lambda **more: errw.sweep(
        errw.small_world,
        grid={"n": 200, "p": [0.1, 0.5]},
        dw=[0, 2],
        steps=90,
        realizations=4,
        graphs=2,
        **more,
    ),
    "lattice": lambda **more: errw.sweep(
        "lattice", grid={"shape": [(9, 9), (5, 5, 5)]}, dw=[1, 2], steps=30, realizations=4, **more
    ),
    "graph": lambda **more: errw.sweep(
        errw.ring(99, m=2), dw=[0, 1], steps=[40, 80], realizations=4, window=(2, 40), **more
    ),
    # Today's default sampler would give other walks here.
    "dense": lambda **more: errw.sweep(
        "erdos_renyi", grid={"n": 900, "mean_degree": 20}, dw=[1, 2], steps=90, realizations=4, **more
    ),
    "urn": lambda **more: errw.sweep(
        errw.urn, grid={"rho": [2, 4], "nu": [1, 2]}, steps=90, realizations=4, **more
    ),
    "triggered_walk": lambda **more: errw.sweep(
        errw.triggered_walk, grid={"rho": [2, 4], "nu1": [1, 2], "nu2": 1}, steps=90, realizations=4, **more
    ),
}


def write_inputs(folder):
    """The files that `COMMANDS` and `results` read."""
    abstracts(60).write_csv(folder / "papers.csv")
    (folder / "words.txt").write_text("we study the\n")
    (folder / "edges.csv").write_text("source,target,weight\nelm,oak,1\noak,ash,5\nash,elm,2\nash,yew,1\n")
    edges = errw.small_world(900, p=0.2, rng=1).edges.tolist()
    (folder / "numbers.txt").write_text("".join(f"{source} {target}\n" for source, target in edges))
    tracks = errw.urn(steps=300, rho=4, nu=2, rng=1)
    rows = [f"u{time % 3},t{track},{time}\n" for time, track in enumerate(tracks)]
    (folder / "log.csv").write_text("user,track,played\n" + "".join(rows))


def results(folder):
    """What the release's functions return, by name. `folder` has been through `write_inputs`."""
    graph = errw.small_world(400, m=2, p=0.1, rng=1)
    walk = errw.walk(graph, steps=300, dw=0.5, start=3, rng=1, sampler="fenwick")
    paths = errw.walks(graph, steps=99, dw=1, realizations=3, rng=1, threads=1)
    ensemble = errw.simulate(graph, steps=200, dw=1, realizations=4, rng=1)
    corpus = errw.read_corpus(abstracts(60))
    return {
        "graph": graph,
        "labelled_graph": errw.Graph.from_edges([(0, 1), (1, 2)], weights=[2, 3], labels=["a", (1, 2), 7]),
        "converted_graph": errw.Graph.from_networkx(nx.path_graph(4)).largest_component(),
        "read_graph": errw.read_graph(folder / "edges.csv", weighted=True),
        "graph_summary": graph.summary(),
        "walk": walk,
        "walks": paths,
        "ensemble": ensemble,
        "ensemble_fit": ensemble.fit((2, 200)),
        "urn": errw.urn(steps=50, rho=4, nu=2, eta=0.5, n0=2, rng=1),
        "urn_ensemble": errw.simulate_urn(steps=50, rho=4, nu=2, realizations=2, rng=1),
        "triggered_walk": errw.triggered_walk(steps=50, rho=4, nu1=2, nu2=1, rng=1),
        "triggered_ensemble": errw.simulate_triggered_walk(
            steps=50, rho=4, nu1=2, nu2=1, realizations=2, rng=1
        ),
        "heaps": errw.heaps(walk.nodes, order=2),
        "heaps_fit": errw.fit_heaps(errw.heaps(walk.nodes), window=(3, 300)),
        "interevent_times": errw.interevent_times(walk.nodes),
        "subsequence_counts": errw.subsequence_counts(walk.nodes, max_length=4),
        "entropy": errw.entropy(walk.nodes, span="whole"),
        "zipf": errw.zipf(walk.nodes),
        "shuffle": errw.shuffle(walk.nodes, kind="local", rng=1),
        "correlations": errw.correlations(paths, max_length=5, shuffles=1, rng=1),
        "calibration": errw.calibrate(graph, beta=0.5, rng=1, tolerance=0.02),
        "inference": errw.infer(graph, paths, level=0.9, by="number"),
        "log_likelihood": errw.log_likelihood(graph, paths, dw=1),
        "comparison": errw.compare(walk.nodes, graph=graph, length=200, realizations=10, rng=1),
        "sweep": SWEEPS["generator"](rng=1),
        "urn_sweep": SWEEPS["urn"](rng=1),
        "events": errw.read_events(folder / "log.csv", item="track", time="played", user="user"),
        "sequence": errw.read_sequence(folder / "words.txt", format="text"),
        "corpus": corpus,
        "corpus_report": corpus.report,
        "concepts": corpus.concepts(),
        "study": errw.study(corpus, steps=40, compare=True, rng=1),
    }
