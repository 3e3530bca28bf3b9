"""``citenet fetch``"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from citenet.fetch.harvest import Search


@click.group("fetch")
def command() -> None:
    """Fetch a field's papers from OpenAlex or INSPIRE.

    The folder is then a SOURCE. After a stop, run the same command again to go on.
    """


def _shared_options(function: Callable[..., None]) -> Callable[..., None]:
    for option in [
        click.option("--base-url", metavar="URL", help="Ask this server instead of the service."),
        click.option("--count", is_flag=True, help="Only say how many papers match."),
        click.option(
            "--out", type=click.Path(path_type=Path), metavar="DIR", help="Folder to fetch into."
        ),
    ]:
        function = option(function)
    return function


@command.command()
@click.argument("search", default="")
@click.option(
    "--filter",
    "filters",
    multiple=True,
    metavar="FILTER",
    help="An OpenAlex filter, such as publication_year:2015-2024. Repeatable.",
)
@click.option(
    "--api-key",
    default="",
    envvar="OPENALEX_API_KEY",
    show_envvar=True,
    metavar="KEY",
    help="Raises the daily budget. It is never shown or saved.",
)
@_shared_options
def openalex(
    search: str,
    filters: tuple[str, ...],
    api_key: str,
    out: Path | None,
    count: bool,
    base_url: str | None,
) -> None:
    """Fetch the works that match the words in SEARCH, the filters, or both."""
    from citenet.fetch.openalex import OpenAlexSearch

    _fetch(OpenAlexSearch(search, filters, api_key, base_url), out, count)


@command.command()
@click.argument("query")
@_shared_options
def inspire(query: str, out: Path | None, count: bool, base_url: str | None) -> None:
    """Fetch the records that match QUERY, typed as on INSPIRE's web site."""
    from citenet.fetch.inspire import InspireSearch

    _fetch(InspireSearch(query, base_url), out, count)


def _fetch(search: "Search", out: Path | None, count: bool) -> None:
    from citenet.fetch.harvest import describe_size, harvest

    if count:
        click.echo(describe_size(search)[1])
    elif out is None:
        raise click.UsageError("Give --out DIR to fetch, or --count to see the size.")
    else:
        papers = harvest(search, out)
        click.echo(f"{out} holds {papers:,} papers. Next: citenet run {out} --out RESULTS")
