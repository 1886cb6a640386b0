"""The same two papers in every text format, written for these tests."""

import json
from datetime import date

PAPERS = [
    (date(2019, 3, 17), "Café networks", "Random walks on café networks find new nodes."),
    (date(2020, 8, 29), "Urn models", "Urn models, with triggering; they obey a power law."),
]

WOS = """\
FN Clarivate Analytics Web of Science
VR 1.0
PT J
AU Author, A
   Author, B
TI Café
   networks
DE random walk; complex
   network
AB Random walks on café networks
   find new nodes.
ZZ an unknown tag
PD MAR 17
PY 2019
DI 10.1000/One
UT WOS:000000000000001
DA 2024-01-01
ER

a remark between records

PT J
TI Urn models
AB Urn models, with triggering; they obey a power law.
PD AUG 29
PY 2020
UT WOS:000000000000002
ER

EF
"""

WOS_TAB = (
    "PT\tTI\tDE\tAB\tPD\tPY\tDI\tUT\n"
    "J\tCafé networks\trandom walk; complex network\tRandom walks on café networks find new nodes.\t"
    "MAR 17\t2019\t10.1000/One\tWOS:000000000000001\t\n"
    "J\tUrn models\t\tUrn models, with triggering; they obey a power law.\t"
    "Aug-29\t2020\t\tWOS:000000000000002\t\n"
)

RIS = """\
Provider: a database

1.
TY  - JOUR
TI  - Café networks
AB  - Random walks on café networks
find new nodes.
N2  - Random walks on café networks find new nodes.
KW  - random walk
KW  - complex network
PY  - 2019
DA  - 2019/03/17/
Y2  - 2024/01/01
DO  - https://doi.org/10.1000/one
ER  -

2.
TY  - JOUR
T1  - Urn models
N2  - Urn models, with triggering; they obey a power law.
Y1  - 2020/08/29/Summer
ER  -
"""

MEDLINE = """\
PMID- 11111111
STAT- MEDLINE
DP  - 2019 Mar 17
TI  - Café networks
LID - S0000 [pii]
LID - 10.1000/one [doi]
AB  - Random walks on café networks
      find new nodes.
OT  - random walk
OT  - complex network
SO  - A journal.

PMID- 22222222
STAT- MEDLINE
DP  - 2020 Aug 29
TI  - Urn models
AB  - Urn models, with triggering; they obey a power law.
SO  - A journal.
"""

BIBTEX = """\
% Written by a@example.org
@string{ urn = "Urn" }
@comment{not an entry}
@article{ Author A 2019,
Title = {{Café networks}},
Abstract = {{Random walks on café networks
   find new nodes.}},
Funding Text 1 = {None},
Keywords = {random walk, complex network},
Year = {{2019}},
Month = {{MAR 17}},
DOI = {10.1000/one},
}

@InProceedings(b2020, title = urn # " models", year = 2020, month = aug, day = 29,
  abstract = "Urn models, with triggering; they obey a power law.")
"""

CSV = (
    "id,date,title,abstract\n"
    "a,2019-03-17,Café networks,Random walks on café networks find new nodes.\n"
    'b,2020-08-29,Urn models,"Urn models, with triggering; they obey a power law."\n'
)

LENS = CSV.replace("id,date,title,abstract", "Lens ID,Date Published,Title,Abstract")
DIMENSIONS = (
    '"About the data: exported, with a note",,,,\n'
    "Publication ID,Publication date,Title,Abstract,PubYear\n"
    "pub.1,2019-03-17,Café networks,Random walks on café networks find new nodes.,2019\n"
    'pub.2,2020-08-29,Urn models,"Urn models, with triggering; they obey a power law.",2020\n'
)


def inverted(text):
    words = text.split()
    return {word: [at for at, other in enumerate(words) if other == word] for word in sorted(words)}


def json_lines(records):
    return "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)


RECORDS = [
    {"id": name, "date": str(day), "title": title, "abstract": abstract}
    for name, (day, title, abstract) in zip("ab", PAPERS, strict=True)
]
WORKS = [
    {
        "id": f"https://openalex.org/W{number}",
        "display_name": title,
        "publication_date": str(day),
        "abstract_inverted_index": inverted(abstract.replace("é", "&eacute;")),
    }
    for number, (day, title, abstract) in enumerate(PAPERS)
]
PREPRINTS = [
    {
        "id": f"{day:%y%m}.00010",
        "title": title,
        "abstract": "  " + abstract.replace(" ", "\n", 1) + "\n",
        "versions": [
            {"version": "v2", "created": "Mon, 3 Jan 2022 10:00:00 GMT"},
            {"version": "v1", "created": f"{day:%a, %d %b %Y} 19:18:42 GMT"},
        ],
        "update_date": "2023-01-01",
    }
    for day, title, abstract in PAPERS
]


