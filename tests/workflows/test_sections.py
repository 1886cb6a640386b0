"""A study as a list of sections: choosing them, adding one, and the runner."""

import dataclasses
import html
import json
import pickle
import threading
import weakref
from dataclasses import dataclass
from pathlib import Path

import polars as pl
import pytest
import surface
from made_up_abstracts import abstracts

import errw
from errw._cli import main
from errw._io import files
from errw._io.saved.folders import is_own_file
from errw._report import page
from errw._report.python_code import study_code
from errw._report.sections.registry import VIEWS
from errw._report.sections.view import View
from errw._workflows.sections import Section, Step, run_sections
from errw._workflows.study.registry import SECTIONS, section_names

pytestmark = pytest.mark.usefixtures("blank_figures")


@dataclass(frozen=True)
class Lengths:
    papers: pl.DataFrame
    extremes: tuple[int, int]


def measure_lengths(material):
    sizes = pl.Series("concepts", material.concepts.offsets).diff().drop_nulls()
    if len(sizes) < 5:
        raise ValueError("there are fewer than 5 papers")
    return Lengths(sizes.to_frame(), (sizes.min(), sizes.max()))


def draw_lengths(attached, study):
    with attached.panel("lengths") as ax:
        ax.hist(study.lengths.papers["concepts"])
    return study.lengths.extremes


LENGTHS = Section(
    name="lengths",
    group="overview",
    compute=measure_lengths,
    result_type=Lengths,
    summary=lambda found: {"most": found.extremes[1]},
    failure="Lengths were not measured",
    has_reason_key=True,
)
LENGTHS_VIEW = View(
    section="lengths",
    heading="Lengths of papers",
    draw=draw_lengths,
    template=page._environment().from_string(
        '{% import "parts.html" as parts %}{% macro in_study(study, shown, images) %}'
        '<p>Up to {{ shown[1] }} each.</p>{{ parts.picture(images.lengths, "A histogram") }}{% endmacro %}'
    ),
    remarks=lambda study: [f"The longest paper has {study.lengths.extremes[1]} concepts."],
)


@pytest.fixture
def with_lengths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SECTIONS.append(LENGTHS)
    VIEWS.append(LENGTHS_VIEW)
    yield
    SECTIONS.remove(LENGTHS)
    VIEWS.remove(LENGTHS_VIEW)


def test_an_added_section_reaches_the_command_the_report_and_a_saved_study(with_lengths, capsys):
    abstracts(8).write_csv("papers.csv")
    assert main(["study", "--sections", "lengths", "papers.csv", "-o", "out"]) == 0
    assert "The longest paper has 8 concepts." in capsys.readouterr().out
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "Lengths of papers</h2>" in report and "Up to 8 each." in report and 'alt="A histogram"' in report
    assert Path("out/figures/lengths.svg").is_file()
    assert json.loads(Path("out/summary.json").read_text())["lengths"] == {"most": 8}
    assert is_own_file(Path("out/lengths_papers.csv"))

    study = errw.load("out")
    assert study.lengths.papers.equals(pl.read_csv("out/lengths_papers.csv"))
    assert study.lengths.extremes[1] == 8 and isinstance(study.lengths.extremes, tuple)
    assert "lengths" in dir(study) and not hasattr(study, "widths")
    assert dataclasses.replace(study, notes=()).lengths is study.lengths
    assert study != dataclasses.replace(study, _others=())
    study.save("again")
    assert errw.load("again") == study

    Path("lengths_papers.csv").write_text("my,own\n")
    assert main(["study", "absent.csv", "-o", "."]) == 2
    assert "would replace lengths_papers.csv" in capsys.readouterr().err
    assert main(["study", "papers.csv", "--write-graph", "out/lengths_papers.csv", "-o", "out"]) == 2
    assert "has the name of one of the results" in capsys.readouterr().err


def test_a_section_that_cannot_run_says_why_and_an_older_study_lacks_it(with_lengths):
    study = errw.study(abstracts(4), sections=["lengths", "forecast"], rng=1)
    reason = "Lengths were not measured: there are fewer than 5 papers."
    assert (study.lengths, study.summary["lengths"], study.summary["lengths_reason"]) == (None, None, reason)
    assert study.forecast is not None
    assert reason in study.save("out").read_text(encoding="utf-8")
    saved = Path(__file__).parents[1] / "saved"
    assert errw.load(saved / "study").lengths is None
    assert pickle.loads((saved / "pickles/study.pickle").read_bytes()).lengths is None


def papers_for_every_section():
    return abstracts(110).with_columns(authors=pl.format("Poe{}, P", pl.int_range(110) % 7))


@pytest.fixture(scope="module")
def whole():
    return errw.study(papers_for_every_section(), steps=40, rng=1)


@pytest.mark.slow
@pytest.mark.parametrize("name", section_names(None))
def test_a_section_alone_is_as_among_the_others(name, whole, tmp_path):
    alone = errw.study(papers_for_every_section(), sections=[name], steps=40, rng=1, threads=1)
    assert alone.summary.keys() == whole.summary.keys()
    for section in SECTIONS:
        keys = section.summary_entries(None)
        if section.name == name:
            assert section.has_result(alone)
            for attribute in section.attribute_types():
                assert surface.plain(getattr(alone, attribute)) == surface.plain(getattr(whole, attribute))
            assert [alone.summary[key] for key in keys] == [whole.summary[key] for key in keys]
        else:
            assert not section.has_result(alone)
            assert all(alone.summary[key] is None for key in keys)
    assert f"sections=[{name!r}]" in study_code(alone)
    assert repr(alone).startswith("Study(110 papers") and "Papers" in alone._repr_html_()
    alone.save(tmp_path)
    assert errw.load(tmp_path) == alone
    assert [path for path in tmp_path.rglob("*") if path.is_file() and not is_own_file(path)] == []


