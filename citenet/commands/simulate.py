"""``citenet simulate``"""

from pathlib import Path

import click

from citenet.commands import _options


@click.command("simulate")
@_options.out
@_options.seed
@click.option("--quick", is_flag=True, help="Smaller networks and 3 replicates: under a minute.")
def command(out: Path, seed: int, quick: bool) -> None:
    """Repeat the paper's simulation study on generated networks.

    Writes tables and figures of prediction error, convergence and running time. The paper's full
    setting takes several minutes.
    """
    from citenet.simulation.study import QUICK, Design
    from citenet.simulation.writing import write_simulation
    from citenet.storage.folder import output_folder

    with output_folder(out, "simulate") as folder:
        tables = write_simulation(QUICK if quick else Design(), seed, folder)
    click.echo(tables)
    click.echo(f"Wrote the tables and figures to {out}")
