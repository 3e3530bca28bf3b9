"""Tables as people save them: CSV, TSV or xlsx, with the header found by its spelling."""

import csv
import datetime
import re
import unicodedata
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from citenet.errors import CitenetError
from citenet.progress import log
from citenet.sources import limits
from citenet.sources.textfile import TextFile
from citenet.storage.csvfile import unguard

Spellings = Mapping[str, Sequence[str]]
_Rows = Iterator[tuple[int, list[str]]]

_SEPARATORS = ",\t;|"
_ROWS_ABOVE_HEADER = 30


def read_sheet(
    path: str | Path, header_spellings: Spellings, required: Sequence[str]
) -> pd.DataFrame:
    """Read a small table as strings, indexed by line number.

    There is one column per key of ``header_spellings``, empty if the file lacks it. A key is
    also a spelling of itself. Letter case, spaces and punctuation in headers do not matter.
    """
    file = TextFile(Path(path))
    spellings = {name: [name, *others] for name, others in header_spellings.items()}
    sheets = open_sheets(file)
    for sheet in sheets:
        if table := sheet.find(spellings, required):
            rows = dict(table.rows())
            for note in file.notes:
                log.warning(note)
            frame = pd.DataFrame(list(rows.values()), list(rows), list(table.columns), dtype=str)
            return frame.reindex(columns=list(spellings), fill_value="")
    raise CitenetError(
        f"{path} needs a header row with the columns {', '.join(required)}. "
        f"{sheets[0].describe_header() if sheets else 'It is not a CSV, TSV or xlsx table.'}"
    )


def header_key(text: str) -> str:
    """Reduce a header to its letters and digits."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def open_sheets(file: TextFile) -> list["Sheet"]:
    """Return a workbook's visible worksheets, a text file as one sheet, or else nothing."""
    if file.first_bytes.startswith(b"PK\x03\x04"):
        if not _is_workbook(file):
            return []
        with _workbook(file) as book:
            return [Sheet(file, s.title) for s in book.worksheets if s.sheet_state == "visible"]
    start = file.head[:2000]
    is_binary = len(re.findall(r"[\x00-\x08\x0e-\x1f]", start)) > 2 + len(start) / 20
    return [] if is_binary else [Sheet(file)]


@dataclass
class Sheet:
    """A grid of cells whose header has not been found yet."""

    file: TextFile
    worksheet: str | None = None

    def __str__(self) -> str:
        return f"{self.file.path}" + (f" (sheet {self.worksheet})" if self.worksheet else "")

    @cached_property
    def _top(self) -> list[tuple[str, int, list[str]]]:
        """Every row that could be the header: its separator, line number and cells."""
        if self.worksheet:
            return [("", *row) for row in islice(_worksheet_rows(self), _ROWS_ABOVE_HEADER)]
        lines = self.file.head.split("\n", _ROWS_ABOVE_HEADER)[:_ROWS_ABOVE_HEADER]
        return [
            (separator, number, next(csv.reader([line], delimiter=separator), []))
            for number, line in enumerate(lines, 1)
            for separator in _SEPARATORS
        ]

    def find(self, spellings: Spellings, required: Sequence[str] = ()) -> "Table | None":
        """Return the table under the row that matches most columns, ``required`` among them."""
        wanted = {name: [header_key(s) for s in options] for name, options in spellings.items()}
        best = None
        for separator, number, cells in self._top:
            keys = [header_key(cell[:200]) for cell in cells]
            found = {
                name: keys.index(key)
                for name, options in wanted.items()
                if (key := next((option for option in options if option in keys), None))
            }
            if len(found) > (len(best.columns) if best else 0) and found.keys() >= set(required):
                best = Table(self, separator, number, cells, found)
        return best

    def describe_header(self) -> str:
        """Say what stands where the header should be."""
        rows = [[cell.strip() for cell in cells if cell.strip()] for _, _, cells in self._top]
        rows = [row for row in rows if row and max(map(len, row)) < 60] or rows
        cells = next((row for row in rows if len(row) > 1), next(filter(None, rows), None))
        if not cells:
            return "It is empty."
        return "It starts with: " + ", ".join(repr(cell[:40]) for cell in cells[:12]) + "."


