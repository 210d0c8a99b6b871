"""Where a table starts under its title, and whether its first row names the columns."""

from collections import Counter
from collections.abc import Sequence

from vaxtui.text.cells import any_of, has_word, is_moment, is_number, words

Rows = Sequence[Sequence[str]]

_LONGEST_TITLE = 30
# These are never guessed at, so that an export reads back whatever its ids.
EXPORTED_HEADERS = (
    ["source", "target"],
    ["source", "target", "weight"],
    ["id", "group"],
    ["id", "group", "named_group"],
    ["id", "group", "age", "named_group"],
)
_NAME_WORDS = any_of(
    """id ids indid pid uid source target src dst from to node nodes vertex person people participant individual name
    label ego alter sender receiver contact weight time timestamp duration group role age sex gender type rank
    day days date week dose doses delivered deliveries quantity cumulative"""
)


def filled_width(row: Sequence[str]) -> int:
    """The position of the last cell that isn't empty."""
    return next((position for position in range(len(row), 0, -1) if row[position - 1].strip()), 0)


def padded(row: Sequence[str], width: int) -> list[str]:
    """Cut or filled with empty cells, to that width."""
    return [*row[:width], *[""] * (width - len(row))]


def usual_width(rows: Rows) -> int:
    counts = Counter(map(filled_width, rows[len(rows) // 3 :]))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def title_rows(rows: Rows) -> int:
    """How many rows come before the table."""
    if rows[0] in EXPORTED_HEADERS:
        return 0
    width = usual_width(rows)
    for start, row in enumerate(rows[: min(_LONGEST_TITLE, len(rows) - 1)]):
        below = rows[start + 1 :]
        if sum(map(bool, row)) >= max(2, width - 1) and _has_known_names(row, below):
            if not any(_has_known_names(later, below[at + 1 :]) for at, later in enumerate(below[:3])):
                return start
        elif _is_like_data(row, below):
            break
    start = 0
    while start < min(_LONGEST_TITLE, len(rows) - 1) and _is_title(rows[start], rows[start + 1 :], width):
        start += 1
    return start


def is_header(row: Sequence[str], below: Rows) -> bool:
    """By names that we know, or because the row is unlike those below."""
    if _has_known_names(row, below):
        return True
    if not below or _has_values(row) or _recurs(row, below):
        return False
    contrasts = []
    for position, cell in enumerate(row):
        shapes = {shape(other[position]) for other in below if position < len(other) and other[position]}
        if cell and shapes == {"value"}:
            return True
        if cell and shapes:
            contrasts.append(len(shapes) == 1 and shape(cell) not in shapes)
    return len(below) > 1 and bool(contrasts) and all(contrasts)


def shape(cell: str) -> str:
    """A rough kind of text. The cells of one column tend to share it."""
    if is_number(cell) or is_moment(cell):
        return "value"
    if ": " in cell or cell.count(" ") > 3:
        return "sentence"
    if any(character.isdigit() for character in cell):
        return "code"
    return "lower" if cell.islower() else "name"


def _has_known_names(row: Sequence[str], below: Rows) -> bool:
    named = [cell for cell in row if cell]
    if named in EXPORTED_HEADERS:
        return True
    known = [cell for cell in named if has_word(cell, _NAME_WORDS) and shape(cell) != "sentence"]
    if not known or 2 * len(known) < min(len(named), 4) or (_has_values(row) and len(known) < 2):
        return False
    # person1 above person2 and person3 is somebody, not the name of a column.
    stems = {_stem(cell) for other in below[:50] if other != row for cell in other}
    return not any(_stem(cell) in stems for cell in known)


def _stem(cell: str) -> tuple[str, ...]:
    parts = words(cell)
    return tuple("*" if part.isdigit() or (at and len(part) == 1) else part for at, part in enumerate(parts))


def _has_values(row: Sequence[str]) -> bool:
    return any(shape(cell) == "value" for cell in row)


def _recurs(row: Sequence[str], below: Rows) -> bool:
    cells = set(row) - {""}
    return any(not cells.isdisjoint(other) for other in below if other != row)


def _is_like_data(row: Sequence[str], below: Rows) -> bool:
    names = [cell for cell in row[:2] if shape(cell) != "value"]
    return sum(map(bool, row)) > 1 and (shape(row[0].removesuffix(":")) == "value" or _recurs(names, below))


def _is_title(row: Sequence[str], below: Rows, width: int) -> bool:
    filled = [cell for cell in row if cell]
    if width < 2 or all(shape(cell) == "value" for cell in filled):
        return False
    if len(filled) == 1:
        return not _recurs(row, below)
    if _is_like_data(row, below):
        return False
    # A title may hold the separator. A header may lack its corner cell.
    widths = {filled_width(other) for other in below[len(below) // 3 :]}
    is_caption = filled[0].endswith(":") and not all(other[0].endswith(":") for other in below)
    is_long = (
        len(row) > len(below[-1]) and len(filled) > width and not all(_recurs([cell], below) for cell in filled[1:])
    )
    return is_caption or is_long or len(row) < min(widths) - 1
