"""A statistic that is only declared and registered reaches everything that uses statistics."""

import numpy as np
import polars as pl
import pytest
from made_up_abstracts import abstracts

import errw
from errw._statistics import registry
from errw._statistics.finding import Finding, Phrases
from errw._statistics.statistic import Curve, Description, Number, Plot, Pooling, Score, Statistic
from errw._statistics.tables import average


def stutter(sample):
    return float(np.mean(sample.codes[2:] == sample.codes[:-2]))


def find(evidence):
    values = {series: table["share"].item() for series, table in evidence.tables.items()}
    phrases = Phrases("Items stutter", "more than", "less than", "as much as")
    return Finding(signs={"global": 1, "local": 1}, values=values, numbers="", phrases=phrases)


STUTTER = Statistic(
    name="stutter",
    title="stutter",
    pooling=Pooling(
        measure=lambda sample, _: pl.DataFrame({"lag": 2, "share": stutter(sample)}),
        average=lambda tables: average(tables, ["lag"], "share"),
    ),
    plot=Plot(heading="Stutter", x="lag", y="share", x_label="lag", y_label="share", log="x"),
    description=Description(find=find, aspect="stuttering", key="stutter_share", label="Stutter"),
    score=Score(
        curve=lambda sample: Curve(np.array([2]), np.array([stutter(sample)])),
        distance=lambda a, b: float(abs(a.value - b.value)[0]),
        is_scored=True,
        x_label="lag",
        y_label="share",
        is_count=False,
    ),
    numbers=(
        Number(name="stutter", label="Stutter", measure=stutter, if_lower="is fluent", if_higher="stammers"),
    ),
)


@pytest.mark.parametrize("statistic", registry.STATISTICS.values(), ids=registry.STATISTICS)
def test_the_parts_of_a_declaration_fit_together(statistic):
    assert statistic.pooling or statistic.score
    if statistic.description:
        assert statistic.plot
    if statistic.plot:
        table = errw.correlations([1, 2, 1, 3, 1], shuffles=1, rng=1).tables[statistic.name]
        assert {"series", statistic.plot.x, statistic.plot.y, "sd"} <= set(table.columns)


@pytest.mark.slow
def test_a_new_statistic_is_measured_described_scored_drawn_and_saved(monkeypatch, tmp_path, blank_figures):
    earlier = errw.study(abstracts(60), rng=1)
    with monkeypatch.context() as patch:
        for table, entry in [
            (registry.STATISTICS, STUTTER),
            (registry.POOLINGS, STUTTER.pooling),
            (registry.PLOTS, STUTTER.plot),
            (registry.DESCRIPTIONS, STUTTER.description),
            (registry.SCORES, STUTTER.score),
            (registry.NUMBERS, STUTTER.numbers[0]),
        ]:
            patch.setitem(table, "stutter", entry)
        analysis = errw.analyze(list("ab" * 20), rng=1)
        assert analysis.summary["correlations"]["stutter_share"]["observed"] == 1
        assert "stuttering" in analysis.verdict

        study = errw.study(abstracts(60), compare=True, rng=1)
        page = study.save(tmp_path / "new").read_text(encoding="utf-8")
        assert "Items stutter more than in either shuffle" in page and "stammers" in page
        names = ["stutter", "model_stutter", "equal_lengths_stutter", "comparison_stutter"]
        assert all((tmp_path / "new/figures" / f"{name}.svg").is_file() for name in names)
        assert errw.load(tmp_path / "new") == study
        # A study from before the statistic existed still has a report.
        assert "stutter" not in earlier.save(tmp_path / "earlier").read_text(encoding="utf-8")

    # And a release that lacks the statistic opens and reports a study that has it.
    loaded = errw.load(tmp_path / "new")
    assert loaded == study
    assert "stammers" not in loaded.save(tmp_path / "again").read_text(encoding="utf-8")
