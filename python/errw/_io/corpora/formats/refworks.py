"""RefWorks' tagged text, which CNKI exports too."""

import re
from functools import partial

from errw._io.corpora.formats.dialect import Dialect, year_and_date
from errw._io.corpora.formats.tagged import TaggedFormat, unended_records

# A tag has nothing to set it off, so only the known ones count: a wrapped line can start with "US" or "3D".
_TAG = re.compile(
    r"(RT|SR|ID|A[1-6]|T[1-3]|JF|JO|YR|FD|VO|IS|SP|OP|K1|AB|NO|ED|PB|PP|U[0-9]{1,2}|SN|AV|AD|AN|LA|CL|SF|OT"
    r"|LK|DO|CN|DB|DS|IP|RD|ST|UL|SL|LL|CR|WT|WV|WP|OL|PMID|PMCID|URL|[a-z]o)(?:\s|$)"
)

FORMAT = TaggedFormat(
    name="RefWorks",
    start=re.compile(rf"^RT [A-Z].*\n+(?=[A-Z]){_TAG.pattern}", re.MULTILINE),
    parse=partial(unended_records, tagged=_TAG, once=("RT",), abstract="AB"),
    dialect=Dialect(
        name="RefWorks",
        text=("AB",),
        title=("T1",),
        date=("FD",),
        year=("YR",),
        id=("AN",),
        doi=("DO",),
        keywords=("K1",),
        fields={
            "authors": ("A1",),
            "source": ("JF", "JO", "T2"),
            "countries": ("AD",),
            "type": ("RT",),
            "author_keywords": ("K1",),
        },
        read_date=year_and_date("YR", "FD"),
    ),
)
