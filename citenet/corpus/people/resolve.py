"""Decide which authorships belong to one person."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from citenet.corpus.people.names import parse_name


@dataclass(frozen=True)
class People:
    """``author_id`` and ``author`` hold one string per authorship."""

    author_id: NDArray[np.object_]
    author: NDArray[np.object_]
    doubtful: pd.DataFrame
    notes: list[str]


def resolve_people(
    paper: ArrayLike,
    printed: Sequence[str] | ArrayLike,
    source_id: Sequence[str] | ArrayLike,
    citing: ArrayLike,
    cited: ArrayLike,
    paper_ids: Sequence[str] | ArrayLike,
    aliases: Path | None = None,
    early: ArrayLike | None = None,
) -> People:
    """Treat each distinct name as one person."""
    codes, spellings = pd.factorize(np.asarray(printed, dtype=object))
    names = [parse_name(spelling) for spelling in spellings]
    given = np.asarray(source_id, dtype=object)
    ids = np.where(given != "", given, np.array([n.slug for n in names], dtype=object)[codes])
    shown = np.array([str(name) for name in names], dtype=object)[codes]
    shown = pd.Series(np.where(given != "", spellings[codes], shown)).groupby(ids)
    return People(ids, shown.transform("first").to_numpy(object), pd.DataFrame(), [])
