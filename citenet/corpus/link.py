"""From references to citations inside the corpus: by id, then DOI, then details."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from citenet.corpus.details import DetailIndex
from citenet.corpus.merge import Merged
from citenet.progress import track
from citenet.sources.ids import IdIndex, clean_doi, id_key
from citenet.sources.records import Batch, Reference

METHODS = BY_ID, BY_DOI, BY_PLACE, BY_TITLE = (
    "id",
    "DOI",
    "author, year, volume and page",
    "title, author and year",
)
OUTSIDE = "references to papers outside the corpus, or not recognised"
_AMBIGUOUS = "references that fit several papers"
_NO_CITER = "citations from papers outside the corpus"


def find_papers(papers: pd.DataFrame, references: Sequence[str | Reference]) -> NDArray[np.intp]:
    """Return the row of ``papers`` that each id or DOI names, or -1."""
    ids = IdIndex((paper_id, row) for row, paper_id in enumerate(papers["paper_id"].tolist()))
    column = papers["doi"].tolist() if "doi" in papers else []
    dois = IdIndex((doi, row) for row, doi in reversed(list(enumerate(column))) if doi)

    def find(reference: str | Reference) -> int:
        texts = [reference] if isinstance(reference, str) else [*reference.ids, *reference.dois]
        rows = (index.find(text) for text in texts for index in (ids, dois))
        return next((row for row in rows if row >= 0), -1)

    return np.array([find(reference) for reference in references], dtype=np.intp)


@dataclass
class Links:
    """Distinct pairs of different rows, sorted, and what became of each format's references."""

    citing: NDArray[np.int32]
    cited: NDArray[np.int32]
    outcomes: dict[str, Counter[str]]
    dropped: Counter[str] = field(default_factory=Counter)


class Linker:
    """Finds the row that a reference points at, and says by which method."""

    def __init__(self, merged: Merged) -> None:
        pairs = zip(merged.entries, merged.rows, strict=True)
        self._records = [(entry.record, row) for entry, row in pairs]
        others = [(name, row) for record, row in self._records for name in record.other_ids]
        self._ids = IdIndex(others + [(record.paper_id, row) for record, row in self._records])
        self._dois: dict[str, list[int]] = defaultdict(list)
        for record, row in self._records:
            for doi in {record.doi, *map(clean_doi, record.other_ids)} - {""}:
                self._dois[id_key(doi)].append(row)

    @cached_property
    def _details(self) -> DetailIndex:
        return DetailIndex(self._records)

    def find(self, reference: str | Reference) -> tuple[int, str]:
        """Return a row and a method, or -1 and the reason."""
        if isinstance(reference, str):
            if (row := self._ids.find(reference)) >= 0:
                return row, BY_ID
            rows = self._dois.get(id_key(reference))
            return (min(rows), BY_DOI) if rows else (-1, OUTSIDE)
        for name in reference.ids:
            if (row := self._ids.find(name)) >= 0:
                return row, BY_ID
        sharing = {row for doi in reference.dois for row in self._dois.get(id_key(doi), ())}
        if len(sharing) > 1:
            sharing = sharing & self._details.by_place(reference) or sharing
        if sharing:
            return min(sharing), BY_DOI
        found, method = self._details.by_place(reference), BY_PLACE
        if not found:
            found, method = self._details.by_title(reference), BY_TITLE
        if len(found) == 1:
            return found.pop(), method
        return -1, _AMBIGUOUS if found else OUTSIDE


def link_references(merged: Merged, batches: Sequence[Batch]) -> Links:
    """Link every record's references and every edge list."""
    linker = Linker(merged)
    outcomes: dict[str, Counter[str]] = defaultdict(Counter)
    size = len(merged.papers)
    known: dict[str | Reference, tuple[int, str]] = {}
    pairs = array("q")  # citing row × size + cited row
    entries = zip(merged.entries, merged.rows, strict=True)
    for entry, citing in track(entries, "papers linked", len(merged.rows)):
        counts = outcomes[entry.format]
        for reference in entry.record.references:
            if reference not in known:
                known[reference] = linker.find(reference)
            cited, outcome = known[reference]
            counts[outcome] += 1
            if cited >= 0:
                pairs.append(citing * size + cited)
    parts = [np.asarray(pairs)]
    for batch in batches:
        if batch.edges is not None and len(batch.edges):
            parts.append(_link_edges(batch.edges, linker, size, outcomes[batch.format]))
    return _distinct(np.concatenate(parts), size, outcomes)


def _link_edges(
    edges: pd.DataFrame, linker: Linker, size: int, counts: Counter[str]
) -> NDArray[np.int64]:
    """Look up each distinct id once, and leave the citations themselves to array indexing."""
    rows, by_doi = {}, np.empty(0, bool)
    for end in ("citing", "cited"):
        column = edges[end].astype("category").cat
        found = [linker.find(name) for name in column.categories.tolist()]
        codes = column.codes.to_numpy()
        rows[end] = np.array([row for row, _ in found], np.int32)[codes]
        by_doi = np.array([method == BY_DOI for _, method in found])[codes]
    has_citer = rows["citing"] >= 0
    linked = has_citer & (rows["cited"] >= 0)
    counts[_NO_CITER] += int((~has_citer).sum())
    counts[OUTSIDE] += int((has_citer & ~linked).sum())
    counts[BY_DOI] += int((linked & by_doi).sum())
    counts[BY_ID] += int((linked & ~by_doi).sum())
    return rows["citing"][linked].astype(np.int64) * size + rows["cited"][linked]


def _distinct(pairs: NDArray[np.int64], size: int, outcomes: dict[str, Counter[str]]) -> Links:
    pairs.sort()
    citing, cited = (part.astype(np.int32) for part in np.divmod(pairs, size))
    loop = citing == cited
    repeat = np.zeros(len(pairs), bool)
    repeat[1:] = pairs[1:] == pairs[:-1]
    keep = ~(loop | repeat)
    dropped = Counter(
        {
            "citations of a paper by itself": int(loop.sum()),
            "citations listed more than once": int((repeat & ~loop).sum()),
        }
    )
    for counts in outcomes.values():
        dropped.update({reason: n for reason, n in counts.items() if reason not in METHODS})
    return Links(citing[keep], cited[keep], outcomes, dropped)
