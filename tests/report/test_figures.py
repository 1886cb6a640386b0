"""A report's figures depend on no setting of the user's, change none, and never cost the numbers."""

import os
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import pytest
from made_up_abstracts import abstracts

import errw
from errw._report.analysis import analysis_output
from errw._report.reproduction import reproduction_output
from errw._workflows.reproduce.run import reproduce
from errw.plot._paper import Panel

pytestmark = pytest.mark.slow

SETTINGS = {"text.usetex": True, "font.size": 20, "axes.facecolor": "black", "savefig.transparent": True}


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def fail(*_, **__):
    raise RuntimeError("no <ink>")


def reproduction_with(panel, monkeypatch):
    monkeypatch.setattr("errw._report.reproduction.panels_of", lambda _: [panel])
    return reproduction_output(reproduce(["1"], seed=1, threads=1), notes=[], command=["errw"])


@pytest.mark.parametrize(("backend", "kept"), [("absent", "None"), ("module://absent", "module://absent")])
def test_the_environment_does_not_change_a_report(tmp_path, backend, kept):
    (tmp_path / "matplotlibrc").write_text("".join(f"{name}: {value}\n" for name, value in SETTINGS.items()))
    code = """
import os, errw
errw.analyze([1, 2, 3], rng=1).save("theirs")
import matplotlib as mpl
print(os.environ["MPLBACKEND"], mpl.rcParams._get_backend_or_none(), mpl.rcParams["font.size"])
"""
    environment = os.environ | {"MPLBACKEND": backend}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True)
    assert printed.split() == [backend, kept, "20.0"]
    errw.analyze([1, 2, 3], rng=1).save(tmp_path / "plain")
    assert contents(tmp_path / "theirs") == contents(tmp_path / "plain")


def test_threads_save_the_same_bytes_and_leave_the_settings_alone(tmp_path):
    analysis = errw.analyze([1, 2, 3], rng=1)
    analysis.save(tmp_path / "plain")
    folders = [tmp_path / name for name in "abcd"]
    with mpl.rc_context(SETTINGS):
        before = mpl.rcParams.copy(), list(warnings.filters)
        with ThreadPoolExecutor(len(folders)) as pool:
            list(pool.map(analysis.save, folders))
        assert (mpl.rcParams.copy(), warnings.filters) == before
    assert all(contents(folder) == contents(tmp_path / "plain") for folder in folders)


def test_a_figure_that_cannot_be_drawn_costs_only_itself(tmp_path, monkeypatch):
    analysis = errw.analyze([1, 2, 3], rng=1)
    analysis.save(tmp_path / "whole")
    monkeypatch.setattr("errw._report.analysis.zipf", fail)
    with pytest.warns(errw.DataWarning, match="figure zipf is missing"):
        page = analysis.save(tmp_path / "part").read_text(encoding="utf-8")
    assert "The figure zipf is missing, because it could not be drawn (RuntimeError: no &lt;ink&gt;)." in page
    whole, part = contents(tmp_path / "whole"), contents(tmp_path / "part")
    changed = {path.name for path in whole if whole[path] != part.get(path)}
    assert changed == {"report.html", "zipf.svg", ".errw-files.json"}


def test_a_study_is_saved_though_no_figure_can_be_rendered(tmp_path, monkeypatch):
    study = errw.study(abstracts(8), rng=1)
    monkeypatch.setattr("matplotlib.figure.Figure.draw", fail)
    with pytest.warns(errw.DataWarning, match="is missing") as caught:
        page = study.save(tmp_path).read_text(encoding="utf-8")
    assert page.count("could not be drawn") == len(caught)
    assert "figure concept_map is missing" in page and "<img" not in page
    assert (tmp_path / "heaps.csv").exists() and (tmp_path / "summary.json").exists()


def test_a_figure_for_print_that_fails_is_named(monkeypatch):
    with pytest.warns(errw.DataWarning, match="is missing"):
        output = reproduction_with(Panel("a", "title", fail, "alt"), monkeypatch)
    assert "The figure in fig1.pdf and fig1.png is missing" in output.html
    assert output.tables and not output.files


def test_a_panel_that_relies_on_the_viewers_fonts_gets_a_note(monkeypatch):
    monkeypatch.setattr("errw._report.analysis.zipf", lambda _, ax: ax.set_xlabel("量子"))
    page = analysis_output(errw.analyze([1, 2, 3], rng=1)).html
    assert page.count("<img") == 2 and page.count("this device has no font") == 1


def test_boxes_in_a_figure_for_print_get_a_note(monkeypatch):
    note = "fig1.pdf and fig1.png have boxes for characters that their font lacks, such as 量子."
    with pytest.warns(errw.DataWarning, match=note) as caught:
        output = reproduction_with(Panel("a", "量子 δw", lambda _: None, "alt"), monkeypatch)
    assert len(caught) == 1 and note in output.html
    assert set(output.files) == {"figures/fig1.pdf", "figures/fig1.png"}
