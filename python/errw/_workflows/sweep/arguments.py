"""From the arguments of `sweep` to its plan. All of them are checked before any work."""

import hashlib
import numbers
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from errw._base import checks
from errw._base.memory import gathered
from errw._base.parameters import Parameter, Sides, Whole
from errw._base.wording import listed
from errw._graph.base import BaseGraph, is_directed, require_edges, unwrap
from errw._graph.family import GraphFamily
from errw._graph.generators import FAMILIES
from errw._models.model import Model, graph_of, make_model, parameters_of, traits_of
from errw._models.registry import MODELS, model_named
from errw._models.reinforced_walk import ReinforcedWalk
from errw._models.urn_with_triggering import Urn, urn
from errw._models.walk_with_triggering import WalkWithTriggering, triggered_walk
from errw._statistics.heaps_fit import Window
from errw._workflows.sweep.plan import BYTES_PER_ROW, GIVEN_GRAPH, Plan

_STEPS = Parameter("steps", Whole(1, 2**62), "the number of steps", usual=None)
# These functions stand for their models.
_FUNCTIONS = ((urn, Urn), (triggered_walk, WalkWithTriggering))


@dataclass(frozen=True)
class Subject:
    """What is swept: a model, on the user's graph or on generated ones if it needs a graph.

    Attributes:
        values: Those of a model object, which hold where the grid has none.
        gain: That of a reinforced walk.
    """

    model: type[Model]
    graph: BaseGraph | None = None
    family: GraphFamily | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    gain: list[float] | None = None

    @property
    def name(self) -> str:
        """`Plan.source`."""
        if self.family is not None:
            return self.family.name
        return traits_of(self.model).name if self.graph is None else GIVEN_GRAPH


def subject_of(source: object, model: object) -> Subject:
    """What the arguments `graph` and `model` of `sweep` mean."""
    graph = source if isinstance(source, BaseGraph) else None
    family = _family(source)
    if graph is not None or family is not None:
        kind = ReinforcedWalk if model is None else _model_class(model)
        if kind is None or not traits_of(kind).on_graph:
            raise ValueError(
                f"model must be the class or the name of a model that runs on a graph, got "
                f"{reprlib.repr(model)}; any other is passed in place of the graph"
            )
        if graph is not None and traits_of(kind).walks_on_graph:
            require_edges(graph)
        return Subject(kind, graph, family)
    if model is not None:
        raise ValueError("model applies only if graph is a Graph or a generator")
    if isinstance(source, Model):
        return _from_object(source)
    kind = _model_class(source)
    if kind is None:
        raise _unknown(source)
    if traits_of(kind).on_graph:
        raise ValueError(f"the {traits_of(kind).title} needs a graph: pass a Graph or a generator as graph")
    return Subject(kind)


def make_plan(
    subject: Subject,
    *,
    grid: Mapping[str, object] | None,
    dw: object,
    steps: object,
    realizations: int,
    graphs: int,
    window: Window,
    seed: int,
) -> Plan:
    """Check the other arguments of `sweep`."""
    traits, own = traits_of(subject.model), parameters_of(subject.model)
    if traits.on_graph:
        columns = (*(subject.family.parameters if subject.family else ()), _STEPS, *own)
    else:
        columns = (*own, _STEPS)
    given = _given_values(subject, columns, {} if grid is None else grid, dw) | {"steps": steps}
    bounds = checks.window(window)
    axes = {declared: _axis(declared, given[declared.name]) for declared in columns}
    plan = Plan(
        source=subject.name,
        graph_digest=None if subject.graph is None else _digest(subject.graph),
        grid={
            one.name: axis for one, axis in axes.items() if not (one.is_optional and axis == [one.default])
        },
        realizations=checks.integer("realizations", realizations, low=1),
        graphs=checks.integer("graphs", graphs, low=1),
        window=None if bounds is None else list(bounds),
        seed=seed,
        graph_model=traits.name if traits.on_graph else Plan.graph_model,
        gain=subject.gain,
    )
    plan.check()
    return plan


def _family(source: object) -> GraphFamily | None:
    if isinstance(source, str):
        return FAMILIES.get(source.replace("-", "_"))
    return next((family for family in FAMILIES.values() if source is family.function), None)


def _model_class(source: object) -> type[Model] | None:
    if isinstance(source, str):
        return model_named(source)
    for function, kind in _FUNCTIONS:
        if source is function:
            return kind
    return next((kind for kind in MODELS.values() if source is kind), None)


