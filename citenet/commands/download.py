"""``citenet download``"""

import click


@click.command("download")
def command() -> None:
    """Download the HEP-Th data (13 MB) into the cache, and print its folder.

    CITENET_HOME moves the cache. CITENET_MIRROR names a web folder of your own to download from.
    """
    from citenet.fetch.download import download_hepth

    click.echo(download_hepth())
