"""Where people stand in a picture of the network: near those they meet.

A terminal has room for a few hundred, so a larger network is drawn by a fair sample. Few of a sample meet each other,
so each of their contacts who is left out gets a stand-in from the same group: somebody shown who knows that contact,
or else anybody shown. The work then depends on the sample, and hardly on the size of the network.
"""

from dataclasses import dataclass
from functools import lru_cache

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from vaxtui.population.network import Labels, Network

# From 500, networkx changes to a method that takes many times as long.
MOST_PEOPLE = 480
# The share of a picture's seats that may be taken. The empty ones are what shows its shape.
FULLEST = 0.62
TINY = 400  # cells
NOTABLE_SHARE = 0.03
ROUNDS = 80
Numbers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Placement:
    """Arrays are by person shown, in an order of which every beginning is a fair sample too."""

    population: int
    group_names: tuple[str, ...]
    people: Numbers
    groups: Numbers
    places: NDArray[np.float64]  # across and down, from 0 to 1
    is_hub: NDArray[np.bool_]  # among the few with most contacts
    is_bridge: NDArray[np.bool_]  # among the few with most contacts across the divide
    contacts: Numbers  # pairs of people shown, the closest first

    def seats(self, width: int, height: int) -> Numbers:
        """The column and row of as many as fit, each in a cell of their own."""
        return _seats(self, width, height)


def place(network: Network, groups: Labels) -> Placement:
    return _place(network, groups.names, groups.codes.astype(np.uint8).tobytes())


@lru_cache(maxsize=2)
def _place(network: Network, names: tuple[str, ...], codes: bytes) -> Placement:
    group_of, rng = np.frombuffer(codes, np.uint8).astype(np.int64), np.random.default_rng(0)
    people = _fair_sample(group_of, rng)
    degrees = network.degrees[people]
    slots = np.concatenate([np.arange(*network.offsets[person : person + 2]) for person in people])
    owners, met = np.repeat(np.arange(len(people)), degrees), network.neighbours[slots]
    weights = np.ones(len(slots)) if network.weights is None else network.weights[slots]
    shown_as = np.full(network.people, -1)
    shown_as[people] = np.arange(len(people))

    pull, stand_ins = np.zeros((len(people), len(people))), _stand_ins(people, owners, met, shown_as, group_of, rng)
    np.add.at(pull, (owners, stand_ins), np.sqrt(weights))
    sides = network.is_elderly if all(network.group_sizes) else group_of
    across = np.bincount(owners, sides[met] != sides[people][owners], len(people))
    is_hub, is_real = _stands_out(degrees), shown_as[met] > owners
    contacts = np.column_stack([owners, shown_as[met]])[is_real]
    closest_first = np.lexsort((rng.random(len(contacts)), -weights[is_real]))
    is_bridge = np.zeros(len(people), bool)
    # Side by side, as the people of a small side always have more contacts across than those of a large one.
    for is_on_side in (sides[people] == side for side in np.unique(sides[people])):
        is_bridge[is_on_side] = _stands_out(np.where(is_hub, 0, across)[is_on_side])
    return Placement(
        network.people, names, people, group_of[people], _laid_out(pull), is_hub, is_bridge, contacts[closest_first]
    )


def _fair_sample(group_of: Numbers, rng: np.random.Generator) -> Numbers:
    """At random within each group, with the groups in proportion all the way along."""
    people, turns = [], []
    for group in np.flatnonzero(sizes := np.bincount(group_of)):
        count = min(sizes[group], MOST_PEOPLE)
        people.append(rng.choice(np.flatnonzero(group_of == group), count, replace=False))
        turns.append((np.arange(count) + 0.5) / sizes[group])
    return np.concatenate(people)[np.argsort(np.concatenate(turns), kind="stable")[:MOST_PEOPLE]]


def _stand_ins(
    people: Numbers, owners: Numbers, met: np.ndarray, shown_as: Numbers, group_of: Numbers, rng: np.random.Generator
) -> Numbers:
    """For each contact of those shown. A group with nobody shown pulls nobody anywhere."""
    known_by, is_peer = shown_as.copy(), (shown_as[met] < 0) & (group_of[met] == group_of[people[owners]])
    known_by[met[is_peer]] = owners[is_peer]
    found = np.where(known_by[met] < 0, owners, known_by[met])
    for group in np.unique(group_of[people]):
        lacks_one = (found == owners) & (group_of[met] == group)
        found[lacks_one] = rng.choice(np.flatnonzero(group_of[people] == group), lacks_one.sum())
    return found


def _stands_out(values: np.ndarray) -> NDArray[np.bool_]:
    return values > np.quantile(values, 1 - NOTABLE_SHARE)


def _laid_out(pull: np.ndarray) -> NDArray[np.float64]:
    """By Fruchterman and Reingold's springs, with the longest axis across."""
    pull = pull + pull.T
    np.fill_diagonal(pull, 0)
    places = np.array(list(nx.spring_layout(nx.from_numpy_array(pull), iterations=ROUNDS, seed=0).values()))
    # Loners drift far off, and would squeeze everybody else into the middle.
    places -= np.median(places, axis=0)
    distances = np.maximum(np.linalg.norm(places, axis=1, keepdims=True), 1e-9)
    places *= np.minimum(1, 1.1 * np.quantile(distances, 0.9) / distances)
    places = places @ np.linalg.eigh(places.T @ places).eigenvectors[:, ::-1]
    return (places - places.min(axis=0)) / np.maximum(np.ptp(places, axis=0), 1e-9)


@lru_cache(maxsize=8)
def _seats(placement: Placement, width: int, height: int) -> Numbers:
    """Seats are the black squares of a chessboard, as a cell is twice as high as wide. A tiny picture uses all."""
    is_tiny = width * height < TINY and width * height / 2 < placement.population
    seats = np.argwhere((np.arange(width)[:, None] + np.arange(height)) % (1 if is_tiny else 2) == 0)
    count = len(placement.people)
    if not count == placement.population <= len(seats):
        count = min(count, int(FULLEST * len(seats)))
    wanted = placement.places[:count] * (width - 1, height - 1)
    return seats[linear_sum_assignment(cdist(wanted * (1, 2), seats * (1, 2), "sqeuclidean"))[1]]
