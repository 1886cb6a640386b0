"""The section of a study's report on its topics and the map of its terms."""

from typing import Any

import polars as pl

from errw import plot
from errw._base.wording import listed
from errw._corpus.topics.result import STABLE, Topics
from errw._io.graphs.topic_map import for_vosviewer
from errw._io.saved.names import TOPIC_MAP
from errw._report.attachments import Attachments
from errw._report.sections.view import View
from errw._workflows.study.result import Study
from errw.plot._panels import make_room_for_rows

_TERMS, _REFERENCES, _NAMED = 8, 3, 3


def _draw(attached: Attachments, study: Study) -> dict[str, Any]:
    found: Topics = study.topics
    if len(found.periods) > 1:
        with attached.panel("topics_shares") as ax:
            rows = 0.26 * len(found.table) + 0.3
            make_room_for_rows(ax, rows, below=0.35, above=0.35, left=0.47, width=0.43)
            plot.topics_shares(found, ax=ax)
    if len(found.map):
        attached.files[TOPIC_MAP] = for_vosviewer(found).encode()
        with attached.panel("topics_map", "map") as ax:
            ax.set_position((0.005, 0.19, 0.99, 0.805))
            plot.topics_map(found, ax=ax)
    change = pl.when(pl.col("score") > 0).then(pl.lit("has risen")).otherwise(pl.lit("has fallen"))
    cited = found.references.filter(pl.int_range(pl.len()).over("topic") < _REFERENCES)
    return {
        "unstable": found.table.filter(pl.col("stability") < STABLE)["name"].to_list(),
        "topics": found.table.select(
            pl.col("topic").alias("No."),
            Topic="name",
            Papers="papers",
            Stability="stability",
            Share=pl.when("is_clear").then(change).otherwise(pl.lit("no clear trend")),
            Terms=pl.col("terms").list.head(_TERMS).list.join("; "),
        ),
        "references": cited.join(
            found.table.select("topic", "name"), on="topic", maintain_order="left"
        ).select(Topic="name", Reference="reference", Papers="papers"),
    }


def _remarks(study: Study) -> list[str]:
    found: Topics = study.topics
    names = listed(
        f"“{name}” ({papers / len(found.papers):.0%}{'' if stability >= STABLE else ', not stable'})"
        for name, papers, stability in found.table.head(_NAMED).select("name", "papers", "stability").rows()
    )
    return [f"The largest topics are {names}. {found.verdict}"]


TOPICS = View(
    section="topics",
    heading="Topics",
    draw=_draw,
    template="topics.html",
    remarks=_remarks,
)
