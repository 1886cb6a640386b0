"""Every numeric argument and option, what it costs, and the calls that give it too large a value."""

import inspect
import re
from typing import NamedTuple

from errw._cli import command, options

from .public_calls import CALLS, CLASSES, parameters

#: How a call may end.
FOR_MEMORY = r"refused: .* would need [\d,.]+ \w+ of memory, and .* is available"
REFUSED = "refused: "
HARMLESS = "done|refused: "


class Case(NamedTuple):
    call: str
    ending: str = FOR_MEMORY
    data: str | None = None


# Each argument is of one of four kinds, by its name or, before that, by "call.name".

#: It sets a size. This value needs a little more than there is, and is within the argument's range.
SIZES = {
    "n": 40_000_000,
    "complete.n": 12_000,
    "n_nodes": 70_000_000,
    "shape": 40_000_000,
    "steps": 130_000_000,
    "length": 130_000_000,
    "realizations": 2_200_000,
    "explorers.realizations": 4_000_000,
    "walkers": 8_000_000,
    "shuffles": 20_000,
    "sample_documents.sizes": 5_000,
}
#: It has a range, or the data or another argument bounds it.
BOUNDED = {
    *("baseline", "min_papers", "sharing"),
    *("alpha", "beta", "count", "decay", "discount", "eta", "factor", "graphs", "level", "m", "max_concepts"),
    *("max_words", "mean_degree", "min_frequency", "min_words", "nu", "nu1", "nu2", "p", "rarity", "recency"),
    *(
        "reverse",
        "threads",
        "tolerance",
        "dw_range",
        "rarefy.sizes",
        "compare.length",
        "compare.realizations",
    ),
    *("compare_fields.length", "study.length", "column", "columns", "counts", "item", "time", "user"),
}
#: Its value takes no memory.
FREE = {
    *(
        "backtrack",
        "dw",
        "gain",
        "max_length",
        "memory",
        "n0",
        "order",
        "pause",
        "power",
        "rho",
        "rng",
        "seed",
    ),
    *("theta", "window"),
}
#: It sets how long a run takes that keeps only its curves. Ctrl-C ends that, and so does the check on growth.
DURATIONS = {
    *("calibrate.steps", "simulate.length", "simulate.steps", "simulate_triggered_walk.steps"),
    *("simulate_urn.steps", "study.steps", "sweep.steps", "explorers.length"),
}

_HUGE = (10**12, 10**30)
_LISTS = {"window": "(1, {})", "shape": "[{}]", "sizes": "[{}]", "columns": "[0, {}]"}
# These calls take seconds if they are accepted, and hand their free arguments to others that are tried.
_SLOW = ("errw.analyze", "errw.study")

_COMMANDS = {
    "analyze": "analyze log.csv",
    "infer": "infer numbers.txt numbers.txt --no-paths-header --no-counts",
    "reproduce": "reproduce 1",
    "simulate": "simulate",
    "study": "study papers.csv",
    "sweep": "sweep",
}
#: What an option needs before it, if that is more than its own name.
_OPTIONS = {
    **{name: f"--model urn --{name}" for name in ("rho", "nu", "eta", "n0")},
    **{name: f"--model triggered --{name}" for name in ("nu1", "nu2")},
    **{
        name: f"--model open_walk --{name}"
        for name in ("alpha", "theta", "rarity", "recency", "memory", "discount", "reverse")
    },
    **{name: f"--model walkers --{name}" for name in ("walkers", "sharing")},
    "dw_range": "--dw-range 1 2",
    "length": "--field a=papers.csv --length",
    "mean_degree": "--generator erdos-renyi --mean-degree",
    "shape": "--generator lattice --shape",
    "window": "--window 1",
}


