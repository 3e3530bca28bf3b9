"""Find the people of a finished corpus by name."""

from collections.abc import Sequence
from difflib import get_close_matches

import pandas as pd

from citenet.corpus.people.names import fold, parse_name


def search_authors(query: str, authorships: pd.DataFrame) -> list[str]:
    """Return the ids of the authors that fit ``query``, best first."""
    ids = authorships["author_id"].value_counts().index
    slug = parse_name(query).slug
    return [i for i in ids if i in (query, slug)] or [i for i in ids if i.startswith(slug)]


def suggest_authors(query: str, authorships: pd.DataFrame) -> list[str]:
    """Return the ids of a few authors whose names are close to ``query``."""
    return get_close_matches(fold(query), authorships["author_id"].cat.categories, 5)


def match_authors(names: Sequence[str], authorships: pd.DataFrame) -> list[str | None]:
    """Return the id of each author of one paper, or None."""
    found = (search_authors(name, authorships) for name in names)
    return [ids[0] if len(ids) == 1 else None for ids in found]
