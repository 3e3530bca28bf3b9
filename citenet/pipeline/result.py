"""A finished run, as Python users hold it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from citenet.pipeline.fitted import Fitted
from citenet.pipeline.store import load_run
from citenet.storage.folder import output_folder


class Run:
    """The result of :func:`citenet.run` or :func:`citenet.replicate`, or a reopened one."""

    def __init__(self, fitted: Fitted) -> None:
        self._fitted = fitted

    @property
    def tables(self) -> Mapping[str, pd.DataFrame]:
        """Every table, under the name of its CSV file without the ending."""
        return {name: _plain(table) for name, table in self._fitted.tables.items()}

    @property
    def topics(self) -> pd.DataFrame:
        """One row per topic: its keywords, name, size, coherence and typical papers."""
        return _plain(self._fitted.tables["topics"])

    @property
    def author_topics(self) -> pd.DataFrame:
        """One row per author and topic, by topic and rank."""
        return _plain(self._fitted.tables["author_topics"])

    @property
    def settings(self) -> dict[str, Any]:
        """The settings that the run was made with."""
        return dict(self._fitted.settings)

    @property
    def notes(self) -> list[str]:
        """What the corpus is too thin for, in plain sentences."""
        return list(self._fitted.notes)

    def predict(self, papers: pd.DataFrame | str | Path, top: int = 20) -> pd.DataFrame:
        """Return the ``top`` likeliest citers of each new paper.

        ``papers`` is a DataFrame or a file with ``title`` or ``abstract``, and optionally
        ``paper_id``, ``authors``, ``author_ids`` and ``references``, each separated by ``;``.
        """
        from citenet.pipeline.predict import predict_papers, read_papers

        return predict_papers(self._fitted, read_papers(papers), top)["citers"]

    def save(self, folder: str | Path) -> None:
        """Write the tables, the report and the saved run, as the command does."""
        from citenet.pipeline.write import write_run

        with output_folder(folder, self._fitted.command) as staging:
            write_run(self._fitted, staging)

    def __repr__(self) -> str:
        corpus = self._fitted.corpus
        return (
            f"<Run of {len(corpus.papers):,} papers and {len(corpus.authors):,} authors "
            f"on {len(self.topics)} topics>"
        )


def open_run(folder: str | Path) -> Run:
    """Reopen what ``citenet run``, ``citenet replicate`` or :meth:`Run.save` wrote."""
    return Run(load_run(Path(folder)))


def _plain(table: pd.DataFrame) -> pd.DataFrame:
    """Copy a table with its categoricals as text, so that users' filters and groups behave."""
    text = {
        name: column.astype(column.cat.categories.dtype).fillna("")
        for name, column in table.select_dtypes("category").items()
    }
    return table.assign(**text)
