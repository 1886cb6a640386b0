"""Fits the weights of the score of unmet pairs: python combinations_weights.py CORPUS...

Only the first three quarters of each corpus are read, so the papers that its backtest is judged on have no
part in the weights. Those are cut again at three quarters. Each corpus has an intercept of its own, and gives
its best pairs by the present weights, since only the top of the ranking matters.
"""

import dataclasses
import sys

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import LogisticRegression

import errw
from errw._corpus.combinations.backtest import past_prediction, split

PAIRS = 50_000
NAMES = ("recent use", "all use", "imbalance", "overlap")


def examples(path: str) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
    corpus = errw.read_corpus(path)
    known, _ = split(corpus.documents["date"], seed=1)
    terms = dataclasses.replace(corpus, documents=corpus.documents[known]).terms()
    prediction, met = past_prediction(terms, *split(terms.papers["date"], seed=1))
    a, b = prediction.ranked(PAIRS)
    recent, papers = np.log(prediction.recent), np.log(prediction.papers)
    features = recent[a] + recent[b], papers[a] + papers[b], abs(recent[a] - recent[b])
    return np.column_stack([*features, prediction.overlap[a, b]]), met[a, b]


if __name__ == "__main__":
    features, outcomes = zip(*map(examples, sys.argv[1:]), strict=True)
    intercepts = np.repeat(np.eye(len(features)), [len(own) for own in features], axis=0)
    model = LogisticRegression(C=1e6, solver="newton-cholesky", fit_intercept=False)
    model.fit(np.hstack([np.vstack(features), intercepts]), np.concatenate(outcomes))
    for name, weight in zip(NAMES, model.coef_[0], strict=False):
        print(f"{name}: {weight:.2f}")
