"""Reducing an abstract to its prose: no markup, formulae, links, headings or publishers' notices.

What is removed from the middle of a sentence leaves a semicolon, so that the words on its two sides do not
join into a phrase.
"""

from collections.abc import Callable, Iterable

import polars as pl

from errw._base.entities import ENTITY, decode_entities

GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψω",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "  # noqa: SIM905
        "phi chi psi omega".split(),
        strict=True,
    )
)

_GAP = " ; "

# Only known names count as tags, and only with well-formed attributes: "a<b and c>d" is prose.
_ATTRIBUTES = r"""(?:\s+[\w:-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|[^\s<>"']+))*\s*/?>"""
_INLINE = "a|b|i|u|em|strong|sub|sup|inf|span|font|small|italic|bold|sc|scp|underline|monospace|named-content"
_BLOCK = "p|br|hr|div|sec|section|abstract|abstracttext|ul|ol|li|list|list-item|table|tr|td|th|img|html|body"
_NOT_PROSE = ("math", "tex-math", "tex", "(?:inline-|disp-)?formula", "title", "h[1-6]", "script", "style")
_HTML = (
    (r"(?s)<!--.*?-->|<!\[CDATA\[|\]\]>", " "),
    ("(?is)" + "|".join(rf"<(?:\w+:)?{tag}{_ATTRIBUTES}.*?</(?:\w+:)?{tag}>" for tag in _NOT_PROSE), _GAP),
    (rf"(?i)</?(?:\w+:)?(?:{_INLINE}){_ATTRIBUTES}", ""),
    (rf"(?i)</?(?:{_BLOCK}|[a-z]+:[a-z][\w-]*|ext-link|xref|uri){_ATTRIBUTES}|</[a-z][\w-]*>", _GAP),
)

# Two dollar signs may be two prices, so what lies between them must look like a formula.
_FORMULA = "|".join(
    (
        r"\$\$[^$]+\$\$",
        r"\$[^$]*[\\^_{][^$]*\$",  # It holds TeX's own signs,
        r"\$[^\s\d$](?:[^$]*[^\s$])?\$",  # or it touches both dollars and starts with no digit,
        r"\$(?:[^$a-zA-Z]|[a-zA-Z][^$a-zA-Z])*[a-zA-Z]?\$",  # or it holds no word,
        r"\$[^\s$]+\$",  # or no space.
        r"(?s:\\\(.*?\\\)|\\\[.*?\\\])",
        r"(?s:\\begin\{(?:equation|eqnarray|align|displaymath|math)\*?\}.*?\\end\{[a-z*]+\})",
    )
)
_STYLES = "text[a-z]{2}|text|emph|math(?:rm|it|bf|sf|cal)|mbox|hbox|underline|it|em|bf|rm|sl|sc|sf|tt|cal"
_SYMBOLS = {
    "\\$": "＄",
    "\\\\": " ",
    **{f"$\\{name}$": letter for letter, name in GREEK.items()},
    **{f"$\\{name.title()}$": letter.upper() for letter, name in GREEK.items()},
}
_LATEX = (
    (r"\\([ij])\b(?:\{\}| )?", "$1"),
    (r"""\{\\["'`^~=.] ?([a-zA-Z])\}|\\["'`^~=.] ?\{([a-zA-Z])\}|\\["'`^~=.]([a-zA-Z])""", "$1$2$3"),
    (r"""\\" ([aou])|\\[Hbcdkruv](?: ?\{([a-zA-Z])\}| ([a-zA-Z]))""", "$1$2$3"),
    (r"\$\\(?:ddot|acute|grave) ?\{(?:\\rm )?([aeiou])\}\$", "$1"),
    (r"\\(?:(ss|ae|AE|oe|OE|[oOlL])|(a)a|(A)A)\b(?:\{\}| )?", "$1$2$3"),
    # The formulae that are parts of words: CO$_2$, $N$-body, $\mathcal{PT}$-symmetric.
    (r"\$_\{?(\d)\}?\$|\$([a-zA-Z\p{Greek}])\$", "$1$2"),
    (rf"\$\{{?\\(?:{_STYLES}) ?\{{?([A-Z]+)\}}*\$", "$1"),
    (_FORMULA, _GAP),
    (r"\\(?:cite[a-z]*|[a-z]*ref|label|url|begin|end|footnote)\*?(?:\[[^\]]*\])*\{[^{}]*\}", _GAP),
    (rf"\\(?:{_STYLES})\b\s*|\\[-/]", ""),
    (r"\\[a-zA-Z]+(?:[_^]\{[^{}]*\})*|[a-zA-Z]*(?:[_^]\{[^{}]*\})+", _GAP),
    (r"\\[ ,;:!]", " "),
    (r"[{}]", ""),
)

