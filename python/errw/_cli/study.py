"""`errw study`: from abstracts to what is new in them, what comes next, and a calibrated walk."""

from __future__ import annotations

import argparse
import dataclasses
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from errw._base.progress import progress
from errw._base.threads import on_the_side
from errw._base.wording import MISSING, cell_text, interval_text, listed, window_text
from errw._cli import folder, options
from errw._cli.outcome import Outcome

if TYPE_CHECKING:
    import polars as pl

    from errw._corpus.concepts import Concepts
    from errw._io.saved.output import Output
    from errw._report.study import Sections
    from errw._workflows.fields.sample import Papers
    from errw._workflows.study.result import Study

SUMMARY = "what is new in dated abstracts, what comes next, and the walk that matches"
DESCRIPTION = (
    "Find the concepts in dated abstracts, which were new and which are rising, forecast new ones, and "
    "find the reinforcement dw with which a walk on their graph has the same exponent. Exports of Web of "
    "Science, Scopus, PubMed, OpenAlex, arXiv and most other databases, and plain tables, need no option."
)
EXAMPLES = (
    "errw study exports/",
    "errw study papers.csv --text summary --date published -o results",
    "errw study arxiv.json --where categories=quant-ph --since 2000 --write-graph concepts.gexf",
    "errw study scopus.csv --by 'Source title'",
    "errw study --field ecology=eco/ --field economics=econ/",
    "errw study savedrecs*.txt --min-frequency 2 --compare --seed 1",
)

_COLUMNS = {
    "text": "the column, or tag, of the abstract",
    "date": "the column of the date or year",
    "id": "the column that identifies a paper",
    "title": "the column of the title",
    "keywords": 'take concepts from this column of keywords; "keywords" finds the usual one',
}
_ABOUT_WORDS = ("min_words", "max_words", "general_words", "extra_general_words")
_CONCEPT_OPTIONS = (
    *_ABOUT_WORDS,
    "min_frequency",
    "max_concepts",
    "fold_plurals",
    "once_per_document",
    "synonyms",
)
_READER_OPTIONS = (*_COLUMNS, "date_order", "encoding", "skip_damaged", "since", "until")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add this subcommand's options."""
    parser.add_argument(
        "paths", nargs="*", metavar="PATH", help="files, folders, zip archives or glob patterns"
    )
    group = parser.add_argument_group("the study")
    group.add_argument(
        "--steps",
        type=options.positive,
        metavar="N",
        help="the length of the walks, on which dw depends (default: 10000, or a tenth of the nodes if less)",
    )
    options.add_window(group)
    group.add_argument("--compare", action="store_true", help="also rank the walk against the other models")
    group.add_argument(
        "--write-graph",
        type=options.path,
        metavar="FILE",
        help="write the network of concepts: .gexf or .graphml for Gephi, .json for VOSviewer, or .csv",
    )

    group = parser.add_argument_group("choosing the papers")
    group.add_argument(
        "--where",
        type=options.pair,
        action="append",
        metavar="COLUMN=TEXT",
        help="keep the records in which the column holds the text; repeat it for other texts or columns",
    )
    group.add_argument("--since", metavar="DATE", help="keep the papers from this year, month or day on")
    group.add_argument("--until", metavar="DATE", help="keep those up to the end of this one")

    group = parser.add_argument_group("comparing fields at equal size")
    group.add_argument(
        "--by", metavar="COLUMN", help="the column that names each paper's field; or year, or decade"
    )
    group.add_argument(
        "--field",
        type=options.pair,
        action="append",
        metavar="NAME=PATH",
        help="a field and its files, in place of PATH; repeat it for each field",
    )
    group.add_argument(
        "--length",
        type=options.positive,
        metavar="N",
        help="the uses of concepts to compare at (default: half of the smallest field's)",
    )

    group = parser.add_argument_group("reading (by default, columns are found by their names)")
    for name, meaning in _COLUMNS.items():
        group.add_argument(f"--{name}", metavar="COLUMN", help=meaning)
    options.add_date_order(group)
    options.add_encoding(group)
    options.add_skip_damaged(group)

    group = parser.add_argument_group("concepts")
    for flag, meaning in (
        ("--min-words", "leave out shorter phrases (default: 2)"),
        ("--max-words", "cut longer phrases to their last N words (default: 3)"),
        ("--min-frequency", "leave out concepts with fewer uses (default: 1)"),
        ("--max-concepts", "keep only each paper's first N concepts, so that long texts do not dominate"),
    ):
        group.add_argument(flag, type=options.positive, metavar="N", help=meaning)
    for flag, meaning in (
        ("--extra-general-words", "a text file of more words that no concept may hold"),
        ("--general-words", "a text file of such words, in place of the built-in English ones"),
        ("--synonyms", "a file of two columns: a spelling, and the concept that it stands for"),
    ):
        group.add_argument(flag, type=options.path, metavar="FILE", help=meaning)
    for flag, meaning in (
        ("--fold-plurals", "a plural and its singular are one concept (default: yes)"),
        ("--once-per-document", "a concept counts once in each paper (default: yes)"),
    ):
        group.add_argument(flag, action=argparse.BooleanOptionalAction, help=meaning)


