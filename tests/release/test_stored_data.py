"""What each release pickled, saved or left half done opens. The release itself made it; never redo it."""

import gzip
import json
import pickle
import shutil
from operator import attrgetter
from pathlib import Path

import polars as pl
import pytest
import released_programs
import released_programs_0ae79ba
import surface
from polars.testing import assert_frame_equal

import errw

SAVED = Path(__file__).parents[1] / "saved"
FOLDERS = {"2d4fff5": SAVED, "0ae79ba": SAVED / "0ae79ba"}
SWEEPS = {"2d4fff5": released_programs.SWEEPS, "0ae79ba": released_programs_0ae79ba.SWEEPS}


def content_of(folder):
    """What the results in a folder held when they were made."""
    return json.loads(gzip.decompress((folder / "content.json.gz").read_bytes()))


PICKLED = {release: content_of(folder / "pickles") for release, folder in FOLDERS.items()}


def each(by_release):
    return [(release, name) for release, names in by_release.items() for name in names]


def unpickled(name, release="2d4fff5"):
    return pickle.loads((FOLDERS[release] / "pickles" / f"{name}.pickle").read_bytes())


def part_like(now, before):
    """`now` without the attributes that were added since `before`."""
    if isinstance(before, dict):
        return {key: part_like(now[key], before[key]) for key in before}
    return now


@pytest.mark.parametrize(("release", "name"), each(PICKLED))
def test_a_pickled_result_opens_whole_and_pickles_again(release, name):
    result, content = unpickled(name, release), PICKLED[release][name]
    kind = type(result).__name__
    assert type(result) is (getattr(errw, kind, None) or getattr(errw.models, kind))
    assert repr(result).startswith(kind)
    for copy in (result, pickle.loads(pickle.dumps(result))):
        assert part_like(surface.plain(copy), content) == content


@pytest.mark.slow
def test_a_pickled_result_still_works(tmp_path):
    assert unpickled("ensemble").fit((2, 200)) == unpickled("ensemble_fit")
    assert unpickled("corpus").concepts().sequence.equals(unpickled("concepts").sequence)
    assert unpickled("concepts").graph().n_nodes == len(unpickled("concepts").vocabulary)
    study = unpickled("study")
    study.save(tmp_path)
    assert errw.load(tmp_path) == study


@pytest.mark.slow
def test_the_second_releases_pickles_still_work(tmp_path, blank_figures):
    for name in ("reinforced_walk", "urn", "walk_with_triggering", "open_walk"):
        assert len(unpickled(name, "0ae79ba").sample(9, rng=1)) == 9
    concepts = unpickled("concepts", "0ae79ba")
    assert errw.novelty(concepts).papers["id"].equals(concepts.papers["id"])
    for name in ("study", "analysis", "inference"):
        assert unpickled(name, "0ae79ba").save(tmp_path / name).is_file()
    assert errw.load(tmp_path / "study") == unpickled("study", "0ae79ba")


@pytest.mark.slow
def test_the_second_releases_study_opens_whole_and_saves_again(tmp_path, blank_figures):
    folder = FOLDERS["0ae79ba"] / "study"
    study, content = errw.load(folder), content_of(folder)
    assert part_like(surface.plain(study), content) == content
    assert "The fields at equal size" in study.save(tmp_path).read_text(encoding="utf-8")
    assert errw.load(tmp_path) == study


def test_the_second_releases_directed_graph_opens():
    graph = errw.load(FOLDERS["0ae79ba"] / "digraph.errw")
    assert graph == errw.DiGraph.from_edges(
        [(0, 1), (1, 2), (2, 0), (2, 1)], weights=[2, 3, 1, 1], labels="abc"
    )


def test_pickled_errors_open():
    cut, unknown, too_high, assumed = unpickled("errors")
    assert type(cut) is errw.FormatError and isinstance(unknown, errw.FormatError)
    assert type(too_high) is errw.CalibrationError and too_high.reachable == (0.1, 0.9)
    assert type(assumed) is errw.DataWarning and str(assumed) == "assumed"


@pytest.mark.parametrize(("release", "count"), [("2d4fff5", 57), ("0ae79ba", 89)])
def test_pickled_functions_and_classes_are_todays(release, count):
    names = unpickled("names", release)
    assert len(names) == count
    assert names == {name: attrgetter(name)(errw) for name in names}


@pytest.mark.parametrize(("release", "name"), each(SWEEPS))
def test_a_half_finished_sweep_resumes(release, name, tmp_path):
    unfinished = FOLDERS[release] / "unfinished_sweeps"
    folder = shutil.copytree(unfinished / name, tmp_path / name)
    with pytest.raises(errw.FormatError, match="unfinished"):
        errw.load(folder)
    table = SWEEPS[release][name](folder=folder)
    unbroken = pl.read_csv(unfinished / f"{name}.csv")
    assert_frame_equal(table.select(unbroken.columns), unbroken, check_dtypes=False)
    assert_frame_equal(errw.load(folder), table)
