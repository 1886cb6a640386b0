"""Programs written against the second release, commit 0ae79ba. They must always run."""

import released_programs as first
from made_up_abstracts import abstracts

import errw

_OPEN_WALK = (
    "--alpha 0.6 --theta 5 --rarity 0.4 --recency 0.1 --memory 0.5 --discount 0.5 --reverse 0.2 --dw 1"
)

#: With those of the first release, these use every option but `--scheduler`.
COMMANDS = {
    "simulate-rules": "simulate --graph edges.csv --directed --graph-format edges --encoding utf-8 --dw 1 "
    "--reinforce node --power 0.5 --backtrack 2 --realizations 4",
    "simulate-open": f"simulate --model open_walk {_OPEN_WALK} --steps 200 --realizations 4",
    "sweep-open": f"sweep --model open_walk {_OPEN_WALK} --steps 100 --realizations 4",
    "study-by": "study journals.csv --by journal --length 100 --where title=paper --since 2001 --until 2002 "
    "--encoding utf-8 --skip-damaged --max-concepts 20 --synonyms synonyms.csv --write-graph concepts.gexf",
    "study-fields": "study --field early=early.csv --field late=late.csv --steps 40 --compare",
    "analyze-dates": "analyze plays.csv --header --time played --date-order dmy --skip-damaged --per-user",
    "infer": "infer numbers.txt paths.txt --no-header --fit dw backtrack --power 1 --reinforce edge "
    "--off-graph drop --back step --format lines --separator ; --no-counts --no-paths-header",
    "infer-table": "infer routes.csv --format table --column route --counts times --paths-header",
    "infer-log": "infer plays.csv --item track --time played --user user --pause 1e9 --directed "
    "--off-graph split",
}

#: The release left each of these half done, in a folder of `unfinished_sweeps`.
SWEEPS = {
    # The first release's sampler would give other walks here.
    "dense": first.SWEEPS["dense"],
    "rules": lambda **more: errw.sweep(
        errw.models.ReinforcedWalk(errw.ring(99, m=2), dw=1, reinforce="node"),
        grid={"power": [0.5, 1], "backtrack": [1, 2]},
        steps=90,
        realizations=4,
        **more,
    ),
    "open_walk": lambda **more: errw.sweep(
        _open_walk(), grid={"alpha": [0.5, 0.7], "dw": [0, 1]}, steps=90, realizations=4, **more
    ),
}


def write_inputs(folder):
    """The files that `COMMANDS` and `results` read."""
    first.write_inputs(folder)
    papers = abstracts(80)
    papers.with_columns(journal=papers["date"].dt.day() % 2).write_csv(folder / "journals.csv")
    papers.head(40).write_csv(folder / "early.csv")
    papers.tail(40).vstack(papers.tail(1)).write_csv(folder / "late.csv")
    (folder / "synonyms.csv").write_text("badan badon,badan badun\n")
    tracks = errw.urn(steps=600, rho=4, nu=2, rng=1)
    plays = [f"u{n % 3},t{track},{n % 25 + 1}/{n // 50 + 1}/2020\n" for n, track in enumerate(tracks)]
    (folder / "plays.csv").write_text("user,track,played\n" + "".join(plays))
    paths = [";".join(map(str, path)) for path in _paths(errw.small_world(900, p=0.2, rng=1))]
    (folder / "paths.txt").write_text("".join(f"{path}\n" for path in paths))
    (folder / "routes.csv").write_text("route,times\n" + "".join(f"{path},2\n" for path in paths))


def results(folder):
    """What the release's new and widened functions return, by name. `folder` has the inputs."""
    graph = errw.small_world(900, p=0.2, rng=1)
    digraph = errw.DiGraph.from_edges([(0, 1), (1, 2), (2, 0), (2, 1)], weights=[2, 3, 1, 1], labels="abc")
    corpus = errw.read_corpus([folder / "early.csv", folder / "late.csv"])
    walk = errw.models.ReinforcedWalk(digraph, dw=1, reinforce="arc", power=0.5, backtrack=2)
    tracks = errw.urn(steps=600, rho=4, nu=2, rng=1)
    events = errw.read_events(folder / "plays.csv", time="played", date_order="dmy")
    fields = {name: errw.read_corpus(folder / f"{name}.csv") for name in ("early", "late")}
    return {
        "digraph": digraph,
        "graph": digraph.to_undirected(),
        "sequences": errw.Sequences({"one": ["a", "b", "a"], "two": ["b", "c"]}),
        "paths": errw.read_paths(folder / "paths.txt", separator=";", counts=False, header=False),
        "reinforced_walk": walk,
        "urn": errw.models.Urn(rho=4, nu=2),
        "walk_with_triggering": errw.models.WalkWithTriggering(rho=4, nu1=2, nu2=1),
        "open_walk": _open_walk(),
        "walk": errw.walk(digraph, steps=30, dw=1, rng=1),
        "ensemble": walk.simulate(50, realizations=4, rng=1),
        "corpus": corpus,
        "corpus_report": corpus.report,
        "concepts": corpus.concepts(max_concepts=20),
        "novelty": errw.novelty(corpus),
        "forecast": errw.forecast(tracks, rng=1),
        "explanation": errw.explain(tracks, rng=1),
        "rarefaction": errw.rarefy(tracks, sizes=[10, 100]),
        "field_comparison": errw.compare_fields(fields, rng=1),
        "inference": errw.infer(graph, _paths(graph), fit=["dw", "backtrack"], by="number"),
        "analysis": errw.analyze(events, rng=1),
        "study": errw.study(corpus, steps=40, compare=True, rng=1),
    }


def _open_walk():
    return errw.models.OpenWalk(alpha=0.6, theta=5, rarity=0.4, recency=0.1, memory=0.5, dw=1, discount=0.5)


def _paths(graph):
    return errw.walks(graph, steps=12, dw=1, realizations=30, rng=1, sampler="fenwick")
