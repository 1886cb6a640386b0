"""Each user's own sequence, measured. Time is counted in the user's own events."""

from typing import Any

import numpy as np
import polars as pl

from errw._base.seeds import Rng
from errw._sequences.items import Codes
from errw._sequences.sequences import Sequences, from_joined, name_texts
from errw._statistics.heaps_fit import fit_curve
from errw._statistics.pooled import Correlations, correlations
from errw._statistics.sample import Sample

#: A user with fewer events gets no exponent.
FEWEST_EVENTS = 20
#: The correlations within users are measured on no more than this many of them.
MOST_ACTIVE = 15

_FIT_COLUMNS = {"beta": pl.Float64, "window_start": pl.Int64, "window_end": pl.Int64}


def rows_by_user(users: pl.Series) -> pl.DataFrame:
    """Each `row` that has a `user`, in the order of `split_by_user`."""
    return pl.DataFrame({"user": users}).with_row_index("row").drop_nulls("user").sort("user", "row")


def split_by_user(items: pl.Series, codes: Codes, users: pl.Series) -> Sequences:
    """The items of each user who has a name, with the users in order of name."""
    rows = rows_by_user(users)
    runs = rows["user"].rle().struct.unnest()
    order = rows["row"].to_numpy()
    return from_joined(items.gather(order), codes[order], runs["len"].to_numpy(), runs["value"].to_list())


def user_table(sequences: Sequences) -> pl.DataFrame:
    """`Analysis.users`."""
    sample = Sample.of(sequences)
    gaps = sample.gaps()
    medians = (
        gaps.with_columns(index=sample.owners(gaps["position"].to_numpy()))
        .group_by("index")
        .agg(median_gap=pl.col("gap").median(), repeats=pl.len())
    )
    users = pl.DataFrame(
        {
            "index": np.arange(len(sequences)),
            "user": pl.Series(name_texts(sequences), dtype=pl.String),
            "events": sample.lengths,
        }
    ).join(medians, on="index", how="left", maintain_order="left")
    table = users.select(
        "user", "events", distinct=pl.col("events") - pl.col("repeats").fill_null(0), median_gap="median_gap"
    )
    return table.hstack(_fits(sample))[by_activity(sequences)]


def by_activity(sequences: Sequences) -> list[int]:
    """The positions of the sequences, the longest first."""
    return list(np.argsort(-sequences.lengths, kind="stable").tolist())


def user_summary(users: pl.DataFrame) -> dict[str, Any]:
    """The `count` of users, how many were `fitted`, and their `median_beta`."""
    return {"count": len(users), "fitted": users["beta"].count(), "median_beta": users["beta"].median()}


def correlations_within(sequences: Sequences, *, max_length: int, rng: Rng) -> Correlations | None:
    """The correlations within the most active users' own sequences. None if no user has enough events."""
    active = [sequences[index] for index in by_activity(sequences)[:MOST_ACTIVE]]
    active = [items for items in active if len(items) >= FEWEST_EVENTS]
    if not active:
        return None
    # The statistics depend on length, so these sequences are cut to one: that which keeps the most events.
    kept = [count * len(items) for count, items in enumerate(active, start=1)]
    chosen = active[: kept.index(max(kept)) + 1]
    return correlations([items.head(len(chosen[-1])) for items in chosen], max_length=max_length, rng=rng)


def _fits(sample: Sample) -> pl.DataFrame:
    distinct = sample.distinct()
    rows: list[tuple[float | None, ...]] = []
    for start, length in zip(sample.starts.tolist(), sample.lengths.tolist(), strict=True):
        if length < FEWEST_EVENTS:
            rows.append((None, None, None))
        else:
            fit = fit_curve(np.arange(1, length + 1), distinct[start : start + length], None)
            rows.append((fit.beta, *fit.window))
    return pl.DataFrame(rows, schema=_FIT_COLUMNS, orient="row")
