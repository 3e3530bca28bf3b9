import numpy as np
import pandas as pd
import pytest

from citenet.corpus.people.resolve import resolve_people


@pytest.fixture(scope="session")
def resolve():
    """Resolve papers written as "Name; Name=source id". Their ids are p0, p1 and so on.

    Returns the authorships as a table, and the whole result.
    """

    def run(papers, citations=(), **options):
        rows = [
            (number, *author.strip().partition("=")[::2])
            for number, line in enumerate(papers)
            for author in line.split(";")
        ]
        paper, printed, source_id = zip(*rows, strict=True) if rows else ((), (), ())
        citing, cited = np.array(citations, dtype=int).reshape(-1, 2).T
        ids = [f"p{number}" for number in range(len(papers))]
        people = resolve_people(paper, printed, source_id, citing, cited, ids, **options)
        table = pd.DataFrame(
            {
                "paper_id": [ids[number] for number in paper],
                "author_id": people.author_id,
                "author": people.author,
                "printed_name": printed,
            }
        )
        return table, people

    return run


@pytest.fixture(scope="session")
def first_authors(resolve):
    """Return the id of each paper's first author."""
    return lambda *arguments, **options: (
        resolve(*arguments, **options)[0].drop_duplicates("paper_id")["author_id"].tolist()
    )
