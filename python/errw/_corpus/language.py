"""Noticing abstracts that are not in English, in which the built-in word lists find no proper concepts."""

import polars as pl

_SAMPLE, _START_CHARS = 2000, 400
# In a small corpus, one or two texts are a noticeable share, but not much text.
_NOTICEABLE_SHARE, _SEVERAL, _LARGE_SHARE = 0.05, 5, 0.25
# The commonest short words, model-labelled: of English, and of other languages in the Latin alphabet.
_ENGLISH = "the|of|and|to|is|are|we|that|for|with|this|by|on|from"
_OTHER = (
    "de|la|el|los|las|del|que|una|por|con|para|y|le|les|des|du|et|est|dans|une|sur|der|die|das|und|ist|mit"
    "|von|wir|ein|eine|im|il|di|che|della|sono|um|uma|os|da|dos|em|het|een|van|zijn|och|att|og|jest|oraz"
    "|dan|yang|ve|bir"
)
#: Those that are seldom an English word, a symbol or a part of a name.
FOREIGN_WORDS = [word for word in _OTHER.split("|") if word not in ("y", "et", "die", "van", "von", "per")]


def foreign_share(abstracts: pl.Series) -> float:
    """About the share of these texts that are not in English, or 0 if they are too few to matter."""
    texts = abstracts.filter(abstracts != "")
    texts = texts.gather_every(max(1, len(texts) // _SAMPLE)).str.head(_START_CHARS).str.to_lowercase()

    def words(choices: str) -> pl.Series:
        return texts.str.count_matches(rf"(?-u:\b)(?:{choices}) ")

    has_other_words = words(_OTHER) > words(_ENGLISH) + 1
    has_other_script = 2 * texts.str.count_matches(r"[\p{L}--\p{Latin}]") > texts.str.len_chars()
    count = (has_other_words | has_other_script).sum()
    share = int(count) / max(1, len(texts))
    return 0.0 if share < (_NOTICEABLE_SHARE if count >= _SEVERAL else _LARGE_SHARE) else share


def language_notice(abstracts: pl.Series) -> str | None:
    """What to tell the user if many of these texts are not in English."""
    if not (share := foreign_share(abstracts)):
        return None
    return (
        f"about {share:.0%} of the abstracts are not in English, and their phrases will count as new "
        "concepts. Select the English ones with where= (--where), use keywords= (--keywords), or give that "
        "language's general words with extra_general_words= (--extra-general-words)"
    )
