"""The report of `errw reproduce`."""

from collections.abc import Sequence

from errw._io.saved.output import Output
from errw._report.attachments import Attachments
from errw._report.page import page_output, text_table
from errw._report.sections.walk import table_1
from errw._workflows.reproduce.experiment import HOLDS, IN_PART, Claim
from errw._workflows.reproduce.run import Reproduction
from errw.plot._paper import panels_of


def reproduction_output(
    reproduction: Reproduction, *, notes: Sequence[str], command: Sequence[str]
) -> Output:
    """The page, with an image for each panel so that they can wrap, and each figure whole for print."""
    attached = Attachments(tables=dict(reproduction.tables))
    sections = []
    for experiment in reproduction.experiments:
        panels = {f"{experiment.name}_{panel.letter}": panel for panel in panels_of(experiment)}
        sections.append((experiment, panels))
        for name, panel in panels.items():
            with attached.panel(name) as ax:
                panel.draw(ax)
        if panels:
            attached.add_for_print(
                experiment.name, [(panel.heading, panel.draw) for panel in panels.values()]
            )

    claims = reproduction.claims
    by_verdict: dict[str, list[Claim]] = {}
    for claim in claims:
        by_verdict.setdefault(claim.verdict, []).append(claim)
    context = {
        "scale": reproduction.scale,
        "sections": sections,
        "table_1": table_1,
        "claims": claims,
        "by_verdict": by_verdict,
        "claim_table": text_table(["Figure", "Claim", "Verdict", "Measured", "Test"], map(_row, claims)),
        "doubtful": [index for index, claim in enumerate(claims) if claim.verdict != HOLDS],
    }
    return page_output(
        "reproduction.html",
        reproduction.summary,
        attached,
        context,
        notes=notes,
        command=command,
        figure_files=attached.for_print,
    )


def _row(claim: Claim) -> tuple[str, ...]:
    measured = claim.measured
    if claim.verdict == IN_PART:
        measured += f" It fails for: {'; '.join(claim.exceptions)}."
    return claim.figure, claim.statement, claim.verdict.capitalize(), measured, claim.rule
