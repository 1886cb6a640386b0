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
    topics.TOPICS,
    trends.TRENDS,
    contributors.CONTRIBUTORS,
    combinations.COMBINATIONS,
    novelty.NOVELTY,
    fields.FIELDS,
    walk.WALK,
    walk.CORRELATIONS,
    explanation.EXPLANATION,
    novelty.FORECAST,
    fields.SIZES,
    comparison.COMPARISON,
]