_PLACEHOLDER = r"\[[A-Za-z]+(?: not available)?: see (?:full ?)?text\.?\]"
_LINK = r"(?:https?://|ftp://|www\.|doi\.org/|github\.com/|10\.\d{4,5}/|arXiv:)[^\s<>{}]*[^\s<>{}.,;)]"
_EMAIL = r"[a-zA-Z0-9._+-]+@[a-zA-Z0-9-]+(?:\.[a-zA-Z0-9-]+)+"

_YEAR = r"(?:19|20)[0-9]{2}"
_SIGN = r"(?:©|Ⓒ|ⓒ|\(©\)|\([cC]\))"
_COPYRIGHT_WORD = r"(?:(?:British )?Crown [Cc]opyright|Copyright|COPYRIGHT)"
_COPYRIGHT = (
    rf"(?:{_COPYRIGHT_WORD}:? ?(?:{_SIGN}|{_YEAR})"
    r"|(?:Â?©|Ⓒ|ⓒ|\(©\)) ?(?:[0-9A-Z]|by |the )"
    # "(c) 2000 patients" is an item of a list.
    rf"|\([cC]\) ?(?:{_YEAR}[,.]? ?(?:[A-Z]|by |$)|The Author|Author|Elsevier|Springer))"
)
_STATEMENT = (
    r"(?:Published by [A-Z]|All [Rr]ights [Rr]eserved|Licensee [A-Z]|Published [0-9]{4}\. This article"
    r"|This (?:article|work|paper) is (?:protected by copyright|licen[sc]ed under|distributed under"
    r"|categori[sz]ed under|a U\.?S\.? Government work)|This is an [Oo]pen[ -][Aa]ccess article"
    r"|This award reflects NSF.s statutory mission"
    r"|Published (?:under|with) (?:an? )?(?:exclusive )?licen[sc]e"
    r"|For [Pp]ermissions, please|This article is part of (?:the|a) (?:theme|[Ss]pecial|discussion meeting)"
    r"|Expected final online publication date|This journal requires that authors|Read the free Plain Language"
    r"|Supplementa(?:ry|l) (?:data|materials?|information)(?: for this article)? (?:are|is) available"
    r"|The online version (?:of this article|contains supplementary)"
    r"|(?:Communicated|Translation) by (?:the authors?|(?:[A-Z][^ ]* ?){2,4})\.?$)"
)
_TRAILER = (
    rf"(?:(?:^|[\s.;]){_COPYRIGHT}|[.;] ?{_STATEMENT}|\(Psyc(?:INFO|Info) Database Record"
    r"|[\[(]ABSTRACT (?:FROM|TRUNCATED)|Copyright of [^.]* is the property of).*"
)
_LONGEST_TRAILER = 800
# Scopus long put the notice first. It runs over names and years to a full stop or a company's suffix.
_OWNER = (
    r"(?:[\s,]*(?:[A-Z]\.|(?:[\p{Lu}0-9©&(][^\s.]*|of|by|the|and|for|on|to|part|behalf|under|exclusive"
    r"|licen[sc]e|authors?|author\(s\)),?\s))*?"
    r"(?:(?:Ltd|Inc|LLC|GmbH|B\.V)\.?|(?:[\p{Lu}0-9][^\s.]+|authors?|author\(s\))\.)"
)
_LEADER = (
    rf"^[\s;]*(?:{_COPYRIGHT_WORD}:? ?{_SIGN}?|©|\([cC]\)) ?(?:{_OWNER}|{_YEAR})"
    rf"(?:\s*(?:Published by {_OWNER}|All [Rr]ights [Rr]eserved\.?))*"
)

