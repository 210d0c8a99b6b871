"""Text to rows of cells: which separator a file uses, and which of its lines are comments."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from vaxtui.base.progress import report
from vaxtui.errors import InputError
from vaxtui.readers.tables.dates import is_date
from vaxtui.readers.tables.header import EXPORTED_HEADERS
from vaxtui.readers.tables.source import Source
from vaxtui.text.cells import SPREADSHEET_ERRORS, is_number

Row = tuple[int, list[str]]  # its line number and its cells

SPACES = " "
COMMENT_MARKS = ("#", "%", "//", "```")
_SEPARATORS = ("\t", ";", "|", ",")  # On a tie the first wins: a comma is the likeliest to be part of a cell.
_SAMPLE_LINES = 200
_BLOCK = 1024**2
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[,;]*$', re.IGNORECASE | re.MULTILINE)
_QUOTED = re.compile(r'"[^"]*"')
# A remark, or the dictionary that networkx writes after an edge.
_TAIL = re.compile(r"\s+(#\s.*|\{.*\}\s*)$")
_SPACED_WITH_DECIMAL_COMMA = re.compile(r"\s*([^\s,]+\s+){2,}-?\d+,\d+(\s+[^\s,]+(,\d+)?)*\s*")
# A band of ages or a margin, as R prints them: [0,5), (0,20], [1,] and [,1].
_INTERVAL = re.compile(r"\[\d+, ?\w+\)|\(-?\w+, ?\w+\]|\[\d*,\d*\]")
_TUPLE = r"\((?:[^()\n]|\([^()\n]*\))*\)"
_TUPLE_CELL = re.compile(rf"(?<![^\s,;|])(?=\([^()]*[,(]){_TUPLE}(?![^\s,;|])")


@dataclass(frozen=True)
class Dialect:
    separator: str
    comment_marks: tuple[str, ...]
    has_tuples: bool = False  # cells such as (0, 1), whose commas and spaces separate nothing


def detect_dialect(source: Source) -> Dialect:
    text, separator = source.text, "," if source.is_sheet else None
    start = list(islice(filter(str.strip, lines(text)), 5 * _SAMPLE_LINES))
    plain = [line for line in start if not line.lstrip().startswith(COMMENT_MARKS)]
    if declared := _DECLARED.match(text):
        separator = declared[1]
    elif text.startswith(tuple(",".join(header) + "\n" for header in EXPORTED_HEADERS)):
        separator = ","
    sample = [_INTERVAL.sub("i", line) for line in (plain if len(plain) > 1 else start)[:_SAMPLE_LINES]]
    has_tuples = 2 * sum(bool(_TUPLE_CELL.search(_QUOTED.sub("q", line))) for line in sample) > len(sample)
    separator = separator or _separator([_TUPLE_CELL.sub("t", line) for line in sample] if has_tuples else sample)
    return Dialect(separator, tuple(_comment_mark(mark, start, separator) for mark in COMMENT_MARKS), has_tuples)


def lines(text: str) -> Iterator[str]:
    """As `text.split("\\n")`, without holding them all at once."""

    def blocks() -> Iterator[list[str]]:
        start = 0
        while (end := text.find("\n", start + _BLOCK)) >= 0:
            yield text[start:end].split("\n")
            start = end + 1
            report(start / len(text))
        yield text[start:].split("\n")

    return chain.from_iterable(blocks())


def is_comment(line: str, marks: tuple[str, ...] = COMMENT_MARKS) -> bool:
    return line.lstrip().startswith(marks) and not line.lstrip().startswith(SPREADSHEET_ERRORS)


def split_rows(text: str, dialect: Dialect, name: str, comments: list[Row] | None = None) -> Iterator[Row]:
    """Each row that is neither empty nor a comment. Cells keep their stray spaces."""
    separator, marks = dialect.separator, dialect.comment_marks
    numbered = enumerate(_quote_tuples(lines(text), separator) if dialect.has_tuples else lines(text), 1)
    if _DECLARED.match(text):
        next(numbered)
    quoted_rows = _QuotedRows(numbered, separator, name)
    spaced, padding = separator == SPACES, separator + " \t\xa0"
    for number, line in numbered:
        # Most lines start with a letter or a digit, and skip these slower checks.
        if not line[:1].isalnum():
            if is_comment(line, marks):
                if comments is not None:
                    comments.append((number, [line.strip()]))
                continue
            if not line.strip(padding):
                continue
        if '"' in line:
            cells = quoted_rows.read(number, _TAIL.sub("", line).strip().expandtabs(1) if spaced else line)
            if any(map(str.strip, cells)):
                yield number, cells
        elif not spaced:
            yield number, line.split(separator)
        else:
            yield number, (_TAIL.sub("", line) if "#" in line or "{" in line else line).split()


def _quote_tuples(text: Iterator[str], separator: str) -> Iterator[str]:
    """Only those that are a whole cell."""
    mark, padding = (r"\s", "") if separator == SPACES else (re.escape(separator), " *")
    cell = re.compile(rf'"[^"]*"|(?<![^{mark}]){padding}({_TUPLE}){padding}(?![^{mark}])')
    for line in text:
        yield cell.sub(lambda found: '"' + found[1].replace('"', '""') + '"' if found[1] else found[0], line)


class _QuotedRows:
    """Feeds `csv` one line, and more only while a quoted cell is open."""

    def __init__(self, following: Iterator[tuple[int, str]], separator: str, name: str) -> None:
        self._following, self._separator, self._name = following, separator, name
        self._reader = csv.reader(iter(self._next_line, None), delimiter=separator, skipinitialspace=True)
        self._first = ""
        self._taken: list[str] = []

    def _next_line(self) -> str:
        _, line = next(self._following, (0, None)) if self._taken else (0, self._first)
        if line is None:
            raise csv.Error
        self._taken.append(line + "\n")
        return self._taken[-1]

    def read(self, number: int, line: str) -> list[str]:
        self._first, self._taken = line, []
        try:
            cells = next(self._reader)
            if len(self._taken) > 1:
                # Two stray quotes would otherwise swallow the rows between them.
                next(csv.reader(self._taken, delimiter=self._separator, skipinitialspace=True, strict=True))
        except csv.Error as error:
            raise InputError(
                f"{self._name}, line {number}: a quote (\") opens a cell that doesn't end. Close it or remove it."
            ) from error
        return cells


def _separator(sample: list[str]) -> str:
    bare = [_TAIL.sub("", line) for line in _QUOTED.sub("q", "\n".join(sample)).split("\n")]
    # Titles are at the top, so the later lines say more.
    later = bare[len(bare) // 3 :]
    best = max(_SEPARATORS, key=lambda mark: (sum(mark in line for line in later), sum(mark in line for line in bare)))
    having = [line for line in later if best in line]
    if 2 * len(having) < len(later):
        is_spaced = 2 * sum(len(line.split()) > 1 for line in later) >= len(later)
        return SPACES if is_spaced or _lists_its_own_rows(bare) else best
    if best == "," and all(map(_has_only_decimal_commas, having)):
        return SPACES
    if best == "\t" and _mixes_tabs_and_spaces(later):
        return SPACES
    return best


def _lists_its_own_rows(sample: list[str]) -> bool:
    """As an adjacency list does, most of whose rows may be one word."""
    rows = [line.split(" ") for line in sample]
    heads = {row[0] for row in rows}
    return any(len(row) > 2 and heads.issuperset(row[:3]) and all(row[:3]) for row in rows)


def _has_only_decimal_commas(line: str) -> bool:
    return _SPACED_WITH_DECIMAL_COMMA.fullmatch(line) is not None and not is_date(line.partition(",")[0])


def _mixes_tabs_and_spaces(sample: list[str]) -> bool:
    by_spaces = {len(line.split()) for line in sample}
    by_tabs = {len(line.strip().split("\t")) for line in sample}
    if len(by_spaces) > 1 or by_spaces == by_tabs:
        return False
    is_numeric = all(is_number(word) for line in sample for word in line.split())
    return len(by_tabs) > 1 or (is_numeric and all(len(line.split("\t")[0].split()) > 1 for line in sample))


def _comment_mark(mark: str, sample: list[str], separator: str) -> str:
    """Where ids are written like #12, only a mark with a space after it starts a comment."""
    starts_later_cell = re.compile(rf"\S\s*{re.escape(separator)}\s*{mark}\w")
    remark = f"{mark} "
    rows = (line for line in sample if not line.lstrip().startswith(remark) and '"' not in line)
    return remark if any(starts_later_cell.search(line) for line in rows) else mark
