"""What a report needs to show one section."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import jinja2

from errw._report.attachments import Attachments
from errw._workflows.study.result import Study


@dataclass(frozen=True, kw_only=True)
class View:
    """A section on the page and in the terminal. Its functions are called only if the section has a result.

    Attributes:
        section: The name of the section.
        heading: Its heading on the page.
        part: The part of the page that has it, and of the terminal's output: "field" or "model".
        draw: Attaches the figures, and returns what else the template shows, or None to show nothing. It may
            be called before the other sections are done, so it must not use them.
        template: It has a macro `in_study(study, shown, images)`, where `shown` comes from `draw`. Macros
            `on_subject`, `on_change`, `on_novelty` and `on_trust`, of `(study, shown)`, add a paragraph or
            two to the answers at the top of the page.
        rows: For the terminal's lines on the model: a name, a value and a remark.
        remarks: Sentences for the terminal. Those of the field come before those lines, and the others after.
    """

    section: str
    heading: str
    part: Literal["field", "model"] = "field"
    draw: Callable[[Attachments, Study], object]
    template: str | jinja2.Template
    rows: Callable[[Study], Sequence[tuple[str, str, str]]] = lambda study: ()
    remarks: Callable[[Study], Sequence[str]] = lambda study: ()
