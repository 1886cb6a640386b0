"""From the text of a field to its value: an abstract, an identifier, a list of keywords."""

import json
import re

import polars as pl

from errw._base.entities import ENTITY, decode_entities
from errw._io.cells import placeholder, without
from errw._io.tables.table import composed, stripped

NO_ID = placeholder(r"[-.?]+")
#: A date or a list of keywords that is none.
MISSING = placeholder(r"[-.?]+", "unknown", r"n\.? ?d\.?", "9999", "0+")
_NO_ABSTRACT = (
    r"(?i)^[\[(]?(?:no abstract(?: is)?(?: available| provided| found)?|abstract (?:is )?(?:not |un)available"
    r"|not available|n/?a|#n/a|nan|null|none|[-.?]+)\.?[\])]?\.?$"
    r"|^(?:no abstract (?:is )?available|an abstract is not available) for this [^.]{0,80}\."
    r"(?: [^.]{0,120}\.)?$"
    r"|^this [a-z]+ (?:does not have an|has no) abstract\.?$"
    r"|^(?:publisher: )?abstract available from the publisher\.?$"
    r"|^an amendment to this paper has been published[^.]*\.$"
)
# Exports escape text that was already escaped, sometimes more than once.
_ENTITY = f"&(?:amp;)*({ENTITY})"
_ODD_SPACE = r"[\s\p{Cc}]{2,}|[\s\p{Cc}&&[^ ]]"
_SEPARATORS = r";；|\n"
_COMMAS = ",，、"
# TeX's spaces, braces, brackets, and the places in a chemical name such as 2,4-D.
_PROTECTED = (
    r"\\[,;]|\{(?:[^{}\n]|\{[^{}\n]*\})*\}|\([^()\n]*\)|\[[^\[\]\n]*\]"
    r"|(?-u:\b)[0-9N]['′]?(?:,[0-9N]{1,2}['′]?)+-"
)
_QUOTED_ITEM = re.compile(r"""'((?:[^'\\]|\\.)*+)'|"((?:[^"\\]|\\.)*+)\"""")


def plain_text(values: pl.Series) -> pl.Series:
    """Text with HTML entities decoded, accents composed and single spaces. Null if nothing is left."""
    values = _decoded(values)
    # Most texts need nothing, and leaving those alone saves copying the corpus.
    rows = values.str.contains(_ODD_SPACE).arg_true()
    if len(rows):
        values = values.clone().scatter(rows, values.gather(rows).str.replace_all(_ODD_SPACE, " "))
    values = composed(stripped(values) if len(rows) else values)
    return values.replace("", None)


def _decoded(values: pl.Series) -> pl.Series:
    rows = values.str.contains(_ENTITY).arg_true()
    decoded = [decode_entities(re.sub(_ENTITY, r"&\1", value)).strip() for value in values.gather(rows)]
    return values.clone().scatter(rows, decoded) if decoded else values


def abstracts(values: pl.Series) -> pl.Series:
    """`plain_text`, with null for what databases write in place of an abstract."""
    return without(plain_text(values), _NO_ABSTRACT)


def dois(values: pl.Series) -> pl.Series:
    """The DOI in each value, in lower case, without the resolver's address or BibTeX's escapes."""
    if not values.str.contains("10.", literal=True).any():
        return values.clear(len(values))
    bare = values.str.to_lowercase().str.replace_all(r"[\\{}]", "").str.replace_all("%2f", "/", literal=True)
    return bare.str.extract(r"(?m)(?:^|doi\.org/|doi:?\s*)(10\.[0-9.]+/\S+)").str.strip_chars_end(".,;")


def pmids(values: pl.Series) -> pl.Series:
    """The PubMed id in each value: a number, Cochrane's "PUBMED 123", or PubMed's address for it."""
    return values.str.extract(r"(?:^|^PUBMED |pubmed\.ncbi\.nlm\.nih\.gov/)([1-9][0-9]{0,8})(?:$|[/\"])")


def scopus_ids(links: pl.Series) -> pl.Series:
    """The EID in each address of a Scopus record."""
    return "2-s2.0-" + links.str.extract(r"scopus\.com/(?:\S*eid=2-s2\.0-|pages/publications/)([0-9]+)")


