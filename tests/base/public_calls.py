"""Every public call, found by introspection, with small arguments that it accepts."""

import inspect
import warnings
from functools import cached_property

import igraph
import networkx as nx
import numpy as np
import polars as pl
from made_up_abstracts import abstracts
from public_names import PUBLIC
from released_programs import write_inputs

import errw

CLASSES = {
    path: kind for path, kind in PUBLIC.items() if inspect.isclass(kind) and not issubclass(kind, Exception)
}
del CLASSES["errw.models.Model"]  # It has no instances, and the models inherit all that it has.

#: What makes each class of result. The other classes are called to make one.
MAKERS = {
    "errw.Analysis": "errw.analyze",
    "errw.Calibration": "errw.calibrate",
    "errw.Combinations": "errw.combinations",
    "errw.Comparison": "errw.compare",
    "errw.Concepts": "errw.Corpus.concepts",
    "errw.Contributors": "errw.Study.contributors",
    "errw.Corpus": "errw.read_corpus",
    "errw.CorpusReport": "errw.Corpus.report",
    "errw.Correlations": "errw.correlations",
    "errw.DiGraph": "errw.DiGraph.from_edges",
    "errw.Ensemble": "errw.simulate",
    "errw.Explanation": "errw.explain",
    "errw.FieldComparison": "errw.compare_fields",
    "errw.Forecast": "errw.forecast",
    "errw.Graph": "errw.small_world",
    "errw.GraphSummary": "errw.Graph.summary",
    "errw.HeapsFit": "errw.fit_heaps",
    "errw.Inference": "errw.infer",
    "errw.Novelty": "errw.novelty",
    "errw.Study": "errw.study",
    "errw.Terms": "errw.Corpus.terms",
    "errw.Topics": "errw.topics",
    "errw.Trends": "errw.trends",
    "errw.TriggeredWalk": "errw.triggered_walk",
    "errw.Walk": "errw.walk",
}


def _members(path, kind):
    own = [name for base in kind.__mro__ if base.__module__.startswith("errw") for name in vars(base)]
    special = ["__repr__", "__str__", "_repr_html_", "__eq__", "__len__", "__iter__", "__getitem__"]
    for name in {*special, *(name for name in own if not name.startswith("_"))}:
        member = inspect.getattr_static(kind, name, None)
        if inspect.isroutine(member) or isinstance(member, property | cached_property):
            yield f"{path}.{name}", getattr(kind, name)


MEMBERS = dict(sorted(pair for path, kind in CLASSES.items() for pair in _members(path, kind)))
#: The functions, the constructors that users call, and the methods and properties, by their paths.
CALLS = {
    path: value
    for path, value in PUBLIC.items()
    if inspect.isfunction(value) or (path in CLASSES and path not in MAKERS)
} | MEMBERS


def parameters(path):
    """Those of a call, without `self`. A property has none."""
    if not callable(CALLS[path]):
        return []
    return [one for one in inspect.signature(CALLS[path]).parameters.values() if one.name != "self"]


class Made:
    """Stands for the result of another call."""

    def __init__(self, path):
        self.path = path


def _in_chunks(values):
    """Polars needs its threads for more of what it does to such a column."""
    return pl.concat([pl.Series(part) for part in np.array_split(values, 5)], rechunk=False)


