"""`errw.analyze`."""

from typing import Any

import numpy as np
import polars as pl

from errw._base import checks
from errw._base.errors import warn
from errw._base.fork import fork_safe
from errw._base.memory import require_memory_for_items
from errw._base.seeds import Rng, seed_from
from errw._base.wording import readable
from errw._corpus.concepts import Concepts
from errw._corpus.corpus import Corpus
from errw._graph.graph import Graph, require_undirected
from errw._io.saved.output import summary_of
from errw._io.tables.table import from_values
from errw._sequences.items import Codes, as_series, codes_of
from errw._sequences.parse import Items, split
from errw._sequences.sequences import Sequences, from_rows, joined_codes, joined_items
from errw._statistics.heaps import heaps, thinned, window_table
from errw._statistics.heaps_fit import FEWEST_POINTS, HeapsFit, Window, fit_heaps
from errw._workflows import ties
from errw._workflows.analysis import users
from errw._workflows.analysis.result import Analysis
from errw._workflows.analysis.sections import SECTIONS, Material, Parsed
from errw._workflows.sections import run_sections

# The exponent of a mean curve stands for its sequences if it is this near the median of their own.
_SAME_BETA = 0.1
# The Heaps' curve, the correlations and the explanation are in memory together.
_BYTES_PER_ITEM = 260


@fork_safe
def analyze(
    data: Items | pl.DataFrame,
    *,
    window: Window = None,
    max_length: int = 30,
    compare: bool = False,
    graph: Graph | None = None,
    rng: Rng = None,
    threads: int | None = None,
) -> Analysis:
    """Measure Heaps' law, the frequencies and the correlations of any data, as `errw analyze` does.

    Args:
        data: One sequence, a walk or `Concepts`. Or a table of events in order of time, such as `read_events`
            returns, with a column `item`: it is measured as one sequence and, if it has a column `user`, for
            each user too; dates in a column `time` add novelty by period. Or a `Sequences`: each is measured
            as a user, the curve is their mean, and the correlations are those within the 200 longest.
        window: The first and last t in which β is fitted. By default, the last two decades.
        max_length: The longest run of items to count.
        compare: Whether to rank the models on the sequence, as `errw.compare` does. If the sequence does
            not allow it, `comparison` is None and a note says why.
        graph: With `compare`, the graph that the walk runs on.
        rng: A seed, a NumPy generator, or None to draw a seed.
        threads: How many threads fit and compare the models. It never changes the result.

    Returns:
        The numbers, the tables and the verdict on correlations. Its `save` writes the report.

    Raises:
        ValueError: The data is empty or has missing items, or `compare` is asked of several sequences.

    Examples:
        >>> result = errw.analyze(errw.read_events("log.csv", time="played"), rng=1)
        >>> result.summary["sequence_length"], result.users["user"].to_list()
        (300, ['u0', 'u1', 'u2'])
    """
    checks.window(window)
    max_length, compare = checks.integer("max_length", max_length, low=1), checks.flag("compare", compare)
    if graph is not None and not compare:
        raise ValueError("graph applies only with compare=True")
    graph = None if graph is None else require_undirected(graph)
    seed, threads = seed_from(rng), checks.threads(threads)
    notes: list[str] = []
    if isinstance(data, Corpus):
        data = data.concepts()
    given = _parse(data, notes)
    if compare and isinstance(given.whole, Sequences):
        raise ValueError(
            f"compare=True needs one sequence, got {len(given.whole):,}: pick one, as in data[0]"
        )
    require_memory_for_items("an analysis of", len(given.codes), _BYTES_PER_ITEM)

    curve = heaps(given.whole)
    fit = None
    if len(curve) >= FEWEST_POINTS or window is not None:
        fit = fit_heaps(curve, window=window)
    left_out = [] if compare else ["comparison"]
    if given.by_user is None:
        left_out += ["users", "user_correlations"]
    material = Material(data, given, max_length, graph, seed, threads, notes)
    findings = run_sections(SECTIONS, material, left_out=left_out, threads=threads)
    if fit is not None and isinstance(given.whole, Sequences):
        _note_mixture(curve, fit, findings.summary["users"]["median_beta"], notes)
    for note in notes:
        warn(note)

    items = _item_table(given.items, given.codes)
    summary = {
        "sequence_length": len(given.codes),
        "distinct": len(items),
        "beta": fit.beta if fit else None,
        "window": fit.window if fit else None,
        **findings.summary,
        "order_caution": _order_caution(data),
        "seed": seed,
        "settings": {
            "window": window,
            "max_length": max_length,
            "compare": compare,
            "per_user": given.by_user is not None,
        },
    }
    return Analysis(
        summary=summary_of("analysis", summary),
        heaps=thinned(curve, fit.window if fit else None),
        windows=window_table(curve),
        items=items,
        notes=(*notes, *findings.notes),
        **findings.attributes,
    )


