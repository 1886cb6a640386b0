"""What every model is: a frozen object that declares its parameters once, and runs on the engine."""

from __future__ import annotations

import dataclasses
import reprlib
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex, cast

import numpy as np
from numpy.typing import NDArray

from errw import _core
from errw._base import checks, pickles
from errw._base.memory import require_memory
from errw._base.parameters import Kind, Parameter, Search
from errw._base.progress import Update, progress
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._base.seeds import Rng, seed_from
from errw._base.wording import value_text
from errw._graph.base import BaseGraph
from errw._statistics.heaps_fit import FEWEST_POINTS, HeapsFit, Window, fit_ensemble, log_times

if TYPE_CHECKING:
    import polars as pl

# The engine's sums and means, and the table's three columns.
_BYTES_PER_EXPLORER_ROW = 40


@dataclass(frozen=True)
class Variant:
    """One of the forms in which `compare` ranks a model. The parameters that are `held` are not fitted."""

    name: str
    title: str
    held: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Traits:
    """All that sweeps, comparisons, the command and the reports know of a model, beside its parameters.

    Attributes:
        name: Its name in sweeps and tables, and for `--model`.
        short_name: Another that is accepted everywhere. The command records this one.
        title: How a sentence calls it.
        items: What its items are called.
        first_items: How many items a sequence holds before its first step.
        on_graph: Whether its first argument is a graph.
        nodes_are_explorers: Whether that graph says who sees whom, and is not walked on.
        is_rival: Whether `compare` fits and ranks it.
        variants: The forms in which `compare` ranks it. By default one, with the model's name and title.
    """

    name: str
    short_name: str | None = None
    title: str
    items: str = "items"
    first_items: int = 0
    on_graph: bool = False
    nodes_are_explorers: bool = False
    is_rival: bool = True
    variants: tuple[Variant, ...] = ()

    @property
    def walks_on_graph(self) -> bool:
        """Whether its items are a graph's nodes. Then it needs an edge, and can run out of new items."""
        return self.on_graph and not self.nodes_are_explorers


def parameter(
    kind: Kind,
    help: str,
    *,
    usual: Any = None,
    scan: tuple[float, ...] = (),
    search: Search | None = None,
    is_optional: bool = False,
) -> dict[str, Parameter]:
    """The metadata that makes a model's field a `Parameter`. Its name and default are those of the field."""
    return {
        "parameter": Parameter("", kind, help, usual=usual, scan=scan, search=search, is_optional=is_optional)
    }


@dataclass(frozen=True, kw_only=True, repr=False)
class Model(Result):
    """The base of every model. A model is frozen, and its parameters are checked when it is made.

    Examples:
        >>> models = [errw.models.ReinforcedWalk(errw.ring(99), dw=1), errw.models.Urn(rho=4, nu=2)]
        >>> [len(model.sample(50, rng=1)) for model in models]
        [50, 50]
    """

    _traits: ClassVar[Traits]
    _runs_queries = False

    def __post_init__(self) -> None:
        if type(self) is Model:
            raise TypeError("Model is only the base of the models: make one of those, such as models.Urn")
        for declared in parameters_of(type(self)):
            object.__setattr__(self, declared.name, declared.check(getattr(self, declared.name)))

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of each parameter, by name."""
        return {declared.name: getattr(self, declared.name) for declared in parameters_of(type(self))}

    def sample(self, length: int, *, rng: Rng = None) -> NDArray[np.int32]:
        """Draw one sequence.

        Args:
            length: The number of items. A walk's first node is one of them.
            rng: A seed, a NumPy generator, or None to draw a seed.

        Returns:
            An array of exactly `length` items. It is realization 0 of `simulate` with the same seed.
        """
        length = checks.integer("length", length, high=self._longest)
        drawn = sample_rows(self, max(length, 1), 1, seed_from(rng), None)
        return drawn[0, :length]

    def simulate(
        self, length: int, *, realizations: int, rng: Rng = None, threads: int | None = None
    ) -> Ensemble:
        """Run independent realizations in parallel, and keep only their curves S(t).

        Args:
            length: The number of items in each. A walk's first node is one of them.
            realizations: How many to run.
            rng: A seed, a NumPy generator, or None to draw a seed.
            threads: How many threads to use. By default, every core. It never changes the result.

        Returns:
            The curves, with this model and the seed. Their `fit()` gives β.
        """
        length = checks.integer("length", length, low=1, high=self._longest)
        realizations = checks.integer("realizations", realizations, low=1)
        seed, threads = seed_from(rng), checks.threads(threads)
        require_room_for_curves(length, realizations, copies=2)  # A fit makes the second.
        self._warn_of_limits()
        with progress("Simulating") as update:
            return draw_curves(self, length, realizations, seed, threads, update)

    @property
    def _longest(self) -> int:
        """The length beyond which the steps cannot even be passed to the engine, which has the real limit."""
        return checks.LARGEST + self._traits.first_items

    def _engine(self) -> _core.Model:
        """The engine's model with these parameters."""
        raise NotImplementedError

    def _engine_for(self, length: int) -> _core.Model:
        """`_engine`, for a model that must know how long its sequences will be."""
        return self._engine()

    def _warn_of_limits(self) -> None:
        """Warn of anything that makes a run mislead. It is called once for each of the user's calls."""

    def __repr__(self) -> str:
        shown = []
        for field in dataclasses.fields(self):
            value, declared = getattr(self, field.name), field.metadata.get("parameter")
            if not field.kw_only:
                shown.append(repr(value))
            elif value != field.default or (declared and not declared.is_optional):
                shown.append(f"{field.name}={value!r}")
        return f"{type(self).__name__}({', '.join(shown)})"

    def _display(self) -> Display:
        values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return Display({name: value_text(value) for name, value in values.items() if value is not None})

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        name = f"models.{type(self).__name__}"
        return pickles.reduced(self, name) or object.__reduce_ex__(self, protocol)


