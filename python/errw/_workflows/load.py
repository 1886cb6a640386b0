"""Opening whatever errw saved."""

from pathlib import Path

import polars as pl

from errw._base.errors import FormatError
from errw._base.fork import fork_safe
from errw._base.paths import PathLike, as_path
from errw._graph.digraph import DiGraph
from errw._graph.graph import Graph
from errw._io.saved import study
from errw._io.saved.archive import Archive, read_archive, undamaged
from errw._io.saved.graph import GRAPH_KINDS, load_graph
from errw._io.saved.names import ARCHIVE, SUMMARY
from errw._io.saved.sweep import is_sweep, load_sweep
from errw._workflows.study.result import Study, attribute_types, study_of


@fork_safe
def load(path: PathLike) -> Graph | DiGraph | Study | pl.DataFrame:
    """Open a saved graph, study or sweep. No code in the file is run.

    Args:
        path: A file from `Graph.save` or `DiGraph.save`, or a folder from `Study.save`, `errw study` or a
            sweep.

    Returns:
        The `Graph` or `DiGraph`, the `Study`, or the sweep's table.

    Raises:
        FileNotFoundError: There is nothing at `path`.
        FormatError: It was not saved by errw, is damaged, or is in the format of a newer release.

    Examples:
        >>> errw.ring(10).save("ring.errw")
        >>> errw.load("ring.errw") == errw.ring(10)
        True
    """
    if as_path(path).is_dir():
        return _load_folder(as_path(path))
    archive = read_archive(path, kinds=[*GRAPH_KINDS, "study"])
    return load_graph(archive) if archive.kind in GRAPH_KINDS else _load_study(archive)


def _load_folder(folder: Path) -> Study | pl.DataFrame:
    if (folder / ARCHIVE).exists():
        loaded = _load_study(read_archive(folder / ARCHIVE, kinds=["study"]))
        study.check_summary(folder, loaded.summary)
        return loaded
    if is_sweep(folder):
        return load_sweep(folder)
    hint = "; other results are plain JSON and CSV files" if (folder / SUMMARY).exists() else ""
    raise FormatError(
        f"{folder}: this folder holds neither a study (there is no {ARCHIVE}) nor a sweep{hint}"
    )


def _load_study(archive: Archive) -> Study:
    with undamaged(archive.name):
        return study_of(study.unpack(archive, attribute_types()))
