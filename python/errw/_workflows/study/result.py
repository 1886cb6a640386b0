"""The result of a study."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

import polars as pl

from errw._base.fork import fork_safe
from errw._base.paths import PathLike, as_path
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._base.wording import cell_text, readable, window_text
from errw._corpus.novelty import Novelty
from errw._corpus.omissions import omission_caution
from errw._estimation.compare.result import Comparison
from errw._estimation.explain.result import Explanation
from errw._estimation.forecast.result import Forecast
from errw._io.saved.folders import claimed_for
from errw._io.saved.study import known_fields, write_study
from errw._io.source import file_of
from errw._statistics.pooled import Correlations
from errw._workflows.study.profiles import Profiles
from errw._workflows.study.registry import SECTIONS

_SUFFIXES = re.compile(r"(\.[a-z]\w{1,6}){1,2}$|^\.\.$")


@dataclass(frozen=True, kw_only=True, eq=False)
class Study(Result):
    """A corpus, measured, beside the walk that is calibrated to it, as `study` returns it.

    What belongs to a section that was left out is None. So is a section that could not run, with the reason
    in `summary` or in `notes`. What concerns the walk is None if no `dw` gives the data's exponent;
    `summary["dw_reason"]` says why.

    Beside the attributes below, `trends` has the `Trends` of the corpus's terms, which are the authors'
    keywords if its concepts are. `topics`, `contributors` and `combinations` have their `Topics`,
    `Contributors` and `Combinations`. If one of the four could not run, `summary` says why, under a key such
    as `trends_reason`.

    Attributes:
        summary: The corpus's row of the paper's Table 1, with the windows, what was set aside, the seed,
            settings and versions. It is what `summary.json` holds.
        vocabulary: `concept`, `count` and `documents`, in order of first appearance.
        heaps: The data's curve at log-spaced times: `t`, `distinct`.
        correlations: The data beside its shuffles.
        horizons: The calibration for walks of several lengths: `steps`, `dw`, `dw_low`, `dw_high`, `beta`,
            `window_start` and `window_end`, or else `highest_beta`, the most that such walks reach.
        model_heaps: The mean curve of the calibrated walk: `t`, `distinct`, `sd`.
        model_correlations: The calibrated walk beside its shuffles.
        match: The walk against stretches of the data of the same `length`: for each `statistic`, the means
            `data` and `model`, their standard errors `data_error` and `model_error`, and `differs`.
        stretch_correlations: Those stretches beside their shuffles.
        comparison: The ranking of models, if it was asked for and the corpus is large enough.
        files: Each file read, as (path, format, records).
        notes: What was assumed or skipped.
        readings: How the files were read.
        set_aside: Each record that was not studied, as in `CorpusReport.set_aside`.
        novelty: What is new and what is rising. This and the next two are None in a study of the first
            release.
        forecast: How many new concepts to expect if the corpus doubles.
        sizes: `beta` and `dw` for random parts of the corpus and for the whole, with their `papers`, their
            `length` in uses of concepts, and the `steps` of their walks.
        fields: The table of `compare_fields`, if `by` or `fields` was given.
        explanation: What frequency, recency and links each explain. If it is None,
            `summary["explanation_reason"]` says why, unless it was left out.

    Examples:
        >>> result = errw.study("exports/", rng=1)
        >>> report = result.save("results")
        >>> errw.load("results") == result
        True
    """

    summary: dict[str, Any]
    vocabulary: pl.DataFrame
    heaps: pl.DataFrame
    correlations: Correlations | None = None
    horizons: pl.DataFrame | None = None
    model_heaps: pl.DataFrame | None = None
    model_correlations: Correlations | None = None
    match: pl.DataFrame | None = None
    stretch_correlations: Correlations | None = None
    comparison: Comparison | None = None
    files: tuple[tuple[str, str, int], ...] = ()
    notes: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()
    # It names lines of the files, so it changes with the order of the rows, which nothing else does.
    set_aside: pl.DataFrame | None = dataclasses.field(default=None, compare=False)
    novelty: Novelty | None = None
    forecast: Forecast | None = None
    sizes: pl.DataFrame | None = None
    fields: pl.DataFrame | None = None
    explanation: Explanation | None = None
    # The name and the result of each further section that ran.
    _others: tuple[tuple[str, Any], ...] = ()

    def __getattr__(self, name: str) -> Any:
        if name not in attribute_types():
            raise AttributeError(f"'Study' object has no attribute {name!r}", name=name, obj=self)
        return dict(self._others).get(name)

    def __dir__(self) -> list[str]:
        return list({*super().__dir__(), *attribute_types()})

    @property
    def seed(self) -> int:
        """Pass it as `rng` to repeat the study."""
        return int(self.summary["seed"])

    @property
    def version(self) -> str:
        """The version of errw that made it."""
        return str(self.summary["versions"]["errw"])

    @fork_safe
    def save(self, folder: PathLike) -> Path:
        """Write `report.html`, `summary.json`, the tables and the figures.

        `errw.load(folder)` gives the study back. If saving fails, an earlier result there is left whole.

        Args:
            folder: Where to write them. It is made if need be. If a file of yours there has the name of a
                result, it is kept as `NAME.bak`, with a `DataWarning`.

        Returns:
            The path of the report.
        """
        from errw._report.study import study_output

        target = as_path(folder, "folder")
        with claimed_for(target, "study"):
            return write_study(attributes_of(self), study_output(self), target)

    def __eq__(self, other: object) -> bool:
        return _same(self, other) if isinstance(other, Study) else NotImplemented

    def __repr__(self) -> str:
        summary = self.summary
        dw = "None" if summary["dw"] is None else f"{summary['dw']:.3g} for {summary['steps']} steps"
        return (
            f"Study({summary['papers']} papers, beta={summary['beta']:.3f} in window "
            f"{tuple(summary['window'])}, dw={dw}, seed={summary['seed']})"
        )

    def _display(self) -> Display:
        summary = self.summary
        facts = {"Papers": summary["papers"], "Caution": omission_caution(summary["settings"]["concepts"])}
        # Concepts are split more finely than terms, so their trends serve only if there are no terms.
        trends = self.novelty if self.trends is None else self.trends
        beta = f"{summary['beta']:.3f} ({summary['concepts']:,} concepts, {window_text(summary['window'])})"
        dw = summary["dw_reason"]
        if summary["dw"] is not None:
            dw = f"{cell_text(summary['dw'])}, for {summary['steps']:,} steps"
        closing = {
            "Trends": None if trends is None else trends.verdict,
            "β of the data": beta,
            "Reinforcement δw": dw,
        }
        if self.match is not None and (tested := self.match["differs"].count()):
            closing["Statistics that differ"] = (
                f"{self.match['differs'].sum()} of {tested}, between that walk and the data"
            )
        if self.topics is None:
            return Display(facts, closing=closing)
        largest = self.topics.table.head(ROWS_SHOWN)[:, ["name", "papers", "stability"]]
        return Display(facts, remark=self.topics.verdict, table=largest, closing=closing)


def attribute_types() -> dict[str, type]:
    """The type of each attribute that a section gives a study, and of what only its page uses."""
    types = {name: kind for section in SECTIONS for name, kind in section.attribute_types().items()}
    return types | {"_profiles": Profiles}


def study_of(attributes: Mapping[str, Any]) -> Study:
    """The study with these attributes. Any that only a newer release knows are left out."""
    own = known_fields(Study, attributes)
    others = [name for name in attribute_types() if name not in own and attributes.get(name) is not None]
    return Study(**own, _others=tuple((name, attributes[name]) for name in others))


def attributes_of(study: Study) -> dict[str, Any]:
    """Undo `study_of`."""
    return {**vars(study), **dict(study._others)}


def name_of(study: Study) -> str:
    """A short name for the corpus: that of its one file, or of the folder that holds its files."""
    paths = {PurePath(file_of(path)) for path, _, _ in study.files if path != "data frame"}
    names = {_SUFFIXES.sub("", path.name) if len(paths) == 1 else path.parent.name for path in paths}
    name = names.pop() if len(names) == 1 else ""
    return readable(name) or "this corpus"


def _same(one: Any, other: Any) -> bool:
    if type(one) is not type(other):
        return False
    if isinstance(one, pl.DataFrame):
        return one.equals(other)
    if isinstance(one, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    if dataclasses.is_dataclass(one):
        names = [field.name for field in dataclasses.fields(one) if field.compare]
        return all(_same(getattr(one, name), getattr(other, name)) for name in names)
    return bool(one == other) or (isinstance(one, float) and math.isnan(one) and math.isnan(other))