# Whatever `_LEADER` or `_TRAILER` matches has one of these.
_SIGN_OF_NOTICE = (
    rf"{_SIGN}|Copyright|Crown copyright|COPYRIGHT|Published|[Rr]eserved|Licensee"
    r"|ccess article|This award|\(Psyc|ABSTRACT|For [Pp]ermissions|Expected final|This journal|Read the free"
    r"|Supplementa|The online version|Communicated by|Translation by|This (?:article|work|paper) is "
)

_WITHDRAWAL = (
    r"(?i)(?:^[\s;\[(*]*|[.!]\s+)(?:(?:(?:this|the|our) )?(?:paper|article|manuscript|preprint|submission)"
    r"(?: (?:has|have|had|is|was|been|being|now|hereby|[a-z]+ly))* (?:withdrawn|retracted)"
    r"|(?:we|i|the authors?) (?:(?:have|has|hereby) )?(?:withdrawn?|withdraws|retracts?|retracted) "
    r"(?:this|the|our|my) (?:paper|article|manuscript|preprint|submission)"
    r"|(?:withdrawn|retracted)(?: by| due| because| for| since| as|[.:,;\])]|$))[^.]*\.?"
)
_LONGEST_WITHDRAWAL = 400

_SECTIONS = (
    "Abstract|Summary|Background|Context|Introduction|Aims?|Objectives?|Purpose|Methods?|Methodology"
    "|Results?|Findings|Discussion|Conclusions?"
)
_SECTION_WORDS = (
    f"{_SECTIONS}|Importance|Rationale|Motivation|Goals?|Hypothesis|Design|Settings?|Participants|Patients?"
    "|Subjects|Materials?|Approach|Interventions?|Exposures?|Main|Primary|Key|Outcomes?|Measures?"
    "|Measurements?|Data|Sources?|Extraction|Synthesis|Selection|Study|Search|Strategy|Criteria|Eligibility"
    "|Analysis|Principal|Recent|Interpretation|Significance|Relevance|Impact|Implications?|Limitations?"
    "|Practical|Social|Research|Originality|Value|Funding|Trial|Clinical|Systematic|Review|Registration"
    "|Case|Description|Presentation|Level|Evidence|Location|Applications|Availability|Keywords?|Words"
    "|Authors?|Reviewers?|Plain|Lay|Language|Collection|Appraisal|Project|Narrative"
)
_JOINT = "(?:,? and |, | & | ?/ ?| of |(?:'|(?u:’))s? | )"
_SECTION_PHRASE = f"(?i-u:(?:{_SECTION_WORDS})(?:{_JOINT}(?:{_SECTION_WORDS}))*)"
_ALONE = f"{_SECTIONS}|Importance|Rationale|Goals?|Design|Setting|Participants|Interventions?|Interpretation"
# Without a colon, a run of section words is a heading only if it ends as headings do. "Social Research" is
# not.
_RUN_IN = (
    rf"(?:{_ALONE}|{_ALONE.upper()}|Reason for withdrawal from publication"
    rf"|(?i-u:(?:(?:{_SECTION_WORDS}){_JOINT})+"
    "(?:methods?|strategy|criteria|analysis|results|findings|conclusions?|summary|objectives?|aims?|sources"
    "|extraction|synthesis|measures?|measurements|participants|design|selection|registration"
    "|implications|limitations|approach|value|presentation|evidence|narrative)))"
)
_START = r"""(^|[.!?;]["”')\]]? ?)"""
# Journals invent headings without end, but little else is in capitals before a colon.
_CAPITALS = r"[A-Z]{2,}(?:[ ,/&'()-]{1,3}[A-Z]+)+\)?|[A-Z]{7,}"
_HEADING = (
    rf"{_START}(?:{_SECTION_PHRASE}|{_CAPITALS})(?: \(provided by applicant\))? ?:",
    # Without a colon, only before a new sentence.
    rf"{_START}(?:{_RUN_IN}(?: [-–—]+ |\. | ))*{_RUN_IN}(?:\.| [-–—]+ |( ?[A-Z][a-z]| [A-Z]))",
)


def clean(texts: pl.Series) -> pl.Series:
    """The prose of each abstract. A missing abstract, or a mere notice of withdrawal, becomes empty."""
    texts = without_withdrawals(strip_markup(texts))
    texts = _replace(texts, [(_PLACEHOLDER, _GAP), (_HEADING[0], "${1} ")], where=":")
    texts = texts.str.replace_all(_HEADING[1], "${1} ${2}")
    return without_copyright(texts).str.strip_chars(" ;")


