"""`errw.compare_fields`: the paper's Table 1, with every field at one size."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from scipy import special

from errw import _core
from errw._base import checks
from errw._base.errors import warn
from errw._base.fork import fork_safe
from errw._base.progress import progress, silenced
from errw._base.results import Display, Result
from errw._base.seeds import Rng, seed_for, seed_from
from errw._base.wording import listed, readable
from errw._corpus.concepts import Concepts
from errw._corpus.corpus import Corpus, as_concepts
from errw._corpus.omissions import omission_caution
from errw._estimation.calibration import default_steps
from errw._workflows.fields.sample import SHORTEST, Papers, dw_for

_DRAWS, _CALIBRATED_DRAWS = 40, 8
_TOLERANCE = 0.005
_LEVEL = 0.95
_MEASURES = ("distinct", "beta", "dw")
_COLUMNS = {
    "field": pl.String,
    **dict.fromkeys(("length", "length_low", "length_high"), pl.Int64),
    **{name + end: pl.Float64 for name in _MEASURES for end in ("", "_low", "_high")},
    **dict.fromkeys(("steps", "papers", "papers_drawn"), pl.Int64),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class FieldComparison(Result):
    """Several fields at one size, as `compare_fields` returns it.

    Attributes:
        table: One row a `field`, at one `length`: its `distinct` concepts, `beta` and `dw`, each with a 95%
            interval in `_low` and `_high`; the `steps` of the walks, which are the same for all; and its
            number of `papers`, of which a sample has `papers_drawn`. `dw` is null if no reinforcement gives
            the β of most samples.
        seed: Pass it as `rng` to repeat the comparison.
        version: The version of errw that made it.

    Examples:
        >>> early = errw.read_corpus("exports/", until="2001-03")
        >>> late = errw.read_corpus("exports/", since="2001-04")
        >>> errw.compare_fields({"early": early, "late": late}, length=100, rng=1)
        FieldComparison(['early', 'late'] at length 100, seed=1)
    """

    table: pl.DataFrame
    seed: int
    version: str | None = None

    def __repr__(self) -> str:
        names, length = self.table["field"].to_list(), self.table["length"][0]
        return f"FieldComparison({names} at length {length}, seed={self.seed})"

    def _display(self) -> Display:
        facts = {"Uses of concepts": self.table["length"][0], "Steps of the walks": self.table["steps"][0]}
        return Display(
            facts, table=self.table[:, ["field", "distinct", "beta", "beta_low", "beta_high", "dw"]]
        )


@fork_safe
def compare_fields(
    fields: Mapping[str, Concepts | Corpus],
    *,
    length: int | None = None,
    rng: Rng = None,
    threads: int | None = None,
) -> FieldComparison:
    """Measure several fields, journals or periods at one size, since β and dw both depend on the size.

    From each, random papers are drawn until they have `length` uses of concepts. They are kept in order of
    date and measured as a study would, and this is repeated. The intervals are for the sampling of papers as
    well as the simulation.

    Args:
        fields: The concepts of each field, by its name. A `DataWarning` says so if they were found with
            different options.
        length: The number of uses of concepts in a sample. By default, half as many as the smallest field
            has.
        rng: A seed, a NumPy generator, or None to draw a seed.
        threads: How many threads run walks. It never changes the result.

    Returns:
        The table of fields.

    Raises:
        ValueError: A field has fewer uses than `length`, or too few to measure.

    Examples:
        >>> whole, late = errw.read_corpus("exports/"), errw.read_corpus("exports/", since="2001-04")
        >>> table = errw.compare_fields({"all": whole, "late": late}, rng=1).table
        >>> table["length"].n_unique(), (table["beta_low"] < table["beta"]).all()
        (1, True)
    """
    if not isinstance(fields, Mapping):
        raise TypeError(f"fields must map each name to its Concepts, got {type(fields).__name__}")
    if not fields:
        raise ValueError("fields must have at least one field")
    length = None if length is None else checks.integer("length", length, low=SHORTEST)
    seed, threads = seed_from(rng), checks.threads(threads)
    concepts = {str(name): as_concepts(data, f"fields[{name!r}]") for name, data in fields.items()}
    if len(concepts) < len(fields):
        raise ValueError(f"fields must have different names, got {list(fields)}")
    _warn_of_options(concepts)
    papers = {name: Papers.of(one) for name, one in concepts.items()}
    return FieldComparison(
        table=field_table(papers, length, seed, threads), seed=seed, version=_core.__version__
    )


def _warn_of_options(fields: Mapping[str, Concepts]) -> None:
    (first_name, first), *others = fields.items()
    if caution := omission_caution(first.settings):
        warn(f"{first_name}: {caution}")
    for name, other in others:
        options = {**first.settings, **other.settings}
        differences = [one for one in options if first.settings.get(one) != other.settings.get(one)]
        if differences:
            cause = f"their concepts were found with a different {listed(differences)}"
        elif first._definition and other._definition and first._definition != other._definition:
            cause = "the concepts of one are keywords, and those of the other are phrases"
        else:
            continue
        warn(f"the fields {first_name!r} and {name!r} may differ only because {cause}")


def differ_in_variety(table: pl.DataFrame) -> bool:
    """Whether the most and the least varied field of a `field_table` differ by more than chance.

    They are the extremes of several, so the level of the test allows for every pair.
    """
    extremes = table.sort("distinct")[[0, -1]]
    logs = np.log(extremes["distinct"].to_numpy())
    # An interval's upper end may have been cut at the length.
    errors = (logs - np.log(extremes["distinct_low"].to_numpy())) / special.stdtrit(
        _DRAWS - 1, (1 + _LEVEL) / 2
    )
    pairs = math.comb(len(table), 2)
    critical = special.stdtrit(2 * (_DRAWS - 1), 1 - (1 - _LEVEL) / (2 * pairs))
    are_apart = extremes["distinct_low"][1] > extremes["distinct_high"][0]
    return bool(are_apart and logs[1] - logs[0] > critical * math.hypot(*errors))


def common_length(fields: Mapping[str, Papers], length: int | None) -> int:
    """The length to compare at, if every field is large enough."""
    name, uses = min(
        ((name, len(papers.codes)) for name, papers in fields.items()), key=lambda field: field[1]
    )
    if uses < 2 * SHORTEST:
        raise ValueError(
            f"the field {name!r} has {uses} uses of concepts, and a comparison needs {2 * SHORTEST}"
        )
    if length is not None and length > uses:
        raise ValueError(f"length must be at most the {uses:,} uses of concepts in {name!r}, got {length:,}")
    return length or uses // 2


def field_table(
    fields: Mapping[str, Papers], length: int | None, seed: int, threads: int | None
) -> pl.DataFrame:
    """`FieldComparison.table`. A field's draws depend on its name, and not on its place among the others."""
    length = common_length(fields, length)
    seeds = {name: seed_for(seed, readable(name)) for name in fields}
    # dw depends on the length of the walks, so all get that which the smallest graph allows.
    steps = min(
        default_steps(_draw(papers, length, seeds[name], 0).graph()) for name, papers in fields.items()
    )
    rows = []
    with progress("Comparing fields") as update:
        for name, papers in fields.items():
            with silenced():
                row = _measure(papers, length, steps, seeds[name], threads)
            same = dict.fromkeys(("length", "length_low", "length_high"), length)
            rows.append({"field": readable(name), **same, **row, "steps": steps, "papers": len(papers.sizes)})
            update(len(rows) / len(fields))
    return pl.DataFrame(rows, schema=_COLUMNS)


