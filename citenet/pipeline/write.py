"""A run's output folder."""

from pathlib import Path

from citenet.pipeline.fitted import Fitted
from citenet.pipeline.store import save_run
from citenet.progress import log
from citenet.storage.csvfile import write_csv


def write_run(fitted: Fitted, folder: Path) -> None:
    """Write the tables, the saved run and the report into the empty ``folder``."""
    log.info("Writing the results")
    for name, table in fitted.tables.items():
        write_csv(table, folder / f"{name}.csv")
    if len(fitted.corpus.doubtful.columns):
        write_csv(fitted.corpus.doubtful, folder / "doubtful_authors.csv")
    save_run(fitted, folder)
