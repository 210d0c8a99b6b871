"""What one cell of a table holds, and how to show it in a message."""

import re
import unicodedata
from collections.abc import Callable, Collection
from itertools import islice

from vaxtui.errors import InputError
from vaxtui.text.csv_out import unguard
from vaxtui.text.encoding import printable

UNCALCULATED = "#UNCALCULATED!"  # our mark for a formula whose value the workbook doesn't hold
SPREADSHEET_ERRORS = (UNCALCULATED, "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!")

_MISSING = frozenset({"", "na", "n/a", "nan", "null", "none", "?", "<na>"})
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_NUMBER = re.compile(r"[+\-−]?(\d[\d.,'’\s]*|[.,]\d+)([eE][+-]?\d+)?%?")
_MOMENT = re.compile(r"(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d)([T ].*)?|\d\d?:\d\d.*")
_TEXT_FORMULA = re.compile(r'="(\d+)"')
_TOTAL = re.compile(
    r"(grand |sub ?)?(totals?|totale|totaal|sum|summe|gesamt|insgesamt|overall)( (doses|delivered|general|\(.*\)))?"
)


def tidy(text: str) -> str:
    """Text without stray spaces, in the one Unicode form, so that what looks the same is the same."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text).replace("\xa0", " "))
    return text.strip()


def clean(cell: str) -> str:
    """A cell as its author meant it: tidy, and without the marks that keep it text in a spreadsheet."""
    cell = tidy(cell)
    if cell.startswith(("'", "=")):
        return kept[1] if (kept := _TEXT_FORMULA.fullmatch(cell)) else unguard(cell)
    return cell


def folded(text: str) -> str:
    """The form in which names are compared: any case, and spaces or underscores between words."""
    return " ".join(tidy(text).casefold().replace("_", " ").split())


def comparable(value: str) -> str:
    """The form in which values are compared: as names are, and 1.0 is 1."""
    return re.sub(r"^(\d+)[.,]0$", r"\1", folded(value))


def words(name: str) -> list[str]:
    """The words and numbers of a column's name: FromNodeId is from, node, id."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", name).casefold())


def any_of(text: str) -> frozenset[str]:
    return frozenset(text.split())


def has_word(name: str, wanted: frozenset[str]) -> bool:
    return not wanted.isdisjoint(words(name))


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or says as R, pandas or a database does that its value is unknown."""
    return cell.lower() in _MISSING


def is_moment(cell: str) -> bool:
    """Whether the cell is a date or a time of day."""
    return _MOMENT.fullmatch(cell) is not None


def is_total(cell: str) -> bool:
    """Whether the cell labels a row of sums."""
    return _TOTAL.fullmatch(folded(cell).strip(" :*")) is not None


def require_calculated(cell: str, place: str) -> None:
    if cell == UNCALCULATED:
        raise InputError(
            f"{place}: a formula has no stored value. Open the workbook in a spreadsheet program, "
            "recalculate it and save it."
        )


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def shown(text: str, longest: int = 50) -> str:
    """Users' text in quotes, short, on one line, and safe for a terminal."""
    return '"' + printable(shortened(text, longest)).replace("\n", "\\n").replace("\t", " ") + '"'


def first_few(texts: Collection[str], most: int, show: Callable[[str], str] = str) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(show, islice(texts, most))) + more


def examples(texts: Collection[str], most: int = 5) -> str:
    """The first few of users' texts, each in quotes."""
    return first_few(texts, most, shown)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
