"""``citenet evaluate``."""

from pathlib import Path
from typing import Any

import click

from citenet.commands import _options

_TITLES = {
    "prediction": "Share of a new paper's citers found among 20 names, against one matrix",
    "ranking": "How well a topic's top 50 foretells next year's citations, against "
    "topic-weighted counts",
}


@click.command(short_help="Check forecasts and rankings against what happened next.")
@_options.sources
@click.option(
    "--cutoff",
    required=True,
    type=int,
    metavar="YEAR",
    help="Learn from the papers before this year, and test on those of this year.",
)
@_options.out
@_options.topics
@_options.seed
@_options.aliases
@_options.columns
def command(sources: tuple[str, ...], out: Path, **settings: Any) -> None:
    """Learn everything from before a cut-off, and compare with baselines on what followed."""
    from citenet.commands._printing import say, show_table
    from citenet.pipeline.evaluate import evaluate
    from citenet.storage.csvfile import write_csv
    from citenet.storage.folder import output_folder

    with output_folder(out, "evaluate") as folder:
        tables = evaluate(*sources, **settings)
        for name, table in tables.items():
            write_csv(table, folder / f"{name}.csv")

    for name, title in _TITLES.items():
        if name in tables:
            rows = (
                [
                    method,
                    "{:.3f} ({:.3f}–{:.3f})".format(*values[:3]),
                    "{:.2f} ({:.2f}–{:.2f})".format(*values[3:6]),
                ]
                for method, *values in tables[name].itertuples(index=False)
            )
            show_table(title, ["method", f"{tables[name].columns[1]} (95%)", "ratio (95%)"], rows)
    if "calibration" in tables:
        show_table(
            "Predicted probabilities, and how often those authors did cite",
            ["method", "predicted", "observed", "pairs"],
            (
                [row.method, f"{row.predicted:.1%}", f"{row.observed:.1%}", f"{row.pairs:,}"]
                for row in tables["calibration"].itertuples()
            ),
        )
    if "demo" in sources:
        say("\nThe demo field is made up, so these scores say nothing about a real one.")
    say(f"\nWrote {', '.join(f'{name}.csv' for name in tables)} to {out}.")