def _parse(data: Any, notes: list[str]) -> Parsed:
    if hasattr(type(data), "columns") and not isinstance(data, pl.LazyFrame):
        given = _from_events(data, notes)
    elif isinstance(data, Sequences):
        codes = joined_codes(data)
        given = Parsed(joined_items(data), codes, whole=codes if len(data) == 1 else data, by_user=data)
    elif (rows := split(data, "data")).is_single:
        items = as_series(rows.rows[0] if rows.rows else [], "data")
        codes = codes_of(items, "data")
        given = Parsed(items, codes, whole=codes, by_user=None)
    else:
        return _parse(from_rows(rows), notes)
    if not len(given.codes):
        raise ValueError("data is empty: there is nothing to measure")
    return given


def _from_events(events: Any, notes: list[str]) -> Parsed:
    if "item" not in events.columns:
        raise ValueError(
            f"a table of events needs a column 'item', and has {list(events.columns)}; rename one, or "
            "pass it alone"
        )
    name = "data's column 'item'"
    items = as_series(events["item"], name)
    codes = codes_of(items, name)
    times = _comparable(events["time"]) if "time" in events.columns else None
    if "user" not in events.columns:
        return Parsed(items, codes, whole=codes, by_user=None, times=times)
    names = _user_names(events["user"])
    if nameless := names.null_count():
        notes.append(
            f"{nameless:,} of {len(names):,} events have no user, so they count only in the whole sequence"
        )
    if times is not None:
        times = times.gather(users.rows_by_user(names)["row"])
    return Parsed(items, codes, whole=codes, by_user=users.split_by_user(items, codes, names), times=times)


def _comparable(times: Any) -> pl.Series:
    """A Polars or pandas column of times as one in which equal times are equal, and missing ones null."""
    if not isinstance(times, pl.Series):
        return pl.Series(times.factorize()[0]).replace(-1, None)
    if times.dtype.is_float():
        return times.fill_nan(None)
    return from_values("time", times) if times.dtype == pl.Object else times


def _user_names(column: Any) -> pl.Series:
    """A Polars or pandas column of users as one that can be sorted, with null where there is no user."""
    if not isinstance(column, pl.Series):
        return from_values("user", column.astype(object).where(column.notna(), None))
    if column.dtype == pl.Object or column.dtype.is_float():
        return from_values("user", column)
    return column


def _order_caution(data: Any) -> str | None:
    if isinstance(data, Concepts):
        return ties.caution_for_papers(data)
    if not hasattr(type(data), "columns") or "time" not in data.columns:
        return None
    return ties.caution_for_events(_comparable(data["time"]))


def _note_mixture(curve: pl.DataFrame, fit: HeapsFit, median_beta: float | None, notes: list[str]) -> None:
    """Say so if the slope of a mean curve comes from sequences that end, and not from how any grows."""
    at_start, at_end = (curve["sequences"][t - 1] for t in fit.window)
    is_untypical = median_beta is not None and abs(fit.beta - median_beta) > _SAME_BETA
    if at_end < at_start and (fit.beta < 0 or is_untypical):
        notes.append(
            f"β = {fit.beta:.2f} of the mean curve does not describe a typical sequence: the mean is over "
            f"{at_start:,} sequences where the window starts and over {at_end:,} where it ends. Use each "
            "sequence's own β, or a window that all of them cover"
        )


def _item_table(items: pl.Series, codes: Codes) -> pl.DataFrame:
    """`Analysis.items`. Of two that are equally frequent, the one that appeared first comes first."""
    firsts = pl.Series(codes).arg_unique().to_numpy()
    counts = np.bincount(codes)[codes[firsts]]
    order = np.argsort(-counts, kind="stable")
    ranked = items.gather(firsts[order])
    if ranked.dtype in (pl.Object, pl.Binary):  # A CSV file can hold neither.
        ranked = pl.Series([readable(str(item)) for item in ranked])
    return pl.DataFrame({"rank": np.arange(1, len(order) + 1), "item": ranked, "count": counts[order]})
