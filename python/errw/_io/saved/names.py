"""The names of the files that each command can write, for when there is no result or inventory to ask."""

import re
from collections.abc import Collection
from pathlib import Path

SUMMARY, REPORT, COMMAND, ARCHIVE = "summary.json", "report.html", "command.txt", "study.errw"
TOPIC_MAP, METHODS = "topics_vosviewer.json", "methods.md"

_STATISTICS = "entropy|interevent_times|subsequence_counts"
_COMPARISON = ("comparison(_curves|_parameters|_ranking)?", r"comparison(_\w+)?")
_FORECAST = ("forecast|backtest", "forecast|backtest")
_EXPLANATION = ("explanation(_parameters|_check)?", "gains|continuations")
_WALK = f"horizons|equal_lengths(_({_STATISTICS}))?|model_(heaps|{_STATISTICS})"
_ALWAYS = "always"

# For each part of a command's result: the patterns of its tables and of its figures, without their suffixes.
_PARTS: dict[str, dict[str, tuple[str, str]]] = {
    "simulate": {
        _ALWAYS: ("exponents|heaps|heaps_windows", "exponents|heaps"),
        "explorers": ("explorers", "explorers(-2)?"),
    },
    "sweep": {_ALWAYS: ("table", "beta(-[0-9]+)?")},
    "infer": {_ALWAYS: ("parameters|fits|ranking|check|curves", "ranking|heaps|gaps")},
    "analyze": {
        _ALWAYS: (f"heaps|heaps_windows|items|{_STATISTICS}", f"heaps|zipf|{_STATISTICS}"),
        "users": (f"users(_({_STATISTICS}))?", f"users(_({_STATISTICS}))?"),
        "periods": ("periods", "novelty|extent"),
        "forecast": _FORECAST,
        "explanation": _EXPLANATION,
        "comparison": _COMPARISON,
    },
    "study": {
        _ALWAYS: ("heaps|heaps_windows|concepts|set_aside", "heaps"),
        "novelty": ("novelty_(papers|concepts|periods)|rising|concept_map", "novelty|extent|concept_map"),
        "correlations": (_STATISTICS, _STATISTICS),
        "walk": (_WALK, _WALK),
        "sizes": ("sizes", "sizes_(beta|dw)"),
        "fields": ("fields", "fields_(distinct|beta|dw)"),
        "forecast": _FORECAST,
        "explanation": _EXPLANATION,
        "comparison": _COMPARISON,
    },
    "reproduce": {
        _ALWAYS: ("claims", ""),
        "table1": ("table1", ""),
        **{
            figure: (rf"fig{figure}_\w+", f"fig{figure.rstrip('abc')}([abc]*|_[0-9]+)")
            for figure in ("1", "2a", "2b", "3", "4a", "4b", "4c", "S1", "S2", "S3", "S4")
        },
    },
}


def result_pattern(command: str, parts: Collection[str]) -> re.Pattern[str]:
    """Matches the paths in its folder that a result of `command` with these optional `parts` may have."""
    suffix = "(pdf|png)" if command == "reproduce" else "svg"
    patterns = [re.escape(name) for name in (SUMMARY, REPORT, COMMAND)]
    if command == "study":
        patterns += [re.escape(ARCHIVE), re.escape(METHODS)]
        if "topics" in parts:
            patterns.append(re.escape(TOPIC_MAP))
    for part, (tables, figures) in _PARTS[command].items():
        if part == _ALWAYS or part in parts:
            patterns.append(rf"({tables})\.csv|figures/({figures})\.{suffix}")
    if command == "study":
        # The files of every later section start with its name.
        later = [part for part in parts if part not in _PARTS[command]]
        patterns += [rf"{part}(_\w+)?\.csv|figures/{part}(_\w+)?\.svg" for part in later]
    return re.compile("|".join(patterns))


def names_taken(folder: Path, command: str, parts: Collection[str]) -> list[str]:
    """What is in `folder` under a name that such a result may have."""
    pattern = result_pattern(command, parts)
    names = (path.relative_to(folder).as_posix() for glob in ("*", "figures/*") for path in folder.glob(glob))
    return sorted(filter(pattern.fullmatch, names))
