"""The sections on size: how β and dw move with the number of papers, and several fields at one size."""

import numpy as np
import polars as pl

from errw._base.seeds import seed_for
from errw._estimation.calibration import default_steps
from errw._workflows.fields.compare import field_table
from errw._workflows.fields.sample import SHORTEST, Papers, dw_for
from errw._workflows.sections import Section
from errw._workflows.study.material import Material, Stream, require_memory_for_pairs
from errw._workflows.study.walk import CALIBRATION, Calibrated

_COLUMNS = {"papers": pl.Int64, "length": pl.Int64, "beta": pl.Float64, "dw": pl.Float64, "steps": pl.Int64}

_SHARES = (2, 4, 8, 16)
_DRAWS = 5
# They only show a trend.
_TOLERANCE = 0.006


def _sizes(material: Material, calibrated: Calibrated) -> pl.DataFrame:
    """What a study of a random sixteenth, eighth, quarter and half of the papers would find, and of all.

    β is the mean of several draws, and dw is calibrated on the first of them, starting from the dw of
    the next larger part.
    """
    papers, seed, options = Papers.of(material.concepts), material.seed(Stream.SIZES), material.options
    dw, steps = (calibrated.calibration.dw, calibrated.steps) if calibrated.calibration else (None, None)
    rows: list[tuple[object, ...]] = [(len(papers.sizes), len(papers.codes), material.fit.beta, dw, steps)]
    for share in _SHARES:
        random, count = np.random.default_rng(seed_for(seed, "draws", share)), len(papers.sizes) // share
        draws = [papers.draw_papers(count, random) for _ in range(_DRAWS)]
        lengths = [len(draw.codes) for draw in draws]
        if min(lengths) < SHORTEST:
            continue
        betas, graph = [draw.growth()[1] for draw in draws], draws[0].graph()
        horizon = options.steps or default_steps(graph)
        dw = dw_for(
            graph,
            betas[0],
            steps=horizon,
            tolerance=_TOLERANCE,
            seed=seed_for(seed, "dw", share),
            threads=options.threads,
            near=dw,
        )
        rows.append((count, round(np.mean(lengths)), np.mean(betas), dw, None if dw is None else horizon))
    return pl.DataFrame(rows[::-1], schema=_COLUMNS, orient="row")


SIZES = Section(
    name="sizes",
    group="model",
    compute=_sizes,
    needs=(CALIBRATION,),
    label="Studying parts of the corpus",
    result_type=pl.DataFrame,
    summary=pl.DataFrame.to_dicts,
    tables=lambda table: {"sizes": table} if len(table) > 1 else {},
)


def _fields(material: Material) -> pl.DataFrame:
    options = material.options
    return field_table(material.fields, options.length, material.seed(Stream.FIELDS), options.threads)


FIELDS = Section(
    name="fields",
    compute=_fields,
    require_memory=require_memory_for_pairs,
    result_type=pl.DataFrame,
    summary=pl.DataFrame.to_dicts,
)
