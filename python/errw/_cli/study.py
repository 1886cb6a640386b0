"""`errw study`: from abstracts to what is new in them, what comes next, and a calibrated walk."""

import argparse
import dataclasses
import re
from importlib import import_module

from errw._cli import folder, options
from errw._cli.outcome import Outcome

SUMMARY = "what is new in dated abstracts, what comes next, and the walk that matches"
DESCRIPTION = (
    "Find the concepts in dated abstracts, which were new and which are rising, forecast new ones, and "
    "find the reinforcement dw with which a walk on their graph has the same exponent. Exports of Web of "
    "Science, Scopus, PubMed, OpenAlex, arXiv and most other databases, and plain tables, need no option."
)
EXAMPLES = (
    "errw study exports/",
    "errw study exports/ --sections novelty,forecast",
    "errw study papers.csv --text summary --date published -o results",
    "errw study arxiv.json --where categories=quant-ph --since 2000 --write-graph concepts.gexf",
    "errw study scopus.csv --by 'Source title'",
    "errw study --field ecology=eco/ --field economics=econ/",
    "errw study savedrecs*.txt --baseline 2005 --compare --seed 1",
)

_COLUMNS = {
    "text": "the column, or tag, of the abstract",
    "date": "the column of the date or year",
    "id": "the column that identifies a paper",
    "title": "the column of the title",
    "keywords": 'take concepts from this column of keywords; "keywords" finds the usual one',
}
_ABOUT_LENGTH = ("min_words", "max_words")
_CONCEPT_OPTIONS = (
    *_ABOUT_LENGTH,
    "general_words",
    "extra_general_words",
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
        "--sections",
        type=lambda text: [name.strip() for name in text.split(",")],
        action="extend",
        metavar="NAMES",
        help="those to compute, with commas between them: overview (novelty, trends, topics, contributors, "
        "combinations), model (walk, correlations, sizes, forecast, explanation), or any of their sections "
        "(default: all)",
    )
    group.add_argument(
        "--thesaurus",
        type=options.path,
        metavar="FILE",
        help="merge, rename, drop and add terms: an edited copy of trends_thesaurus.csv, or VOSviewer's file",
    )
    group.add_argument(
        "--baseline",
        type=_share_or_date,
        metavar="DATE|SHARE",
        help="the first papers, in which everything looks new and which rankings leave out: their last year, "
        "month or day, or their share of the papers (default: 0.2)",
    )
    group.add_argument(
        "--steps",
        type=options.steps,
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
        "--by",
        metavar="COLUMN",
        help="the column that names each paper's field; or year, decade, authors, source, countries, type or "
        "author_keywords",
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
        options.refuse(args, _ABOUT_LENGTH, "with --keywords, where each keyword is one concept")
    folder.check_not_a_corpus(paths, args.output)

    from errw._base.threads import in_background
    from errw._io.graphs.concept_network import SUFFIXES
    from errw._io.source import file_of
    from errw._workflows.fields.sample import SHORTEST
    from errw._workflows.study.material import Options, gather
    from errw._workflows.study.registry import section_names
    from errw._workflows.study.result import Study, attributes_of
    from errw._workflows.study.run import run_study

    if args.length is not None and args.length < SHORTEST:
        raise ValueError(f"--length must be at least {SHORTEST}, got {args.length}")
    if args.write_graph is not None:
        folder.check_graph_target(args, SUFFIXES)
    settings = Options.checked(
        sections=section_names(args.sections),
        by=args.by,
        fields=options.by_name(args.field) or None,
        length=args.length,
        baseline=args.baseline,
        thesaurus=args.thesaurus,
        steps=args.steps,
        window=args.window,
        compare=args.compare,
        rng=args.seed,
        threads=args.threads,
    )
    reader = options.given(args, _READER_OPTIONS) | (
        {"where": options.by_name(args.where)} if args.where else {}
    )
    # Reading leaves a core idle, on which matplotlib can be loaded.
    wait_for_report = in_background(lambda: import_module("errw._report.study"), threads=args.threads)
    try:
        material = gather(
            args.paths or None, settings, reader=reader, extraction=options.given(args, _CONCEPT_OPTIONS)
        )
    finally:
        wait_for_report()
    from errw._report import study as report

    assert material.corpus is not None
    inputs = [file_of(path) for path, _, _ in material.corpus.report.files]
    inputs += map(
        str, options.given(args, ["thesaurus", "synonyms", "general_words", "extra_general_words"]).values()
    )
    if args.write_graph is not None:
        folder.check_graph_replaces_nothing(args, inputs)
    # Sorted, since two threads gave them.
    notes = dict.fromkeys([*material.notes, *sorted(args.notes)])
    material = dataclasses.replace(material, notes=tuple(notes))
    drawn = {}

    def draw(section: str, so_far: Study) -> None:
        drawn[section] = report.draw_section(section, so_far)

    study = run_study(material, draw=draw)
    about_graph = [f"The network of concepts is in {args.write_graph}"] if args.write_graph else []
    return Outcome(
        output=report.study_output(study, command=options.repeat_command(args, settings.seed), drawn=drawn),
        opening=report.terminal_opening(study),
        rows=report.terminal_rows(study),
        remarks=report.terminal_remarks(study) + about_graph,
        inputs=inputs,
        study=attributes_of(study),
        write_graph=material.concepts.write_graph if args.write_graph else None,
    )


def _share_or_date(text: str) -> float | str:
    return float(text) if re.fullmatch(r"[0-9]*\.[0-9]+", text) else text


def _paths(args: argparse.Namespace) -> list[str]:
    """The paths of the whole corpus, whether they were given as such or field by field."""
    if args.by is None and args.field is None:
        options.refuse(args, ["length"], "without --by or --field")
    if args.field is None:
        if not args.paths and args.write_graph is not None:
            raise ValueError(f"give the PATH of a corpus; {args.write_graph} is the FILE of --write-graph")
        if not args.paths:
            raise ValueError("give the PATH of a corpus, or several with --field NAME=PATH")
        return list(args.paths)
    options.refuse(args, ["by"], "with --field")
    if args.paths:
        raise ValueError(f"with --field, every path needs a name, as in --field NAME={args.paths[0]}")
    if len(options.by_name(args.field)) < 2:
        raise ValueError("--field compares fields, so give it at least twice, with different names")
    return list(dict.fromkeys(path for _, path in args.field))
