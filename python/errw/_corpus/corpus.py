"""A corpus of dated abstracts, and the account of what was set aside."""

from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from errw._base.fork import fork_safe
from errw._base.results import ROWS_SHOWN, Display, Result
from errw._corpus.concepts import Concepts, extract
from errw._corpus.extractors.custom import ExtractorFunction
from errw._corpus.extractors.registry import WordList
from errw._corpus.metadata.parse import SCHEMA, Parsed, parsed
from errw._corpus.synonyms import Synonyms
from errw._corpus.terms.result import Terms
from errw._corpus.terms.run import find_terms
from errw._corpus.terms.thesaurus import Thesaurus
from errw._sequences.sequences import HoldsDocuments, Sequences

_SET_ASIDE = ("file", "place", "id", "title", "reason", "kept", "kept_title")


@dataclass(frozen=True, kw_only=True)
class CorpusReport(Result):
    """What became of every record: `records = kept + without_text + without_date + duplicates`.

    Attributes:
        records: How many were read.
        kept: How many became documents.
        without_text: How many had no abstract.
        without_date: How many of the rest had no date.
        duplicates: How many were a copy of one that was kept.
        damaged: How many more were cut or damaged, and left out by `skip_damaged`.
        left_out: How many more were not selected by `where`, `since` or `until`, or were deleted by PubMed.
        year_only: How many of the documents have only a year, and so are dated 1 January. Their order within
            the year says nothing.
        files: Each file read, as (path, format, records).
        readings: How the files were read, in a line for each format and choice of columns.
        notices: What was assumed or skipped while reading.

    Examples:
        >>> papers = pl.DataFrame({"year": [2002, 2001], "abstract": ["Dark matter halos.", None]})
        >>> errw.read_corpus(papers).report
        CorpusReport(records=2, kept=1, without_text=1, without_date=0, duplicates=0)
    """

    records: int
    kept: int
    without_text: int
    without_date: int
    duplicates: int
    files: tuple[tuple[str, str, int], ...] = ()
    notices: tuple[str, ...] = ()
    damaged: int = 0
    left_out: int = 0
    year_only: int = 0
    readings: tuple[str, ...] = ()
    # As CSV, it is small, and a report stays something that JSON can hold.
    _set_aside: str = field(default="", compare=False)

    @property
    def set_aside(self) -> pl.DataFrame:
        """Each record that is no document: `file`, `place`, `id`, `title` and `reason`.

        The reason is "without_text", "without_date", "duplicate" or "damaged". If a copy of the record was
        kept, `kept` and `kept_title` are that document's id and title.
        """
        text = self._set_aside or ",".join(_SET_ASIDE)
        return pl.read_csv(text.encode(), infer_schema=False)

    def __repr__(self) -> str:
        return (
            f"CorpusReport(records={self.records}, kept={self.kept}, without_text={self.without_text}, "
            f"without_date={self.without_date}, duplicates={self.duplicates})"
        )

    def _display(self) -> Display:
        facts = {
            "Records read": self.records,
            "Kept": self.kept,
            "Without an abstract": self.without_text,
            "Without a date": self.without_date,
            "Duplicates": self.duplicates,
            "Damaged": self.damaged or None,
            "Not selected": self.left_out or None,
            "Dated only by year": self.year_only,
            "Notices": len(self.notices) or None,
        }
        return Display(facts, remark=" ".join(self.readings[:ROWS_SHOWN]))


