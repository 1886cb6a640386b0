"""Fig. 3, Table 1 and Fig. S1, for the corpora that the user names."""

import math
from collections.abc import Mapping, Sequence

import polars as pl

from errw._base.wording import cell_text, window_text
from errw._statistics.pooled import findings
from errw._statistics.registry import NUMBERS
from errw._workflows.reproduce.experiment import Claim, Experiment
from errw._workflows.reproduce.order import PANELS
from errw._workflows.reproduce.order_claims import CLEARLY
from errw._workflows.study.result import Study, name_of
from errw._workflows.study.table_1 import COLUMNS

_SAME_BETA = 0.02
_CLUSTERED = 10
_SHORT = 2
_OF_ORDER = ("median_gap", "repeated_pairs", "entropy")


def named(studies: Sequence[Study]) -> dict[str, Study]:
    """Each study by the name of its files, numbered if two would share one."""
    names = [name_of(study) for study in studies]
    return {
        name if names.count(name) == 1 else f"{name} ({number})": study
        for number, (name, study) in enumerate(zip(names, studies, strict=True), start=1)
    }


def figure_3(studies: Mapping[str, Study]) -> Experiment:
    """S(t) of each corpus and of the walk that is calibrated to it."""
    curves = [
        curve.select("t", pl.col("distinct").cast(pl.Float64)).select(
            pl.lit(name).alias("corpus"), pl.lit(series).alias("series"), pl.all()
        )
        for name, study in studies.items()
        for series, curve in (("data", study.heaps), ("walk", study.model_heaps))
        if curve is not None
    ]
    results = {name: _calibration_text(study) for name, study in studies.items()}
    claim = Claim(
        figure="3",
        statement="The walk on a corpus's graph of concepts can be tuned to the corpus's β.",
        rule=f"On fresh seeds, the walk's β is within {_SAME_BETA} of the data's, each in its own window.",
        measured=" ".join(f"{name}: {text}" for name, text in results.items()),
        cases={
            name: study.summary["model_beta"] is not None
            and abs(study.summary["model_beta"] - study.summary["beta"]) <= _SAME_BETA
            for name, study in studies.items()
        },
    )
    return Experiment(
        figure="3",
        name="fig3",
        tables={"fig3_curves": pl.concat(curves)},
        claims=[claim],
        details={"studies": studies, "results": results},
    )


def table_1(studies: Mapping[str, Study]) -> Experiment:
    """Each corpus's row, above the paper's own."""
    rows = [
        {"corpus": name} | {key: study.summary[key] for key in COLUMNS} for name, study in studies.items()
    ]
    cases, measured = {}, []
    for name, study in studies.items():
        n, degree, clustering, length = (
            study.summary[key] for key in ("n_nodes", "mean_degree", "clustering", "path_length")
        )
        if None in (degree, clustering, length) or degree <= 1:
            cases[name] = False
            measured.append(f"{name}: the graph is too small to tell.")
            continue
        by_chance, shortest = degree / n, math.log(n) / math.log(degree)
        cases[name] = clustering > _CLUSTERED * by_chance and length < _SHORT * shortest
        measured.append(
            f"{name}: C = {clustering:.2f} and L = {length:.2f}, against {by_chance:.2g} and {shortest:.2f} "
            "in a random graph of the same size and mean degree."
        )
    claim = Claim(
        figure="Table 1",
        statement="Graphs of concepts have high clustering and short paths.",
        rule=f"C is over {_CLUSTERED} times that of a random graph, and L under {_SHORT} times.",
        measured=" ".join(measured),
        cases=cases,
    )
    return Experiment(
        figure="table1",
        name="table1",
        tables={"table1": pl.DataFrame(rows)},
        claims=[claim],
        details={"studies": studies},
    )


def figure_s1(name: str, study: Study, *, suffix: str) -> Experiment:
    """The correlations of one corpus and of its calibrated walk. `suffix` tells its files from others'."""
    assert study.correlations is not None
    results = {"data": study.correlations}
    if study.model_correlations is not None:
        results["walk"] = study.model_correlations
    return Experiment(
        figure="S1",
        name=f"figS1{suffix}",
        tables={
            f"figS1{suffix}_{label}_{statistic}": result.tables[statistic]
            for label, result in results.items()
            for statistic in PANELS.values()
        },
        claims=[*_walk_is_correlated(name, study), *_walk_matches_data(name, study)],
        details={"corpus": name, "dw": study.summary["dw"], "results": results},
    )


def _calibration_text(study: Study) -> str:
    summary = study.summary
    data = f"β = {summary['beta']:.3f} in the data ({window_text(summary['window'])})"
    if summary["dw"] is None:
        return f"{data}, and no δw was found. {summary['dw_reason']}"
    text = (
        f"{data}, and {summary['model_beta']:.3f} in walks of {summary['steps']:,} steps with "
        f"δw = {cell_text(summary['dw'])}."
    )
    if study.horizons is not None and len(reached := study.horizons.drop_nulls("dw")) > 1:
        text += (
            f" Walks of {min(reached['steps']):,} to {max(reached['steps']):,} steps need δw between "
            f"{cell_text(min(reached['dw']))} and {cell_text(max(reached['dw']))}."
        )
    return text


def _walk_is_correlated(name: str, study: Study) -> list[Claim]:
    if study.model_correlations is None or not (found := findings(study.model_correlations)):
        return []
    claim = Claim(
        figure="S1",
        statement=f"The calibrated walk is correlated ({name}).",
        rule="Its gaps are shorter, its runs recur more and its entropy is lower than in both shuffles, "
        f"{CLEARLY}.",
        measured=" ".join(finding.numbers for finding in found.values()),
        cases={statistic.replace("_", " "): finding.beyond_both for statistic, finding in found.items()},
    )
    return [claim]


def _walk_matches_data(name: str, study: Study) -> list[Claim]:
    if study.match is None:
        return []
    rows = study.match.filter(pl.col("statistic").is_in(_OF_ORDER)).drop_nulls("differs")
    if rows.is_empty():
        return []
    by_name = {NUMBERS[row["statistic"]].label.lower(): row for row in rows.iter_rows(named=True)}
    pairs = (
        f"{title} {cell_text(row['data'])} and {cell_text(row['model'])}" for title, row in by_name.items()
    )
    claim = Claim(
        figure="S1",
        statement=f"The walk reproduces the correlations of the data ({name}).",
        rule="At equal lengths, each statistic differs by under three standard errors, or only slightly.",
        measured=f"In {rows['length'][0]:,} concepts of data and of walk: {'; '.join(pairs)}.",
        cases={title: not row["differs"] for title, row in by_name.items()},
    )
    return [claim]
