"""Novelty in calendar time: what each year, quarter or month brought."""

import math
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from errw._statistics.rarefaction import expected_distinct, spectrum_of

_FEWEST_PERIODS = 6
_LENGTHS = {"year": "1y", "quarter": "1q", "month": "1mo"}
# The quota of Milojević's cognitive extent (2015).
_LARGEST_QUOTA = 10_000
# The jackknife leaves out each of so many stretches of a period. Student's t for 95% has one degree less.
_STRETCHES, _STUDENT_95 = 20, 2.093
# The extent at a smaller quota takes too few values for its interval to be trusted in a test.
_SMALLEST_QUOTA_COMPARED = 200


def unit_for(dates: pl.Series) -> str:
    """The longest of "year", "quarter" and "month" of which the dates fill several."""
    if 2 * (dates.dt.ordinal_day() == 1).sum() > len(dates):  # Most of them are only a year.
        return "year"
    enough = (unit for unit in _LENGTHS if start_of(dates, unit).n_unique() >= _FEWEST_PERIODS)
    return next(enough, "month")


def start_of(dates: pl.Series, unit: str) -> pl.Series:
    """The first day of each date's period."""
    return dates.cast(pl.Date).dt.truncate(_LENGTHS[unit])


def end_of(starts: pl.Series, unit: str) -> pl.Series:
    """The last day of each period, from its first."""
    return starts.dt.offset_by(_LENGTHS[unit]).dt.offset_by("-1d")


def calendar(dates: pl.Series, unit: str) -> tuple[pl.DataFrame, NDArray[np.int64]]:
    """The name `period`, `start` and `papers` of each period that has a date, and each date's row in that."""
    starts = start_of(dates, unit).alias("start")
    table = starts.value_counts(name="papers").sort("start")
    table = table.select(period_name(unit).alias("period"), "start", pl.col("papers").cast(pl.Int64))
    return table, starts.rank("dense").to_numpy().astype(np.int64) - 1


def period_table(
    dates: pl.Series, codes: pl.Series, unit: str, *, new: str, papers: pl.Series | None = None
) -> pl.DataFrame:
    """A row for each period with a use, from the date and the item of each use, and its paper if it has one.

    The columns are `period`, `start`, `uses`, `distinct`, the one named `new`, `novelty_rate`, `extent`,
    `quota`, `extent_low` and `extent_high`.
    """
    uses = pl.DataFrame({"start": start_of(dates, unit), "item": codes})
    is_new = pl.col("start") == pl.col("start").min().over("item")
    table = (
        uses.group_by("start", "item")
        .len("count")
        .with_columns(is_new=is_new)
        .group_by("start")
        .agg(pl.col("is_new").sum().alias(new), uses=pl.col("count").sum(), distinct=pl.len())
        .sort("start")
    )
    quota = _quota(table["uses"])
    if papers is not None:
        uses = uses.with_columns(paper=papers)
    of_period = uses.partition_by("start", as_dict=True)
    extents = pl.DataFrame(
        [_extent_and_margin(of_period[start,], quota) for start in table["start"]],
        schema={"extent": pl.Float64, "margin": pl.Float64},
        orient="row",
    )
    extent, margin = pl.col("extent"), pl.col("margin")
    return table.hstack(extents).select(
        period_name(unit).alias("period"),
        "start",
        pl.col("uses", "distinct", new).cast(pl.Int64),
        novelty_rate=pl.col(new) / pl.col("uses"),
        extent=extent,
        quota=pl.lit(quota, pl.Int64),
        extent_low=(extent - margin).clip(lower_bound=1),
        extent_high=(extent + margin).clip(upper_bound=quota),
    )


