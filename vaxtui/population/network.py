"""The contact network as compressed sparse rows."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.progress import report
from vaxtui.population.places import Places, mixes_of

# Fewer are sorted sooner than a kernel is compiled.
MANY_PAIRS = 100_000


@dataclass(frozen=True)
class Cleaning:
    """What was merged or dropped to make a simple undirected graph of the user's contacts."""

    repeats: int = 0  # rows that name the same two people in the same order, and the same place, as an earlier row
    reversed: int = 0  # pairs that are listed in both directions
    loops: int = 0  # rows that name one person twice


@dataclass(frozen=True, eq=False)
class Labels:
    """A text for each person or row, such as a role, an age or a place, of which there are few different ones."""

    names: tuple[str, ...]  # in the order in which they are shown; "" stands for none
    codes: NDArray[np.integer]  # by person: a position in `names`

    @property
    def by_person(self) -> list[str]:
        return [self.names[code] for code in self.codes.tolist()]

    @property
    def sizes(self) -> NDArray[np.int64]:
        return np.bincount(self.codes, minlength=len(self.names))

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(repr(self.names).encode() + self.codes.astype(np.int32).tobytes()).hexdigest()


@dataclass(frozen=True, eq=False)
class Network:
    """Undirected, with no loops or repeated edges. People are numbered from 0.

    The contacts of person p are `neighbours[offsets[p]:offsets[p + 1]]`, in rising order. A place in `neighbours` is
    a slot: one direction of one contact.
    """

    offsets: NDArray[np.uint32]
    neighbours: NDArray[np.uint32]
    is_elderly: NDArray[np.bool_]
    own_ids: Sequence[str] | None = None
    cleaning: Cleaning = Cleaning()
    notes: tuple[str, ...] = ()
    weights: NDArray[np.float64] | None = None  # by slot, with a mean of 1; None where all contacts count the same
    labels: Labels | None = None  # the data's own groups, where they are not ages, nor just young and elderly
    ages: Labels | None = None  # everybody's age or band of ages, as text that `age_range` reads, youngest first
    country: tuple[str, int] | None = None  # the one that it was built for, and how many people that has
    places: Places | None = None

    def __post_init__(self) -> None:
        for array in self._arrays:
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
    def strengths(self) -> NDArray[np.float64]:
        """The sum of the weights of each person's contacts."""
        return self.degrees.astype(float) if self.weights is None else self._sum_by_person(self.weights)

    @cached_property
    def checksum(self) -> str:
        """Of the contacts with their weights and places, the ids and who is elderly. Labels and ages have their own."""
        digest = hashlib.sha256()
        for array in self._arrays:
            digest.update(array.data)
        digest.update("\0".join(self.own_ids or ()).encode(errors="backslashreplace"))
        digest.update(self.places.checksum.encode() if self.places else b"")
        return digest.hexdigest()

    def sum_over_contacts(self, values: NDArray[Any]) -> NDArray[np.float64]:
        """For each person, the sum of their contacts' values."""
        return self._sum_by_person(values[self.neighbours])

    def weighted_sum_over_contacts(self, values: NDArray[Any]) -> NDArray[np.float64]:
        """For each person, the sum of their contacts' values, each times the contact's weight."""
        by_slot = values[self.neighbours]
        return self._sum_by_person(by_slot if self.weights is None else by_slot * self.weights)

    def owners(self) -> NDArray[np.uint32]:
        """By slot: whose contact it is."""
        return np.repeat(np.arange(self.people, dtype=np.uint32), self.degrees)

    def edge_ends(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """Each edge once, the lower-numbered person first."""
        owners = self.owners()
        forward = owners < self.neighbours
        return owners[forward], self.neighbours[forward]

    def edge_weights(self) -> NDArray[np.float64] | None:
        """In the order of `edge_ends`."""
        return None if self.weights is None else self.weights[self.owners() < self.neighbours]

    def edge_of_slot(self) -> NDArray[np.int32]:
        """By slot: its contact's position in `edge_ends`."""
        owners, edges = self.owners(), np.empty(len(self.neighbours), np.int32)
        is_forward = owners < self.neighbours
        edges[is_forward] = np.arange(self.edges, dtype=np.int32)
        # The backward slots are the edges in the order of their higher ends. Sorting is quicker than argsort.
        turned = self.neighbours[is_forward].astype(np.int64) << 32
        turned |= np.arange(self.edges)
        turned.sort()
        edges[~is_forward] = turned.astype(np.int32)
        return edges

    def edge_parts(self) -> tuple[NDArray[np.int64], Labels | None, NDArray[np.float64] | None]:
        """A row for each pair and place: its position in `edge_ends`, its place and its weight."""
        if not self.places:
            return np.arange(self.edges), None, self.edge_weights()
        mix, weights = self.places.mix[self.owners() < self.neighbours], self.edge_weights()
        edge, place = np.nonzero((self.places.shares > 0)[mix])
        if weights is None and len(edge) == self.edges:
            return edge, Labels(self.places.names, place), None
        weights = np.ones(self.edges) if weights is None else weights
        # In whole units of the weight's last digit, a pair's parts add up to it exactly.
        unit = np.spacing(weights)[edge]
        parts = np.maximum(np.rint(weights[edge] * self.places.shares[mix[edge], place] / unit), 1) * unit
        firsts = np.flatnonzero(np.diff(edge, prepend=-1))
        others = np.add.reduceat(np.where(np.diff(edge, prepend=-1), 0, parts), firsts)
        parts[firsts] = weights - others
        return edge, Labels(self.places.names, place), parts

    @property
    def _arrays(self) -> list[NDArray[Any]]:
        return [array for array in (self.offsets, self.neighbours, self.is_elderly, self.weights) if array is not None]

    def _sum_by_person(self, by_slot: NDArray[Any]) -> NDArray[np.float64]:
        sums, has_contacts = np.zeros(self.people), self.degrees > 0
        starts = self.offsets[:-1][has_contacts].astype(np.int64)
        sums[has_contacts] = np.add.reduceat(by_slot, starts, dtype=np.float64)
        return sums


def from_edges(
    first: NDArray[np.integer],
    second: NDArray[np.integer],
    is_elderly: NDArray[np.bool_],
    ids: Sequence[str] | None = None,
    notes: tuple[str, ...] = (),
    weights: NDArray[np.floating] | None = None,
    places: Labels | None = None,
) -> Network:
    """The network of these contacts between numbered people. Repeats and directions merge, and loops drop.

    `weights` has one for each row, finite and not negative. A pair's are summed, and a sum of 0 is no contact.
    `places` has one for each row too. Without weights, a pair counts once for each place in which it meets.
    """
    people, is_kept = len(is_elderly), first != second
    loops = len(first) - int(is_kept.sum())
    if weights is not None:
        is_kept &= weights > 0
        weights = weights[is_kept]
    rows = first[is_kept].astype(np.uint64) << np.uint64(32) | second[is_kept].astype(np.uint64)
    report(0.15)
    has_details = (weights is not None or places is not None) and len(rows) > 0
    listed = _distinct(rows.copy() if has_details else rows, people)
    report(0.4)
    slots = _distinct(np.concatenate([listed, _turned(listed)]), people)
    report(0.6 if has_details else 0.85)
    offsets = np.searchsorted(slots, np.arange(people + 1, dtype=np.uint64) << np.uint64(32))
    places = places and _in_use(places.names, places.codes[is_kept])
    different = _count_by_place(rows, places, people) if places else len(listed)
    cleaning = Cleaning(repeats=len(rows) - different, reversed=len(listed) - len(slots) // 2, loops=loops)
    network = Network(
        offsets.astype(np.uint32), slots.astype(np.uint32), np.array(is_elderly, bool), ids, cleaning, notes
    )
    if not has_details:
        return network
    del listed, slots  # The details need their memory.
    pair = _pair_numbers(rows)
    del rows
    return _with_details(network, pair, weights, places)


def _turned(pairs: NDArray[np.uint64]) -> NDArray[np.uint64]:
    return pairs << np.uint64(32) | pairs >> np.uint64(32)


def _pair_numbers(rows: NDArray[np.uint64]) -> NDArray[np.int32]:
    """Each row's position in `edge_ends`."""
    pairs = np.minimum(rows, _turned(rows))
    numbers = np.zeros(len(rows), np.int32)
    if _is_rising(pairs):
        np.cumsum(pairs[1:] != pairs[:-1], dtype=np.int32, out=numbers[1:])
        return numbers
    rising = np.argsort(pairs)
    pairs = pairs[rising]
    numbers[rising[1:]] = np.cumsum(pairs[1:] != pairs[:-1], dtype=np.int32)
    return numbers


def _count_by_place(rows: NDArray[np.uint64], places: Labels, people: int) -> int:
    """A row repeats another only if it has the same place too."""
    return sum(len(_distinct(rows[places.codes == place], people)) for place in range(len(places.names)))


def _in_use(names: tuple[str, ...], codes: NDArray[np.integer]) -> Labels:
    is_used = np.bincount(codes, minlength=len(names)) > 0
    return Labels(tuple(compress(names, is_used)), (np.cumsum(is_used) - 1).astype(np.uint16)[codes])


def _with_details(
    network: Network, pair: NDArray[np.int32], weights: NDArray[np.floating] | None, places: Labels | None
) -> Network:
    """The last three are by row, and are put in another order."""
    found = sums = None
    if weights is not None:
        # Smallest first, so that the order of a file's rows can't change the last digit of a sum of three or more.
        rows = np.flatnonzero((np.bincount(pair) > 2)[pair])
        rising = rows[np.argsort(weights[rows])]
        for by_row in (pair, weights, *([places.codes] if places else [])):
            by_row[rows] = by_row[rising]
        sums = np.bincount(pair, weights).astype(float, copy=False)
    report(0.85)
    edge_of_slot = network.edge_of_slot()
    if places:
        mix, shares = mixes_of(pair, places.codes, weights, len(places.names))
        found = Places(places.names, mix[edge_of_slot], shares)
        if sums is None and len(shares) > len(places.names):
            sums = (shares > 0).sum(axis=1, dtype=float)[mix]
    if sums is None:
        return replace(network, places=found)
    mean = float((sums / len(edge_of_slot))[edge_of_slot].sum())
    # An export's weights are scaled already, and must read back as they are.
    return replace(network, weights=(sums if abs(mean - 1) < 1e-9 else sums / mean)[edge_of_slot], places=found)


def _distinct(keys: NDArray[np.uint64], people: int) -> NDArray[np.uint64]:
    """As np.unique, but sorted in place: several times quicker at millions of keys."""
    if len(keys) < MANY_PAIRS:
        keys.sort()
    elif not _is_rising(keys):
        from vaxtui.population.pair_sorting import sort_pairs  # The app paints before numba is loaded.

        sort_pairs(keys, people)
    is_new = np.ones(len(keys), bool)
    is_new[1:] = keys[1:] != keys[:-1]
    return keys if is_new.all() else keys[is_new]


def _is_rising(keys: NDArray[np.uint64]) -> bool:
    return bool((keys[1:] >= keys[:-1]).all())
