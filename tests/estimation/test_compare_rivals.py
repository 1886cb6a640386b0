"""`compare` ranks the user's own models beside the built-in ones."""

import random
from types import SimpleNamespace

import matplotlib.pyplot as plt
import polars as pl
import pytest

import errw


class Bursts:
    """Says a word of its own, or else one of the last three again."""

    def sample(self, length, *, rng):
        draw, words = random.Random(rng), ["w"]
        while len(words) < length:
            words.append(f"w{len(words)}" if draw.random() < 0.3 else draw.choice(words[-3:]))
        return words


def returning(make):
    return SimpleNamespace(sample=lambda length, rng: make(length))


SEQUENCE = Bursts().sample(400, rng=1)
MARKUP = r"<b>$\oops$"


@pytest.mark.slow
def test_rivals_are_ranked_and_change_no_other_score():
    rivals = {
        MARKUP: Bursts(),
        "my urn": errw.models.Urn(rho=4, nu=2),
        "constant": returning(lambda length: [0] * length),
        "all new": returning(range),
    }
    found = errw.compare(SEQUENCE, models=rivals, realizations=10, rng=1)
    plain = errw.compare(SEQUENCE, realizations=10, rng=1)
    assert found.best[0] == MARKUP and set(found.best) & set(rivals) == {MARKUP}
    assert found.ranking["score"].is_finite().all()
    is_built_in = ~pl.col("model").is_in(list(rivals))
    assert found.table.filter(is_built_in).equals(plain.table) and found.parameters.equals(plain.parameters)
    assert found.ranking.filter(is_built_in)["score"].equals(plain.ranking["score"])

    assert MARKUP in found.verdict and MARKUP not in found._repr_html_()
    for statistic in (None, "heaps"):
        ax = found.plot(statistic)
        ax.figure.canvas.draw()  # As mathematics, the name would raise.
        plt.close(ax.figure)


@pytest.mark.parametrize(
    ("models", "cause"),
    [
        ([Bursts()], "models must be a dictionary"),
        ({1: Bursts()}, "each name in models must be text"),
        *(({name: Bursts()}, "uses itself") for name in ("urn", "shuffle", "observed", "reinforced walk")),
        ({"mine": len}, r"models\['mine'\] must have a method sample"),
        ({"mine": returning(lambda length: 1 / 0)}, r"'mine'\].sample\(400, rng=\d+\) raised ZeroDivision"),
        ({"mine": returning(lambda length: range(length + 1))}, "must return 400 items, got 401"),
        ({"mine": returning(lambda length: None)}, r"the result of models\['mine'\]"),
    ],
)
def test_a_bad_rival_is_refused(models, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        errw.compare(SEQUENCE, models=models)
