"""Commands as a user types them."""

import re
import shlex
import sys
from collections.abc import Iterable


def command_line(words: Iterable[str]) -> str:
    """The line that gives a program these words, in a POSIX shell or, on Windows, in cmd.exe."""
    quote = _quote_for_windows if sys.platform == "win32" else shlex.quote
    return " ".join(map(quote, words))


def _quote_for_windows(word: str) -> str:
    """The word in double quotes, unless it is plain. cmd.exe expands a %VARIABLE% even in quotes."""
    # subprocess.list2cmdline is not enough: it leaves & | < > ^ bare, and cmd.exe acts on them.
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    # Backslashes are escapes only before a quote, which includes the closing one.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word)
    # cmd.exe would take \" for the end of the quotation.
    return '"' + escaped.replace('"', '""') + '"'
