"""CSV output that a spreadsheet shows as text and that citenet reads back unchanged."""

import re
from pathlib import Path

import pandas as pd

# A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
# Cells that already start with apostrophes get one more, which makes the guard reversible.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def guard(text: str) -> str:
    """Return ``text`` in a form that no spreadsheet takes for a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """Undo :func:`guard`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def write_csv(table: pd.DataFrame, path: Path, float_format: str | None = None) -> None:
    """Write ``table`` as UTF-8 with one header row and no index."""
    safe = table.copy(deep=False)
    for name, column in table.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            safe[name] = column.cat.rename_categories(_guard_cell)
        elif not pd.api.types.is_numeric_dtype(column):
            safe[name] = column.map(_guard_cell)
    safe.columns = [guard(str(name)) for name in table.columns]
    safe.to_csv(path, index=False, lineterminator="\n", float_format=float_format)


def _guard_cell(cell: object) -> object:
    return guard(cell) if isinstance(cell, str) else cell
