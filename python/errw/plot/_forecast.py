"""A forecast, and its backtest."""

from matplotlib import ticker
from matplotlib.axes import Axes

from errw._base.fork import refused_after_fork
from errw._estimation.forecast.result import Forecast
from errw.plot import _style


@refused_after_fork
def forecast(found: Forecast, *, ax: Axes | None = None) -> Axes:
    """The number of distinct items so far, and its forecast with the 90% interval.

    Args:
        found: The result of `errw.forecast`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> ax = errw.plot.forecast(errw.forecast(errw.urn(steps=5000, rho=4, nu=3, rng=1)))
        >>> [line.get_label() for line in ax.lines]
        ['observed', 'forecast']
    """
    curve, ax = _checked(found).curve, _style.axes(ax)
    past, ahead = curve.filter(curve["t"] <= found.length), curve.filter(curve["t"] >= found.length)
    ax.plot(past["t"], past["distinct"], color=_style.BLUE, linewidth=1.5, label="observed")
    if len(ahead) > 1:
        t, distinct, low, high = (_style.floats(ahead, name) for name in ("t", "distinct", "low", "high"))
        ax.plot(t, distinct, color=_style.VERMILLION, linewidth=1.5, linestyle="--", label="forecast")
        ax.fill_between(t, low, high, color=_style.VERMILLION, alpha=0.16, linewidth=0)
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(ticker.FuncFormatter(_style.short_number))
    return _style.finish(ax, "length t", "distinct items S(t)", log="", legend="upper left")


@refused_after_fork
def backtest(found: Forecast, *, ax: Axes | None = None) -> Axes:
    """What the same method would have forecast in the data's own past, as an error, with its interval then.

    Args:
        found: The result of `errw.forecast`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> errw.plot.backtest(errw.forecast(errw.urn(steps=5000, rho=4, nu=3, rng=1))).get_ylabel()
        'error of the forecast'
    """
    tests, ax = _checked(found).backtest.drop_nulls("error"), _style.axes(ax)
    length, actual, error, low, high = (
        _style.floats(tests, name) for name in ("length", "actual", "error", "low", "high")
    )
    if len(tests):
        ax.axhline(0, color=_style.BLUE, linewidth=1.2)
        ax.vlines(length, low / actual - 1, high / actual - 1, color=_style.VERMILLION, linewidth=1)
        ax.plot(length, error, "o", color=_style.VERMILLION, markersize=4)
    _style.say_empty(
        ax, "nothing was new in any test" if len(found.backtest) else "too little past to test on"
    )
    _style.label_percentages(ax.yaxis)
    return _style.finish(
        ax, "length that it was made from", "error of the forecast", log="x" if len(tests) else ""
    )


def _checked(found: object) -> Forecast:
    if not isinstance(found, Forecast):
        raise TypeError(f"found must be the result of errw.forecast, got {type(found).__name__}")
    return found