def arguments():
    """The path and the name of each numeric argument."""
    for path in CALLS:
        for one in parameters(path):
            kind = one.annotation
            text = kind if isinstance(kind, str) else inspect.formatannotation(kind)
            is_numeric = re.search(r"\b(int|float|Window|Rng)\b", text) and "_array_like" not in text
            if is_numeric and not path.endswith("__"):
                yield path, one.name


def command_options():
    """The command and the name of each numeric option."""
    for name in command._COMMANDS:
        (commands,) = command._parsers([name])[0]._subparsers._group_actions
        for action in commands.choices[name]._actions:
            if action.type in (int, float) or _returns_a_number(action.type):
                yield name, action.dest


def _returns_a_number(parse):
    return inspect.isfunction(parse) and inspect.signature(parse).return_annotation in (
        *(int, float),
        *("int", "float"),
    )


def values_for(owner, name):
    """Each value to try, and how the call must end. None if the argument has no kind yet."""
    for key in (f"{owner.rpartition('.')[2]}.{name}", name):
        if key in SIZES:
            return {SIZES[key]: FOR_MEMORY} | dict.fromkeys(_HUGE, REFUSED)
        if key in BOUNDED:
            return dict.fromkeys(_HUGE, REFUSED)
        if key in FREE:
            return dict.fromkeys(_HUGE, HARMLESS)
        if key in DURATIONS:
            return {10**30: REFUSED}
    return None


def by_argument():
    for path, name in arguments():
        for value, ending in values_for(path, name).items():
            if name == "rng" and value < 2**64:
                continue  # An ordinary seed.
            if ending != HARMLESS or path not in _SLOW or name == "rng":
                call = f"call({path!r}, {name}={_LISTS.get(name, '{}').format(value)})"
                is_model = path in CLASSES
                yield Case(f"{call}.sample(60)" if is_model else call, ending)


def by_option():
    """Free options are left to the calls that they are passed to, since a command takes seconds to finish."""
    for name, option in command_options():
        for value, ending in values_for(name, option).items():
            if ending != HARMLESS:
                line = f"{_COMMANDS[name]} {_OPTIONS.get(option, options.option_for(option))} {value}"
                yield Case(f"command({line!r})", ending)


_OPEN_WALK = "call('errw.models.OpenWalk')"
#: Sizes that come of several arguments together, or of the length of a list.
COMBINED = [
    "errw.lattice((30_000, 30_000))",
    "errw.ring(10**6, m=100)",
    "errw.small_world(10**6, m=100, p=0.1)",
    "errw.watts_strogatz(10**6, m=100, p=0.1)",
    "errw.erdos_renyi(10**6, mean_degree=200)",
    "errw.barabasi_albert(10**6, m=100)",
    "errw.Graph.from_edges([(0, 10**9)])",
    "errw.DiGraph.from_edges([(0, 10**9)])",
    "call('errw.walks', steps=10**5, backtrack=0, realizations=10**4)",
    "call('errw.simulate', realizations=1_500_000)",
    "call('errw.simulate', realizations=5000, threads=4096)",
    "call('errw.calibrate', threads=4096)",
    "errw.simulate_urn(steps=10**9, rho=1, nu=9, realizations=1)",
    "errw.triggered_walk(steps=10**8, rho=1, nu1=9, nu2=9)",
    "errw.simulate_triggered_walk(steps=10**9, rho=1, nu1=9, nu2=9, realizations=1)",
    f"{_OPEN_WALK}.sample(110_000_000)",
    f"{_OPEN_WALK}.sample(10**8, after=[1, 2, 1])",
    f"{_OPEN_WALK}.simulate(10**9, realizations=1)",
    f"{_OPEN_WALK}.sample_documents(range(10**12))",
    f"{_OPEN_WALK}.log_likelihood([range(10**5), range(10**5)], grouped=True)",
    "call('errw.models.CoupledUrns').explorers(10**8, realizations=1)",
    "errw.models.CoupledUrns(errw.ring(999), rho=1, nu=9).explorers(40_000, realizations=1)",
    "errw.models.Walkers(errw.ring(10**5), dw=0, walkers=10**6, sharing=0).simulate(10**9, realizations=1)",
    "errw.lattice(range(1, 10**12))",
    "errw.heaps(range(10**30))",
    "errw.rarefy([1], sizes=range(10**12))",
    "errw.Graph.from_edges([(0, 1)], labels=range(10**12))",
    "call('errw.sweep', steps=range(10, 10**12))",
    "call('errw.sweep', dw=iter(int, 1))",
    "call('errw.sweep', dw=range(1000), steps=range(10, 1000))",
    "call('errw.sweep', graph='small_world', grid={'n': 10**9, 'p': 0.1})",
    "call('errw.sweep', graph='small_world', grid={'n': 99, 'p': 0.1}, graphs=10**7, realizations=10**7)",
    "command('simulate --n 99 --dw 1 --steps 2e8 --write-graph refused/walked.csv')",
    "command('simulate --n 99 --dw 1 2 3 4 --steps 60 --realizations 6e5')",
    "command('simulate --n 99 --steps 60 --realizations 5000 --threads 4096')",
    "command('sweep --model urn --rho 1 --nu 9 --steps 1e9 --realizations 1')",
]

