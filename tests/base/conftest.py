from contextlib import chdir

import pytest

import errw

from .public_calls import CLASSES, Calls, write_files


@pytest.fixture(scope="session")
def inputs(tmp_path_factory):
    """A folder with the files that the public calls read."""
    write_files(folder := tmp_path_factory.mktemp("inputs"))
    return folder


@pytest.fixture(scope="session")
def results(inputs):
    """The `Calls` that have made a result of every class."""
    with chdir(inputs):
        # This study is large enough to have a calibrated walk.
        calls = Calls({"errw.study": errw.study("papers.csv", steps=40, rng=1)})
        # Its papers have no authors, but those of the usual small study do.
        calls.made["errw.Study.contributors"] = Calls().result("errw.Contributors")
        for path in CLASSES:
            calls.result(path)
    return calls
