"""The parts of a study or an analysis, and the runner that schedules them."""

from __future__ import annotations

import dataclasses
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import CancelledError, Future, InvalidStateError, as_completed
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

import polars as pl

from errw._base.errors import warn
from errw._base.progress import progress
from errw._base.threads import in_background, wait_for

_Result = TypeVar("_Result")

# Data can be too little for a section, too much for it, or beyond what Polars can hold.
_UNSUITABLE_DATA = (ValueError, MemoryError, pl.exceptions.PanicException)


@dataclass(frozen=True, kw_only=True, eq=False)
class Step(Generic[_Result]):
    """Work that is done once, however many sections need it.

    Attributes:
        compute: Takes the data, and then the result of each step in `needs`.
        needs: The steps or sections that must be done first.
        label: What the progress bar says. Without one, the work shows its own bars.
        leaves_cores_idle: Whether it pays to run this in a second thread, beside the other steps.
        require_memory: Raises if the data are too large. It is called before any step starts.
    """

    compute: Callable[..., _Result]
    needs: tuple[Step[Any], ...] = ()
    label: str | None = None
    leaves_cores_idle: bool = False
    require_memory: Callable[[Any], None] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Section(Step[_Result]):
    """A step whose result the user gets: as an attribute, as a key of the summary, and as CSV files.

    Attributes:
        name: That of the attribute and of the key.
        group: "overview" or "model". A section without one is asked for by an option of its own.
        result_type: `pl.DataFrame`, or a dataclass of tables and of values that JSON can hold.
        summary: What the summary keeps of the result. Without it, the section has no key.
        tables: The result's CSV files, by name. By default, each table `T` of the result is `NAME_T.csv`.
        failure: How the reason begins if the data do not allow this section. Without it, the whole run fails.
        has_reason_key: Whether that reason goes to the summary, as `NAME_reason`, and not to the notes.
    """

    name: str
    group: str | None = None
    result_type: type
    summary: Callable[[Any], object] | None = None
    tables: Callable[[Any], Mapping[str, pl.DataFrame]] | None = None
    failure: str | None = None
    has_reason_key: bool = False

    def attribute_types(self) -> Mapping[str, type]:
        """The attributes that it gives a study."""
        return {self.name: self.result_type}

    def attributes(self, result: _Result | None) -> dict[str, Any]:
        """Their values. `result` is None if the section was left out or could not run."""
        return {self.name: result}

    def has_result(self, study: object) -> bool:
        """Whether it ran in a study."""
        return any(getattr(study, name) is not None for name in self.attribute_types())

    def summary_entries(self, result: _Result | None) -> dict[str, Any]:
        """What it adds to the summary."""
        if self.summary is None:
            return {}
        return {self.name: None if result is None else self.summary(result)}

    def tables_in(self, study: object) -> Mapping[str, pl.DataFrame]:
        """Its CSV files for a study or an analysis, by name."""
        result = getattr(study, self.name)
        if result is None:
            return {}
        if self.tables is not None:
            return self.tables(result)
        if isinstance(result, pl.DataFrame):
            return {self.name: result}
        parts = {part.name: getattr(result, part.name) for part in dataclasses.fields(result)}
        return {
            self.name if name == "table" else f"{self.name}_{name}": part
            for name, part in parts.items()
            if isinstance(part, pl.DataFrame) and not name.startswith("_")
        }


@dataclass
class Findings:
    """What some sections add to a study or an analysis."""

    attributes: dict[str, Any] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


class _Outcome(NamedTuple):
    """A section's result, or else the reason why it has none. One that was left out has neither."""

    result: Any = None
    reason: str | None = None


def run_sections(
    sections: Sequence[Section[Any]],
    data: object,
    *,
    left_out: Iterable[str] = (),
    threads: int | None,
    draw: Callable[[str, Findings], None] | None = None,
) -> Findings:
    """Compute the `sections` from `data`, in order, except those `left_out` that no other one needs.

    Unless the user limited the `threads`, a second thread runs the steps that leave cores idle, and the first
    joins it when its own are done. A third calls `draw` with the name and the findings of each section.
    """
    left_out = set(left_out)
    chosen = [section for section in sections if section.name not in left_out]
    futures, jobs = _plan(chosen, data)
    if threads is None:
        _run_in_two_threads(jobs, futures, sections, draw)
    else:
        _run_in_turn(jobs)
    findings = _findings(sections, {section: _outcome(section, futures[section]) for section in chosen})
    for note in findings.notes:
        warn(note)
    return findings


