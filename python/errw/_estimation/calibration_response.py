"""One smooth curve of β against x = ln dw, through every measurement that a search has made."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

# The curve is logistic in x. Like the true one, that is monotonic and can bend from a plateau or towards a
# tail, where a straight line would be biased. With u = (dw / dw at the centre) ** power - 1, it is
#     β = level - slope * u / (1 + bend * u),
# where a bend near 0 means that the centre is on the plateau, and one near 1 that it is in the tail.
_BENDS, _POWERS = (
    grid.ravel() for grid in np.meshgrid(special.expit(np.linspace(-20, 20, 121)), 2 ** np.linspace(-1, 1, 9))
)
# Before any measurement, every bend is about as likely as any other, and the two extremes somewhat more.
_PRIOR = _BENDS * (1 - _BENDS) + 0.005

# That form holds only near the centre. So a point's error grows by a share of its distance from the target in
# β. The share is _MISFIT times the square of its distance in x, but stays small all along a plateau.
_MISFIT = 0.2
_MISFIT_PER_BETA = 3

_NEAR = 1.0
_DRAWS = 4000
_TINY = 1e-12


class Response:
    """Many curves that could lie behind the measurements `beta` at `x`, fitted most closely at `centre`."""

    def __init__(
        self,
        x: NDArray[np.float64],
        beta: NDArray[np.float64],
        error: NDArray[np.float64],
        *,
        target: float,
        centre: float,
        seed: int,
    ) -> None:
        gap = np.abs(beta - target)
        misfit = gap * np.minimum(_MISFIT * (x - centre) ** 2, _MISFIT + _MISFIT_PER_BETA * gap)
        weights = 1 / (error**2 + misfit**2)
        #: Whether more of the evidence near the centre lies below it, where β is higher, than above it.
        self.leans_high = bool((weights * np.sign(centre - x))[np.abs(x - centre) < _NEAR].sum() > 0)

        # For each bend and power, a straight line by weighted least squares.
        falls = _fall(x - centre, _BENDS[:, None], _POWERS[:, None])
        mean_fall, mean_beta = np.average(falls, axis=1, weights=weights), np.average(beta, weights=weights)
        falls -= mean_fall[:, None]
        squares = np.maximum((weights * falls**2).sum(axis=1), _TINY)
        slopes = (weights * falls * (mean_beta - beta)).sum(axis=1) / squares
        chi_squared = (weights * (beta - mean_beta + slopes[:, None] * falls) ** 2).sum(axis=1)
        chances = _PRIOR * np.exp((chi_squared.min() - chi_squared) / 2)

        random = np.random.default_rng(seed)
        drawn = random.choice(len(_BENDS), _DRAWS, p=chances / chances.sum())
        noise = random.normal(size=(2, _DRAWS))
        self._centre, self._bend, self._power = centre, _BENDS[drawn], _POWERS[drawn]
        self._slope = np.maximum(slopes[drawn] + noise[0] / np.sqrt(squares[drawn]), _TINY**2)
        self._level = mean_beta + noise[1] / np.sqrt(weights.sum()) + self._slope * mean_fall[drawn]

    def error_at(self, x: float) -> float:
        """The standard error of β at `x`."""
        falls = _fall(np.array(x - self._centre), self._bend, self._power)
        return float((self._level - self._slope * falls).std())

    def crossings(self, beta: float) -> NDArray[np.float64]:
        """The x at which each curve falls through `beta`: -inf if it is always below, and inf if above."""
        excess = self._level - beta
        over = np.maximum(self._slope + (1 - self._bend) * excess, 0)
        under = np.maximum(self._slope - self._bend * excess, 0)
        with np.errstate(divide="ignore"):
            crossings: NDArray[np.float64] = self._centre + (np.log(over) - np.log(under)) / self._power
        return crossings


def _fall(
    offset: NDArray[np.float64], bend: NDArray[np.float64], power: NDArray[np.float64]
) -> NDArray[np.float64]:
    change = np.expm1(power * offset)
    fall: NDArray[np.float64] = change / (1 + bend * change)
    return fall
