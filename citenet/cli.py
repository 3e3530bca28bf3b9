"""The ``citenet`` command: finds the subcommands and turns failures into messages."""

import io
import logging
import pkgutil
import signal
import sys
from importlib import import_module
from typing import Any

import click

from citenet import __version__, commands
from citenet.errors import CitenetError


class _StandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        click.echo(prefix + record.getMessage(), err=True)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return sorted(name for name in names if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return import_module(f"citenet.commands.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except CitenetError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise  # click ends quietly when the reader of a pipe has gone
        except OSError as error:
            where = f": {error.filename}" if error.filename else ""
            raise click.ClickException(f"{error.strerror or error}{where}") from error
        except MemoryError as error:
            raise click.ClickException("Out of memory. Try fewer papers or topics.") from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="citenet")
@click.option("--quiet", "-q", is_flag=True, help="Show warnings but no progress.")
def cli(quiet: bool) -> None:
    """Who is influential on which topic, who takes that work up, and who will cite a new paper.

    A SOURCE is `hepth` (downloaded on first use), `demo` (made up, offline), or your own files
    and folders. Start with: citenet run demo --out results/demo
    """
    log = logging.getLogger("citenet")
    log.handlers = [_StandardError()]
    log.setLevel(logging.WARNING if quiet else logging.INFO)


def main() -> None:
    """Run the command line."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as for Ctrl-C
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # names outlive a narrow console encoding
    cli()
