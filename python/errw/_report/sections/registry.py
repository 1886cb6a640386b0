"""The views of a study's sections."""

from errw._report.sections import comparison, contributors, explanation, fields, novelty, trends, walk
from errw._report.sections.view import View

#: In the order of the page and of the terminal.
VIEWS: list[View] = [
    fields.FIELDS,
    trends.TRENDS,
    contributors.CONTRIBUTORS,
    novelty.NOVELTY,
    novelty.FORECAST,
    explanation.EXPLANATION,
    walk.CORRELATIONS,
    walk.WALK,
    fields.SIZES,
    comparison.COMPARISON,
]
