"""How errw behaves as part of a process: threads, interrupts, terminals and imports."""

import io
import signal
import subprocess
import sys
import textwrap
import threading

import pytest

import errw
from errw._base import progress

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def python(code):
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)], capture_output=True, text=True, timeout=240
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_seed_gives_the_same_result_in_another_process():
    graph = "errw.small_world(999, p=0.1, rng=4)"
    call = f"errw.simulate({graph}, steps=5000, dw=0.1, realizations=20, rng=4, threads={{}})"
    assert python(f"import errw; print({call.format(2)}.distinct.tolist())") == str(
        eval(call.format(1), {"errw": errw}).distinct.tolist()
    )


def test_importing_errw_needs_not_even_numpy():
    assert python("import sys, errw; print({'numpy', 'errw._core'} & set(sys.modules))") == "set()"


def test_importing_errw_and_walking_needs_no_heavy_library():
    code = """
        import sys, errw
        errw.simulate(errw.ring(9), steps=9, dw=1, realizations=2).fit()
        errw.models.Urn(rho=1, nu=1).sample(9)
        print({"matplotlib", "polars", "scipy"} & set(sys.modules))
    """
    assert python(code) == "set()"


@pytest.mark.slow
@posix
@pytest.mark.parametrize(
    "call",
    [
        "errw.simulate(graph, steps=10**13, dw=1, realizations=1)",
        "errw.simulate(graph, steps=10**9, dw=1, realizations=10**4)",
        "errw.simulate_urn(steps=10**13, rho=9, nu=1, realizations=2)",
        "errw.models.Walkers(graph, dw=1, walkers=9, sharing=0.5).explorers(10**13, realizations=2)",
        "errw.models.CoupledUrns(graph, rho=9, nu=1).explorers(10**4, realizations=10**4)",
        "errw.calibrate(graph, beta=0.3, steps=10**9)",
        "errw._base.threads.in_background(threading.Event().wait, threads=None)()",
    ],
)
def test_ctrl_c_ends_work_that_would_take_hours(call):
    # The signal comes from a thread, which can run only if the engine has released the interpreter lock.
    code = f"""
        import errw, errw._base.threads, os, polars, threading
        graph = errw.ring(1000)
        threading.Timer(0.5, os.kill, (os.getpid(), {int(signal.SIGINT)})).start()
        try:
            {call}
        except KeyboardInterrupt:
            print(len(errw.walk(graph, steps=3, dw=1).nodes))
    """
    assert (
        python("import signal; signal.signal(2, signal.default_int_handler)\n" + textwrap.dedent(code)) == "4"
    )


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(terminal, monkeypatch):
    class Stream(io.StringIO):
        def isatty(self):
            return terminal

    monkeypatch.setattr(sys, "stderr", Stream())
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    with progress.progress("Outer") as outer:
        outer(0.5)
        with progress.progress("Inner") as inner:
            inner(0.5)
    assert ("Outer  50%" in sys.stderr.getvalue()) == terminal
    assert "Inner" not in sys.stderr.getvalue()


def test_progress_shows_while_work_reports_nothing(monkeypatch):
    shown = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if "Reading 00:0" in text:
                shown.set()
            return super().write(text)

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    monkeypatch.setattr(progress, "_TICK_SECONDS", 0.01)
    with progress.progress("Reading"):
        assert shown.wait(60)
