"""A POSIX-only name that is read at import stops every test on Windows, and with them the release."""

import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent

pytestmark = pytest.mark.slow


def collect(folder):
    words = [sys.executable, HERE / "collect_as_on_windows.py", folder]
    return subprocess.run(words, capture_output=True, text=True, timeout=600)


def test_every_module_imports_without_posix():
    # tests/conftest.py imports every module of errw.
    done = collect(HERE.parent)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_posix_name_at_import_is_noticed(tmp_path):
    (tmp_path / "test_signal.py").write_text("import signal\nNUMBER = signal.SIGKILL")
    (tmp_path / "test_os.py").write_text("import os\nFORK = os.fork")
    (tmp_path / "test_module.py").write_text("import resource")
    done = collect(tmp_path)
    assert done.returncode == pytest.ExitCode.INTERRUPTED
    for name in ("signal.SIGKILL", "os.fork", "resource"):
        assert f"Windows has no {name}" in done.stdout
