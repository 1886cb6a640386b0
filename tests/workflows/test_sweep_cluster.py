"""Sweeps on a Dask cluster of worker processes, all on loopback."""

import os
import socket
import sys
from contextlib import contextmanager

import numpy as np
import psutil
import pytest
from polars.testing import assert_frame_equal

import errw
from errw import _core
from errw._cli import main
from errw._graph import graph as graph_module
from errw._io.saved.sweep import SweepFolder
from errw._workflows.sweep.plan import Plan

distributed = pytest.importorskip("distributed")
_Tasks = pytest.importorskip("errw._workflows.sweep.cluster")._Tasks
pytestmark = pytest.mark.slow

RUN = {"dw": [0, 0.5, 1, 2, 5, 10], "steps": 300, "realizations": 8, "rng": 1}
GENERATED = {"graph": errw.watts_strogatz, "grid": {"n": 500, "m": 2, "p": [0.1, 0.5]}, "graphs": 4, **RUN}
PATIENCE = 120


@contextmanager
def local_cluster(workers):
    cluster = distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        # Without a dashboard the scheduler still serves HTTP, by default on a fixed port.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as client:
        yield client


def weighted_graph():
    edges = errw.small_world(400, m=2, p=0.2, rng=1).edges
    return errw.Graph.from_edges(edges, weights=np.random.default_rng(1).uniform(0.1, 9, len(edges)))


@contextmanager
def on_workers(client, owner, name, before):
    """Have each worker call `before(*arguments)` ahead of `owner.name(*arguments)`."""

    def install(dask_worker):
        original = dask_worker.original = getattr(owner, name)
        setattr(owner, name, lambda *arguments: (before(*arguments), original(*arguments))[1])

    def remove(dask_worker):
        if "original" in vars(dask_worker):
            setattr(owner, name, vars(dask_worker).pop("original"))

    client.run(install)
    try:
        yield
    finally:
        client.wait_for_workers(2, timeout=PATIENCE)
        client.run(remove)


def log_process(path):
    def log(*_):
        with path.open("a") as file:
            print(os.getpid(), file=file)

    return log


def plugins(client):
    names = client.run(lambda dask_worker: list(dask_worker.plugins)).values()
    return [name for some in names for name in some if name.startswith("errw")]


@pytest.mark.parametrize(
    "sweep",
    [
        GENERATED,
        GENERATED | {"graphs": 1, "threads": 2},
        {"graph": weighted_graph(), **RUN},
        {"graph": errw.urn, "grid": {"rho": [1, 2], "nu": [1, 2]}, **RUN, "dw": None},
    ],
)
def test_the_table_is_that_of_one_thread(client, sweep):
    expected = errw.sweep(**sweep | {"threads": 1})
    assert_frame_equal(errw.sweep(**sweep, client=client), expected, check_exact=True)
    assert not plugins(client)


def test_generated_graphs_are_built_on_the_workers_once(client, tmp_path, monkeypatch):
    with on_workers(client, Plan, "build", log_process(tmp_path / "log")):
        monkeypatch.setattr(Plan, "build", lambda *_: pytest.fail("built on the client"))
        errw.sweep(**GENERATED, client=client)
    assert len((tmp_path / "log").read_text().split()) == 2 * 4


def test_a_given_graph_reaches_each_worker_once(client, tmp_path):
    with on_workers(client, graph_module, "_unpickle", log_process(tmp_path / "log")):
        errw.sweep(weighted_graph(), **RUN | {"dw": range(30)}, client=client)
    processes = (tmp_path / "log").read_text().split()
    assert 1 <= len(processes) == len(set(processes))