def _measure(papers: Papers, length: int, steps: int, seed: int, threads: int | None) -> dict[str, Any]:
    """A field's numbers, and their intervals.

    Random halves of a sample vary as much as whole samples from the field would. Larger parts share too many
    papers to show that, so halves then give the spread. Smaller parts vary more, which errs on the wide side.
    """
    values = spread = _samples(papers, length, steps, seed, threads)
    if length > (half := len(papers.codes) // 2):
        spread = _samples(papers, half, steps, seed, threads)
    row: dict[str, Any] = {"papers_drawn": round(np.mean(values["papers"]))}
    row |= _estimate("distinct", values, spread, np.log, np.exp) | _estimate(
        "beta", values, spread, np.array, float
    )
    # dw spans orders of magnitude, and can be 0.
    if 2 * min(len(values["dw"]), len(spread["dw"])) > _CALIBRATED_DRAWS:
        row |= _estimate("dw", values, spread, np.log1p, np.expm1)
        is_near_zero = len(values["dw"]) < _CALIBRATED_DRAWS
        row["dw_low"] = 0.0 if is_near_zero else max(0.0, row["dw_low"])
    row["distinct_high"], row["beta_high"] = (
        min(row["distinct_high"], length),
        min(row["beta_high"], max(1, row["beta"])),
    )
    return row


def _samples(
    papers: Papers, length: int, steps: int, seed: int, threads: int | None
) -> dict[str, list[float]]:
    values: dict[str, list[float]] = {name: [] for name in (*_MEASURES, "papers")}
    for number in range(_DRAWS):
        sample = _draw(papers, length, seed, number)
        distinct, beta = sample.growth()
        values["distinct"].append(distinct)
        values["beta"].append(beta)
        values["papers"].append(len(sample.sizes))
        if number < _CALIBRATED_DRAWS:
            dw = dw_for(
                sample.graph(),
                beta,
                steps=steps,
                tolerance=_TOLERANCE,
                seed=seed_for(seed, "walks", number),
                threads=threads,
                near=values["dw"][-1] if values["dw"] else None,
            )
            if dw is not None:
                values["dw"].append(dw)
    return values


def _draw(papers: Papers, length: int, seed: int, number: int) -> Papers:
    return papers.draw_uses(length, np.random.default_rng(seed_for(seed, "papers", number)))


def _estimate(
    name: str,
    values: Mapping[str, Sequence[float]],
    spread: Mapping[str, Sequence[float]],
    scale: Callable[[Any], Any],
    unscale: Callable[[Any], Any],
) -> dict[str, float]:
    """The mean of a measure on a scale where it is about normal, and Student's interval around it."""
    centre, draws = scale(values[name]).mean(), len(spread[name])
    margin = (
        special.stdtrit(draws - 1, (1 + _LEVEL) / 2)
        * scale(spread[name]).std(ddof=1)
        * math.sqrt(1 + 1 / draws)
    )
    ends = {name: centre, f"{name}_low": centre - margin, f"{name}_high": centre + margin}
    return {column: float(unscale(value)) for column, value in ends.items()}