def _from_object(model: Model) -> Subject:
    if _model_class(type(model)) is None:
        raise _unknown(model)
    graph, gain = graph_of(model), getattr(model, "gain", None)
    if callable(gain):
        raise ValueError(f"gain must be a list in a sweep, which saves it, got the function {gain}")
    if model != make_model(type(model), model.parameters | ({"gain": gain} if gain else {}), graph):
        raise ValueError(
            f"a sweep varies only {listed(model.parameters)}, and the model's other arguments must keep "
            f"their defaults, got {model}"
        )
    return Subject(type(model), graph, values=model.parameters, gain=list(gain) if gain else None)


def _unknown(source: object) -> Exception:
    names = [*FAMILIES, *(name for name, kind in MODELS.items() if not traits_of(kind).on_graph)]
    if isinstance(source, str):
        return ValueError(f"graph must be one of {', '.join(map(repr, names))}, got {reprlib.repr(source)}")
    return TypeError(
        f"graph must be an errw.Graph or one of errw's {', '.join(names)}, got {reprlib.repr(source)} "
        "(see Graph.from_networkx and the other from_ methods, and read_graph)"
    )


def _given_values(
    subject: Subject, columns: tuple[Parameter, ...], grid: Mapping[str, object], dw: object
) -> dict[str, object]:
    """The value or values of each parameter: from `grid` and `dw`, or the model object, or its default."""
    has_dw = any(declared.name == "dw" for declared in columns)
    names = [declared.name for declared in columns if declared.name not in ("steps", "dw")]
    # dw may be given in the grid, like any other parameter, unless it has been given by itself.
    allowed = [*names, "dw"] if has_dw and dw is None else names
    needs_none = all(declared.is_optional for declared in columns if declared.name in names)
    if (
        needs_none
        and subject.graph is not None
        and not (isinstance(grid, Mapping) and set(grid) <= set(allowed))
    ):
        but = f", or hold only {listed(names)}" if names else ""
        raise ValueError(f"grid must be None when graph is a Graph{but}, got {reprlib.repr(grid)}")
    if not isinstance(grid, Mapping):
        raise TypeError(
            f"grid must be a dictionary with the values of {', '.join(names)}, got {reprlib.repr(grid)}"
        )
    for name in grid:
        if name not in allowed:
            hint = f"; pass {name} to sweep itself" if name in ("dw", "steps", "rng") else ""
            raise ValueError(
                f"grid must hold only parameters of {subject.name} ({', '.join(names)}), got {name!r}{hint}"
            )
    if dw is not None and not has_dw:
        raise ValueError(f"dw must be left out for {subject.name}, which has none, got {reprlib.repr(dw)}")

    defaults = {one.name: one.default for one in columns if one.default is not None or one.is_optional}
    given = {"dw": None, **defaults, **subject.values, **grid}
    if dw is not None:
        given["dw"] = dw
    if missing := [name for name in names if name not in given]:
        raise ValueError(f"grid must give {listed(missing)} for {subject.name}")
    return given


def _axis(declared: Parameter, given: object) -> list[Any]:
    """The values of one parameter, which was given one value or several, as the table will hold them."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    several = [given]
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        several = gathered(declared.name, given, BYTES_PER_ROW)
        if not several:
            raise ValueError(f"{declared.name} must hold at least one value, got {reprlib.repr(given)}")
        if isinstance(declared.kind, Sides) and isinstance(several[0], numbers.Number):
            several = [several]  # These are the sides of one box.
    values = [_as_table_value(declared.check(value)) for value in several]
    value, count = Counter(values).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{declared.name} must not repeat a value, got {value} {count} times")
    return values


def _as_table_value(value: object) -> object:
    if isinstance(value, tuple):
        return "x".join(map(str, value))
    if isinstance(value, float) and value == 0:
        return 0.0  # Otherwise -0.0 would have a seed of its own.
    return value


def _digest(graph: BaseGraph) -> str:
    """A checksum of all that a walk can tell about a graph, which leaves out its labels."""
    digest = hashlib.sha256(graph.n_nodes.to_bytes(8, "little") + graph.n_edges.to_bytes(8, "little"))
    digest.update(b"directed" if is_directed(graph) else b"")
    digest.update(unwrap(graph).ends().astype("<i4", copy=False).data)
    if (weights := unwrap(graph).weights()) is not None:
        digest.update(weights.astype("<f8", copy=False).data)
    return digest.hexdigest()
