"""The views of a study's sections."""

from errw._report.sections import (
    combinations,
    comparison,
    contributors,
    explanation,
    fields,
    novelty,
    topics,
    trends,
    walk,
)
from errw._report.sections.view import View

#: In the order of the page and of the terminal.
VIEWS: list[View] = [
    fields.FIELDS,
    topics.TOPICS,
    trends.TRENDS,
    contributors.CONTRIBUTORS,
    combinations.COMBINATIONS,
    novelty.NOVELTY,
    novelty.FORECAST,
    explanation.EXPLANATION,
    walk.CORRELATIONS,
    walk.WALK,
    fields.SIZES,
    comparison.COMPARISON,
]