def test_a_sweep_begun_on_a_cluster_is_finished_without_it(client, tmp_path, monkeypatch):
    add = SweepFolder.add

    def interrupt(*arguments):
        add(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(SweepFolder, "add", interrupt)
        errw.sweep(**GENERATED, client=client, folder=tmp_path)
    assert len(list(tmp_path.glob("cells/*.parquet"))) == 1 and not plugins(client)
    assert_frame_equal(errw.sweep(**GENERATED, folder=tmp_path), errw.sweep(**GENERATED), check_exact=True)


def test_an_interrupt_frees_the_workers(client, tmp_path, monkeypatch):
    def interrupt_once_running(_store):
        if (tmp_path / "log").exists():
            raise KeyboardInterrupt

    monkeypatch.setattr(SweepFolder, "save_if_due", interrupt_once_running)
    with on_workers(client, Plan, "run", log_process(tmp_path / "log")), pytest.raises(KeyboardInterrupt):
        errw.sweep(errw.ring(50), **RUN | {"steps": 10**15}, client=client, folder=tmp_path / "out")
    for worker in client.nthreads():
        assert client.submit(abs, -1, workers=[worker], pure=False).result(timeout=PATIENCE) == 1


def test_two_clients_can_run_the_same_sweep_at_once(client, monkeypatch):
    tables, submit = [], _Tasks.submit

    def let_another_client_run_first(tasks):
        monkeypatch.setattr(_Tasks, "submit", submit)
        with distributed.Client(client.cluster, set_as_default=False) as other:
            tables.append(errw.sweep(weighted_graph(), **RUN, client=other))
        return submit(tasks)

    monkeypatch.setattr(_Tasks, "submit", let_another_client_run_first)
    assert_frame_equal(errw.sweep(weighted_graph(), **RUN, client=client), tables[0], check_exact=True)
    assert not plugins(client)


def test_what_a_killed_run_left_on_the_workers_goes_with_the_next_sweep(client):
    with distributed.Client(client.cluster, set_as_default=False) as killed:
        killed.unregister_worker_plugin = lambda _name: None
        errw.sweep(weighted_graph(), **RUN, client=killed)
    assert plugins(client)
    errw.sweep(errw.ring(9), **RUN, client=client)
    assert not plugins(client)


def test_workers_of_another_release_are_refused(client, monkeypatch):
    monkeypatch.setattr(_core, "__version__", "0.0.1")
    with pytest.raises(ValueError, match=r"a Dask worker has errw .* and the client has 0\.0\.1"):
        errw.sweep(**GENERATED, client=client)


def test_the_command_uses_a_scheduler(client, tmp_path):
    words = ["sweep", "--n", "300", "--dw", "0", "1", "--realizations", "4", "--seed", "1", "--quiet", "-o"]
    with on_workers(client, Plan, "run", log_process(tmp_path / "log")):
        assert main([*words, str(tmp_path / "there"), "--scheduler", client.scheduler.address]) == 0
    assert main([*words, str(tmp_path / "here")]) == 0
    assert (tmp_path / "log").exists()
    assert_frame_equal(errw.load(tmp_path / "there"), errw.load(tmp_path / "here"), check_exact=True)


@pytest.mark.parametrize("sweep", [GENERATED, {"graph": weighted_graph(), **RUN}])
def test_a_killed_worker_does_not_change_the_table(client, tmp_path, sweep):
    def die_once(_plan, cell, *_):
        if cell == (3, 0) and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            psutil.Process().kill()

    with on_workers(client, Plan, "run", die_once):
        table = errw.sweep(**sweep, client=client)
    assert (tmp_path / "died").exists()
    assert_frame_equal(table, errw.sweep(**sweep), check_exact=True)


def test_a_worker_that_joins_later_gets_the_graph(tmp_path, monkeypatch):
    with local_cluster(0) as client:
        monkeypatch.setattr(SweepFolder, "save_if_due", lambda _: client.cluster.scale(1))
        table = errw.sweep(weighted_graph(), **RUN, client=client, folder=tmp_path)
    assert_frame_equal(table, errw.sweep(weighted_graph(), **RUN), check_exact=True)


def test_a_lost_scheduler_is_a_clear_error(tmp_path, monkeypatch):
    with local_cluster(0) as client:
        monkeypatch.setattr(SweepFolder, "save_if_due", lambda _: client.cluster.close())
        with pytest.raises(ConnectionError, match="scheduler was lost"):
            errw.sweep(**GENERATED, client=client, folder=tmp_path)
    with pytest.raises(ValueError, match="client must be connected"):
        errw.sweep(**GENERATED, client=client)


@pytest.mark.parametrize(
    ("scheme", "listening", "message"),
    [
        ("tcp", False, "no Dask scheduler answered at tcp://127.0.0.1"),
        ("tcp", True, "no Dask scheduler answered at tcp://127.0.0.1"),
        ("htp", False, "scheduler must be an address such as"),
    ],
)
def test_a_scheduler_that_is_not_there_is_a_clear_error(
    tmp_path, monkeypatch, capsys, scheme, listening, message
):
    monkeypatch.setattr("errw._workflows.sweep.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listening:
            mute.listen()
        address = f"{scheme}://127.0.0.1:{mute.getsockname()[1]}"
        assert main(["sweep", "--scheduler", address, "-o", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_workers_address_is_not_a_schedulers(client, tmp_path, capsys):
    assert main(["sweep", "--scheduler", next(iter(client.nthreads())), "-o", str(tmp_path)]) == 2
    assert "which is a worker's" in capsys.readouterr().err


def test_a_client_must_be_one():
    with pytest.raises(TypeError, match=r"client must be a distributed\.Client"):
        errw.sweep(**GENERATED, client=4)


def test_without_distributed_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "errw._workflows.sweep.cluster", raising=False)
    assert len(errw.sweep(errw.ring(9), **RUN)) == 6
    with pytest.raises(ImportError, match="`dask` extra"):
        errw.sweep(errw.ring(9), **RUN, client=object())


@pytest.mark.parametrize(
    ("model", "grid"),
    [
        (errw.models.Walkers(errw.ring(99), dw=1, walkers=2), {"walkers": [2, 5], "sharing": [0, 0.5]}),
        (errw.models.CoupledUrns(errw.Graph.from_edges([], n_nodes=4), rho=3, nu=1), {"nu": [1, 2]}),
    ],
)
def test_a_group_is_swept_as_it_is_here(client, model, grid):
    run = {"grid": grid, "steps": 300, "realizations": 8, "rng": 1}
    assert_frame_equal(errw.sweep(model, client=client, **run), errw.sweep(model, **run))
