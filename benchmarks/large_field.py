"""A made-up field of any size with a real one's skew, written as one table with no author ids.

Output, citations, surnames and words all have heavy tails. One surname has about 20,000
authorships per million papers, and one paper has 3,000 authors.
"""

import csv
from pathlib import Path

import numpy as np

_THEMES, _WORDS, _WORDS_PER_PAPER, _YEARS = 12, 40_000, 110, 25
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprtvz" for vowel in "aeiou"]


def write_field(path: Path, papers: int, authors: int, citations: int, seed: int = 0) -> None:
    """Write about that many papers, authors and citations to the CSV file ``path``."""
    rng = np.random.default_rng(seed)
    years = 2000 + _YEARS * np.sqrt((np.arange(papers) + 0.5) / papers)
    teams, lead = _teams(rng, papers, authors)
    theme = lead * _THEMES // authors
    names = _names(rng, authors)
    appeal = rng.lognormal(0, 0.8, authors)[lead] * rng.lognormal(0, 1.1, papers)
    references = _references(rng, theme, appeal, citations)
    words = np.array([_word(number + 5000) for number in range(_WORDS)], object)
    words[:8] = ["the", "of", "and", "in", "we", "a", "to", "is"]
    chances = np.cumsum(1 / (np.arange(_WORDS) + 3))

    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["paper_id", "title", "abstract", "date", "authors", "references"])
        for paper in range(papers):
            drawn = np.searchsorted(chances, rng.random(_WORDS_PER_PAPER) * chances[-1])
            drawn[::2] = (drawn[::2] + 1000 + 3000 * theme[paper]) % _WORDS
            text = words[drawn].tolist()
            writer.writerow(
                [
                    f"p{paper}",
                    " ".join(text[:8]),
                    " ".join(text[8:]),
                    f"{int(years[paper])}-{int(years[paper] % 1 * 12) + 1:02}",
                    "; ".join(names[person][rng.random() < 0.25] for person in teams[paper]),
                    "; ".join(f"p{cited}" for cited in references[paper].tolist()),
                ]
            )


def _word(number: int) -> str:
    rest, last = divmod(number, len(_SYLLABLES))
    return (_word(rest) if rest else "") + _SYLLABLES[last]


def _names(rng: np.random.Generator, authors: int) -> list[tuple[str, str]]:
    """Give each author a full name and the same name with an initial."""
    weights = 1 / (np.arange(authors) + 14)
    surnames = rng.choice(authors, authors, p=weights / weights.sum())
    pairs = zip(rng.integers(4300, 9000, authors).tolist(), surnames.tolist(), strict=True)
    parts = ((_word(given)[::-1][1:].title(), _word(last + 70).title()) for given, last in pairs)
    return [(f"{given} {last}", f"{given[0]}. {last}") for given, last in parts]


def _teams(
    rng: np.random.Generator, papers: int, authors: int
) -> tuple[list[list[int]], np.ndarray]:
    """Draw each paper's lead by output, and its other authors from the lead's neighbours."""
    output = rng.lognormal(0, 1.4, authors)
    lead = rng.choice(authors, papers, p=output / output.sum())
    sizes = rng.poisson(1.5, papers)
    others = (np.repeat(lead, sizes) + rng.integers(-6, 7, sizes.sum())) % authors
    teams = [
        list(dict.fromkeys([first, *rest.tolist()]))
        for first, rest in zip(lead.tolist(), np.split(others, np.cumsum(sizes)[:-1]), strict=True)
    ]
    teams[papers // 2] = rng.choice(authors, 3000, replace=False).tolist()
    return teams, lead


def _references(
    rng: np.random.Generator, theme: np.ndarray, appeal: np.ndarray, citations: int
) -> list[np.ndarray]:
    """Cite earlier papers by appeal and recency, four times in five on the paper's own theme."""
    papers = len(theme)
    citing = np.sort(rng.integers(papers // 100, papers, citations))
    wanted = np.where(
        rng.random(citations) < 0.8, theme[citing], rng.integers(_THEMES, size=citations)
    )
    cited = np.zeros(citations, int)
    for number in range(_THEMES):
        members, these = np.flatnonzero(theme == number), wanted == number
        total = np.cumsum(appeal[members])
        so_far = total[np.maximum(np.searchsorted(members, citing[these]) - 1, 0)]
        cited[these] = members[np.searchsorted(total, so_far * rng.random(these.sum()) ** 0.4)]
    return np.split(cited, np.searchsorted(citing, np.arange(1, papers)))