def each(template, separator=""):
    """The template, filled in for each paper."""
    return separator.join(
        template.format(n=number, day=day, title=title, abstract=abstract)
        for number, (day, title, abstract) in enumerate(PAPERS, 1)
    )


def xml(root, record):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<{root}>\n{each(record)}</{root.split()[0]}>\n'


PUBMED_XML = xml(
    "PubmedArticleSet",
    "<PubmedArticle><MedlineCitation><PMID>{n}</PMID><Article><Journal><JournalIssue><PubDate>\n"
    "<MedlineDate>{day:%Y} Jan-Dec</MedlineDate></PubDate></JournalIssue></Journal>\n"
    "<ArticleTitle><i>{title}</i></ArticleTitle>"
    "<Abstract><AbstractText Label='AIM'>{abstract}</AbstractText>\n"
    "</Abstract><ArticleDate><Year>{day:%Y}</Year><Month>{day:%m}</Month><Day>{day:%d}</Day></ArticleDate>\n"
    "</Article><CommentsCorrectionsList><PMID>99</PMID></CommentsCorrectionsList></MedlineCitation>\n"
    "</PubmedArticle>\n",
).replace("?>\n", '?>\n<!DOCTYPE PubmedArticleSet PUBLIC "-//NLM//DTD" "pubmed.dtd">\n')
DATE_PARTS = [
    {
        "DOI": f"10.1000/{day}",
        "title": [title],
        "abstract": abstract,
        "issued": {"date-parts": [day.timetuple()[:3]]},
    }
    for day, title, abstract in PAPERS
]
FROM_EUROPE = [
    {
        "id": title,
        "title": title,
        "abstractText": abstract,
        "pubYear": day.year,
        "firstPublicationDate": str(day),
    }
    for day, title, abstract in PAPERS
]
AWARDS = [
    {
        "awd_id": f"{day:%y}00001",
        "awd_titl_txt": title,
        "awd_eff_date": str(day),
        "awd_exp_date": "2030-01-01",
        "awd_abstract_narration": abstract,
        "pi": [{"pi_start_date": "2018-01-01"}],
    }
    for day, title, abstract in PAPERS
]
#: These formats give only the year.
BY_YEAR = {
    "Cochrane plain text": each(
        "Record #{n} of 2\nID: CN-{n}\nTI: {title}\nYR: {day:%Y}\nAB: {abstract}\n\n\n"
    ),
    "Scopus plain text": "Scopus\nEXPORT DATE: 02 May 2024\n\n"
    + each(
        "Author A.\n123;\n{title}\n({day:%Y}) A Journal, 2 (1)\nhttps://www.scopus.com/record.uri?eid=2-s2.0-{n}\n\n"
        "ABSTRACT: {abstract}\nREFERENCES: Other, A., A book;\n(1999) Another book\nSOURCE: Scopus\n\n"
    ),
}

