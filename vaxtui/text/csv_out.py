"""CSV in which users' text stays text when a spreadsheet opens it."""

import re
from collections.abc import Iterable, Sequence

# Text that already looks guarded is guarded again, so that `unguard` can always undo `guard`.
_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r])")
_NUMBER = re.compile(r"-(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# Other separators and comment marks are quoted too, so that no reader takes them for the file's own.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^[\s#%]|^//|\s$')


def to_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """Comma-separated lines. None is an empty cell, and text that would run as a formula gets an apostrophe."""
    return _line(header) + "".join(map(_line, rows))


def guard(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _line(cells: Iterable[object]) -> str:
    return ",".join(map(_cell, cells)) + "\n"


def _cell(value: object) -> str:
    if isinstance(value, str):
        return quoted(guard(value))
    return "" if value is None else quoted(str(value))
