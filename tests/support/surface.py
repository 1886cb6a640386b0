"""The public surface of errw as lines of text, so that two releases can be compared as sets."""

import dataclasses
import inspect
import json
import re

import numpy as np
import polars as pl

import errw


def names():
    """Every public name, with its arguments and their defaults."""
    for module in (errw, errw.models, errw.plot):
        for name in module.__all__:
            yield from _member(f"{module.__name__}.{name}", getattr(module, name))


def result(path, value):
    """The types, attributes, columns and keys of a result."""
    if isinstance(value, pl.DataFrame):
        yield from (f"{path} has column {name}: {dtype}" for name, dtype in value.schema.items())
    elif isinstance(value, pl.Series | np.ndarray):
        yield f"{path} is {type(value).__name__} of {value.dtype}"
    elif isinstance(value, dict):
        yield from _keys(path, value)
    elif value is not None:
        yield f"{path} is {type(value).__name__}"
        for name, part in attributes(value).items():
            yield from result(f"{path}.{name}", part)


def attributes(value):
    """The public fields and properties of one of errw's objects. Any other object has none."""
    kind = type(value)
    if not kind.__module__.startswith("errw"):
        return {}
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    properties = [name for name in dir(kind) if not callable(getattr(kind, name))]
    return {name: getattr(value, name) for name in [*fields, *properties] if not name.startswith("_")}


def plain(value):
    """A result in the types of JSON."""
    if isinstance(value, pl.DataFrame):
        return {column.name: plain(column) for column in value}
    if isinstance(value, pl.Series | np.ndarray):
        return plain(value.to_list() if isinstance(value, pl.Series) else value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if parts := attributes(value):
        return plain(parts)
    is_number = isinstance(value, int | float | None) and value == value  # NaN would not equal itself.
    return value if is_number else str(value)


def flags(command, help_text):
    """The options that a command's help lists."""
    for line in re.findall(r"^  (-.*?)(?:  |$)", help_text, re.MULTILINE):
        yield from (f"errw {command} takes {flag}" for flag in re.findall(r"(?<!\w)--?\w[\w-]*", line))


def folder(name, path):
    """The files that a command wrote, the columns of its tables and the keys of its summary."""
    for file in sorted(path.rglob("*.*")):
        if file.parent.name != "cells":
            yield f"{name} writes {file.relative_to(path).as_posix()}"
        if file.suffix == ".csv":
            yield from (f"{name} {file.name} has column {column}" for column in pl.read_csv(file).columns)
    yield from _keys(f"{name} summary", json.loads((path / "summary.json").read_text(encoding="utf-8")))


def _member(path, member):
    yield f"{path} exists"
    if inspect.isclass(member):
        bases = [base.__name__ for base in member.__mro__ if base.__module__ == "builtins"]
        yield from (f"{path} is a kind of {base}" for base in bases)
        for name in dir(member):
            if not name.startswith("_") and not hasattr(Exception, name):
                yield from _member(f"{path}.{name}", getattr(member, name))
    if inspect.isfunction(member) or inspect.ismethod(member) or dataclasses.is_dataclass(member):
        for position, argument in enumerate(inspect.signature(member).parameters.values()):
            if argument.name.startswith("_"):
                continue
            yield f"{path} takes {argument.name}"
            if argument.kind is not argument.KEYWORD_ONLY:
                yield f"{path} takes {argument.name} at position {position}"
            if argument.default is argument.empty:
                yield f"{path} requires {argument.name}"
            else:
                yield f"{path} defaults to {argument.name}={argument.default!r}"


def _keys(path, value):
    if isinstance(value, list):
        for item in value:
            yield from _keys(f"{path}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path} has key {key}"
            yield from _keys(f"{path}[{key}]", item)
