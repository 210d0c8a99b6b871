"""The sheets of an xlsx workbook as text, so that one table reader serves both. No formula is ever run."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from vaxtui.base.progress import report
from vaxtui.errors import InputError
from vaxtui.readers.tables.source import Source, complaint, require_file_size
from vaxtui.text.cells import UNCALCULATED
from vaxtui.text.csv_out import quoted

_START_ROWS = 1000
# A sheet's length isn't known until it is read, so progress only nears the whole.
_HALFWAY_ROWS = 100_000
_MOST_ROWS = 1_048_576  # Excel's own limit
_SIZE_CHECK_BYTES = 1024**2
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_WANTS_CALCULATING = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


def sheet_names(data: bytes, name: str) -> list[str]:
    """The sheets that are visible and not empty."""
    with _workbook(data, name) as book:
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return [sheet.title for sheet in visible if any(any(row) for row in _rows(sheet, name))]


def read_sheet(data: bytes, sheet: str, name: str, whole: bool) -> Source:
    """A line for each row, so that messages give the sheet's own row numbers."""
    text, checked = io.BytesIO(), 0
    with _workbook(data, name) as book:
        uncalculated = _uncalculated(data, book[sheet], name, whole)
        for number, row in enumerate(_rows(book[sheet], name)):
            for column in uncalculated.get(number, ()):
                row[column] = UNCALCULATED
            if number == _START_ROWS and not whole:
                return Source(name, text.getvalue(), is_sheet=True, is_partial=True)
            text.write((",".join(map(_written, row)) + "\n").encode())
            # One shared string can fill any number of cells, so the archive's size is no bound.
            if text.tell() > checked + _SIZE_CHECK_BYTES:
                require_file_size(checked := text.tell(), name)
    return Source(name, text.getvalue(), is_sheet=True)


def _uncalculated(data: bytes, sheet: Any, name: str, whole: bool) -> dict[int, list[int]]:
    """By row, the formulas that a program wrote and no spreadsheet has worked out. They hold nothing, or all 0."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(_FORMULA.search(archive.read(part)) for part in archive.namelist() if "worksheets/" in part):
            return {}
        wants_calculating = _WANTS_CALCULATING.search(archive.read("xl/workbook.xml"))
    stored = {}
    with _workbook(data, name, values=False) as book:
        for each in (sheet, written := book[sheet.title]):
            each.reset_dimensions()
        rows = zip(sheet.iter_rows(), written.iter_rows(), strict=True)
        for number, (values, formulas) in enumerate(islice(rows, _MOST_ROWS if whole else _START_ROWS)):
            for column, (cell, formula) in enumerate(zip(values, formulas, strict=True)):
                if formula.data_type == "f":
                    stored[number, column] = cell.value if cell.data_type == "n" else ""
    are_placeholders = wants_calculating and all(value in (None, 0) for value in stored.values())
    found: dict[int, list[int]] = {}
    for (number, column), value in stored.items():
        if value is None or are_placeholders:
            found.setdefault(number, []).append(column)
    return found


@contextmanager
def _workbook(data: bytes, name: str, *, values: bool = True) -> Iterator[Any]:
    import openpyxl

    try:
        _refuse_entities(data, name)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            with closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)) as book:
                yield book
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise InputError(f"{name} is not a sound xlsx workbook ({complaint(error)}). Save it again.") from error


def _refuse_entities(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for entry in archive.infolist():
            with archive.open(entry) as part:
                if entry.filename.endswith(".xml") and b"<!ENTITY" in part.read(65536):
                    raise InputError(f"{name} declares XML entities, which can unpack to any size. Save it again.")


def _rows(sheet: Any, name: str) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs declare too few rows, and openpyxl would stop there.
    for number, row in enumerate(sheet.iter_rows()):
        if number == _MOST_ROWS:
            raise InputError(f"{name} has a sheet of more than {_MOST_ROWS:,} rows. Save it as CSV.")
        report(number / (number + _HALFWAY_ROWS))
        yield [_text(cell) for cell in row]


def _written(text: str) -> str:
    # A comment stays a comment, as it would in the sheet's CSV.
    return text if re.fullmatch(r'[#%] [^",\r\n]*', text) else quoted(text)


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float) and not value.is_integer():
        value = float(f"{value:.15g}")  # As the sheet shows it: 7.000000000000001 is 7.
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # The sheet shows 007.
    return "" if value is None else str(value)
