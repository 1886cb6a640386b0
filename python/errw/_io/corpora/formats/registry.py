"""Every kind of corpus file. Where two recognise a file, the earlier one reads it."""

from errw._io.corpora.formats import (
    arxiv,
    bibtex,
    cochrane,
    databases,
    endnote,
    europe_pmc,
    grants,
    medline,
    openalex,
    pubmed_xml,
    refworks,
    ris,
    scopus_text,
    wos,
)

TAGGED_FORMATS = (
    wos.PLAIN_TEXT,
    ris.FORMAT,
    medline.FORMAT,
    bibtex.FORMAT,
    endnote.TAGGED,
    refworks.FORMAT,
    scopus_text.FORMAT,
    cochrane.FORMAT,
)

XML_FORMATS = (
    pubmed_xml.FORMAT,
    endnote.XML,
    arxiv.ATOM,
    arxiv.OAI,
    europe_pmc.XML,
    grants.NSF_XML,
)

DIALECTS = (
    wos.DIALECT,
    medline.DIALECT,
    openalex.DIALECT,
    openalex.WEB_CSV,
    arxiv.DIALECT,
    databases.SCOPUS,
    databases.LENS,
    databases.DIMENSIONS,
    databases.PUBMED,
    databases.IEEE,
    databases.EBSCO,
    databases.CROSSREF,
    databases.CSL,
    grants.NSF,
    grants.NIH,
    europe_pmc.DIALECT,
)
