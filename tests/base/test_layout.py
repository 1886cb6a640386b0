"""The package's layout, as far as import-linter does not check it."""

import ast
from pathlib import Path

import errw

PACKAGE = Path(errw.__file__).parent

#: Outside the command line, only these import inside a function. docs/architecture.md says why.
LATE_IMPORTS = {
    # Conveniences that reach into a later layer.
    "_corpus/concepts.py": {"errw._io.graphs.concept_network"},
    "_corpus/extractors/registry.py": {"errw._io.source"},
    "_corpus/synonyms.py": {"errw._io.pairs"},
    "_corpus/topics/result.py": {"errw._io.graphs.topic_map"},
    "_corpus/terms/result.py": {"errw._io.pairs"},
    "_corpus/terms/thesaurus.py": {"errw._io.pairs"},
    "_estimation/compare/result.py": {"errw.plot"},
    "_estimation/infer/result.py": {"errw._report.inference"},
    "_workflows/analysis/result.py": {"errw._report.analysis"},
    "_workflows/study/result.py": {"errw._report.study"},
    "_graph/base.py": {"errw._io.graphs.write", "errw._io.saved.graph", "networkx", "scipy"},
    # Libraries that are optional, or slow to load and seldom needed.
    "_base/fork.py": {"errw._base.seeds"},
    "_base/progress.py": {"tqdm"},
    "_graph/convert.py": {"scipy"},
    "_io/tables/excel.py": {"fastexcel"},
    "_models/model.py": {"polars"},
    "_models/open_walk.py": {"errw._models"},
    "_workflows/sweep/run.py": {"errw._workflows.sweep.cluster"},
    "_workflows/sweep/table.py": {"scipy.special"},
    "plot/_concept_map.py": {"errw.plot._layout"},
    "plot/_style.py": {"matplotlib"},
    "plot/_walk.py": {"errw.plot._layout"},
}


def late_imports(path):
    functions = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.FunctionDef)]
    for node in (inner for function in functions for inner in ast.walk(function)):
        if isinstance(node, ast.ImportFrom):
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_only_the_listed_functions_import_anything():
    found = {path.relative_to(PACKAGE).as_posix(): set(late_imports(path)) for path in PACKAGE.rglob("*.py")}
    assert {
        name: late for name, late in found.items() if late and not name.startswith("_cli/")
    } == LATE_IMPORTS


def test_the_package_shows_only_its_public_names():
    assert set(dir(errw)) == {*errw.__all__, "__version__"}
