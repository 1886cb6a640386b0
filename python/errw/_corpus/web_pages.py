"""Publishers' web pages that were scraped in place of an abstract, as some in OpenAlex were."""

import polars as pl

from errw._base.errors import warn
from errw._base.wording import counted

# Labels of buttons and links. An abstract may name one of them, so it takes two to make a page.
_FURNITURE = (
    "Request permission|Export citation|Export Citation|Download [Cc]itation|Track [Cc]itation"
    "|Add to favorites|Share full text access|Copy URL|AboutPDF|Download PDF|Get access|Permissions Icon"
    "|Search for more papers by|Search for other works by|Author & Article Information|Oxford Academic"
    "|RETURN TO ISSUE|Cite this:|Article Views|Share Icon|Toolbar Search|Published online:"
    "|Click to increase image|Click to decrease image|Skip to main content|Accept all cookies"
    "|Sign in to view|You do not currently have access|Previous article|Next article"
)
_NAMED = 3


def without_pages(documents: pl.DataFrame, *, sought: str | None) -> pl.DataFrame:
    """Blank each page whole, as its menus cannot be told from its prose. A notice names what is `sought`."""
    abstracts = documents["abstract"]
    rows = abstracts.str.contains(_FURNITURE).arg_true()
    rows = rows.filter(abstracts.gather(rows).str.extract_all(_FURNITURE).list.n_unique() > 1)
    if rows.is_empty():
        return documents
    if sought:
        ids = ", ".join(map(repr, documents["id"].gather(rows.head(_NAMED))))
        warn(
            f"no {sought} were taken from {counted(len(rows), 'paper')} with a publisher's web page in place "
            f"of an abstract: {ids}{' and others' if len(rows) > _NAMED else ''}"
        )
    return documents.with_columns(abstracts.clone().scatter(rows, ""))
