"""A search of INSPIRE-HEP's literature."""

from typing import Any

from citenet.errors import CitenetError
from citenet.fetch.harvest import Position
from citenet.fetch.web import Client, ServerTrouble, checked_url
from citenet.progress import log

_URL = "https://inspirehep.net"
_FIELDS = (
    "control_number,deleted_records,titles.title,abstracts.value,earliest_date,publication_info,"
    "dois.value,arxiv_eprints.value,authors.full_name,authors.record,authors.ids,"
    "authors.inspire_roles,references.record,references.reference.dois,"
    "references.reference.arxiv_eprint"
)
# Each size divides the one before, so a smaller page can start where a larger one would have.
_PAGE_SIZES = 250, 50, 10
_MOST_RESULTS = 10_000
_YEARS = 1500, 2100
_SECONDS_BETWEEN_REQUESTS, _SECONDS_AFTER_REFUSAL = 0.4, 5


class InspireSearch:
    """The records that match a query in INSPIRE's own syntax."""

    name = "INSPIRE"

    def __init__(self, query: str, base_url: str | None = None) -> None:
        self.query = {"q": query.strip()}
        if not query.strip():
            raise CitenetError("Give a query, as you would type it on INSPIRE's web site.")
        root = checked_url(base_url or _URL, "--base-url")
        url = root.removesuffix("/literature").removesuffix("/api") + "/api/literature"
        self._client = Client(self.name, url, _SECONDS_BETWEEN_REQUESTS, _SECONDS_AFTER_REFUSAL)

    def count(self, years: str = "") -> int:
        parameters = self._within(years) | {"size": 1, "fields": "control_number"}
        return self._client.get(parameters)["hits"]["total"]

    def cost(self, papers: int) -> str:
        return f"about {papers // _PAGE_SIZES[0] + 1:,} requests"

    def start(self, papers: int) -> Position:
        spans = [""] if papers <= _MOST_RESULTS else self._spans(*_YEARS)
        return {"spans": spans, "offset": 0, "size": _PAGE_SIZES[0]} if spans else None

    def page(self, position: dict[str, Any]) -> tuple[list[dict[str, Any]], Position]:
        spans, offset, size = position["spans"], position["offset"], position["size"]
        parameters = self._within(spans[0]) | {"sort": "mostrecent", "fields": _FIELDS}
        parameters |= {"size": size, "page": offset // size + 1}
        smaller = [other for other in _PAGE_SIZES if other < size]
        try:
            reply = self._client.get(parameters, 2) if smaller else self._client.get(parameters)
        except ServerTrouble:
            if not smaller:
                raise
            log.info("  INSPIRE failed on a page of %d papers. Asking for %d.", size, smaller[0])
            return self.page(position | {"size": smaller[0]})
        hits, offset = reply["hits"]["hits"], offset + size
        if not hits or offset >= min(reply["hits"]["total"], _MOST_RESULTS):
            spans, offset = spans[1:], 0
        # Go back to large pages as soon as one can start here.
        size = next(size for size in _PAGE_SIZES if offset % size == 0)
        return hits, {"spans": spans, "offset": offset, "size": size} if spans else None

    def _within(self, years: str) -> dict[str, Any]:
        return self.query | ({"earliest_date": years} if years else {})

    def _spans(self, first: int, last: int) -> list[str]:
        """Cut the years into spans that each stay within what one query can deliver."""
        span = f"{first}--{last}"
        papers = self.count(span)
        if papers <= _MOST_RESULTS:
            return [span] if papers else []
        if first == last:
            raise CitenetError(
                f"{papers:,} papers of {first} match, and INSPIRE delivers at most "
                f"{_MOST_RESULTS:,} for one query and year. Fetch narrower queries, such as one "
                "per arXiv category, into a folder each; `citenet run` takes several."
            )
        middle = (first + last) // 2
        return self._spans(first, middle) + self._spans(middle + 1, last)
