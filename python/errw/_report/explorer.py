"""The data from which a study's page draws its map, and answers a search."""

import base64
import gzip
import json
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
import polars as pl

from errw._base.wording import counted
from errw._corpus.topics.result import STABLE, Topics
from errw._workflows.study.profiles import Profiles
from errw._workflows.study.result import Study
from errw.plot._topics import topic_colours, year_range
from errw.plot._trends import HAS_A_SHARE

# A term's lists of numbers, in the order of `detailsOf` in explorer.js. As one text, they load much faster.
_DETAILS = ("periods", "counts", "first", "cited", "people", "people_papers", "neighbors", "unmet")
_UNMET, _YEAR_COLOURS = 6, 24


class Explorer(NamedTuple):
    """`data` is JSON, compressed with gzip and in base 64. `left_out` says what the page has no room for."""

    data: str
    has_map: bool
    left_out: str


def explorer(study: Study) -> Explorer | None:
    """None if the study has no terms.

    The JSON has the tables of `Profiles`, each as an object of columns. `terms` has `details`,
    `periods` has `is_drawn`, and `topics` has `name`, `papers`, `is_stable`, `terms`, `color` and `about`.
    With a map there are `map`, `links` and `years`. A term, a topic or a point is known by its row.
    """
    found: Profiles | None = study._profiles
    if found is None or found.terms.is_empty():
        return None
    rows = pl.col("term").cast(pl.Enum(found.terms["name"]), strict=False).to_physical()
    tables = {name: getattr(found, name) for name in ("papers", "people", "thesaurus")}
    terms = found.terms.with_columns(unmet=_unmet(study, found.terms["name"], rows))
    lists = (pl.col(name).cast(pl.List(pl.String)).list.join(" ") for name in _DETAILS)
    tables["terms"] = terms.select("name", "papers", "spellings", details=pl.concat_str(lists, separator="|"))
    tables["periods"] = found.periods.with_columns(is_drawn=HAS_A_SHARE)
    parts = {}
    if study.topics is not None and found.topics is not None:
        tables["topics"] = found.topics.hstack(_topics(study.topics, rows))
        points = study.topics.map.filter(rows.is_not_null())
        if len(points):
            tables |= _map(points, study.topics.links, rows)
            parts["years"] = _years(points)
    parts |= {name: table.select(pl.all().implode()).write_ndjson() for name, table in tables.items()}
    text = "{" + ",".join(f'"{name}":{part}' for name, part in parts.items()) + "}"
    packed = gzip.compress(text.encode(), compresslevel=5, mtime=0)
    return Explorer(base64.b64encode(packed).decode(), "map" in tables, _left_out(found))


def _left_out(found: Profiles) -> str:
    kept, sentences = len(found.terms), []
    if kept < found.all_terms:
        sentences.append(
            f"To stay small, this page has only the {kept:,} commonest of the {found.all_terms:,} terms."
        )
    if found.terms_with_papers < kept:
        sentences.append(f"It names papers only for the {found.terms_with_papers:,} commonest terms.")
    return " ".join(sentences)


def _unmet(study: Study, names: pl.Series, rows: pl.Expr) -> pl.Series:
    """Each term's likeliest partners, unless the backtest speaks against the ranking."""
    partners = pl.DataFrame(schema={"a": pl.String, "b": pl.String})
    if study.combinations is not None and study.combinations.beats_popularity:
        partners = study.combinations.partners
    numbered = partners.select(name="a", term="b").select("name", rows).drop_nulls()
    lists = numbered.group_by("name").agg(pl.col("term").head(_UNMET))
    return names.to_frame().join(lists, on="name", how="left", maintain_order="left")["term"].fill_null([])


def _topics(topics: Topics, rows: pl.Expr) -> pl.DataFrame:
    about = []
    for row in topics.table.iter_rows(named=True):
        trend = "shows no clear trend"
        if row["is_clear"]:
            trend = "has risen" if row["score"] > 0 else "has fallen"
        stable = "is" if row["stability"] >= STABLE else "is not"
        about.append(
            f"{counted(row['papers'], 'paper')}. "
            + (f"Its share {trend}. " if topics.has_dates else "")
            + f"It {stable} found again in random halves of the papers (stability {row['stability']:.2f})."
        )
    terms = [own.to_frame("term").select(rows).to_series().drop_nulls() for own in topics.table["terms"]]
    return topics.table.select("name", "papers", is_stable=pl.col("stability") >= STABLE).with_columns(
        terms=pl.Series(terms), color=pl.Series(topic_colours(topics.table["topic"])), about=pl.Series(about)
    )


def _map(points: pl.DataFrame, links: pl.DataFrame, rows: pl.Expr) -> dict[str, pl.DataFrame]:
    def from_0_to_1(place: pl.Expr) -> pl.Expr:
        return ((place - place.min()) / (place.max() - place.min())).fill_nan(0.5).round(4)

    ends = pl.col("a", "b").cast(pl.Enum(points["term"]), strict=False).to_physical()
    return {
        "map": points.select(
            rows,
            "papers",
            x=from_0_to_1(pl.col("x")),
            y=from_0_to_1(-pl.col("y")),
            topic=pl.col("topic") - 1,
            year=pl.col("mean_year").round(2),
        ),
        "links": links.select(ends).drop_nulls(),
    }


def _years(points: pl.DataFrame) -> str:
    low, high = year_range(points)
    colours = mpl.colormaps["viridis"](np.linspace(0, 1, _YEAR_COLOURS))
    return json.dumps({"low": low, "high": high, "colors": list(map(mpl.colors.to_hex, colours))})