def run(args: argparse.Namespace) -> Outcome:
    """Study the corpus, and lay out the report."""
    paths = _paths(args)
    if args.keywords is not None:
        options.refuse(args, _ABOUT_WORDS, "with --keywords, where each keyword is one concept")
    folder.check_not_a_corpus(paths, args.output)

    from errw._io.corpora.read import read_with_groups
    from errw._io.graphs.concept_network import SUFFIXES
    from errw._io.source import file_of
    from errw._workflows.study.run import Options, begin, complete, usable, without_texts

    settings = Options.checked(
        steps=args.steps, window=args.window, compare=args.compare, rng=args.seed, threads=args.threads
    )
    reader = options.given(args, _READER_OPTIONS) | (
        {"where": options.by_name(args.where)} if args.where else {}
    )
    corpus, groups = read_with_groups(paths, reader, by=args.by)
    inputs = [file_of(path) for path, _, _ in corpus.report.files]
    inputs += map(str, options.given(args, ["synonyms", "general_words", "extra_general_words"]).values())
    if args.write_graph is not None:
        folder.check_graph_target(args.write_graph, SUFFIXES, inputs, args.output)
    concepts = usable(corpus).concepts(**options.given(args, _CONCEPT_OPTIONS))
    corpus = without_texts(corpus)
    fields = _fields(args, concepts, groups, reader)
    notes = list(args.notes)
    begun = begin(corpus, concepts, settings, reader=reader, fields=fields, length=args.length)
    # Drawing keeps one core busy, and what is left to measure hardly needs the interpreter.
    wait_for_sections = on_the_side(lambda: _first_sections(begun), threads=args.threads)
    study = complete(begun, concepts, settings)
    study = dataclasses.replace(study, notes=tuple(dict.fromkeys([*notes, *study.notes])))
    with progress("Drawing the report"):
        drawn = wait_for_sections()

    from errw._report.study import study_output

    return Outcome(
        output=study_output(study, command=options.repeat_command(args, settings.seed), drawn=drawn),
        rows=_rows(study.summary),
        remarks=_remarks(study, args.write_graph),
        inputs=inputs,
        write=partial(_write, study, concepts, args.write_graph),
    )


def _first_sections(study: Study) -> Sections:
    """`first_sections`, with the loading of matplotlib, so that both can be done on the side."""
    from errw._report.study import first_sections

    return first_sections(study)


def _paths(args: argparse.Namespace) -> list[str]:
    """The paths of the whole corpus, whether they were given as such or field by field."""
    if args.by is None and args.field is None:
        options.refuse(args, ["length"], "without --by or --field")
    if args.field is None:
        if not args.paths:
            raise ValueError("give the PATH of a corpus, or several with --field NAME=PATH")
        return list(args.paths)
    options.refuse(args, ["by"], "with --field")
    if args.paths:
        raise ValueError(f"with --field, every path needs a name, as in --field NAME={args.paths[0]}")
    if len(options.by_name(args.field)) < 2:
        raise ValueError("--field compares fields, so give it at least twice, with different names")
    return list(dict.fromkeys(path for _, path in args.field))


