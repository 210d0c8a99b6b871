"""A network whose ages and mixing are a population's. People are numbered by age."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.chance import Stream, Word, draws, stream_key, uniforms
from vaxtui.base.limits import require_network_size
from vaxtui.base.progress import report, stage
from vaxtui.errors import SettingError
from vaxtui.population.household_sizes import mean_housemates
from vaxtui.population.households import housemates
from vaxtui.population.network import Cleaning, Labels, Network, from_edges
from vaxtui.population.places import COUNTRY_PLACES, HOME
from vaxtui.population.population import ELDERLY_FROM, Population, band_names
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.text.cells import counted, first_few

Numbers = NDArray[np.int64]

MOST_LOST = 0.1  # of the contacts, for want of people to hold them
# Activity is counted in whole tickets, so that a library's last digit can't change a network.
_MEAN_TICKETS = 2**16
_MOST_ROUNDS = 200
_MOST_LISTED_PAIRS = 10_000_000
_DENSE = 0.25


@dataclass(frozen=True, eq=False)
class _Band:
    first: int
    tickets: Numbers
    last_tickets: NDArray[np.uint64] | None  # the running total; None where all hold the same

    @property
    def size(self) -> int:
        return len(self.tickets)

    def drawn(self, bits: NDArray[np.uint64]) -> Numbers:
        if self.last_tickets is None:
            return (bits % np.uint64(self.size)).astype(np.int64)
        return np.searchsorted(self.last_tickets, bits % self.last_tickets[-1], side="right")


def populate(population: Population, settings: NetworkSettings) -> Network:
    """Each pair of bands has its own draws, and as many distinct edges as the matrix says, to within one.

    With households, that holds for each place but the home.
    """
    require_network_size(settings.people, settings.people * _most_contacts(population) / 2, "This network")
    by_year = _rounded(settings.people * population.by_year)
    years, open_from = np.repeat(np.arange(len(by_year)), by_year), population.age_bands[-1]
    elderly_from = _elderly_from(settings, population)
    sizes, homes = population.in_contact_bands(by_year).astype(np.int64), population.homes
    matrices = [homes.contacts[place] for place in COUNTRY_PLACES[1:]] if homes else [population.contacts]
    edges, notes = _edges_between(sizes, matrices, population)
    activity_key, edge_key, home_key = draws(stream_key(settings.seed, Stream.NETWORK), 3)
    with stage(0, 0.3 if homes else 0.7):
        ends = _drawn_ends(edges, _bands(sizes, settings.variation, activity_key), edge_key)
    weights = places = None
    if homes:
        with stage(0.3, 0.7):
            at_home = housemates(years, population.contact_bands, homes.contacts[HOME], homes.sizes, home_key)
        ends, rows = np.concatenate([at_home, ends], axis=1), [at_home.shape[1], *edges.sum(axis=(1, 2))]
        del at_home
        places = Labels(COUNTRY_PLACES, _put_in_order(ends, np.repeat(np.arange(len(rows), dtype=np.uint8), rows)))
        weights = np.where(places.codes == 0, settings.home_weight, 1.0)
    if years[-1] < min(open_from, 90):
        notes += (f"Among {settings.people:,} people, nobody is older than {years[-1]}.",)
    if settings.elderly_from is None and elderly_from != ELDERLY_FROM:
        notes += (f"The ages end with {elderly_from}+, so those are the elderly.",)
    with stage(0.7, 1):
        network = from_edges(ends[0], ends[1], years >= elderly_from, None, population.notes + notes, weights, places)
    # A pair that was drawn in two places is nothing that had to be cleaned.
    return replace(network, ages=_age_labels(years, open_from), cleaning=Cleaning())


def _put_in_order(ends: NDArray[np.int32], places: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Sorts the pairs where they are, and returns their places. One sort here spares `from_edges` several."""
    keys = ends.min(axis=0).astype(np.int64)
    keys <<= 30
    keys |= ends.max(axis=0)
    keys <<= 2
    keys |= places
    keys.sort()
    ends[0], ends[1] = keys >> 32, keys.astype(np.uint32) >> 2
    return keys.astype(np.uint8) & 3


def _most_contacts(population: Population) -> float:
    """Of a person, on average."""
    return population.mean_contacts + (mean_housemates(population.homes.sizes) if population.homes else 0)


def _drawn_ends(edges: Numbers, bands: list[_Band], edge_key: Word) -> NDArray[np.int32]:
    """Place after place."""
    ends, done = np.empty((2, edges.sum()), np.int32), 0
    for key, (place, one, other) in zip(draws(edge_key, edges.size), np.ndindex(edges.shape), strict=True):
        if count := int(edges[place, one, other]):
            own, theirs = np.divmod(_distinct_pairs(bands[one], bands[other], count, key), bands[other].size)
            ends[:, done : done + count] = own + bands[one].first, theirs + bands[other].first
            done += count
            report(done / ends.shape[1])
    return ends


