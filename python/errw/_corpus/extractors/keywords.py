"""The keywords of a document as its concepts."""

import re
from collections.abc import Collection
from typing import Any

import polars as pl

from errw._corpus.extractors.clean import strip_markup
from errw._corpus.extractors.plurals import NEVER_FOLDED, corrected, is_in_capitals, singular_as_written
from errw._corpus.extractors.words import POSSESSIVE, spell

# The subheadings of MeSH, with some that it has retired.
_QUALIFIERS = (
    "abnormalities|administration & dosage|adverse effects|agonists|analogs & derivatives|analysis"
    "|anatomy & histology|antagonists & inhibitors|biosynthesis|blood supply|blood|cerebrospinal fluid"
    "|chemical synthesis|chemically induced|chemistry|classification|complications|congenital"
    "|contraindications|cytology|deficiency|diagnosis|diagnostic imaging|diagnostic use|diet therapy"
    "|drug effects|drug therapy|economics|education|embryology|enzymology|epidemiology|ethics|ethnology"
    "|etiology|genetics|growth & development|history|immunology|injuries|innervation|instrumentation"
    "|isolation & purification|legislation & jurisprudence|manpower|metabolism|methods|microbiology"
    "|mortality|nursing|organization & administration|parasitology|pathogenicity|pathology"
    "|pharmacokinetics|pharmacology|physiology|physiopathology|poisoning|prevention & control|psychology"
    "|radiation effects|radiography|radionuclide imaging|radiotherapy|rehabilitation|secondary|secretion"
    "|standards|statistics & numerical data|supply & distribution|surgery|therapeutic use|therapy|toxicity"
    "|transmission|transplantation|trends|ultrasonography|ultrastructure|urine|utilization|veterinary"
    "|virology"
).replace("&", "(?:&|and)")
_QUALIFIER = rf"\*?(?:{_QUALIFIERS})\*?"
# As PubMed, Cochrane and Ovid write them: Rain/*chemistry, Rain [*chemistry, virology], Rain/ch [Chemistry].
_QUALIFIED_HEADING = (
    rf"^([*0-9A-Z].*?|[a-z]+-[A-Z].*?)(?:(?:/ ?{_QUALIFIER})+| \[{_QUALIFIER}(?:, {_QUALIFIER})*\]"
    r"|/\*?[a-z]{2}(?:, \*?[a-z]{2})* \[[^\]]+\])$"
)
_BRACKETED = re.compile(r"(?:^|(?<=[)\]]))([^()\[\]]+?) ?[(\[]([^()\[\]]+)[)\]](?= |$)")
# The keyword "aids" alone is the disease.
_UNFOLDED = rf"^aids$|(?:^|-){'-'.join(NEVER_FOLDED)}$"


class Keywords:
    """Each keyword is one concept, whatever its length, unless the user lists it among the general words."""

    definition = "a keyword"
    takes_batches = True

    def __init__(self, settings: dict[str, Any]) -> None:
        self.settings = settings
        general = [*(settings["general_words"] or ()), *settings["extra_general_words"]]
        # The settings hold these in lower case, so a last s may be a plural's or an acronym's.
        as_acronyms = [entry[:-1] + "S" for entry in general if entry.endswith("s")]
        self._general = self.spell(general + as_acronyms) if general else []

    def find(self, documents: pl.DataFrame, wanted: Collection[str]) -> pl.DataFrame:
        lists = documents["keywords"]
        table = pl.DataFrame({"concept": lists, "in_capitals": is_in_capitals(lists.list.join(";"))})
        table = table.with_row_index("document").explode("concept")
        # In a list in capitals, CELLS is no acronym.
        keywords = table["concept"].str.to_titlecase().zip_with(table["in_capitals"], table["concept"])
        found = table.select("document", concept=self._spelled(keywords))
        return self.without_general(found.filter(pl.col("concept") != ""))

    def spell(self, texts: list[str]) -> list[str]:
        return self._spelled(pl.Series(texts, dtype=pl.String)).to_list()

    def without_general(self, found: pl.DataFrame) -> pl.DataFrame:
        """The uses whose whole concept is none of the user's general words and phrases."""
        return found.filter(~pl.col("concept").is_in(self._general)) if self._general else found

    def _spelled(self, keywords: pl.Series) -> pl.Series:
        """Each keyword as a concept is written: "Stellar Winds" as `stellar-wind`."""
        distinct = keywords.fill_null("").unique()
        text = strip_markup(distinct).str.replace(_QUALIFIED_HEADING, "${1}").str.replace_all(POSSESSIVE, "")
        if len(rows := text.str.contains(r"[(\[]").arg_true()):
            text = text.scatter(rows, [_BRACKETED.sub(_long_form, keyword) for keyword in text.gather(rows)])
        # The signs in C++ and C# tell keywords apart.
        written = text.str.replace_all(r"[^\p{L}\p{M}\p{N}+#]+", "-").str.strip_chars("-")
        concepts = spell(written)
        if self.settings["fold_plurals"]:
            folded = singular_as_written(concepts, concepts.zip_with(is_in_capitals(text), written))
            concepts = concepts.zip_with(concepts.str.contains(_UNFOLDED), corrected(folded))
        return keywords.fill_null("").replace_strict(distinct, concepts, return_dtype=pl.String)


def _long_form(match: re.Match[str]) -> str:
    """The name alone, if either it or what follows in brackets is the other's acronym."""
    before, inside = match.groups()
    if _abbreviates(inside, before):
        return before
    return inside if _abbreviates(before, inside) else match[0]


def _abbreviates(short: str, name: str) -> bool:
    """Whether `short` is made of letters of `name`, in order. So "Georgia (USA)" keeps its brackets."""
    letters = re.sub("[^a-z]", "", short.removesuffix("s").lower())
    if " " in short or not letters or len(short) >= len(name) or re.fullmatch("[ivx]+", letters):
        return False
    has_capitals = len(re.findall("[A-Z0-9]", short)) > 1
    has_initial = " " in name.strip() and name.strip().lower().startswith(letters[0])
    rest = iter(name.lower())
    return (has_capitals or has_initial) and all(letter in rest for letter in letters)