def _fields(
    args: argparse.Namespace, concepts: Concepts, groups: pl.Series, reader: Mapping[str, Any]
) -> dict[str, Papers]:
    """The papers of each field that is to be compared."""
    from errw._io.corpora.read import read_corpus
    from errw._workflows.fields.groups import split
    from errw._workflows.fields.sample import Papers
    from errw._workflows.study.run import usable

    if args.by is not None:
        return split(Papers.of(concepts), groups, args.by)
    fields, readings = {}, len(args.readings)
    for name, paths in options.by_name(args.field).items():
        fields[name] = Papers.of(usable(read_corpus(paths, **reader)).concepts(**concepts.settings))
    # Reading the whole corpus has already said how these files are read.
    del args.readings[readings:]
    return fields


def _write(study: Study, concepts: Concepts, graph: Path | None, output: Output, target: Path) -> Path:
    from errw._io.saved.study import write_study

    if graph is not None:
        graph.parent.mkdir(parents=True, exist_ok=True)
        concepts.write_graph(graph)
    return write_study(vars(study), output, target)


def _remarks(study: Study, graph: Path | None) -> list[str]:
    from errw._report import fields, study as report

    summary, remarks = study.summary, []
    if rising := summary["novelty"]["rising"]:
        remarks.append(f"Rising most clearly: {listed(rising[:5])}.")
    remarks.append(summary["forecast"]["statement"])
    if study.fields is not None:
        for name, _, distinct, beta, dw in fields.field_rows(study.fields).rows():
            remarks.append(
                f"{name}, at {study.fields['length'][0]:,} uses: {distinct} concepts, β {beta}, δw {dw}."
            )
    if study.explanation is not None:
        remarks.append(study.explanation.verdict)
    remarks.append(summary["dw_reason"] if study.match is None else report.match_sentence(study.match))
    if study.comparison is not None:
        remarks.append(study.comparison.verdict)
    return [
        *remarks,
        *report.cautions(summary),
        *([f"The network of concepts is in {graph}"] if graph else []),
    ]


def _rows(summary: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    causes = {"without_text": "without abstract", "without_date": "without date", "duplicates": "duplicate"}
    aside = ", ".join(f"{count:,} {causes[name]}" for name, count in summary["set_aside"].items() if count)
    error = summary["path_length_error"]
    rows = [("Papers", cell_text(summary["papers"]), f"set aside: {aside}" if aside else "")]
    if summary["left_out"]:
        rows.append(("Not selected", cell_text(summary["left_out"]), ""))
    if summary["year_only"]:
        rows.append(("With only a year", cell_text(summary["year_only"]), "their order within it is unknown"))
    rows += [
        ("Concepts used", cell_text(summary["sequence_length"]), f"{summary['concepts']:,} distinct"),
        ("Nodes N", cell_text(summary["n_nodes"]), "in the largest component"),
        ("Mean degree ⟨k⟩", cell_text(summary["mean_degree"]), ""),
        ("Clustering C", f"{summary['clustering']:.2f}", ""),
        ("Path length L", cell_text(summary["path_length"]), f"± {error:.1g}" if error else ""),
        ("β of the data", f"{summary['beta']:.3f}", window_text(summary["window"])),
    ]
    if summary["dw"] is None:
        return [*rows, ("Reinforcement δw", MISSING, "could not be calibrated")]
    interval = f"95% interval {interval_text(summary['dw_interval'])}, for {summary['steps']:,} steps"
    return [
        *rows,
        ("β of the walk", f"{summary['model_beta']:.3f}", window_text(summary["model_window"])),
        ("Reinforcement δw", cell_text(summary["dw"]), interval),
    ]