def completeness(dates: pl.Series, unit: str) -> pl.Series:
    """`is_complete` for each period that has one of the `dates`, of papers or events. Only the last can fail.

    It does if the dates stop further from its end than they have lately been apart. Dates that are only a
    year cannot show that, so it also does if it has under half as many as the period before, beyond chance.
    """
    counts = start_of(dates, unit).alias("start").value_counts().sort("start")
    starts, sizes = counts["start"], counts["count"]
    is_complete = True
    if len(counts) > 1:
        days = dates.filter(dates >= starts.tail(3)[0]).unique().sort().to_physical().to_numpy()
        end = starts.dt.offset_by(_LENGTHS[unit]).to_physical()[-1]
        # Months and years differ in length by up to three days.
        longest_step = np.diff(days).max() + (3 if (dates.dt.day() == 1).all() else 0)
        previous, last = sizes.tail(2)
        has_few = 2 * last < previous and previous - last > 3 * math.sqrt(previous + last)
        is_complete = bool(days[-1] + longest_step >= end) and not has_few
    return pl.Series("is_complete", [True] * (len(counts) - 1) + [is_complete])


def latest_period(periods: pl.DataFrame) -> dict[str, Any]:
    """The row of the last period that is complete and large enough for an extent, or else of the last."""
    rows = periods.drop_nulls("novelty_rate").to_dicts()
    # The first period is new by construction, and one that is small or has only begun says little.
    full = [row for row in rows[1:] if row["extent"] is not None and row.get("is_complete", True)]
    return (full or rows)[-1]


def extent_change(earlier: dict[str, Any], later: dict[str, Any]) -> float | None:
    """The relative change of the extent between two rows of periods: 0 unless clear, None if not tested."""
    rows = (earlier, later)
    if later["quota"] < _SMALLEST_QUOTA_COMPARED or any(row.get("extent_low") is None for row in rows):
        return None
    margin = math.hypot(
        *(max(row["extent"] - row["extent_low"], row["extent_high"] - row["extent"]) for row in rows)
    )
    # Longer papers alone raise the extent, but not the one with repeats, so both must have changed.
    changes = [later[name] - earlier[name] for name in ("extent", "extent_with_repeats") if name in later]
    is_clear = min(changes) > margin or max(changes) < -margin
    return float(changes[0] / earlier["extent"]) if is_clear else 0.0


def with_repeats(counts: NDArray[Any], papers: int) -> NDArray[np.float64]:
    """How many mentions, falling at random among so many `papers`, would reach each of `counts` of them."""
    # The half keeps the estimate finite for a concept that is in every paper.
    return np.asarray(-(papers + 0.5) * np.log1p(-counts / (papers + 0.5)))


def extent_of(counts: NDArray[Any], quota: int) -> float | None:
    """The extent of a period whose items have these `counts`. None if it has fewer uses than the quota."""
    total = int(counts.sum())
    return expected_distinct(spectrum_of(counts), total, quota) if total >= quota else None


def period_name(unit: str) -> pl.Expr:
    """The name of the period that begins on `start`: 2020, 2020-Q2 or 2020-04."""
    start = pl.col("start").dt
    if unit == "quarter":
        return pl.format("{}-Q{}", start.year(), start.quarter())
    return start.to_string("%Y" if unit == "year" else "%Y-%m")


def _extent_and_margin(uses: pl.DataFrame, quota: int) -> tuple[float | None, float | None]:
    """A period's extent, and half the width of its 95% interval.

    Neighbouring uses are alike: they share a paper, an issue or a session. So the jackknife leaves out whole
    stretches of papers or events.
    """
    items = uses["item"].rank("dense").to_numpy() - 1
    counts = np.bincount(items)
    units = uses["paper"].rle_id().to_numpy() if "paper" in uses else np.arange(len(uses))
    extent, count = extent_of(counts, quota), int(units[-1]) + 1
    if extent is None or count < _STRETCHES:
        return extent, None
    stretches = np.split(items, np.searchsorted(units, np.arange(1, _STRETCHES) * count // _STRETCHES))
    without = [extent_of(counts - np.bincount(one, minlength=len(counts)), quota) for one in stretches]
    if None in without:
        return extent, None
    return extent, _STUDENT_95 * math.sqrt((_STRETCHES - 1) * np.var(np.array(without)))


def _quota(uses: pl.Series) -> int:
    """A round number that the periods with most of the uses reach: a quarter of the median use's, at most."""
    ordered = uses.sort()
    limit = max(1, ordered.filter(2 * ordered.cum_sum() >= ordered.sum())[0] // 4)
    power: int = 10 ** math.floor(math.log10(limit))
    return min(_LARGEST_QUOTA, max(step * power for step in (1, 2, 5) if step * power <= limit))