@dataclass(frozen=True, eq=False)
class _Job:
    """A step to run. Only the jobs that need its result hold it, so it is freed after the last of them."""

    step: Step[Any]
    data: object
    needs: list[tuple[Step[Any], Future[Any]]]
    future: Future[Any]

    def run(self) -> None:
        try:
            needed = [_wait(*need) for need in self.needs]
            with progress(self.step.label) if self.step.label else nullcontext():
                self.future.set_result(self.step.compute(self.data, *needed))
        except (Exception, pl.exceptions.PanicException) as error:
            self.future.set_exception(error)
        except KeyboardInterrupt:
            self.future.set_exception(CancelledError())  # Another thread may be waiting for it.
            raise


def _plan(
    sections: Sequence[Section[Any]], data: object
) -> tuple[dict[Section[Any], Future[Any]], deque[_Job]]:
    """The future result of each section, and the jobs, each after those that it needs."""
    jobs: dict[Step[Any], _Job] = {}
    for section in sections:
        _add_job(jobs, section, data)
    return {section: jobs[section].future for section in sections}, deque(jobs.values())


def _add_job(jobs: dict[Step[Any], _Job], step: Step[Any], data: object) -> Future[Any]:
    if step not in jobs:
        if step.require_memory is not None:
            step.require_memory(data)
        needs = [(need, _add_job(jobs, need, data)) for need in step.needs]
        jobs[step] = _Job(step, data, needs, Future())
    return jobs[step].future


def _run_in_turn(jobs: deque[_Job]) -> None:
    while jobs:
        job = jobs[0]
        job.run()
        jobs.popleft()
        if isinstance(job.step, Section):
            _outcome(job.step, job.future)  # An error that ends the run should not wait for the other jobs.


def _run_in_two_threads(
    jobs: deque[_Job],
    futures: Mapping[Section[Any], Future[Any]],
    sections: Sequence[Section[Any]],
    draw: Callable[[str, Findings], None] | None,
) -> None:
    second = deque(job for job in jobs if job.step.leaves_cores_idle)
    first = deque(job for job in jobs if not job.step.leaves_cores_idle)
    jobs.clear()
    has_failed = False

    def run_second() -> None:
        # Both threads may take from it.
        with suppress(IndexError):
            while not has_failed:
                second.popleft().run()

    def draw_each() -> None:
        section_of = {future: section for section, future in futures.items()}
        for future in as_completed(section_of):
            section = section_of[future]
            if draw is not None and not has_failed and future.exception() is None:
                draw(section.name, _findings(sections, {section: _Outcome(future.result())}))

    waits = [in_background(work, threads=None) for work in (run_second, draw_each)]
    try:
        _run_in_turn(first)
        run_second()
        for section, future in futures.items():
            _outcome(section, future)
    except BaseException:
        has_failed = True
        # The other threads may be waiting for a job that will now never run.
        for job in (*first, *second.copy()):
            with suppress(InvalidStateError):
                job.future.set_exception(CancelledError())
        raise
    with progress("Drawing the report"):
        for wait_for_thread in waits:
            wait_for_thread()


def _wait(step: Step[_Result], future: Future[_Result]) -> _Result:
    with progress(step.label) if step.label and not future.done() else nullcontext():
        return wait_for(future)


def _outcome(section: Section[Any], future: Future[Any]) -> _Outcome:
    try:
        return _Outcome(_wait(section, future))
    except _UNSUITABLE_DATA as error:
        if section.failure is None:
            raise
        return _Outcome(reason=f"{section.failure}: {str(error) or type(error).__name__}.")


def _findings(sections: Sequence[Section[Any]], outcomes: Mapping[Section[Any], _Outcome]) -> Findings:
    findings = Findings()
    for section in sections:
        result, reason = outcomes.get(section, _Outcome())
        findings.attributes |= section.attributes(result)
        findings.summary |= section.summary_entries(result)
        if section.has_reason_key:
            findings.summary[f"{section.name}_reason"] = reason
        elif reason is not None:
            findings.notes.append(reason)
    return findings