@dataclass(frozen=True, kw_only=True, repr=False)
class Group(Model):
    """A model of m explorers who take turns, so that item t, counted from 0, is that of explorer t mod m."""

    def explorers(
        self, length: int, *, realizations: int, rng: Rng = None, threads: int | None = None
    ) -> pl.DataFrame:
        """Run independent realizations in parallel, and give each explorer's own mean curve.

        With m explorers, the realizations are those of `simulate(m * length)` with the same seed.

        Args:
            length: The number of items of each explorer. A walker's first node is one of them.
            realizations: How many to run.
            rng: A seed, a NumPy generator, or None to draw a seed.
            threads: How many threads to use. By default, every core. It never changes the result.

        Returns:
            Columns `explorer`, the walker's or the node's number; `t`, twenty to a decade from 1 to `length`;
                and `distinct`, the mean number of distinct items among that explorer's own first t.
        """
        import polars as pl

        length = checks.integer("length", length, low=1, high=2**62)
        realizations = checks.integer("realizations", realizations, low=1)
        seed, threads = seed_from(rng), checks.threads(threads)
        rows = self._size * len(log_times(1, length))
        require_memory(f"the curves of {self._size:,} explorers", rows * _BYTES_PER_EXPLORER_ROW)
        self._warn_of_limits()
        steps = length - self._traits.first_items
        with progress("Simulating") as update:
            t, distinct = self._engine().explorers(steps, realizations, seed, threads, update)
        numbers = np.arange(self._size, dtype=np.int64).repeat(len(t))
        return pl.DataFrame({"explorer": numbers, "t": np.tile(t, self._size), "distinct": distinct})

    @property
    def _size(self) -> int:
        """The number of explorers."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True, eq=False)
class Ensemble(Result):
    """The curves S(t) of independent realizations of a model, as `simulate` returns them.

    Attributes:
        t: The times: twenty to a decade, from 1 to the length of a sequence.
        distinct: S(t), the number of distinct items among the first t, of shape (realizations, len(t)).
        model: The model that was run, with its parameters.
        seed: Pass it as `rng` to repeat the run.
        version: The version of errw that made it.

    Examples:
        >>> ensemble = errw.models.Urn(rho=4, nu=2).simulate(1000, realizations=10, rng=1)
        >>> ensemble.model, ensemble.curve.columns
        (Urn(rho=4.0, nu=2, eta=1.0, n0=1), ['t', 'distinct', 'sd'])
    """

    _runs_queries = False

    t: NDArray[np.int64]
    distinct: NDArray[np.int64]
    seed: int
    model: Model | None = None
    version: str | None = None

    @property
    def curve(self) -> pl.DataFrame:
        """The mean curve: `t`, `distinct`, and `sd`, the standard deviation over realizations."""
        import polars as pl

        spread = self.distinct.std(axis=0, ddof=1) if len(self.distinct) > 1 else np.zeros(len(self.t))
        return pl.DataFrame({"t": self.t, "distinct": self.distinct.mean(axis=0), "sd": spread})

    def fit(self, window: Window = None) -> HeapsFit:
        """Fit Heaps' law to the mean curve.

        Args:
            window: The first and last t to use. By default, the last two decades.

        Returns:
            The exponent, with a bootstrap interval over realizations if there are several.
        """
        return fit_ensemble(self.t, self.distinct, window, self.seed)

    def __repr__(self) -> str:
        return f"Ensemble({len(self.distinct)} realizations to t = {self.t[-1]}, seed={self.seed})"

    def _display(self) -> Display:
        facts: dict[str, object] = {
            "Realizations": len(self.distinct),
            "Length": int(self.t[-1]),
            "Mean of the final S": float(self.distinct[:, -1].mean()),
        }
        if len(self.t) >= FEWEST_POINTS:
            facts |= self.fit()._display().facts
        return Display(facts)


def walk_display(nodes: NDArray[np.int32]) -> Display:
    """What a notebook shows of one walk."""
    first_nodes = reprlib.repr(nodes[:ROWS_SHOWN].tolist())
    return Display({"Steps": len(nodes) - 1, "Distinct nodes": len(np.unique(nodes)), "Nodes": first_nodes})


def traits_of(model: Model | type[Model]) -> Traits:
    """The traits of a model, or of its class."""
    return model._traits


def parameters_of(kind: type[Model]) -> tuple[Parameter, ...]:
    """The parameters that a class of models declares, in order."""
    return _declared_by(cast(Hashable, kind))


@cache
def _declared_by(kind: Any) -> tuple[Parameter, ...]:
    declared = []
    for field in dataclasses.fields(kind):
        if draft := field.metadata.get("parameter"):
            default = None if field.default is dataclasses.MISSING else field.default
            usual = default if draft.usual is None else draft.usual
            declared.append(dataclasses.replace(draft, name=field.name, default=default, usual=usual))
    return tuple(declared)


def make_model(kind: type[Model], values: Mapping[str, Any], graph: BaseGraph | None) -> Model:
    """The model with these values of its parameters, on `graph` if it is one that takes a graph."""
    graphs = [graph] if kind._traits.on_graph else []
    return kind(*graphs, **values)


def graph_of(model: Model) -> BaseGraph | None:
    """Its first argument, if it is a model that takes a graph."""
    return getattr(model, dataclasses.fields(model)[0].name) if model._traits.on_graph else None


def size_of(group: Group) -> int:
    """The number of its explorers."""
    return group._size


def length_after(model: Model | type[Model], steps: object) -> int:
    """The number of items in a sequence of so many steps."""
    first_items = model._traits.first_items
    return checks.integer("steps", steps, low=max(0, 1 - first_items)) + first_items


def require_room_for_curves(length: int, realizations: int, *, copies: int) -> None:
    """Refuse a run before it starts, unless its curves S(t) fit in memory so many times."""
    points = len(log_times(1, min(length, 2**62)))
    size = np.dtype(np.int64).itemsize * points * realizations * copies
    require_memory(f"the curves of realizations = {realizations}", size)


def sample_rows(
    model: Model, length: int, realizations: int, seed: int, threads: int | None
) -> NDArray[np.int32]:
    """`draw_sequences` for a user's call: with checks, warnings and a progress bar."""
    realizations, threads = checks.integer("realizations", realizations, low=1), checks.threads(threads)
    model._warn_of_limits()
    with progress("Simulating") as update:
        return draw_sequences(model, length, realizations, seed, threads, update)


def draw_sequences(
    model: Model, length: int, realizations: int, seed: int, threads: int | None, update: Update | None
) -> NDArray[np.int32]:
    """The items of each realization, one a row."""
    steps = length - model._traits.first_items
    items = model._engine_for(length).sequences(steps, realizations, seed, threads, update)
    return items.reshape(realizations, length)


def draw_curves(
    model: Model, length: int, realizations: int, seed: int, threads: int | None, update: Update | None
) -> Ensemble:
    """The curve of each realization."""
    steps = length - model._traits.first_items
    t, distinct = model._engine_for(length).simulate(steps, realizations, seed, threads, update)
    distinct = distinct.reshape(realizations, len(t))
    return Ensemble(t=t, distinct=distinct, seed=seed, model=model, version=_core.__version__)