@dataclass(frozen=True, kw_only=True, eq=False)
class Corpus(Result, HoldsDocuments):
    """Dated abstracts, ordered by date, then id, then text, as `read_corpus` returns them.

    Wherever `Concepts` are taken, a corpus stands for its `concepts()` with the default options.

    Attributes:
        documents: One row a paper: `id`, `date`, `title`, `abstract`, and `keywords` if that was asked for.
        report: What became of every record.

    Examples:
        >>> papers = pl.DataFrame({"year": [2002, 2001], "abstract": ["Dark matter halos.", None]})
        >>> errw.read_corpus(papers).concepts().sequence.to_list()
        ['dark-matter-halo']
    """

    documents: pl.DataFrame
    report: CorpusReport
    _metadata: pl.DataFrame | None = None
    _cells: pl.DataFrame | None = None
    _caches = ("_parsed_fields",)

    @property
    @fork_safe
    def metadata(self) -> pl.DataFrame:
        """What else the files say of each paper, row for row with `documents`.

        The columns are `id`, `doi`, `authors` (a list of people, as "Family, Given"), `source`, `countries`
        (a list of two-letter ISO codes), `citations`, `references`, `author_keywords` (lists, as written) and
        `type`. A value is null where the export does not say, and in a corpus that was built by hand or
        pickled by a release that did not read it. The first use parses them, and gives a `DataWarning` for
        each field with cells that cannot be read.

        Examples:
            >>> papers = pl.DataFrame({"year": [2001], "abstract": ["On halos."], "keywords": ["CDM; halos"]})
            >>> errw.read_corpus(papers).metadata["author_keywords"].to_list()
            [['CDM', 'halos']]
        """
        return self._metadata_of(*SCHEMA)

    @fork_safe
    def _metadata_of(self, *names: str) -> pl.DataFrame:
        """These columns of `metadata`, for which no other is parsed. Several threads may ask at once."""
        blank = pl.DataFrame(schema={name: SCHEMA[name] for name in names}).clear(self.documents.height)
        if "id" not in self.documents.columns:
            return blank
        known = self.documents.select(pl.col("id").cast(pl.String))
        for name in names:
            if name != "id" and (table := self._field(name)) is not None:
                # By id, since `dataclasses.replace` may have given the corpus other documents.
                known = known.join(table, on="id", how="left", maintain_order="left")
        return blank.with_columns(known).select(names)

    def _field(self, name: str) -> pl.DataFrame | None:
        """The `id` and this field of the papers that were read."""
        if self._metadata is not None and name in self._metadata.columns:
            return self._metadata.select("id", name).unique("id", keep="first")
        if self._cells is None:
            return None
        return parsed(self._cells, name, self._parsed())

    def _parsed(self) -> dict[str, Parsed]:
        """The fields that have been parsed so far."""
        known: dict[str, Parsed] = vars(self).setdefault("_parsed_fields", {})
        return known

    @fork_safe
    def concepts(
        self,
        *,
        extractor: ExtractorFunction | None = None,
        min_words: int = 2,
        max_words: int = 3,
        fold_plurals: bool = True,
        once_per_document: bool = True,
        min_frequency: int = 1,
        max_concepts: int | None = None,
        general_words: WordList | None = None,
        extra_general_words: WordList = (),
        synonyms: Synonyms | None = None,
    ) -> Concepts:
        """Find the concepts of each abstract: the runs of words between punctuation and general words.

        If `documents` has a `keywords` column, each keyword is a concept instead, whatever its length.
        The time taken is linear in the length of the text.

        Args:
            extractor: A function to use in place of both. It is called once, with the list of all abstracts,
                and returns a list of concepts for each. They are kept as it spells them, and `synonyms`
                must spell them alike. `once_per_document`, `min_frequency` and `max_concepts` apply too. The
                other options are about words, and are refused.
            min_words: Shorter runs are left out. A hyphenated word counts as one.
            max_words: Longer runs are cut to their last `max_words` words.
            fold_plurals: Whether "stellar winds" and "stellar wind" are one concept.
            once_per_document: Whether only a document's first use of a concept enters the sequence.
            min_frequency: Concepts that would be in the sequence fewer times than this are left out.
            max_concepts: Read each document only as far as its first so many distinct concepts. A notice
                suggests this if a few long documents supply an outsized share of the graph's edges.
            general_words: Words to use in place of the built-in English lists and rules: a list, or the
                `pathlib.Path` of a text file. A phrase or a keyword is left out if it is listed whole.
            extra_general_words: Further general words, in the same form.
            synonyms: From a spelling to the concept that it stands for, such as {"QKD": "quantum key
                distribution"}: a mapping, or a file of two columns. Even a single word can be either.
                A spelling whose concept is blank is left out.

        Returns:
            Their sequence and vocabulary, from which `graph()` makes their network.

        Examples:
            >>> papers = pl.DataFrame({"year": [2001, 2002], "abstract": ["BERT beats an LSTM.", "On BERT."]})
            >>> def acronyms(texts):
            ...     return [[word for word in text.strip(".").split() if word.isupper()] for text in texts]
            >>> errw.read_corpus(papers).concepts(extractor=acronyms).sequence.to_list()
            ['BERT', 'LSTM', 'BERT']
        """
        return extract(
            self.documents,
            function=extractor,
            about_words={
                "min_words": min_words,
                "max_words": max_words,
                "fold_plurals": fold_plurals,
                "general_words": general_words,
                "extra_general_words": extra_general_words,
            },
            once_per_document=once_per_document,
            min_frequency=min_frequency,
            max_concepts=max_concepts,
            synonyms=synonyms,
        )

    def terms(
        self,
        *,
        source: Literal["text", "keywords"] = "text",
        thesaurus: Thesaurus | None = None,
        min_papers: int | None = None,
    ) -> Terms:
        """Find the names that the field itself uses, such as BERT, qubit or camera trap.

        A term stands for all its spellings, plurals and hyphens, and for its acronym. Terms are chosen with
        hindsight, from the whole corpus. So they serve trends, and never Heaps' law or a forecast.

        Args:
            source: "text" counts the mentions in titles and abstracts, where authors' keywords only suggest
                terms. "keywords" takes each of the authors' keywords as a term. They are those of
                `metadata`, unless `documents` has a `keywords` column.
            thesaurus: Corrections, as a file like that of `Terms.write_thesaurus` or as a mapping. Each term
                leads to the one that replaces it, or to "" if it is dropped. One that was not found is added.
            min_papers: A term needs so many papers. By default 3, but 2 in a corpus of under 1,500 papers and
                1 in one of under 500, where few terms recur.

        Returns:
            The terms, with their spellings, their first papers and every use.

        Raises:
            FormatError: A line of the thesaurus is bad.
            ValueError: There is no paper, or the source is "keywords" and no paper has any.
        """
        return find_terms(self, source=source, thesaurus=thesaurus, min_papers=min_papers)

    def _keywords(self) -> pl.Series:
        """A list of the authors' keywords for each document."""
        if "keywords" in self.documents.columns:
            return self.documents["keywords"]
        return self._metadata_of("author_keywords").to_series()

    def _sequence(self) -> pl.Series:
        return self.concepts().sequence

    def _documents(self) -> Sequences:
        return self.concepts()._documents()

    def _dates(self) -> pl.Series:
        return self.documents["date"]

    def _display(self) -> Display:
        first = self.documents.head(ROWS_SHOWN)[:, ["date", "id", "title"]]
        return Display(self.report._display().facts, remark="The first documents:", table=first)

    def __repr__(self) -> str:
        return f"Corpus({self.report.kept} documents of {self.report.records} records)"


def as_concepts(data: object, name: str) -> Concepts:
    """The argument `name`, which is `Concepts`, or a `Corpus` that stands for them."""
    if isinstance(data, Corpus):
        return data.concepts()
    if not isinstance(data, Concepts):
        raise TypeError(
            f"{name} must be Concepts or a Corpus, as from read_corpus, got {type(data).__name__}"
        )
    return data