_ITEMS = _in_chunks(errw.urn(steps=120, rho=4, nu=2, rng=1))
_PATHS = errw.Sequences(errw.walks(errw.ring(60), steps=9, dw=1, realizations=12, rng=1))
_TIMES = _in_chunks(np.arange(1, 11))
_TITLES = pl.DataFrame(
    {"year": 2001 + row // 40, "title": f"Parsing {row} texts with {'HPSG' if row < 40 else 'BERT'}"}
    | {"authors": "Doe, Jane"}
    for row in range(60)
)
_PAIRED = pl.DataFrame(
    {"year": 2001 + row // 20, "title": f"{row} on AB{row % 10} and CD{row * 7 % 10}"} for row in range(120)
)

#: The value of an argument of this name, unless `_SPECIAL` has another.
_USUAL = {
    **dict.fromkeys(("sequence", "sequences", "data"), _ITEMS),
    **dict.fromkeys(("dw", "theta", "m", "nu", "nu1", "nu2", "memory", "walkers"), 1),
    **dict.fromkeys(("index", "other", "value"), 0),
    **dict.fromkeys(("p", "beta", "alpha", "rarity", "recency", "discount"), 0.5),
    **dict.fromkeys(("rho", "mean_degree", "realizations"), 4),
    **dict.fromkeys(("n", "steps", "length"), 60),
    "concepts": Made("errw.Concepts"),
    "curve": pl.DataFrame({"t": _TIMES, "distinct": _TIMES}),
    "edges": [(0, 1), (1, 2)],
    "folder": "results",
    "frame": pl.DataFrame({"source": _TIMES, "target": _in_chunks(np.arange(2.0, 12.0))}),
    "graph": Made("errw.Graph"),
    "kind": "local",
    "matrix": np.eye(3, k=1),
    "network": errw.ring(5),
    "path": "log.csv",
    "paths": _PATHS,
    "shape": (5, 5),
    "sizes": [3, 4],
    "spelling": "BERT",
    "terms": Made("errw.Terms"),
}
_FOUND = {
    "errw.Combinations": ("combinations_backtest",),
    "errw.Forecast": ("backtest", "forecast"),
    "errw.Novelty": ("concept_map", "extent", "novelty", "rising"),
    "errw.Topics": ("topics_map", "topics_shares"),
    "errw.Trends": ("trends_timeline",),
    "errw.contributors": ("contributors_leading",),
    "errw.Explanation": ("continuations", "gains"),
    "errw.Inference": ("paths", "rules"),
    "errw.Correlations": ("entropy", "heaps", "interevent_times", "subsequence_counts", "zipf"),
    "errw.FieldComparison": ("fields",),
    "errw.Walk": ("walk",),
    "errw.sweep": ("beta",),
    "errw.models.Walkers.explorers": ("explorers",),
    "errw.Study.horizons": ("horizons",),
    "errw.Study.sizes": ("sizes",),
}
#: By the end of a call's path.
_SPECIAL = {
    ".analyze": {"data": ["a", "b", "a"]},
    ".calibrate": {"steps": 20, "tolerance": 0.05},
    ".combinations": {"terms": errw.read_corpus(_PAIRED, text="title").terms()},
    ".compare": {"realizations": 10},
    ".compare_fields": {"fields": {"all": errw.read_corpus(abstracts(8))}},
    ".from_igraph": {"g": igraph.Graph.Ring(4)},
    ".from_networkx": {"g": nx.path_graph(4)},
    ".load": {"path": "graph.errw"},
    ".near": {"term": "AB1"},
    ".node": {"self": errw.Graph.from_edges([(0, 1)], labels="ab"), "label": "a"},
    ".read_corpus": {"paths": "papers.csv"},
    ".read_graph": {"path": "numbers.txt"},
    ".read_paths": {"path": "numbers.txt", "header": False, "counts": False},
    ".study": {"paths": abstracts(8).with_columns(authors=pl.lit("Doe, Jane"))},
    ".sweep": {"dw": 1},
    ".terms": {"self": errw.read_corpus(_TITLES, text="title")},
    ".trends_shares": {"trends": Made("errw.Trends"), "terms": "BERT"},
    "Topics.write": {"path": "written.json"},
    ".write": {"path": "written.csv"},
    ".write_graph": {"path": "written.csv"},
    ".write_thesaurus": {"path": "written.csv"},
    "Graph.save": {"path": "written.errw"},
    "Analysis.save": {"folder": "analysis"},
    "Study.save": {"folder": "study"},
    **{
        f"plot.{name}": {parameters(f"errw.plot.{name}")[0].name: Made(path)}
        for path, names in _FOUND.items()
        for name in names
    },
}


class Calls:
    """Makes calls in the current folder, which `write_files` has filled, and keeps their results."""

    def __init__(self, made=()):
        self.made = dict(made)

    def result(self, path):
        """What a call gives, or an object of a class, or a field of one. It is made only once."""
        path = MAKERS.get(path, path)
        if path not in self.made:
            owner, _, name = path.rpartition(".")
            self.made[path] = self.call(path) if path in CALLS else getattr(self.result(owner), name)
        return self.made[path]

    def call(self, path, **changes):
        """Make a call, with its small arguments but for these `changes`."""
        special = next((values for end, values in _SPECIAL.items() if path.endswith(end)), {})
        arguments = {one.name: 1 for one in parameters(path) if one.name == "rng"} | special | changes
        for one in parameters(path):
            if one.default is one.empty and one.name not in arguments:
                arguments[one.name] = _USUAL[one.name]
        arguments = {
            name: self.result(value.path) if isinstance(value, Made) else value
            for name, value in arguments.items()
        }
        owner, _, name = path.rpartition(".")
        with warnings.catch_warnings(action="ignore", category=errw.DataWarning):
            if path not in MEMBERS or inspect.ismethod(CALLS[path]):
                return CALLS[path](**arguments)
            instance = arguments.pop("self") if "self" in arguments else self.result(owner)
            if name == "__eq__":
                return instance.__eq__(instance)
            if name == "__iter__":
                return list(instance)
            return getattr(instance, name)(**arguments) if callable(CALLS[path]) else getattr(instance, name)


def write_files(folder):
    """The files that the calls read."""
    write_inputs(folder)
    errw.ring(9).save(folder / "graph.errw")