_NODES = 14_000_000
#: Some data that fit, and the calls that would need too much beside them.
BY_DATA = {
    f"errw.ring({_NODES})": [
        *("x.edges", "x.degrees", "x.to_networkx()", "x.to_scipy()", "x.summary()", "x.write('x.csv')"),
        *("x.save('x.errw')", "errw.infer(x, [0, 1, 0])", "call('errw.sweep', graph=x)"),
        *("call('errw.walk', graph=x).edge_weights", "errw.plot.walk(call('errw.walk', graph=x))"),
    ],
    f"errw.DiGraph.from_edges([(0, 1)], n_nodes={_NODES})": [
        "x.in_degrees",
        "x.out_degrees",
        "x.to_undirected()",
    ],
    f"np.zeros(({_NODES}, 2), np.int64)": ["errw.Graph.from_edges(x)"],
    "pl.DataFrame(np.zeros((10**6, 2), np.int64), schema=['source', 'target'])": ["errw.Graph.from_frame(x)"],
    "sparse.coo_array((10**9, 10**9))": ["errw.Graph.from_scipy(x)"],
    "np.zeros(30_000_000, np.int32)": [
        *("errw.zipf(x)", "errw.subsequence_counts(x)", "errw.shuffle(x, kind='local')", "errw.compare(x)"),
        *("errw.rarefy(x, sizes=1)", "errw.Sequences([x])", "errw.infer(errw.ring(9), x)"),
        "errw.log_likelihood(errw.ring(9), x, dw=1)",
    ],
    # Each reader, with a gzip of 300 kB that holds 60 MB.
    "gzipped('small.txt.gz', '10 20\\n' * 10**7)": [
        f"errw.read_{what}(x)" for what in ("graph", "sequence", "events", "paths", "corpus")
    ],
    "errw.read_corpus(pl.DataFrame({'year': [2000], 'abstract': ['Dark matter. ' * 10**6]}))": [
        *("x.concepts()", "errw.study(x)", "errw.novelty(x)", "errw.compare_fields({'a': x, 'b': x})"),
    ],
    "full_texts()": [
        *("x.graph()", "x.write_graph('x.csv')", "errw.study(x)", "errw.novelty(x)", "errw.explain(x)"),
    ],
    # These can be numbered, but no more.
    "np.zeros(3_000_000, np.int32)": [
        f"errw.{name}(x)"
        for name in (
            *("heaps", "entropy", "interevent_times", "correlations", "forecast", "explain", "analyze"),
            "Graph.from_paths",
        )
    ],
}


def cases():
    by_data = (Case(call, data=data) for data, calls in BY_DATA.items() for call in calls)
    return [*by_argument(), *by_option(), *map(Case, COMBINED), *by_data]
