"""The user's own order of people."""

from collections.abc import Mapping
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.population.network import Network
from vaxtui.readers.networks.contacts import loose_form, repeated
from vaxtui.readers.tables.archive import load
from vaxtui.readers.tables.code_pages import readings
from vaxtui.readers.tables.dialect import Dialect, detect_dialect, is_comment, lines, split_rows
from vaxtui.readers.tables.source import Source
from vaxtui.text.cells import clean, counted, examples, folded, require_calculated, shown, tidy, words

_LONGEST_TITLE = 30
_HEADINGS = frozenset({"id", "ids", "indid", "name", "names", "person", "people", "node"})

Entries = list[tuple[int, str]]  # (line, id)


def read_id_list(path: str, network: Network) -> NDArray[np.int64]:
    """People's numbers in the file's order: one id a line, or a table with a column named id."""
    source = load(path)
    number = {person: at for at, person in enumerate(network.ids)}
    # Where the encoding is in doubt, the one that gives the network's ids is right.
    found = (_entries(reading, number) for reading in readings(source))
    fitting = next((entries for entries in found if all(person in number for _, person in entries)), None)
    entries = _entries(source, number) if fitting is None else fitting
    if not entries:
        raise InputError(f"{source.name} has no ids. List one a line, or in a column named id.")
    _require_known(entries, number, source.name)
    if again := repeated(person for _, person in entries):
        first, second, *_ = (line for line, person in entries if person == again[0])
        raise InputError(
            f"{source.name} repeats {examples(again)} (the first on lines {first} and {second}). List each person once."
        )
    return np.array([number[person] for _, person in entries], np.int64)


def _entries(source: Source, known: Mapping[str, int]) -> Entries:
    """The cells under a heading `id`, if a table has one before any person; else the lines."""
    dialect = detect_dialect(source)
    rows = split_rows(source.text, dialect, source.name)
    for _, cells in islice(rows, _LONGEST_TITLE):
        if len(cells) < 2:
            continue
        names = [folded(cell) for cell in cells]
        if names.count("id") == 1 and not (dialect.separator == " " and _is_heading(" ".join(names), known)):
            position = names.index("id")
            return [(line, clean(row[position]) if position < len(row) else "") for line, row in rows if row != cells]
        if clean(cells[0]) in known:
            break
    return _one_a_line(source, known)


def _one_a_line(source: Source, known: Mapping[str, int]) -> Entries:
    """The whole line is the id, with any spaces and commas in it."""
    entries = []
    for line, text in enumerate(map(tidy, lines(source.text)), 1):
        if text not in known:
            text = text.strip(",;\t ")
            if is_comment(text) and text not in known:
                continue
            if text.startswith('"') and text.endswith('"') and text.count('"') % 2 == 0:
                _, cells = next(split_rows(text, Dialect("\0", ()), source.name), (0, [""]))
                text = cells[0]
            text = clean(text)
        if text:
            entries.append((line, text))
    # Only a heading that we know is skipped, with any title above it: another unknown line may be a mistyped id.
    for position, (_, text) in enumerate(entries[:_LONGEST_TITLE]):
        if text in known:
            break
        if _is_heading(text, known):
            return entries[position + 1 :]
    return entries


def _is_heading(text: str, known: Mapping[str, int]) -> bool:
    named = words(text)
    return text not in known and (len(named) == 1 or named[1:] == ["id"]) and named[-1] in _HEADINGS


def _require_known(entries: Entries, known: Mapping[str, int], name: str) -> None:
    unknown = [(line, person) for line, person in entries if person not in known]
    if not unknown:
        return
    line, first = unknown[0]
    require_calculated(first, f"{name}, line {line}")
    if not first:
        raise InputError(f"{name}, line {line}: the row has no id. Give it one, or remove it.")
    near = next((person for person in known if loose_form(person) == loose_form(first)), None)
    hint = f"The network's ids are like {examples(known, 3)}." if near is None else f"Did you mean {shown(near)}?"
    raise InputError(
        f"{name} has {counted(len(unknown), 'id')} that the network doesn't, from line {line}: "
        f"{examples([person for _, person in unknown])}. {hint} List one id a line, or name their column id; "
        "start any other line with #."
    )