def strip_markup(texts: pl.Series) -> pl.Series:
    """Each text on one line, without HTML, JATS, LaTeX or links. LaTeX's accents leave the bare letter."""
    # Twice, because exports often escape text that was already escaped.
    texts = _unescape(_unescape(texts.fill_null("")))
    texts = _only_where(texts, _has_odd_spaces(texts), _with_plain_spaces)
    texts = _replace(texts, _HTML, where=r"<[^ 0-9]")
    texts = _only_where(texts, _may_have_link(texts), lambda chosen: chosen.str.replace_all(_LINK, _GAP))
    texts = _replace(texts, [(_EMAIL, _GAP)], where="@")
    return _only_where(texts, texts.str.contains(r"[\\${~]"), _without_latex)


def _has_odd_spaces(texts: pl.Series) -> pl.Series:
    """Whether each text may have any but single, plain spaces. Three quick tests beat one slow pattern."""
    is_not_ascii = texts.str.len_bytes() != texts.str.len_chars()
    return is_not_ascii | texts.str.contains("  ", literal=True) | texts.str.contains(r"[\t-\r]")


def _may_have_link(texts: pl.Series) -> pl.Series:
    slash, www, arxiv = (texts.str.contains(sign, literal=True) for sign in ("/", "www.", "arXiv:"))
    return slash | www | arxiv


def _with_plain_spaces(texts: pl.Series) -> pl.Series:
    visible = texts.str.replace_all(r"[\u00ad\u200b-\u200d\u2060\ufeff]", "")
    return visible.str.replace_all(r"\s{2,}|[\s&&[^ ]]", " ")


def _without_latex(texts: pl.Series) -> pl.Series:
    texts = _only_where(texts, texts.str.contains(r"\\"), lambda chosen: chosen.str.replace_many(_SYMBOLS))
    return _replace(_replace(texts, _LATEX, where=r"[\\${]"), [("~", " ")], where="~")


def _only_where(
    texts: pl.Series, is_chosen: pl.Series, change: Callable[[pl.Series], pl.Series]
) -> pl.Series:
    """Change the chosen texts. A cheap test spares the rest."""
    rows = is_chosen.arg_true()
    return texts if rows.is_empty() else texts.clone().scatter(rows, change(texts.gather(rows)))


def _replace(texts: pl.Series, rules: Iterable[tuple[str, str]], *, where: str) -> pl.Series:
    """Apply `rules` in turn to the texts that match `where`."""

    def in_turn(chosen: pl.Series) -> pl.Series:
        for pattern, replacement in rules:
            chosen = chosen.str.replace_all(pattern, replacement)
        return chosen

    return _only_where(texts, texts.str.contains(where), in_turn)


def _unescape(texts: pl.Series) -> pl.Series:
    with_entities = texts.filter(texts.str.contains("&", literal=True))
    entities = with_entities.str.extract_all(f"&{ENTITY}").explode().drop_nulls().unique().to_list()
    return texts.str.replace_many(entities, list(map(decode_entities, entities))) if entities else texts


def without_withdrawals(texts: pl.Series) -> pl.Series:
    """Empty a short text with a notice, since the rest is its reason. A long one still holds the abstract."""

    def without(chosen: pl.Series) -> pl.Series:
        rest = chosen.str.replace_all(_WITHDRAWAL, _GAP)
        return rest.set((rest != chosen) & (chosen.str.len_chars() <= _LONGEST_WITHDRAWAL), "")

    return _only_where(texts, texts.str.contains(r"(?i-u)withdraw|retract"), without)


def without_copyright(texts: pl.Series) -> pl.Series:
    """Each text without the publisher's notice at its start or its end."""

    def without(chosen: pl.Series) -> pl.Series:
        chosen = chosen.str.replace(_LEADER, "")
        rest = chosen.str.replace(_TRAILER, "")
        return rest.zip_with(chosen.str.len_chars() - rest.str.len_chars() <= _LONGEST_TRAILER, chosen)

    return _only_where(texts, texts.str.contains(_SIGN_OF_NOTICE), without)
