"""Reproduce the figures in docs/performance.md and docs/results.md."""

import os
import platform
from importlib import import_module

import click

PARTS = ("speed", "scale", "solver", "names", "accuracy")
ON_HEPTH = ("speed", "accuracy")


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--hepth", metavar="DIR", help="Folder of the HEP-Th archives (default: download).")
def main(parts: tuple[str, ...], hepth: str | None) -> None:
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    # The parts that watch other processes' memory go first, while this one is small.
    for part in (part for part in PARTS if part in (parts or PARTS)):
        if part in ON_HEPTH and not hepth:
            hepth = str(import_module("citenet.fetch.download").download_hepth())
        measure = import_module(f"bench_{part}").measure
        print(f"\n{part}")
        for label, value in (measure(hepth) if part in ON_HEPTH else measure()).items():
            print(f"{value:>14,.{0 if isinstance(value, int) else 3}f}  {label}", flush=True)


if __name__ == "__main__":
    main()