def _rounded(amounts: NDArray[np.float64]) -> Numbers:
    """By the running total, so that any stretch of them is right to within one."""
    return np.diff(np.floor(np.cumsum(amounts) + 0.5), prepend=0).astype(np.int64)


def _elderly_from(settings: NetworkSettings, population: Population) -> int:
    open_from = population.age_bands[-1]
    if settings.elderly_from is None:
        return min(ELDERLY_FROM, max(open_from, population.contact_bands[-1]))
    age = math.ceil(settings.elderly_from)
    if age > open_from:
        raise SettingError(
            "network.elderly_from",
            f"must be {open_from} or less, not {age}: the ages end with {open_from}+, and don't tell older ones apart.",
        )
    return age


def _age_labels(years: Numbers, open_from: int) -> Labels:
    """The open band stays one label, so that no range of ages can claim a part of it."""
    present, codes = np.unique(np.minimum(years, open_from), return_inverse=True)
    return Labels(tuple(f"{age}+" if age == open_from else str(age) for age in present), codes.astype(np.uint8))


def _edges_between(
    sizes: Numbers, matrices: Sequence[NDArray[np.float64]], population: Population
) -> tuple[Numbers, tuple[str, ...]]:
    """For each matrix and pair of bands, in the upper triangle; and a note if there are too few people for them all."""
    reports = (sizes[:, None] * matrix for matrix in matrices)
    mutual = np.array([np.triu(reported + reported.T) / 2 - np.diag(reported.diagonal()) / 2 for reported in reports])
    wanted = _rounded(mutual.ravel()).reshape(mutual.shape)
    room = np.outer(sizes, sizes)
    np.fill_diagonal(room, sizes * (sizes - 1) // 2)
    edges = np.minimum(wanted, room)
    lost, total = int((wanted - edges).sum()), int(wanted.sum())
    problem = f"{sizes.sum():,} people are too few for this matrix: {lost:,} of its {counted(total, 'contact')}"
    is_empty = population.in_contact_bands(population.by_year) == 0
    if (unmet := int(wanted[:, is_empty | is_empty[:, None]].sum())) > MOST_LOST * total:
        bands = first_few(list(compress(band_names(population.contact_bands), is_empty.tolist())), 4)
        raise SettingError(
            "network.ages",
            f"has nobody aged {bands}, though {unmet / total:.0%} of the matrix's contacts are with them. "
            "Give their number, or leave those ages out of both files.",
        )
    if lost > MOST_LOST * total:
        raise SettingError("network.people", f"{problem} would have nobody to be with. Give more people.")
    return edges, (f"{problem} had nobody to be with. Raise network.people.",) if lost else ()


def _bands(sizes: Numbers, variation: float, key: Word) -> list[_Band]:
    firsts = np.cumsum(sizes) - sizes
    tickets = np.split(_tickets(int(sizes.sum()), variation, key), firsts[1:])
    return [
        _Band(int(first), held, np.cumsum(held, dtype=np.uint64) if variation else None)
        for first, held in zip(firsts, tickets, strict=True)
    ]


def _tickets(people: int, variation: float, key: Word) -> Numbers:
    """Gamma, with this coefficient of variation."""
    if variation * _MEAN_TICKETS < 1:
        return np.ones(people, np.int64)
    from scipy.special import gammaincinv

    activity = gammaincinv(variation**-2, uniforms(key, people)) * variation**2
    return np.ceil(activity * _MEAN_TICKETS).astype(np.int64).clip(min=1)


def _distinct_pairs(one: _Band, other: _Band, count: int, key: Word) -> Numbers:
    """Each as a place in `one` × `other.size` + a place in `other`. A pair that is taken already is drawn again."""
    drawing_key, racing_key = draws(key, 2)
    all_pairs, pairs, used = one.size * other.size, np.empty(0, np.int64), 0
    if count >= _DENSE * all_pairs:
        return _raced_pairs(one, other, count, racing_key)
    for _ in range(_MOST_ROUNDS):
        bits = draws(drawing_key, 2 * (count - len(pairs)), used)
        used += len(bits)
        own, theirs = one.drawn(bits[::2]), other.drawn(bits[1::2])
        if one is other:
            own, theirs = np.sort([own, theirs], axis=0)[:, own != theirs]
        pairs = np.sort(np.concatenate([pairs, own * other.size + theirs]))
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        if len(pairs) == count:
            return pairs
    if all_pairs > _MOST_LISTED_PAIRS:
        raise SettingError(
            "network.variation",
            "is too high for so few people: the most active run out of others to meet. Lower it, or give more people.",
        )
    return _raced_pairs(one, other, count, racing_key)


def _raced_pairs(one: _Band, other: _Band, count: int, key: Word) -> Numbers:
    """The same odds where most draws would repeat: all pairs wait, at the rate of their tickets, and the first win."""
    waits = -np.log(uniforms(key, one.size * other.size)).reshape(one.size, other.size)
    waits /= np.outer(one.tickets.astype(float), other.tickets)
    if one is other:
        waits[np.tri(one.size, dtype=bool)] = np.inf
    return np.argpartition(waits.ravel(), count - 1)[:count]
