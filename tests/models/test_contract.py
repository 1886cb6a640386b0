"""What every registered model promises. A model that is added to the registry is tested here too."""

import dataclasses
import json
import pickle

import numpy as np
import pytest

import errw
from errw._base.parameters import Real, Search, Whole
from errw._cli import main
from errw._cli.options import option_for
from errw._models.model import Model, Traits, make_model, parameter, parameters_of, traits_of
from errw._models.registry import MODELS, model_named
from errw._statistics.registry import SCORES

GRAPH = errw.small_world(500, m=2, p=0.1, rng=1)
REGISTERED = list(MODELS.values())


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class SquareUrn(Model):
    """A model that nothing in the package has heard of. Its dw is not the walk's, and takes one value."""

    _traits = Traits(name="square_urn", title="square urn", items="balls")

    side: int = dataclasses.field(metadata=parameter(Whole(1), "its side", usual=3, search=Search(1, 9)))
    dw: float = dataclasses.field(default=2.0, metadata=parameter(Real(), "its reinforcement"))

    def _engine(self):
        return errw.models.Urn(rho=self.dw, nu=self.side**2)._engine()


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class EagerWalk(Model):
    """Another, which runs on a graph."""

    _traits = Traits(name="eager_walk", title="eager walk", first_items=1, on_graph=True)

    graph: errw.Graph = dataclasses.field(kw_only=False)
    haste: float = dataclasses.field(
        metadata=parameter(Real(), "its haste", usual=2.0, scan=(1.0, 9.0), search=Search(0.1, 9))
    )

    def _engine(self):
        return errw.models.ReinforcedWalk(self.graph, dw=1 / (1 + self.haste))._engine()


@pytest.fixture(params=[*REGISTERED, SquareUrn, EagerWalk], ids=lambda kind: kind.__name__)
def kind(request, monkeypatch):
    monkeypatch.setitem(MODELS, traits_of(request.param).name, request.param)
    return request.param


@pytest.fixture
def model(kind):
    return make_model(kind, {declared.name: declared.usual for declared in parameters_of(kind)}, GRAPH)


def always_shown(model):
    """Its parameters, without the optional ones, which have their defaults here."""
    return {one.name: model.parameters[one.name] for one in parameters_of(type(model)) if not one.is_optional}


def test_the_registry_is_what_errw_models_exports():
    assert {kind.__name__ for kind in REGISTERED} == set(errw.models.__all__) - {"Model"}


@pytest.mark.parametrize("length", [0, 1, 2, 300])
def test_a_sample_has_exactly_its_length(model, length):
    assert model.sample(length, rng=1).shape == (length,)


def test_a_seed_repeats_a_sample_and_another_does_not(model):
    assert np.array_equal(model.sample(300, rng=1), model.sample(300, rng=1))
    assert not np.array_equal(model.sample(300, rng=1), model.sample(300, rng=2))


def test_an_ensemble_starts_with_the_sample_and_records_how_it_was_made(model):
    ensemble = model.simulate(300, realizations=5, threads=1)
    curve = errw.heaps(model.sample(300, rng=ensemble.seed))["distinct"].to_numpy()
    assert ensemble.t[-1] == 300
    assert np.array_equal(ensemble.distinct[0], curve[ensemble.t - 1])
    again = ensemble.model.simulate(300, realizations=5, rng=ensemble.seed, threads=3)
    assert np.array_equal(again.distinct, ensemble.distinct)
    assert (ensemble.model, ensemble.version) == (model, errw.__version__)


def test_it_is_a_frozen_value(model):
    name = next(iter(model.parameters))
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(model, name, 1)
    copy = pickle.loads(pickle.dumps(model))
    assert copy == model and hash(copy) == hash(model)
    assert (
        dataclasses.replace(
            model, **{name: model.parameters[name] / 2 if isinstance(model.parameters[name], float) else 99}
        )
        != model
    )
    assert all(f"{name}={value!r}" in repr(model) for name, value in always_shown(model).items())


@pytest.mark.parametrize(("wrong", "error"), [("1", TypeError), (True, TypeError), (np.nan, ValueError)])
def test_a_wrong_parameter_is_named_at_once(model, wrong, error):
    for name, value in model.parameters.items():
        with pytest.raises(ValueError if isinstance(value, str) else error, match=f"^{name} must"):
            dataclasses.replace(model, **{name: wrong})


@pytest.mark.parametrize("wrong", [{"length": 0}, {"length": 2.5}, {"realizations": 0}, {"threads": 0}])
def test_a_wrong_run_is_named(model, wrong):
    with pytest.raises(ValueError, match=f"^{next(iter(wrong))} must"):
        model.simulate(**{"length": 9, "realizations": 2} | wrong)


def test_its_search_ranges_are_valid_and_rest_on_no_scored_statistic(kind, model):
    searched = [declared for declared in parameters_of(kind) if declared.search]
    assert bool(searched) == traits_of(kind).is_rival
    for declared in searched:
        assert not SCORES[declared.search.fixed_by].is_scored
        for value in (declared.search.low, declared.search.high):
            assert len(dataclasses.replace(model, **{declared.name: value}).sample(50, rng=1)) == 50


