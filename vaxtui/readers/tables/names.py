"""The columns and rows that a setting names."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from vaxtui.errors import InputError, suggestion
from vaxtui.readers.tables.dialect import Row
from vaxtui.scenario.kinds import RowChoice
from vaxtui.text.cells import clean, comparable, examples, folded, shown

EVERY_VALUE = "*"


def as_column(text: str) -> str | int:
    """A position if it is one, and else a name."""
    return int(text) if re.fullmatch(r"\s*[0-9]{1,9}\s*", text) else text.strip()


def find_name(names: Sequence[str], wanted: str | int, key: str, kind: str, owner: str) -> int:
    """The position from 0 of a column or attribute that a setting gives by name or by position from 1."""
    if isinstance(wanted, int) and 1 <= wanted <= len(names):
        return wanted - 1
    name = str(wanted)  # A number past the last column may be a heading, such as 2020.
    found = [at for at, each in enumerate(names) if each == name]
    found = found or [at for at, each in enumerate(names) if folded(each) == folded(name)]
    if len(found) > 1:
        positions = " or ".join(str(at + 1) for at in found)
        raise InputError(f"{key}: {owner} has {len(found)} {kind}s {shown(name)}. Give the position: {positions}.")
    if not found:
        near = suggestion(wanted, filter(str.isprintable, names)) if isinstance(wanted, str) else ""
        raise InputError(f"{key}: {owner} has no {kind} {shown(name)}. It has {examples(names, 30) or 'none'}.{near}")
    return found[0]


def find_columns(names: Sequence[str], wanted: str | int, key: str, owner: str) -> tuple[int, ...]:
    """The positions of one column, or of several joined by +."""
    is_one = isinstance(wanted, int) or folded(wanted) in map(folded, names)
    parts = [wanted] if is_one else map(as_column, str(wanted).split("+"))
    found = tuple(find_name(names, part, key, "column", owner) for part in parts)
    if len(set(found)) < len(found):
        raise InputError(f"{key}: {shown(str(wanted))} names a column twice.")
    return found


def as_setting(names: Sequence[str], positions: Sequence[int]) -> str | int:
    """The columns as a setting gives them: by name, unless that could be taken for something else."""
    chosen = [names[at] for at in positions]
    are_plain = all(
        name[:1].isalpha() and name.isprintable() and "+" not in name and names.count(name) == 1 for name in chosen
    )
    return "+".join(chosen) if are_plain else as_column("+".join(str(at + 1) for at in positions))


def kept_rows(rows: Iterable[Row], names: Sequence[str], choice: RowChoice, key: str, owner: str) -> Iterator[Row]:
    """The rows with the chosen values. A value that no row has is refused, once all have been seen."""
    wanted = {}
    for column, values in choice.items():
        position = find_name(names, as_column(column), key, "column", owner)
        if values != EVERY_VALUE:
            wanted[position] = {_form(each): each for each in ([values] if isinstance(values, str) else values)}
    seen: dict[int, dict[str, str]] = {position: {} for position in wanted}
    is_any_kept = not wanted
    for line, cells in rows:
        for position, forms in seen.items():
            if cells[position] not in forms:
                forms[cells[position]] = _form(clean(cells[position]))
        if all(seen[position][cells[position]] in values for position, values in wanted.items()):
            is_any_kept = True
            yield line, cells
    for position, by_form in wanted.items():
        if absent := [value for form, value in by_form.items() if form not in seen[position].values()]:
            near = suggestion(absent[0], filter(str.isprintable, seen[position]))
            raise InputError(
                f"{key}: no row of {owner} has {shown(absent[0])} in {shown(names[position])}. "
                f"It has {examples(seen[position], 12) or 'no rows'}.{near}"
            )
    if not is_any_kept:
        raise InputError(f"{key}: no row of {owner} has all these values at once.")


def _form(value: str) -> str:
    """A stray full stop or a wide letter must not drop a row unseen."""
    return comparable(unicodedata.normalize("NFKC", value).rstrip(". "))
