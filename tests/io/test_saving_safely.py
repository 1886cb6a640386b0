"""A save loses nothing: not to a kill, to another writer, or to a later result."""

import dataclasses
import itertools
import os
import shutil
import signal
import stat
import sys
import threading
from pathlib import Path

import pytest

import errw
from errw._cli import main
from errw._io.saved.claim import claimed
from errw._io.saved.output import Output
from errw._io.saved.study import write_study

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it needs fork, locks and permissions")

OLD = errw.load(Path(__file__).parents[1] / "saved/study")
NEW = dataclasses.replace(OLD, summary=OLD.summary | {"seed": 99}, notes=("new",))
FILE_EVENTS = (
    "open",
    "os.rename",
    "os.remove",
    "os.mkdir",
    "os.rmdir",
    "os.chmod",
    "os.truncate",
    "fcntl.flock",
)


def save(study, folder, *tables):
    files = {f"figures/{name}.svg": name.encode() for name in tables}
    write_study(vars(study), Output(summary=study.summary, html="page", files=files), folder)


def names(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def stopped_at(operation, stop, work):
    """Whether `work` got as far as this file operation in a child process, where `stop` was then called."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] != 0
    count = itertools.count()
    sys.addaudithook(lambda event, _: event in FILE_EVENTS and next(count) == operation and stop())
    try:
        work()
    except BaseException:
        os._exit(1)
    os._exit(0)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("signal_name", ["SIGKILL", "SIGINT"])
def test_a_save_that_is_stopped_at_any_file_operation(tmp_path, signal_name):
    number = signal.Signals[signal_name]
    save(OLD, old := tmp_path / "old", "both", "stale")
    save(NEW, new := tmp_path / "new", "both", "fresh")
    # Polars cannot run in a forked child, so the child writes the bytes of a finished save.
    files = {
        name: (new / name).read_bytes() for name in ("figures/both.svg", "figures/fresh.svg", "study.errw")
    }
    output, found = Output(summary=NEW.summary, html="page", files=files), set()
    for operation in itertools.count():
        folder = shutil.copytree(old, tmp_path / str(operation))
        if not stopped_at(
            operation, lambda: signal.raise_signal(number), lambda folder=folder: output.write(folder)
        ):
            break
        loaded = errw.load(folder)
        assert loaded in (OLD, NEW)
        found.add(loaded.seed)
        if number == signal.SIGINT:
            assert (folder / "summary.json").read_bytes() == (
                (new if loaded == NEW else old) / "summary.json"
            ).read_bytes()
        output.write(folder)
        assert names(folder) == names(new)
    assert operation > 20 and len(found) == 2


def test_a_rerun_removes_only_what_errw_wrote(tmp_path):
    Output(summary={}, html="", files={"a.csv": b"1", "b.csv": b"2", "figures/c.svg": b"3"}).write(tmp_path)
    (tmp_path / "b.csv").write_text("edited")
    (tmp_path / "heaps.csv").write_text("mine")
    Output(summary={}, html="").write(tmp_path)
    assert names(tmp_path) == {".errw-files.json", "summary.json", "report.html", "b.csv", "heaps.csv"}


def test_permissions_and_links_are_kept(tmp_path):
    errw.ring(5).save(real := tmp_path / "real.errw")
    real.chmod(0o600)
    (link := tmp_path / "link.errw").symlink_to(real)
    errw.ring(7).save(link)
    assert link.is_symlink() and stat.S_IMODE(real.stat().st_mode) == 0o600 and errw.load(real).n_nodes == 7
    os.mkfifo(pipe := tmp_path / "pipe.errw")
    with pytest.raises(OSError, match="a device or a pipe"):
        errw.ring(7).save(pipe)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_draft_of_a_killed_save_is_taken_over(tmp_path):
    graph, path = errw.ring(5), tmp_path / "graph.errw"
    save_graph = errw.Graph.save.__wrapped__
    graph.save(path)
    most = 1
    for operation in itertools.count():
        if not stopped_at(operation, lambda: os._exit(1), lambda: save_graph(graph, path)):
            break
        most = max(most, len(names(tmp_path)))
    assert most == 2 and names(tmp_path) == {"graph.errw"}


def test_one_writer_at_a_time(tmp_path, capsys):
    def try_all():
        assert main(["simulate", "--n", "500", "-o", str(folder)]) == 2
        with pytest.raises(ValueError, match="another run of errw is writing"):
            OLD.save(folder)
        done.append(True)

    folder, done = tmp_path / "a/b", []
    with claimed(folder, shared=True):  # As a sweep does.
        other = threading.Thread(target=try_all)
        other.start()
        other.join()
    assert done and "another run of errw is writing" in capsys.readouterr().err and not names(tmp_path)
    assert not (tmp_path / "a").exists()


def test_a_graph_may_not_take_the_name_of_a_result(tmp_path, capsys):
    words = ["simulate", "--dw", "1", "--write-graph", str(tmp_path / "heaps.csv"), "-o", str(tmp_path)]
    assert main(words) == 2 and "the name of one of the results" in capsys.readouterr().err
