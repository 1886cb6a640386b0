"""Every result shows itself in a notebook, says how it was made, and pickles durably."""

import copy
import html
import inspect
import pickle
import pickletools
import sys

import nbclient
import nbformat
import polars as pl
import pytest
import surface

import errw

from .public_calls import CLASSES

pytestmark = pytest.mark.slow

MARKUP = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def by_class(results):
    return {kind: results.result(path) for path, kind in CLASSES.items()}


def test_every_class_is_tried_here(by_class):
    assert [type(result) for result in by_class.values()] == list(by_class)


def test_each_is_shown_as_a_small_table(by_class):
    for kind, result in by_class.items():
        shown = result._repr_html_()
        assert kind.__name__ in shown and "<td" in shown and len(shown) < 5000


def test_what_was_drawn_at_random_shows_its_seed_and_version(by_class):
    drawn = [errw.Walk, errw.TriggeredWalk, errw.Ensemble, errw.Calibration]
    for kind in [*drawn, errw.Correlations, errw.Comparison, errw.Study, errw.Analysis]:
        assert (by_class[kind].seed, by_class[kind].version) == (1, errw.__version__)
        assert f"seed 1, errw {errw.__version__}" in by_class[kind]._repr_html_()
    for kind in [*drawn, errw.Inference]:
        assert html.escape(repr(by_class[kind].model)) in by_class[kind]._repr_html_()


def test_a_users_text_stays_text():
    graph = errw.Graph.from_edges([(0, 1)], labels=[MARKUP, "b"])
    corpus = errw.read_corpus(pl.DataFrame({"year": [2001], "title": MARKUP, "abstract": "Dark matter."}))
    walk = errw.walk(graph, steps=1, dw=1, start=MARKUP)
    for result in (graph, corpus, walk, walk.model, errw.Sequences({MARKUP: [MARKUP]})):
        assert "<script" not in result._repr_html_() and "&lt;script" in result._repr_html_()


def test_a_pickle_names_only_what_never_moves(by_class):
    stable = {"errw._base.pickles", "errw._graph.graph", "errw._graph.digraph", "errw._sequences.sequences"}
    # These fill caches, which must stay out of a pickle.
    by_class[errw.Terms].find("a"), by_class[errw.Combinations].near("AB1"), by_class[errw.Corpus].metadata
    for result in by_class.values():
        content = pickle.dumps(result)
        named = {value for _, value, _ in pickletools.genops(content) if isinstance(value, str)}
        assert {name for name in named if name.startswith("errw.")} <= stable
        for again in (pickle.loads(content), copy.deepcopy(result)):
            assert type(again) is type(result) and surface.plain(again) == surface.plain(result)


def test_a_pickle_from_a_newer_format_is_refused(by_class):
    restore, (version, *rest) = by_class[errw.HeapsFit].__reduce_ex__(4)
    with pytest.raises(ValueError, match="newer errw"):
        restore(version + 1, *rest)


@pytest.mark.skipif(sys.platform == "win32", reason="the kernel's sockets need another event loop there")
def test_a_jupyter_kernel_shows_results_and_progress():
    code = """
        import errw, errw._base.progress
        errw._base.progress._DELAY_SECONDS = 0
        errw.calibrate(errw.ring(5000), beta=0.3, tolerance=0.01, rng=1)
    """
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(inspect.cleandoc(code))])
    *streams, result = nbclient.execute(notebook, timeout=120).cells[0].outputs
    assert "Reinforcement δw" in result.data["text/html"]
    assert "Calibrating" in "".join(stream.text for stream in streams)
