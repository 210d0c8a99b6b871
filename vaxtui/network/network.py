"""The contact network as compressed sparse rows."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Cleaning:
    """What was merged or dropped to make a simple undirected graph of the user's contacts."""

    repeats: int = 0  # rows that name the same two people in the same order as an earlier row
    reversed: int = 0  # pairs that are listed in both directions
    loops: int = 0  # rows that name one person twice


@dataclass(frozen=True, eq=False)
class Network:
    """Undirected, with no loops or repeated edges. People are numbered from 0.

    The contacts of person p are `neighbours[offsets[p]:offsets[p + 1]]`, in rising order.
    """

    offsets: NDArray[np.uint32]
    neighbours: NDArray[np.uint32]
    is_elderly: NDArray[np.bool_]
    own_ids: Sequence[str] | None = None
    cleaning: Cleaning = Cleaning()
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for array in (self.offsets, self.neighbours, self.is_elderly):
            array.flags.writeable = False

    @property
    def people(self) -> int:
        return len(self.is_elderly)

    @property
    def edges(self) -> int:
        return len(self.neighbours) // 2

    @cached_property
    def ids(self) -> Sequence[str]:
        """The user's name for each person; the person's number in a generated network."""
        return [str(person) for person in range(self.people)] if self.own_ids is None else self.own_ids

    @cached_property
    def group_sizes(self) -> tuple[int, int]:
        """How many are young, and how many elderly."""
        elderly = int(self.is_elderly.sum())
        return self.people - elderly, elderly

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        """Each person's number of contacts."""
        return np.diff(self.offsets).astype(np.int64)

    @cached_property
    def elderly_degrees(self) -> NDArray[np.int64]:
        """Each person's number of elderly contacts."""
        return self.sum_over_contacts(self.is_elderly).astype(np.int64)

    @cached_property
    def checksum(self) -> str:
        """Of all that a result depends on: contacts, groups and ids."""
        digest = hashlib.sha256()
        for array in (self.offsets, self.neighbours, self.is_elderly):
            digest.update(array.data)
        digest.update("\0".join(self.own_ids or ()).encode(errors="backslashreplace"))
        return digest.hexdigest()

    def sum_over_contacts(self, values: NDArray[Any]) -> NDArray[np.float64]:
        """For each person, the sum of their contacts' values."""
        sums, has_contacts = np.zeros(self.people), self.degrees > 0
        starts = self.offsets[:-1][has_contacts].astype(np.int64)
        sums[has_contacts] = np.add.reduceat(values[self.neighbours], starts, dtype=np.float64)
        return sums

    def edge_ends(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """Each edge once, the lower-numbered person first."""
        owners = np.repeat(np.arange(self.people, dtype=np.uint32), self.degrees)
        forward = owners < self.neighbours
        return owners[forward], self.neighbours[forward]


def from_edges(
    first: NDArray[np.integer],
    second: NDArray[np.integer],
    is_elderly: NDArray[np.bool_],
    ids: Sequence[str] | None = None,
    notes: tuple[str, ...] = (),
) -> Network:
    """The network of these contacts between numbered people. Repeats and directions merge, and loops drop."""
    people, proper = len(is_elderly), first != second
    listed = _distinct(first[proper].astype(np.uint64) << np.uint64(32) | second[proper].astype(np.uint64))
    slots = _distinct(np.concatenate([listed, listed << np.uint64(32) | listed >> np.uint64(32)]))
    offsets = np.searchsorted(slots, np.arange(people + 1, dtype=np.uint64) << np.uint64(32))
    rows = int(proper.sum())
    cleaning = Cleaning(repeats=rows - len(listed), reversed=len(listed) - len(slots) // 2, loops=len(first) - rows)
    return Network(offsets.astype(np.uint32), slots.astype(np.uint32), np.array(is_elderly, bool), ids, cleaning, notes)


def _distinct(keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """As np.unique, but sorted in place: several times quicker at millions of keys, in half the memory."""
    keys.sort()
    is_new = np.ones(len(keys), bool)
    is_new[1:] = keys[1:] != keys[:-1]
    return keys if is_new.all() else keys[is_new]