@dataclass
class Table:
    """A sheet with a known header. ``columns`` maps a canonical name to its position."""

    sheet: Sheet
    separator: str
    header_line: int
    header: list[str]
    columns: dict[str, int]

    def rows(self, quoted: bool = True) -> _Rows:
        """Yield each row's line number and its trimmed cells, in the order of ``columns``."""
        positions = list(self.columns.values())
        for number, cells in self.raw_rows(quoted):
            yield number, [trim(cells[position]) for position in positions]

    def named_rows(self, quoted: bool = True) -> Iterator[dict[str, str]]:
        """Yield each row as a dict."""
        for _, cells in self.rows(quoted):
            yield dict(zip(self.columns, cells, strict=True))

    def raw_rows(self, quoted: bool = True) -> _Rows:
        """Yield the rows as they are, at least as wide as the header. Blank ones are skipped."""
        self._refuse_repeated_headers()
        width = len(self.header)
        last_used = max(self.columns.values())
        short = []
        rows = _worksheet_rows(self.sheet) if self.sheet.worksheet else self._text_rows(quoted)
        for number, cells in rows:
            if number <= self.header_line or cells == self.header or not "".join(cells).strip():
                continue
            if len(cells) != width and not self.sheet.worksheet:
                if "".join(cells[width:]).strip():
                    raise CitenetError(
                        f"Line {number} of {self.sheet} has {len(cells)} cells, but the header "
                        f"has {width}. Put cells that hold {self.separator!r} in double quotes."
                    )
                if len(cells) == 1 and (width > 2 or cells[0].startswith("#")):
                    self._note(f"line {number} is not a row and was skipped: {cells[0][:40]!r}")
                    continue
                if len(cells) <= last_used:
                    short.append(number)
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            yield number, cells
        if short:
            self._note(
                f"rows with fewer cells than the header: {len(short):,}, the first on line "
                f"{short[0]}. The missing cells were taken as empty; check that it is not cut off"
            )

    def _note(self, text: str) -> None:
        if len(self.sheet.file.notes) < 10:
            self.sheet.file.notes.append(f"{self.sheet.file.path.name}: {text}.")

    def _refuse_repeated_headers(self) -> None:
        keys = [header_key(cell) for cell in self.header]
        for position in self.columns.values():
            if keys.count(keys[position]) > 1:
                raise CitenetError(
                    f"{self.sheet} has two columns headed {self.header[position]!r}. "
                    "Remove or rename one."
                )

    def _text_rows(self, quoted: bool) -> _Rows:
        lines = islice(self.sheet.file.lines(), self.header_line, None)
        pending: list[str] = []

        def remembered() -> Iterator[str]:
            for line in lines:
                pending.append(line)
                yield line

        csv.field_size_limit(max(csv.field_size_limit(), limits.FIELD_CHARACTERS))
        reader = csv.reader(
            remembered(),
            delimiter=self.separator,
            quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
            skipinitialspace=True,
            strict=True,
        )
        number = self.header_line + 1
        while True:
            try:
                cells = next(reader, None)
            except csv.Error as error:
                cells = self._mend_quotes(pending, number, error)
            if cells is None:
                return
            yield number, cells
            number += len(pending)
            pending.clear()

    def _mend_quotes(self, lines: list[str], number: int, error: csv.Error) -> list[str]:
        """Read a row whose inner quotes are not doubled, if that gives the header's width."""
        where = f"line {number} of {self.sheet}"
        if "field limit" in str(error):
            fix = "Check it for a quote that is never closed."
            raise limits.past_limit(
                f"A cell on {where}", limits.FIELD_CHARACTERS, "characters", fix
            )
        if len(lines) == 1 and "end of data" not in str(error):
            line, separator = lines[0].rstrip("\n"), re.escape(self.separator)
            cell = rf'(?:^|{separator})(?:"(.*?)" *(?={separator}(?! )|$)|([^{separator}]*))'
            mended = [inner.replace('""', '"') or bare for inner, bare in re.findall(cell, line)]
            for cells in (mended, line.split(self.separator)):
                if len(cells) == len(self.header):
                    return cells
        raise CitenetError(
            f"A quote opened on {where} is not closed properly. The file may be cut off; "
            'if not, write a quote inside a cell as "".'
        )


def trim(cell: str) -> str:
    """Return a cell's text without padding or the guard against formulas."""
    cell = cell.strip().rstrip("\0")
    return unguard(cell).strip() if cell[:1] == "'" else cell


def _is_workbook(file: TextFile) -> bool:
    try:
        with zipfile.ZipFile(file.path) as archive:
            members = archive.infolist()
    except zipfile.BadZipFile as error:
        raise file.damaged(str(error)) from error
    if not any(member.filename == "xl/workbook.xml" for member in members):
        return False
    limit = min(limits.DOCUMENT_BYTES, limits.unpacked_limit(file.size))
    if sum(member.file_size for member in members) > limit:
        raise limits.past_limit(f"{file.path}, unpacked,", limit, "bytes", "Save it as CSV.")
    return True


@contextmanager
def _workbook(file: TextFile) -> Iterator[Any]:
    import openpyxl

    with file.path.open("rb") as stream:  # by name, openpyxl would insist on the extension
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter
                book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            yield book
        except (zipfile.BadZipFile, zlib.error, LookupError, SyntaxError, ValueError) as error:
            raise file.damaged(str(error)) from error


def _worksheet_rows(sheet: Sheet) -> _Rows:
    with _workbook(sheet.file) as book:
        worksheet = book[sheet.worksheet]
        worksheet.reset_dimensions()  # some writers record the wrong extent
        for number, values in enumerate(worksheet.iter_rows(values_only=True), 1):
            yield number, [_cell_text(value) for value in values]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "" if value is None else str(value).replace("_x000D_", "")
