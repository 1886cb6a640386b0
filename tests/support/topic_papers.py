"""Made-up papers with and without subjects, for the tests of topics."""

import numpy as np
from term_papers import terms_of


def drawn_terms(draw, size, pool, exponent=1.0):
    weights = np.arange(1.0, pool + 1) ** -exponent
    return draw.choice(pool, size, p=weights / weights.sum()).tolist()


def on_subjects(draw, subjects, *, dates=None, own=5, common=5):
    """Each paper has `own` terms of its subject, such as "s2t14", and `common` ones that any may have."""
    papers = [
        [f"s{subject}t{term}" for term in drawn_terms(draw, size, 40)] + drawn_terms(draw, common, 500)
        for subject, size in zip(subjects, np.broadcast_to(own, len(subjects)), strict=True)
    ]
    return terms_of(draw.integers(2001, 2021, len(papers)) if dates is None else dates, papers)
