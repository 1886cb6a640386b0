"""A study's folder: the files that people read, and the archive from which `errw.load` restores it.

A study comes and goes as the dictionary of its fields.
"""

import dataclasses
import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from errw._base.errors import FormatError
from errw._base.progress import progress
from errw._io.saved.archive import Archive, undamaged
from errw._io.saved.inventory import Inventory
from errw._io.saved.names import ARCHIVE, REPORT, SUMMARY
from errw._io.saved.output import Output
from errw._io.saved.versions import check_version
from errw._statistics.pooled import Correlations, from_tables


@progress("Saving")
def write_study(fields: Mapping[str, Any], output: Output, folder: Path, *, overwrite: bool = False) -> Path:
    """Write a study's `output` with its archive, and return the path of the report."""
    written = [name for name in output.names if name not in (SUMMARY, REPORT)]
    _pack({**fields, "written": written}).write(archive := io.BytesIO())
    with_archive = dataclasses.replace(output, files={**output.files, ARCHIVE: archive.getvalue()})
    return with_archive.write(folder, overwrite=overwrite)


def check_summary(folder: Path, archived: Mapping[str, Any]) -> None:
    """Raise unless the `summary.json` in `folder` says all that its archive's summary does.

    After a save that was killed it may be the other study's. The archive is whole even then.
    """
    if Inventory.read(folder).is_unfinished:
        return
    path, summary = folder / SUMMARY, {}
    if path.is_file():
        content = path.read_bytes()
        with undamaged(str(path)):
            summary = json.loads(content)
            check_version(str(path), "study summary", summary)
    if any(key not in summary or summary[key] != value for key, value in archived.items()):
        raise FormatError(
            f"{path}: it is missing, changed or from another run. To open the study without it, "
            f"load {folder / ARCHIVE}"
        )


def unpack(archive: Archive, types: Mapping[str, type]) -> dict[str, Any]:
    """The fields in `archive`, including any that a newer release has added. `types` are those of results."""
    values, tables = archive.values, archive.tables
    fields: dict[str, Any] = {**values, **tables}
    fields["files"] = tuple(tuple(file[:3]) for file in values["files"])
    fields["notes"], fields["readings"] = tuple(values["notes"]), tuple(values.get("readings", ()))
    for name, kind in types.items():
        if name in values and kind is Correlations:
            fields[name] = from_tables(_under(name, tables), values[name])
        elif name in values:
            parts = known_fields(kind, {**values[name], **_under(name, tables)})
            # JSON has no tuples.
            tuples = [part.name for part in dataclasses.fields(kind) if str(part.type).startswith("tuple")]
            fields[name] = kind(**parts | {part: tuple(parts[part]) for part in tuples if part in parts})
    return fields


def known_fields(kind: type, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `fields` that the dataclass `kind` has."""
    return {field.name: fields[field.name] for field in dataclasses.fields(kind) if field.name in fields}


def _pack(fields: Mapping[str, Any]) -> Archive:
    """A result within the study has its numbers under its name, and its tables in a folder of that name."""
    values, tables = _values_and_tables(fields)
    for name, result in fields.items():
        if dataclasses.is_dataclass(result):
            values[name], own_tables = _values_and_tables(vars(result))
            if isinstance(result, Correlations):
                own_tables = result.tables
            tables |= {f"{name}/{key}": table for key, table in own_tables.items()}
    return Archive(kind="study", values=values, tables=tables)


def _values_and_tables(fields: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, pl.DataFrame]]:
    present = {name: value for name, value in fields.items() if value is not None and name[0] != "_"}
    tables = {name: value for name, value in present.items() if isinstance(value, pl.DataFrame)}
    return {name: value for name, value in present.items() if name not in tables}, tables


def _under(prefix: str, tables: Mapping[str, pl.DataFrame]) -> dict[str, Any]:
    return {name.partition("/")[2]: table for name, table in tables.items() if name.startswith(f"{prefix}/")}
