"""Letting options stand anywhere among the files.

argparse takes the files in one run only, and gives an option with a list every word up to the next option.
"""

import argparse
import os
from collections.abc import Sequence
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from errw._base.paths import as_path


class Sorted(NamedTuple):
    """A subcommand's words.

    Attributes:
        options: Each with its values.
        files: The positional arguments.
        open_ended: The options with a list or an optional value that were given some.
    """

    options: list[str]
    files: list[str]
    open_ended: list[str]


def sort_words(parser: argparse.ArgumentParser, words: Sequence[str]) -> Sorted:
    """Part the options of a subcommand from its files, and keep the order of each."""
    found, rest = Sorted([], [], []), list(words)

    def is_plain(word: str) -> bool:
        return word != "--" and parser._parse_optional(word) is None

    while rest:
        word = rest.pop(0)
        if word == "--":
            found.files.extend(rest)
            break
        if is_plain(word):
            found.files.append(word)
            continue
        found.options.append(word)
        action = parser._option_string_actions.get(word)
        if action is None:  # It is unknown, or has its value within it, like --seed=1.
            continue
        values = list(takewhile(is_plain, rest))
        if action.nargs in ("+", "?"):
            values = values[:1] if action.nargs == "?" else values
            values = list(takewhile(partial(_is_value, action, bool(found.files)), values))
            if values:
                found.open_ended.append(word)
        else:
            values = values[: 1 if action.nargs is None else int(action.nargs)]
        found.options.extend(values)
        del rest[: len(values)]
    return found


def _is_value(action: argparse.Action, follows_a_file: bool, word: str) -> bool:
    """Whether `word` is still a value of an option that takes any number, and not the next file."""
    if not word or word in (action.choices or ()):
        return True
    is_spelt_like_a_path = "." in word or Path(word).name != word
    if is_spelt_like_a_path:
        return action.choices is None and not os.path.exists(as_path(word))  # noqa: PTH110 - It never raises.
    # After the files, a column may share its name with one.
    return follows_a_file or not os.path.isfile(word)  # noqa: PTH113
