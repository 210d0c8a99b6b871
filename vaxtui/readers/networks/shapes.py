"""Tables in which no two columns tell the whole: adjacency lists, and people who are numbered within households."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from vaxtui.readers.networks.ends import RANGE, Columns
from vaxtui.readers.tables.header import filled_width
from vaxtui.readers.tables.table import Table
from vaxtui.text.cells import clean, has_word, is_missing, words

Pair = tuple[int, int]  # positions from 0

ADJACENCY_LIST: Columns = (1, f"2{RANGE}")
_HOUSEHOLD = re.compile(r"house(hold)?|hh(id)?|home|family|h")
_MEMBER_WORDS = frozenset({"m", "member", "no", "nr", "num", "number", "line"})
_ID_WORDS = frozenset({"id", "pid", "person", "ind"})
WIDEST = 60
_MOST_MEMBERS = 30
_JOINED = "two columns together as each person's id, like a household and its member"


class Reading(NamedTuple):
    columns: Columns | None
    is_certain: bool
    words: str = ""  # how the table is read, where that is more than two columns
    others: Sequence[Columns] = ()  # the other ways


def is_adjacency_list(table: Table) -> bool:
    """Rows of any length, one for each person, that name nobody else."""
    if table.has_header or not resembles_adjacency_list(table):
        return False
    heads, named = set(), set()
    for _, cells in table.all_rows():
        head, others = _head_and_others([clean(cell) for cell in cells])
        if head in heads or len(set(others)) < len(others):
            return False
        heads.add(head)
        named.update(others)
    return named <= heads


def resembles_adjacency_list(table: Table) -> bool:
    """By the first rows: nobody starts two, and the cells after the second hold people too."""
    rows = [_head_and_others(cells) for _, cells in table.start[table.has_header :]]
    lengths = {len(others) for _, others in rows}
    heads = {head for head, _ in rows}
    if max(lengths, default=0) < 2 or len(heads) < len(rows) or "" in heads:
        return False
    if any("" in others or len(set(others)) < len(others) for _, others in rows):
        return False
    if len(lengths) == 1 or (table.has_header and not _is_series(table.header[1:])):
        links = {(head, other) for head, others in rows for other in others}
        return all((other, head) in links for head, other in links)
    people = heads.union(others[0] for _, others in rows if others)
    later = [other for _, others in rows for other in others[1:]]
    return table.has_header or len(lengths) > 2 or 2 * sum(other in people for other in later) > len(later)


def listing_columns(table: Table) -> Columns | None:
    """A survey's person and their contacts, in columns such as id, friend1, friend2, friend3."""
    header = table.header
    for start in range(1, min(len(header) - 1, WIDEST)):
        stop = start + 1
        while stop < len(header) and _is_numbered(header[stop], header[start], stop - start + 1):
            stop += 1
        if stop - start > 1 and _is_numbered(header[start], header[start], 1):
            listed = _values(table, range(start, stop))
            own = max(range(start), key=lambda at: len(listed & _values(table, [at])))
            heads = set(table.column(own))
            # Two numbered columns are a contact's two people, unless some rows leave the second empty.
            is_ragged = any(row[start] and is_missing(row[stop - 1]) for row in table.sample)
            if (stop - start > 2 or is_ragged) and 2 * len(listed & heads) > min(len(listed), len(heads)):
                return own + 1, f"{start + 1}{RANGE}{stop}"
    return None


def joined_columns(table: Table, pair: Pair, possible: Sequence[int]) -> Reading | None:
    """The pair with the columns that complete its ids, if the same few member numbers recur in many households."""
    one, other = pair
    header = table.header
    beside = [(one + step, other + step) for step in (-1, 1, -2, 2)]
    households = [at for at in possible if _names_household(header[at])]
    if len(households) == 1:
        beside.append((households[0], households[0]))
    for rest in (rest for rest in beside if set(rest) <= set(possible).difference(pair)):
        for homes, members in ((rest, pair), (pair, rest)):
            is_named = all(_names_household(header[at]) for at in homes)
            names_members = all(has_word(header[at], _MEMBER_WORDS) for at in members)
            names_people = names_members or all(has_word(header[at], _ID_WORDS) for at in members)
            is_hinted = is_named or names_members or not any(header)
            if is_hinted and _are_members(table, homes, members, is_named=is_named):
                first, second = (f"{home + 1}+{member + 1}" for home, member in zip(homes, members, strict=True))
                is_certain = is_named and names_people and homes[0] != homes[1]
                return Reading((first, second), is_certain, _JOINED, others=[(members[0] + 1, members[1] + 1)])
    return None


def _are_members(table: Table, homes: Pair, members: Pair, *, is_named: bool) -> bool:
    sample, numbers = table.sample, _values(table, members)
    if members[0] == members[1] or not _values(table, homes[:1]) & _values(table, homes[1:]):
        return False
    ends = [(row[member], row[home]) for row in sample for home, member in zip(homes, members, strict=True)]
    if not is_named:
        # Without a heading to say so, they must look it: small numbers, of people who mostly meet at home.
        are_small = all(number.isdecimal() and len(number) < 4 and int(number) <= _MOST_MEMBERS for number in numbers)
        if not are_small or 2 * sum(row[homes[0]] == row[homes[1]] for row in sample) <= len(sample):
            return False
    return _are_mostly_shared(ends) and _are_mostly_shared([end[::-1] for end in ends])


def _head_and_others(cells: Sequence[str]) -> tuple[str, list[str]]:
    others = ["" if is_missing(cell) else cell for cell in cells[1:]]
    return cells[0].removesuffix(":"), others[: filled_width(others)]


def _is_series(names: Sequence[str]) -> bool:
    """friend1, friend2, friend3."""
    return all(_is_numbered(name, names[0], number) for number, name in enumerate(names, 1))


def _is_numbered(name: str, first: str, number: int) -> bool:
    return words(name) == [*words(first)[:-1], str(number)]


def _names_household(name: str) -> bool:
    named = words(name)
    return any(map(_HOUSEHOLD.fullmatch, named)) and "size" not in named


def _values(table: Table, positions: Iterable[int]) -> set[str]:
    return {cell for position in positions for cell in table.column(position) if not is_missing(cell)}


def _are_mostly_shared(ends: Sequence[tuple[str, str]]) -> bool:
    """Whether the first of most pairs goes with more than one second."""
    seconds = defaultdict(set)
    for first, second in ends:
        seconds[first].add(second)
    return 2 * sum(len(seconds[first]) > 1 for first, _ in ends) > len(ends)