#: Each name is that of the format, followed after a comma by that of any variant.
SAMPLES = {
    "Web of Science plain text": WOS,
    "Web of Science TSV": WOS_TAB,
    "RIS": RIS,
    "RIS, without TY": RIS.replace("TY  - JOUR\n", ""),
    "MEDLINE": MEDLINE,
    "BibTeX": BIBTEX,
    "CSV": CSV,
    "Lens CSV": LENS,
    "Dimensions CSV": DIMENSIONS,
    "JSON Lines": json_lines(RECORDS),
    "JSON": json.dumps(RECORDS, indent=1, ensure_ascii=False),
    "OpenAlex JSON": json.dumps({"meta": {"count": 2}, "results": WORKS}, ensure_ascii=False),
    "OpenAlex JSON Lines": json_lines(WORKS),
    "arXiv JSON Lines": json_lines(PREPRINTS),
    "PubMed XML": PUBMED_XML,
    "EndNote XML": xml(
        "xml",
        "<record><titles><title><style>{title}</style></title></titles><abstract><style>{abstract}</style></abstract>\n"
        "<dates><year>{day:%Y}</year><pub-dates><date>{day:%b %d}</date></pub-dates></dates></record>\n",
    )
    .replace("<xml>", "<xml><records>")
    .replace("</xml>", "</records></xml>"),
    "Atom XML": xml(
        'feed xmlns="http://www.w3.org/2005/Atom"',
        "<entry><id>http://arxiv.org/abs/{day:%y%m}.1v2</id><updated>2024-01-01T00:00:00Z</updated>\n"
        "<published>{day}T10:00:00Z</published><title>{title}</title><summary>{abstract}</summary></entry>\n",
    ),
    "OAI-PMH XML": xml(
        "OAI-PMH",
        "<record><header><identifier>oai:arXiv.org:{n}</identifier><datestamp>2024-01-01</datestamp></header>\n"
        "<metadata><oai_dc:dc><dc:title>{title}</dc:title><dc:description>{abstract}</dc:description>\n"
        "<dc:description>5 pages</dc:description><dc:date>{day}</dc:date><dc:date>2023-01-01</dc:date>\n"
        "</oai_dc:dc></metadata></record>\n",
    ),
    "Europe PMC XML": xml(
        "responseWrapper",
        "<result><id>{n}</id><journal><title>A Journal</title></journal><title>{title}</title>\n"
        "<abstractText>{abstract}</abstractText><firstPublicationDate>{day}</firstPublicationDate></result>\n",
    ),
    "NSF XML": xml(
        "rootTag",
        "<Award><AwardTitle>{title}</AwardTitle><AwardEffectiveDate>{day:%m/%d/%Y}</AwardEffectiveDate>\n"
        "<AbstractNarration>{abstract}</AbstractNarration><AwardID>{n}</AwardID></Award>\n",
    ),
    "EndNote tagged": each("%T {title}\n%A Author, A\n%D {day:%Y}\n%8 {day:%B %d, %Y}\n%X {abstract}\n\n"),
    "RefWorks": each(
        "RT Journal Article\nT1 {title}\nYR {day:%Y}\nFD {day:%b %d}\nvo 2\nAB {abstract}\nDS CNKI\n\n"
    ),
    "Crossref JSON": json.dumps(
        {"message-type": "work-list", "message": {"items": [{"indexed": {}, **work} for work in DATE_PARTS]}},
        ensure_ascii=False,
    ),
    "CSL JSON": json.dumps([{"id": "a", "type": "book", **work} for work in DATE_PARTS], ensure_ascii=False),
    "Europe PMC JSON": json.dumps({"hitCount": 2, "resultList": {"result": FROM_EUROPE}}, ensure_ascii=False),
    "IEEE Xplore CSV": "Document Title,Publication Year,Abstract,Online Date,Issue Date,Document Identifier\n"
    + each('{title},{day:%Y},"{abstract}",{day:%d %b %Y},Dec. {day:%Y},IEEE Journals\n'),
    "EBSCO CSV": "Article Title,Publication Date,Accession Number,Abstract\n"
    + each('{title},="{day:%m/%d/%Y}",{n},"{abstract}"\n'),
    "NSF CSV": "AwardNumber,Title,StartDate,EndDate,Abstract\n"
    + each('{n},{title},{day:%m/%d/%Y},01/01/2030,"{abstract}"\n'),
    "NSF JSON": json.dumps(AWARDS, indent=1, ensure_ascii=False),
    "NIH RePORTER CSV, joined from ExPORTER": "APPLICATION_ID,FY,PROJECT_START,PROJECT_TITLE,ABSTRACT_TEXT\n"
    + each('{n},{day:%Y},{day.month}/{day.day}/{day.year},{title},"{abstract}"\n'),
    "NIH RePORTER CSV": "Search Criteria:\nFiscal Year: all\n\n"
    '"Project Abstract","Project Title","Project Number","Project Start Date","Fiscal Year",\n'
    + each('"{abstract}","{title}","R01-{n}","{day:%m/%d/%Y} 12:00:00 AM","{day:%Y}",\n'),
}


def papers(corpus):
    return corpus.documents.select("date", "title", "abstract").rows()


def article(pmid, inside="", other=""):
    return (
        f"<PubmedArticle><MedlineCitation><PMID>{pmid}</PMID><Article><Journal><JournalIssue><PubDate>"
        "<Year>2020</Year><Month>Mar</Month><Day>15</Day></PubDate></JournalIssue></Journal>"
        f"{inside}</Article>{other}</MedlineCitation></PubmedArticle>"
    )


def article_set(*parts):
    return f"<PubmedArticleSet>{''.join(parts)}</PubmedArticleSet>"


ABSTRACT = "<Abstract><AbstractText>Text</AbstractText></Abstract>"