def test_it_is_swept_as_an_object_a_class_or_a_name(kind, model):
    traits, run = traits_of(kind), {"steps": 200, "realizations": 200, "rng": 1}
    table = errw.sweep(model, **run)
    assert table.row(0, named=True).items() >= always_shown(model).items()
    _, mean, sd = model.simulate(200 + traits.first_items, realizations=200, rng=2).curve.row(-1)
    assert table["distinct"].item() == pytest.approx(mean, abs=5 * sd / 10)  # Five standard errors.
    for spelling in (kind, traits.name, traits.name.replace("_", "-"), traits.short_name or traits.name):
        grid = model.parameters
        own = {"dw": grid.pop("dw", None), "grid": grid}
        if traits.on_graph:
            assert errw.sweep(GRAPH, model=spelling, **own, **run).equals(table)
        else:
            assert errw.sweep(spelling, **own, **run).equals(table)


@pytest.mark.parametrize("command", ["simulate", "sweep"])
@pytest.mark.slow
def test_the_command_runs_it_and_reports_on_it(blank_figures, kind, model, command, tmp_path, capsys):
    traits = traits_of(kind)
    words = [command, "--model", traits.name, "--steps", "99", "--realizations", "3", "--seed", "1"]
    words += ["--n", "500", "--m", "2", "--p", "0.1"] if traits.on_graph else []
    values = {name: value for name, value in model.parameters.items() if value is not None}
    given = [word for name, value in values.items() for word in (option_for(name), str(value))]
    assert main([*words, *given, "--json", "-o", str(tmp_path / "given")]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert model_named(summary["settings"]["model"]) is kind
    if command == "simulate":
        expected = model.simulate(99 + traits.first_items, realizations=3, rng=1)
        assert summary["results"][0]["beta"] == expected.fit().beta
    else:
        assert summary["results"][0].items() >= always_shown(model).items()

    assert main([*words, "-o", str(tmp_path / "usual")]) == 0
    assert traits.title in (tmp_path / "usual/report.html").read_text(encoding="utf-8")
    assert main([command, "--help"]) == 0
    shown = "".join(capsys.readouterr().out.split())
    assert all("".join(declared.help.split()) in shown for declared in parameters_of(kind))


@pytest.mark.slow
def test_added_models_are_compared_and_change_no_other_score(monkeypatch, tmp_path):
    items = errw.urn(steps=200, rho=4, nu=2, rng=1)
    before = errw.compare(items, rng=1).ranking
    assert set(before["model"]) == {"walk", "urn", "semantic_urn", "triggered_walk", "open_walk"}
    for name in ("square_urn", "second", "third"):
        traits = Traits(name=name, title=name.replace("_", " "))
        monkeypatch.setitem(MODELS, name, type(name, (SquareUrn,), {"_traits": traits}))
    monkeypatch.setitem(MODELS, "eager_walk", EagerWalk)
    analysis = errw.analyze(items, compare=True, rng=1)
    after = dict(analysis.comparison.ranking.select("model", "score").rows())
    assert len(after) == len(before) + 4
    assert after.items() >= dict(before.select("model", "score").rows()).items()
    assert "Eager walk" in analysis.save(tmp_path).read_text(encoding="utf-8")


def test_the_released_functions_are_calls_of_the_models():
    walk = errw.walk(GRAPH, steps=50, dw=0.5, start=7, sampler="fenwick")
    assert walk.model == errw.models.ReinforcedWalk(GRAPH, dw=0.5, start=7, sampler="fenwick")
    assert np.array_equal(walk.nodes, walk.model.sample(51, rng=walk.seed))
    assert walk.model.log_likelihood(walk) == errw.log_likelihood(GRAPH, walk.nodes, dw=0.5) < 0
    triggered = errw.triggered_walk(steps=50, rho=2, nu1=1, nu2=1)
    assert np.array_equal(triggered.nodes, triggered.model.sample(51, rng=triggered.seed))
    assert np.array_equal(
        errw.urn(steps=50, rho=2, nu=1, rng=1), errw.models.Urn(rho=2, nu=1).sample(50, rng=1)
    )


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (errw.models.ReinforcedWalk, {"dw": 1}, "needs a graph"),
        (errw.models.ReinforcedWalk(GRAPH, dw=1, start=3), {}, "must keep their defaults"),
        (GRAPH, {"model": "urn"}, "a model that runs on a graph"),
        ("urn", {"model": "walk"}, "only if graph is a Graph or a generator"),
    ],
)
def test_a_sweep_refuses_a_model_in_the_wrong_place(source, options, cause):
    with pytest.raises(ValueError, match=cause):
        errw.sweep(source, **options, steps=9, realizations=1)


def test_the_base_class_is_no_model():
    with pytest.raises(TypeError, match="only the base"):
        errw.models.Model()
