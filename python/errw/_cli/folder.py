"""Checks of the output folder, made before the work and before anything is replaced."""

import argparse
import errno
import os
import tempfile
from collections.abc import Collection, Iterable
from pathlib import Path

from errw._base.paths import as_path
from errw._base.wording import listed

_INPUTS = (
    "paths",
    "file",
    "graph",
    "corpus",
    "thesaurus",
    "synonyms",
    "general_words",
    "extra_general_words",
)


def check_writable(folder: Path) -> None:
    """Raise unless files can be written in `folder`, once it is made. Nothing is left behind."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise NotADirectoryError(
            errno.ENOTDIR, "Expected a folder for the results, found a file", str(nearest)
        )
    try:
        # Permissions do not tell: the disk may be full or read-only.
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as probe:
            probe.write(b"errw")
        folder.exists()  # Raises if the name is too long.
    except OSError as error:
        raise OSError(
            error.errno, f"Cannot write the results there ({error.strerror})", str(folder)
        ) from None


def check_not_a_corpus(inputs: Iterable[str], folder: Path) -> None:
    """Raise if `folder` is itself read as a corpus, where the next run would take the results for data."""
    for name in inputs:
        if folder.is_dir() and as_path(name).is_dir() and folder.samefile(as_path(name)):
            raise ValueError(
                f"{name} holds the corpus; put the results elsewhere, as in -o {folder / 'results'}"
            )


def check_before_work(args: argparse.Namespace) -> None:
    """Raise if the results may need the name of a file that is not errw's to replace."""
    from errw._io.saved.names import names_taken
    from errw._io.saved.ownership import foreign_files
    from errw._io.saved.sweep import is_sweep

    # A new sweep refuses any folder that is not empty.
    if args.overwrite or (args.command == "sweep" and not is_sweep(args.output)):
        return
    names = foreign_files(args.output, names_taken(args.output, args.command, optional_parts(args)))
    _refuse_inputs(args.output, names, _named_inputs(args))
    _refuse_foreign(args.output, names)


def check_before_writing(args: argparse.Namespace, names: Collection[str], inputs: Iterable[str]) -> None:
    """Raise if results with these `names` would replace an input, or a file that is not errw's to replace."""
    from errw._io.saved.ownership import foreign_files

    _refuse_inputs(args.output, names, inputs)
    if not args.overwrite:
        _refuse_foreign(args.output, foreign_files(args.output, names))


def optional_parts(args: argparse.Namespace) -> list[str]:
    """Those that the result may have with these options, as `names_taken` calls them."""
    if args.command == "reproduce":
        from errw._workflows.reproduce.run import select

        return select(args.figures, has_corpora=bool(args.corpus))
    if args.command == "simulate":
        from errw._models.model import Group
        from errw._models.registry import model_named

        kind = model_named(args.model)
        return ["explorers"] if kind is not None and issubclass(kind, Group) else []
    if args.command == "study":
        from errw._workflows.study.registry import section_names

        parts, asked = list(section_names(args.sections)), {"fields": args.by or args.field}
    elif args.command == "analyze":
        parts, asked = ["periods", "forecast", "explanation"], {"users": args.per_user or args.user}
    else:
        return []
    return parts + [part for part, value in (asked | {"comparison": args.compare}).items() if value]


def check_graph_target(args: argparse.Namespace, suffixes: Collection[str]) -> None:
    """Raise unless `--write-graph` can write its file, and loses nothing by it."""
    from errw._io.saved.folders import could_be_result
    from errw._workflows.study.registry import SECTIONS

    target = args.write_graph
    if could_be_result(target, args.output, [section.name for section in SECTIONS]):
        raise ValueError(f"--write-graph {target} has the name of one of the results; choose another")
    if target.suffix.lower() not in suffixes:
        raise ValueError(f"--write-graph must end in one of {', '.join(suffixes)}, got {target}")
    if target.is_dir():
        raise ValueError(f"--write-graph must name a file, got the folder {target}")
    check_graph_replaces_nothing(args, _named_inputs(args))
    check_writable(target.parent)


def check_graph_replaces_nothing(args: argparse.Namespace, inputs: Iterable[str]) -> None:
    """Raise if `--write-graph` would replace an input, or a file that is not errw's to replace."""
    from errw._io.saved.ownership import is_own_graph

    target = args.write_graph
    for name in inputs:
        if _is_same_file(target, as_path(name)):
            raise ValueError(f"--write-graph would replace the input {name}")
    if target.is_file() and not args.overwrite and not is_own_graph(target, args.output):
        raise ValueError(
            f"--write-graph would replace {target}, which errw did not write or which was changed; "
            "name a new file right after --write-graph, or give --overwrite"
        )


def _named_inputs(args: argparse.Namespace) -> list[str]:
    """The paths on the command line that are to be read. Which files a folder holds is known only later."""
    names = [path for _, path in getattr(args, "field", None) or ()]
    for argument in _INPUTS:
        value = getattr(args, argument, None) or []
        names += value if isinstance(value, list) else [str(value)]
    return names


def _refuse_inputs(folder: Path, names: Collection[str], inputs: Iterable[str]) -> None:
    targets = [folder / name for name in names if (folder / name).exists()]
    for name in inputs:
        if any(_is_same_file(target, as_path(name)) for target in targets):
            raise ValueError(f"the results would replace the input {name}; choose another folder with -o")


def _refuse_foreign(folder: Path, names: Collection[str]) -> None:
    if names:
        raise ValueError(
            f"the results would replace {listed([str(folder / name) for name in names])}, which errw did not "
            f"write or which {'was' if len(names) == 1 else 'were'} changed; "
            "choose another folder with -o, or give --overwrite"
        )


def _is_same_file(one: Path, other: Path) -> bool:
    # Comparing the paths would miss another spelling where the file system ignores case.
    try:
        return one.samefile(other)
    except OSError:
        return False
