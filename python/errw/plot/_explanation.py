"""What each mechanism explains, and how near the open walk comes to the data."""

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from errw._base.fork import refused_after_fork
from errw._base.wording import bits_text
from errw._estimation.explain.check import CHECKED
from errw._estimation.explain.result import Explanation
from errw._estimation.explain.verdict import TITLES
from errw.plot import _style

_CONTINUED = {"model": ("open walk", _style.BLUE, "o"), "frequency": ("frequency alone", _style.GREY, "s")}
_SHORT_LABELS = {"median_gap": "median gap", "repeated_pairs": "repeated pairs"}


@refused_after_fork
def gains(found: Explanation, *, ax: Axes | None = None) -> Axes:
    """The bits that recency saves over frequency, and links over both, each beside its shuffled gain.

    The real gains have their 95% intervals.

    Args:
        found: The result of `errw.explain`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> errw.plot.gains(errw.explain(errw.urn(steps=2000, rho=4, nu=2, rng=1))).get_ylabel()
        'bits saved per held-out item'
    """
    table, ax = _checked(found).table.drop_nulls("gain"), _style.axes(ax)
    gain, low, high = (_style.floats(table, name) for name in ("gain", "gain_low", "gain_high"))
    places = np.arange(len(table))
    # The results of earlier releases have no shuffled gain.
    shuffled = _style.floats(table, "shuffled_gain")
    shift = 0.19 if "shuffled_gain" in table else 0
    ax.bar(places - shift, gain, width=0.36, color=_style.BLUE, label="as observed" if shift else None)
    ax.errorbar(places - shift, gain, [gain - low, high - gain], fmt="none", ecolor=_style.ink(), capsize=4)
    labels = list(zip(places - shift, gain, high, strict=True))
    if shift:
        ax.bar(places + shift, shuffled, width=0.36, color=_style.GREY, label="order shuffled")
        labels += zip(places + shift, shuffled, shuffled, strict=True)
    for place, value, top in labels:
        ax.annotate(bits_text(value), (place, max(top, 0)), (0, 4), textcoords="offset points", ha="center")
    ax.axhline(0, color=_style.ink(), linewidth=0.8)
    ax.set_xticks(places, [TITLES.get(name, name) for name in table["mechanism"]])
    # With a scale of its own, a gain of a thousandth of a bit would look large.
    top, bottom = max(1.25 * np.nanmax([high, shuffled]), 0.1), min(1.1 * np.nanmin([low, shuffled]), 0)
    ax.set(xlim=(-0.6, len(table) - 0.4), ylim=(bottom, top - 0.1 * bottom))
    _style.finish(ax, "", "bits saved per held-out item", log="")
    if shift:
        ax.legend(loc="upper center", ncols=2, frameon=False, fontsize="small", borderaxespad=0)
    return ax


@refused_after_fork
def continuations(found: Explanation, *, ax: Axes | None = None) -> Axes:
    """Each statistic of the simulated second halves, as a multiple of the real one's.

    Args:
        found: The result of `errw.explain`.
        ax: The axes to draw on. By default, those of a new figure.

    Returns:
        The axes.

    Examples:
        >>> errw.plot.continuations(errw.explain(errw.urn(steps=2000, rho=4, nu=2, rng=1))).get_xlabel()
        'simulated ÷ real'
    """
    check, ax = _checked(found).check, _style.axes(ax)
    check = check.filter(check["data"] > 0, check["statistic"].is_in(list(CHECKED)))
    rows, real = np.arange(len(check)), _style.floats(check, "data")
    ax.axvline(1, color=_style.ink(), linewidth=0.8)
    for shift, (name, (label, colour, marker)) in zip((-0.13, 0.13), _CONTINUED.items(), strict=True):
        ratio, spread = _style.floats(check, name) / real, _style.floats(check, f"{name}_sd") / real
        ax.hlines(rows + shift, ratio - spread, ratio + spread, color=colour, linewidth=1)
        ax.plot(ratio, rows + shift, marker, color=colour, markersize=4.5, label=label, clip_on=False)
    labels = [_SHORT_LABELS.get(name) or _uncapitalised(CHECKED[name].label) for name in check["statistic"]]
    ax.set_yticks(rows, labels)
    left, right = ax.get_xlim()
    ax.set(xlim=(max(min(left, 0.75), 0), max(right, 1.25)), ylim=(len(check) - 0.5, -0.5))
    ax.xaxis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5]))
    _style.finish(ax, "simulated ÷ real", "", log="")
    ax.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=2,
        frameon=False,
        fontsize="small",
        handletextpad=0,
        columnspacing=0.6,
        borderpad=0,
    )
    return ax


def _uncapitalised(label: str) -> str:
    return label[0].lower() + label[1:]


def _checked(found: object) -> Explanation:
    if not isinstance(found, Explanation):
        raise TypeError(f"found must be the result of errw.explain, got {type(found).__name__}")
    return found
