"""Finding the events in a page of an API's JSON, whose own keys, such as "page" or "url", may name items."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from errw._base.names import fold
from errw._io.sequences.request import EventRequest
from errw._io.source import Source
from errw._io.tables.table import listing

_PAGING = {
    *("next", "nextpage", "nexturl", "nextcursor", "nextpagetoken", "cursor", "cursors", "hasmore"),
    *("perpage", "pagesize", "totalpages", "totalresults", "paging", "pagination"),
}
_CONTENTS = {"results", "items", "data", "events", "records", "entries", "history"}
_ASIDES = {"links", "errors", "warnings"}
_NESTED = {list, dict}
_RECORDS_SAMPLED = 100


class Pages:
    """The pages of one file."""

    def __init__(self, source: Source, request: EventRequest) -> None:
        self._source = source
        self._request = request
        self._fit = lru_cache(maxsize=4096)(self._fit_of)
        self._has_paging = lru_cache(maxsize=4096)(lambda keys: not _PAGING.isdisjoint(map(fold, keys)))

    def events(self, value: dict[str, Any], is_whole_file: bool) -> list[Any] | None:
        """The list of events in an object. None if it is no page, or has no such list."""
        if _NESTED.isdisjoint(map(type, value.values())):  # Most events are flat.
            return None
        keys = tuple(value)
        is_page = self._has_paging(keys) or str(value.get("page")).isdigit()
        has_time, has_item = self._fit(keys)
        is_record = has_item and any(isinstance(item, str) for item in value.values())
        if is_record and not is_page and not is_whole_file:
            return None
        lists = dict(_lists(value))
        fits = {name: self._best_fit(records) for name, records in lists.items()}
        best = max(fits.values(), default=(False, False))
        is_empty = any(not lists[name] and fold(name.rpartition(".")[2]) in _CONTENTS for name in lists)
        if is_page and is_empty and not best[0]:
            return []
        # An event has lists of its own, such as its artists. They are no rivals unless they are as complete.
        if not any(best) or (is_record and has_time and not all(best)):
            return None
        if not best[1] and not is_page and not is_whole_file:
            return None
        names = [name for name, fit in fits.items() if fit == best]
        if len(names) > 1:
            raise self._source.unrecognised(
                f"each of its lists {listing(names)} may hold the events; name columns that only one of them "
                "has, with item= and time= (--item, --time), or save that list alone"
            )
        return lists[names[0]]

    def _best_fit(self, records: list[Any]) -> tuple[bool, bool]:
        sample = (record for record in records[:_RECORDS_SAMPLED] if isinstance(record, dict))
        fits = [self._fit(tuple(record)) for record in sample]
        # A list without a column that the user named is not the one meant.
        return max((fit for fit in fits if fit[1] or not self._request.named), default=(False, False))

    def _fit_of(self, keys: tuple[str, ...]) -> tuple[bool, bool]:
        """Whether records with these keys have a time, and whether they have an item."""
        return self._request.choose(keys).time is not None, self._request.why_unusable(keys) is None


def _lists(value: dict[str, Any]) -> Iterator[tuple[str, list[Any]]]:
    """The lists in an object and in its children, by name."""
    for key, item in value.items():
        if fold(key) in _ASIDES:
            continue
        if isinstance(item, list):
            yield key, item
        elif isinstance(item, dict):
            yield from ((f"{key}.{name}", inner) for name, inner in item.items() if isinstance(inner, list))
