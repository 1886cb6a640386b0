"""Collects the tests in the folder given, while they and errw see the standard library of Windows.

Other libraries keep the real one, since their builds for this platform need it.
"""

import builtins
import importlib.util
import os
import re
import signal
import sys
import time
import types
from pathlib import Path

import pytest

POSIX_MODULES = {"curses", "fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "termios", "tty"}
POSIX_IN_OS = (
    r"fork(pty)?|register_at_fork|wait(id|3|4)?|W[A-Z]{3,}|killpg|nice|[gs]etpriority|sched_\w+"
    r"|[gs]et(e|re|res)?[ug]id|[gs]et(groups|pgid|pgrp|sid)|[fl]?chown|fchmod|chroot|mkfifo|mknod|openpty|ttyname"
    r"|uname|sysconf|f?pathconf|getloadavg|f?statvfs|sync|fdatasync|lockf|pread|pwrite|pipe2|sendfile"
    r"|[gs]et_blocking|posix_\w+|\w+xattr|environb|O_(CLOEXEC|DIRECTORY|NOFOLLOW|NONBLOCK|D?SYNC)"
)
POSIX_IN_SIGNAL = (
    r"SIG(?!(ABRT|FPE|ILL|INT|SEGV|TERM|_DFL|_IGN)$)\w+|alarm|pause|[gs]etitimer|ITIMER_\w+|pthread_\w+"
    r"|sig(interrupt|pending|timedwait|wait|waitinfo)"
)
POSIX_IN_TIME = r"tzset|clock_\w+|CLOCK_\w+"


def stand_in(module, *, without="", **changed):
    """A module that has the attributes of `module`, except those that match `without`."""

    def attribute(name):
        if re.fullmatch(without, name):
            raise AttributeError(f"Windows has no {module.__name__}.{name}")
        return changed[name] if name in changed else getattr(module, name)

    result = types.ModuleType(module.__name__)
    result.__getattr__ = attribute
    return result


STAND_INS = {
    "os": stand_in(os, without=POSIX_IN_OS, name="nt"),
    "signal": stand_in(signal, without=POSIX_IN_SIGNAL),
    "sys": stand_in(sys, platform="win32"),
    "time": stand_in(time, without=POSIX_IN_TIME),
}
TESTS = Path(sys.argv[1]).resolve()
PACKAGE = Path(importlib.util.find_spec("errw").origin).parent
real_import = builtins.__import__


def import_as_on_windows(name, globals=None, locals=None, fromlist=(), level=0):
    importer = (globals or {}).get("__file__") or ""
    if level == 0 and importer.startswith((f"{TESTS}{os.sep}", f"{PACKAGE}{os.sep}")):
        if name in POSIX_MODULES:
            raise ModuleNotFoundError(f"Windows has no {name}", name=name)
        if name in STAND_INS:
            return STAND_INS[name]
    return real_import(name, globals, locals, fromlist, level)


builtins.__import__ = import_as_on_windows
sys.exit(pytest.main(["--collect-only", "-qq", "-p", "no:cacheprovider", str(TESTS)]))
