"""A search of OpenAlex's works."""

from typing import Any

from citenet.errors import CitenetError
from citenet.fetch.harvest import Position
from citenet.fetch.web import Client, checked_url

_URL = "https://api.openalex.org"
_FIELDS = (
    "id,doi,title,publication_date,publication_year,biblio,authorships,"
    "abstract_inverted_index,referenced_works"
)
_PER_PAGE = 100
_SECONDS_BETWEEN_REQUESTS = 0.125
_CREDITS_PER_SEARCH_PAGE = 10


class OpenAlexSearch:
    """The works that match a full-text ``search``, ``filters``, or both."""

    name = "OpenAlex"

    def __init__(
        self, search: str, filters: tuple[str, ...], key: str = "", base_url: str | None = None
    ) -> None:
        query = {"search": search.strip(), "filter": ",".join(f.strip() for f in filters)}
        self.query = {name: value for name, value in query.items() if value}
        if not self.query:
            raise CitenetError("Give words to search for, or a --filter.")
        url = checked_url(base_url or _URL, "--base-url").removesuffix("/works") + "/works"
        self._client = Client(self.name, url, _SECONDS_BETWEEN_REQUESTS, key=key)

    def count(self) -> int:
        return self._client.get({**self.query, "per_page": 1, "select": "id"})["meta"]["count"]

    def cost(self, papers: int) -> str:
        pages = papers // _PER_PAGE + 1
        credits = pages * (_CREDITS_PER_SEARCH_PAGE if "search" in self.query else 1)
        return f"about {credits:,} of a day's 1,000 credits (10,000 with a free key)"

    def start(self, papers: int) -> Position:
        return {"cursor": "*"}

    def page(self, position: dict[str, Any]) -> tuple[list[dict[str, Any]], Position]:
        reply = self._client.get(self.query | position | {"per_page": _PER_PAGE, "select": _FIELDS})
        cursor = reply["meta"]["next_cursor"]
        if cursor == position["cursor"]:
            raise CitenetError("OpenAlex sent a page that leads back to itself.")
        return reply["results"], {"cursor": cursor} if cursor else None
