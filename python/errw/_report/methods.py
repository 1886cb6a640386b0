"""A methods paragraph for a study, with this run's numbers, settings, version and references."""

import re
from typing import Any, NamedTuple

from errw._base.wording import listed
from errw._corpus.concepts import DEFAULT_SETTINGS
from errw._report.page import sentence
from errw._workflows.study.result import Study

# Each is listed if the text has its key.
_REFERENCES = {
    "Iacopini": "Iacopini, I., Milojević, S. and Latora, V. (2018). Network dynamics of innovation "
    "processes. Physical Review Letters 120, 048301. https://doi.org/10.1103/PhysRevLett.120.048301",
    "Dhillon": "Dhillon, I. S. and Modha, D. S. (2001). Concept decompositions for large sparse text data "
    "using clustering. Machine Learning 42, 143–175. https://doi.org/10.1023/A:1007612920971",
    "Schwartz": "Schwartz, A. S. and Hearst, M. A. (2003). A simple algorithm for identifying abbreviation "
    "definitions in biomedical text. Pacific Symposium on Biocomputing 8, 451–462.",
    "Maaten": "van der Maaten, L. and Hinton, G. (2008). Visualizing data using t-SNE. Journal of Machine "
    "Learning Research 9, 2579–2605.",
}
_CAUSES = {
    "without_text": "without an abstract",
    "without_date": "without a date",
    "duplicates": "as duplicates",
}
_ON_TEXT = ("extractor", "synonyms", "general_words", "extra_general_words")


class Methods(NamedTuple):
    """Plain texts."""

    paragraphs: list[str]
    references: list[str]

    def markdown(self) -> str:
        """The content of `methods.md`."""
        references = (f"- {reference}" for reference in self.references)
        blocks = ["# Methods", *map(_literal, self.paragraphs), "## References", "\n".join(references)]
        return "\n\n".join(blocks) + "\n"


def methods(study: Study) -> Methods:
    """What `methods.html` says of each part of the study that ran."""
    settings = study.summary["settings"]
    aside = study.summary["set_aside"] or {}
    context = {
        "set_aside": ", ".join(f"{count:,} {_CAUSES[cause]}" for cause, count in aside.items() if count),
        "formats": listed(dict.fromkeys(kind for _, kind, _ in study.files)) if study.files else "",
        "reader": _settings(settings.get("reader") or {}),
        "concepts": _settings(
            {name: own for name, own in settings["concepts"].items() if own != DEFAULT_SETTINGS.get(name)}
        ),
        "definition": study.summary.get("concept_definition", "").partition(" (")[0],
    }
    texts = (sentence("methods.html", macro, study, context) for macro in ("corpus", "field", "model"))
    paragraphs = [text for text in texts if text]
    cited = [reference for key, reference in _REFERENCES.items() if any(key in text for text in paragraphs)]
    return Methods(paragraphs, sorted(cited, key=str.lower))


def _settings(settings: dict[str, Any]) -> str:
    """The options that were in force. A list of the user's is only counted, since it may be long."""
    given = {name: value for name, value in settings.items() if value not in (None, [], (), {})}
    return ", ".join(
        f"{name}: {len(value):,} entries"
        if name in _ON_TEXT and not isinstance(value, str)
        else f"{name} = {value}"
        for name, value in given.items()
    )


def _literal(text: str) -> str:
    """A user's text, such as a filter, must not become Markdown's markup."""
    return re.sub(r"([\\`*<>\[\]]|(?<!\w)_|_(?!\w))", r"\\\1", text)
