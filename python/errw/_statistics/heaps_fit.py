"""The exponent β of Heaps' law, S(t) ~ t^β: the slope of ln S on ln t within a window."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from errw._base import checks
from errw._base.results import Display, Result
from errw._base.wording import interval_text, window_text

if TYPE_CHECKING:
    import polars as pl

Window: TypeAlias = tuple[float, float] | None

FEWEST_POINTS = 3

_POINTS_PER_DECADE = 20
_LONGEST = 2**62
_RESAMPLES = 400
_MOST_GROUPS = 1000


@dataclass(frozen=True, kw_only=True)
class HeapsFit(Result):
    """The power law S(t) = prefactor * t**beta, fitted within a window.

    Attributes:
        beta: The exponent. It depends on the window, so quote the two together.
        prefactor: The fitted S at t = 1.
        window: The first and last t of the window.
        interval: For an ensemble, the 95% bootstrap interval of `beta` over realizations; otherwise None.

    Examples:
        >>> errw.fit_heaps(errw.heaps(range(1000)))
        HeapsFit(beta=1.0000, window=(10, 1000))
    """

    _runs_queries = False

    beta: float
    prefactor: float
    window: tuple[int, int]
    interval: tuple[float, float] | None = None

    def __repr__(self) -> str:
        interval = "" if self.interval is None else ", interval=({:.4f}, {:.4f})".format(*self.interval)
        return f"HeapsFit(beta={self.beta:.4f}{interval}, window={self.window})"

    def _display(self) -> Display:
        return Display(
            {
                "Exponent β": f"{self.beta:.3f}",
                "95% interval": None if self.interval is None else interval_text(self.interval, ".3f"),
                "Window": window_text(self.window),
                "Prefactor": self.prefactor,
            }
        )


@runtime_checkable
class HasCurves(Protocol):
    """An `Ensemble`, as far as the statistics know it."""

    distinct: NDArray[np.int64]

    def fit(self, window: Window = None) -> HeapsFit: ...


def fit_heaps(curve: pl.DataFrame | HasCurves, *, window: Window = None) -> HeapsFit:
    """Fit Heaps' law to a curve by least squares on ln S against ln t, at log-spaced t.

    Args:
        curve: A table with columns `t` and `distinct`, such as `heaps(sequence)`, or an `Ensemble`.
        window: The first and last t to use. By default, the last two decades.

    Returns:
        The exponent with its window. For an ensemble it has an interval too.

    Raises:
        ValueError: The window holds fewer than three points of the curve.

    Examples:
        >>> ensemble = errw.simulate(errw.ring(10_000), steps=5000, dw=0, realizations=200, rng=1)
        >>> round(errw.fit_heaps(ensemble).beta, 1)
        0.5
    """
    if isinstance(curve, HasCurves):
        return curve.fit(window)
    return fit_curve(*_columns(curve), window)


def fit_curve(t: NDArray[Any], distinct: NDArray[Any], window: Window) -> HeapsFit:
    """`fit_heaps` for arrays that are known to be a curve."""
    bounds, rows = _select(t, window)
    x, y = np.log(t[rows].astype(float)), np.log(distinct[rows].astype(float))
    beta = float(_slopes(x, y))
    return HeapsFit(beta=beta, prefactor=math.exp(y.mean() - beta * x.mean()), window=bounds)


def fit_ensemble(t: NDArray[Any], distinct: NDArray[Any], window: Window, seed: int) -> HeapsFit:
    """Fit the mean of the rows of `distinct`, and bootstrap over the rows."""
    fit = fit_curve(t, distinct.mean(axis=0), window)
    if len(distinct) < 2:
        return fit
    _, rows = _select(t, window)
    # Resampling the sums of equal groups of rows has the same spread, at a cost that stays bounded.
    groups = min(len(distinct), _MOST_GROUPS)
    starts = np.arange(groups) * len(distinct) // groups
    sums = np.add.reduceat(distinct[:, rows], starts, dtype=float)
    picks = np.random.default_rng(seed).multinomial(groups, np.full(groups, 1 / groups), size=_RESAMPLES)
    resampled = np.einsum("rg,gt->rt", picks.astype(float), sums)
    low, high = np.quantile(_slopes(np.log(t[rows].astype(float)), np.log(resampled)), [0.025, 0.975])
    return HeapsFit(
        beta=fit.beta, prefactor=fit.prefactor, window=fit.window, interval=(float(low), float(high))
    )


def standard_error(t: NDArray[Any], distinct: NDArray[Any]) -> float:
    """The standard error of an ensemble's β in the default window: the bootstrap's, to first order."""
    # How much each curve, as a share of the mean one, adds to the slope.
    influence = np.einsum("rt,t->r", distinct, slope_weights(t) / distinct.mean(axis=0))
    return float(influence.std(ddof=1)) / math.sqrt(len(distinct))


def slope_weights(t: NDArray[Any]) -> NDArray[np.float64]:
    """The weight of each time, such that β in the default window is the weighted sum of ln S."""
    _, rows = _select(t, None)
    x, weights = np.log(t[rows].astype(float)), np.zeros(len(t))
    weights[rows] = (x - x.mean()) / ((x - x.mean()) ** 2).sum()
    return weights


def window_fits(curve: pl.DataFrame) -> list[HeapsFit]:
    """The fits over the last decade, the last two, the last three and so on up to the whole curve."""
    t, distinct = _columns(curve)
    last = int(t[-1])
    starts = {max(int(t[0]), round(last / 10**decades)) for decades in range(1, len(str(last)) + 1)}
    return [fit_curve(t, distinct, (start, last)) for start in sorted(starts, reverse=True)]


def check_fittable(length: int, window: Window) -> None:
    """Raise now, and not after a long run, if β could not be fitted to a sequence of this length."""
    if length < FEWEST_POINTS:
        raise ValueError(
            f"a sequence of {length} is too short for a fit, which needs at least {FEWEST_POINTS}"
        )
    _select(log_times(1, min(length, _LONGEST)), window)


def log_times(first: int, last: int) -> NDArray[np.int64]:
    """Distinct whole times from `first` to `last`, twenty to a decade, counted back from `last`."""
    back = np.arange(math.floor(_POINTS_PER_DECADE * math.log10(last / first) + 1e-9) + 1)
    times = np.rint(last / 10 ** (back / _POINTS_PER_DECADE)).astype(np.int64)
    return np.unique(np.concatenate([[first, last], times[1:]]))


def _slopes(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
    centred = x - x.mean()
    slopes: NDArray[np.float64] = ((y - y[..., :1]) * centred).sum(axis=-1) / (centred**2).sum()
    return slopes


def _columns(curve: pl.DataFrame) -> tuple[NDArray[Any], NDArray[Any]]:
    try:
        t, distinct = np.asarray(curve["t"]), np.asarray(curve["distinct"])
    except Exception:  # Each kind of table has its own error for a missing column.
        raise TypeError(
            "curve must be a table with columns 't' and 'distinct', such as errw.heaps(sequence) "
            f"or an Ensemble, got {type(curve).__name__}"
        ) from None
    if len(t) < FEWEST_POINTS:
        raise ValueError(f"curve has {len(t)} points, and a fit's window needs at least {FEWEST_POINTS}")
    for name, column in (("t", t), ("distinct", distinct)):
        if column.dtype.kind not in "iuf" or not (np.isfinite(column) & (column > 0)).all():
            raise ValueError(f"curve's column {name!r} must hold positive numbers and no missing value")
    if t[0] < 1 or not (t[1:] > t[:-1]).all():
        raise ValueError("curve's column 't' must be at least 1 and increase from row to row")
    return t, distinct


def _select(t: NDArray[Any], window: Window) -> tuple[tuple[int, int], NDArray[np.intp]]:
    """The window, cut to the curve, and the rows nearest to log-spaced times within it."""
    first, last = math.ceil(t[0]), math.floor(t[-1])
    if (bounds := checks.window(window)) is None:
        low, high = max(first, round(last / 100)), last
    else:
        low, high = max(first, math.ceil(bounds[0])), min(last, math.floor(bounds[1]))
    begin, stop = np.searchsorted(t, low), np.searchsorted(t, high, side="right")
    rows = np.arange(begin, min(stop, begin + FEWEST_POINTS))
    if stop - begin >= FEWEST_POINTS:
        inside = t[begin:stop]
        targets = log_times(low, high)
        above = np.searchsorted(inside, targets).clip(1, len(inside) - 1)
        is_nearer_below = targets - inside[above - 1] < inside[above] - targets
        rows = begin + np.unique(np.where(is_nearer_below, above - 1, above))
    if len(rows) < FEWEST_POINTS:
        raise ValueError(
            f"window {(low, high) if window is None else tuple(window)} holds {len(rows)} log-spaced points "
            f"of a curve that runs from t = {first} to {last}; a fit needs at least {FEWEST_POINTS}"
        )
    return (low, high), rows