@pytest.mark.slow
def test_a_notebook_shows_the_topics_then_the_trends_then_the_model(whole):
    shown = html.unescape(whole._repr_html_())
    texts = [whole.topics.verdict, f"<td>{whole.topics.table['name'][0]}</td>", whole.trends.verdict]
    places = [shown.index(text) for text in (*texts, f"{whole.summary['beta']:.3f} (", "Reinforcement δw")]
    assert places == sorted(places)


def test_groups_stand_for_their_sections():
    assert set(section_names("model")) == {"walk", "correlations", "sizes", "forecast", "explanation"}
    assert section_names(["model", "overview"]) == section_names(None)
    assert section_names(["walk", "novelty", "walk"]) == ("novelty", "walk")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"sections": ["wlak"]}, ValueError, r"no section 'wlak'.* model \(.*walk"),
        ({"sections": []}, ValueError, "sections must not be empty"),
        ({"sections": 3}, TypeError, "sections must be a list of names"),
        ({"length": 50}, ValueError, "length applies only with by or fields"),
        ({"by": "year", "length": 1}, ValueError, "length must be"),
        ({"by": "year", "fields": {"a": "a", "b": "b"}}, ValueError, "by or fields, not both"),
        ({"fields": {"a": "a", "b": "b"}}, ValueError, "either paths or fields"),
        ({"paths": None}, ValueError, "either paths or fields"),
        ({"paths": None, "fields": {"a": "a"}}, ValueError, "at least two fields"),
        ({"paths": None, "fields": ["a", "b"]}, TypeError, "fields must map each name"),
        (
            {"paths": errw.read_corpus(abstracts(2)), "by": "title"},
            ValueError,
            "needs the paths of the files",
        ),
    ],
)
def test_bad_options_are_refused_before_any_file_is_read(options, error, message):
    with pytest.raises(error, match=message):
        errw.study(**{"paths": "absent.csv", **options})


@pytest.mark.slow
def test_fields_are_read_once_and_the_offered_code_repeats_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("errw._workflows.fields.compare._CALIBRATED_DRAWS", 2)
    papers = abstracts(160).with_columns(year=pl.col("date").dt.year())
    for year in (2001, 2002):
        papers.filter(year=year).drop("year").write_csv(f"{year}.csv")
    opened, parts_of = [], files.parts_of
    monkeypatch.setattr(files, "parts_of", lambda name, *more: opened.append(name) or parts_of(name, *more))
    options = {"sections": ["forecast"], "length": 100, "rng": 1}
    by_files = errw.study(fields={"2001": "2001.csv", "2002": "2002.csv"}, **options)
    assert opened == ["2001.csv", "2002.csv"]
    assert by_files.fields["length"].to_list() == [100, 100]

    by_year = errw.study("200?.csv", by="year", **options)
    of_concepts = errw.study(errw.read_corpus("200?.csv").concepts(), by="year", **options)
    assert by_year.fields.equals(of_concepts.fields)
    assert by_year.fields["distinct"].equals(by_files.fields["distinct"])
    for study in (by_files, by_year):
        exec(study_code(study))
        assert errw.load("errw-study") == study


def section(name, compute, **more):
    return Section(name=name, compute=compute, result_type=object, **more)


@pytest.mark.parametrize("threads", [None, 1])
def test_a_shared_step_runs_once_and_is_freed_after_its_last_use(threads):
    class Large:
        pass

    made = []

    def make(_):
        made.append(weakref.ref(large := Large()))
        return large

    shared = Step(compute=make)
    sections = [
        section("one", lambda data, large: data, needs=(shared,)),
        section("two", lambda data, large: data + 1, needs=(shared,)),
        section("is_freed", lambda data: made[0]() is None),
    ]
    assert run_sections(sections, 1, threads=threads).attributes == {"one": 1, "two": 2, "is_freed": True}
    assert len(made) == 1


def test_memory_is_checked_before_any_work_and_only_for_what_runs():
    def refuse(_):
        raise ValueError("too large")

    ran = []
    sections = [section("small", ran.append), section("large", ran.append, require_memory=refuse)]
    with pytest.raises(ValueError, match="too large"):
        run_sections(sections, "data", threads=None)
    assert ran == []
    run_sections(sections, "data", left_out=["large"], threads=None)
    assert ran == ["data"]


@pytest.mark.parametrize("fails_in_second_thread", [False, True])
def test_an_error_in_either_thread_ends_both(fails_in_second_thread):
    before = set(threading.enumerate())
    later = section("later", lambda _: 1)
    sections = [
        section("fails", lambda _: 1 / 0, leaves_cores_idle=fails_in_second_thread),
        section("waits", lambda *_: 2, needs=(later,), leaves_cores_idle=True),
        later,
    ]
    with pytest.raises(ZeroDivisionError):
        run_sections(sections, None, threads=None, draw=lambda *_: None)
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()