def spelled_dates(values: pl.Series) -> pl.Series:
    """Each date as text, or null.

    Crossref and CSL write one as {"date-parts": [[2019, 3]]}, and Europe PMC within an object on the issue.
    """
    is_object = values.str.contains(r"""^\{\s*["']""")
    if is_object.any():
        listed = values.str.extract(r"""date-parts["']:\s*\[\s*\[([^\]]*)""")
        parts = listed.str.replace_all(r"\.0+", "").str.extract_all("[0-9]+").list.join("-").replace("", None)
        as_text = values.str.extract(r"""(?:raw|literal|printPublicationDate)["']:\s*["']([^"']*)""")
        values = parts.fill_null(as_text).zip_with(is_object.fill_null(False), values)
    return _without_spans(without(values, MISSING))


def _without_spans(values: pl.Series) -> pl.Series:
    """2011 for 2011-12, in a column where 2012-13 shows that these are years and not months."""
    pairs = values.str.extract_groups("^([0-9]{4})[-/]([0-9]{2})$").struct.unnest().cast(pl.Int32)
    year, following = pairs.to_series(0), pairs.to_series(1)
    if (following > 12).any() and ((year + 1) % 100 == following).all():
        return year.cast(pl.String).fill_null(values)
    return values


def keywords(values: pl.Series, *, commas_may_separate: bool = True) -> pl.Series:
    """Each cell as a list. No separator counts within quotes, braces or brackets."""
    # Europe PMC wraps the list in an object.
    values = without(values, MISSING).str.replace(r'(?s)^\{"keyword": (\[.*\])\}$', "${1}")
    is_list = values.str.contains(r"""(?s)^\[\s*(?:["'{].*)?\]$""").fill_null(False)
    if len(rows := is_list.arg_true()):
        lines = ["\n".join(_listed(cell)) + "\n" for cell in values.gather(rows)]
        values = values.clone().scatter(rows, lines)
    # An entity's semicolon separates nothing. Brackets around a whole list quote nothing.
    values = composed(_decoded(values.fill_null(""))).str.replace(
        r"^\[([^\[\]]*)\]$|^\{([^{}]*)\}$", "${1}${2}"
    )
    split = values.str.extract_all(_keyword(_SEPARATORS))
    if commas_may_separate and (has_commas := _is_comma_separated(values) & ~is_list).any():
        by_commas = values.str.extract_all(_keyword(_SEPARATORS + _COMMAS))
        split = by_commas.zip_with(has_commas, split)
    keyword = (
        pl.element().str.replace_all(r"\s+", " ").str.strip_chars(" ,").str.replace('^"([^"]*)"$', "${1}")
    )
    return split.list.eval(keyword).list.eval(pl.element().filter(~pl.element().str.contains("^(?i:n/a)?$")))


def _keyword(separators: str) -> str:
    return rf'(?: *"[^"\n]*")?(?:{_PROTECTED}|[^{separators}])*'


def _is_comma_separated(cells: pl.Series) -> pl.Series:
    """Whether each cell's commas separate keywords, or belong to one, as in "Child, Preschool"."""
    bare = cells.str.replace_all(rf'"[^"\n]*"|{_PROTECTED}', "").str.replace_all("; ?,", ",")
    commas, others = (bare.str.count_matches(f"[{signs}]") for signs in (_COMMAS, _SEPARATORS))
    has_lines = bare.str.contains("\n", literal=True)
    only_commas = (commas > 0) & (others == 0)
    if only_commas.sum() > (others > 0).sum():
        return (commas > others) & ~has_lines
    # Among semicolons, a few authors type commas. Where each keyword has a line, a lone line is one keyword.
    return only_commas & (commas > 1) & bool(2 * has_lines.sum() < (others > 0).sum())


def _listed(cell: str) -> list[str]:
    """The items of a list written in JSON, or in Python's spelling as pandas saves it."""
    try:
        items = json.loads(cell)
    except (ValueError, RecursionError):
        items = [single or double for single, double in _QUOTED_ITEM.findall(cell)]
    names = (
        item.get("display_name") or item.get("keyword") or item.get("name")
        if isinstance(item, dict)
        else item
        for item in items
    )
    return [str(name).encode(errors="replace").decode() for name in names if name]
