"""The Python that repeats a run, for a report that no command made."""

from collections.abc import Mapping

from errw._corpus.concepts import DEFAULT_SETTINGS
from errw._estimation.infer.result import Inference
from errw._io.source import file_of
from errw._workflows.analysis.result import Analysis
from errw._workflows.study.registry import section_names
from errw._workflows.study.result import Study


def study_code(study: Study) -> str:
    """Code that repeats a study, given the same corpus."""
    settings = study.summary["settings"]
    paths = list(dict.fromkeys(file_of(path) for path, _, _ in study.files))
    if not paths or "data frame" in paths:
        reading = "corpus = errw.read_corpus(...)  # the same records"
    else:
        reading = "corpus = " + _call(
            "errw.read_corpus", repr(paths[0] if len(paths) == 1 else paths), settings["reader"]
        )
        if not settings["reader"]:
            reading = f"# If read_corpus was given options, give them again.\n{reading}"
    changed = {
        name: value for name, value in settings["concepts"].items() if value != DEFAULT_SETTINGS.get(name)
    }
    if name := changed.pop("extractor", None):
        reading += f"\nextractor = ...  # the same function, {name!r}"
        source = _call("corpus.concepts", "extractor=extractor", changed)
    else:
        source = _call("corpus.concepts", None, changed) if changed else "corpus"
    options = {
        name: settings[name]
        for name in ("baseline", "thesaurus", "steps", "window", "compare")
        if settings.get(name)
    }
    if tuple(settings.get("sections", ())) not in ((), section_names(None)):
        options["sections"] = settings["sections"]
    options["rng"] = study.seed
    of_fields = {name: settings[name] for name in ("by", "fields", "length") if settings.get(name)}
    if of_fields and not (changed or settings["reader"]) and paths and "data frame" not in paths:
        run = _call("errw.study", None if settings["fields"] else repr(paths), of_fields | options)
        return f'import errw\n\n{run}.save("errw-study")'
    if study.fields is not None:
        reading = f"# This leaves out the comparison of fields. For that, see compare_fields.\n{reading}"
    return f'import errw\n\n{reading}\n{_call("errw.study", source, options)}.save("errw-study")'


def analysis_code(analysis: Analysis) -> str:
    """Code that repeats an analysis, given the same data."""
    settings = analysis.summary["settings"]
    options = {name: settings[name] for name in ("window", "max_length", "compare") if settings[name]}
    run = _call("errw.analyze", "data", options | {"rng": analysis.seed})
    graph = "  # If the models were compared on a graph, pass it again." if settings["compare"] else ""
    return f'import errw\n\ndata = ...  # the same data\n{run}.save("errw-analyze"){graph}'


def inference_code(found: Inference) -> str:
    """Code that repeats an inference, given the same graph and paths."""
    options: dict[str, object] = {"fit": found.fit, "reinforce": found.reinforce, "level": found.level}
    options |= {name: getattr(found, name) for name in ("power", "backtrack") if name not in found.fit}
    if found.decay and "decay" not in found.fit:
        options["decay"] = found.decay
    if found.off_graph_steps or found.dropped_paths:
        options["off_graph"] = "drop" if found.dropped_paths else "split"
    run = _call("errw.infer", "graph, paths", options | {"rng": found.seed})
    return f'import errw\n\ngraph, paths = ...  # the same ones\n{run}.save("errw-infer")'


def _call(function: str, first: str | None, keywords: Mapping[str, object]) -> str:
    arguments = [] if first is None else [first]
    arguments += [f"{name}={value!r}" for name, value in keywords.items()]
    return f"{function}({', '.join(arguments)})"
