"""The network with a threshold for each draw. It is large, so it is built where epidemics run, and never sent."""

import math
import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.chance import CERTAIN, thresholds
from vaxtui.base.jit import kernel
from vaxtui.disease.transmission import Values, over_weight
from vaxtui.engine.instructions import RUN
from vaxtui.engine.layout import HORIZON, PROTECTION_STATES, Graph, People, Thresholds
from vaxtui.population.network import Network

_NONE = np.empty(0, np.uint32)
NO_WEIGHTS = np.empty(0)
# One slot in so many says well enough how likely a meeting is to infect.
SAMPLED = 17
_building = threading.Lock()


@dataclass(frozen=True)
class Chances:
    """All that the thresholds depend on besides the network. The tuples are by cohort, or empty where unused."""

    meets_all: bool
    cohort_of_person: bytes
    beta: tuple[float, ...]
    leak: tuple[float, ...]  # and by state of protection
    waning: tuple[float, ...]


def graph_of(network: Network, chances: Chances) -> Graph:
    with _building:  # Threads that start together would each build their own.
        return _graph(network, chances)


@lru_cache(maxsize=4)
def _graph(network: Network, chances: Chances) -> Graph:
    cohort = np.frombuffer(chances.cohort_of_person, np.uint8)
    owners, reverse = _slots(network) if chances.meets_all else (_NONE, _NONE)
    beta = np.array(chances.beta)

    def infection(leak: Values | float = 1.0) -> Thresholds:
        """`leak` is by cohort."""
        by_person = thresholds(beta * leak).take(cohort)
        if not chances.meets_all:
            return _padded(by_person)
        if network.weights is None:
            return _looked_up(by_person, owners)
        by_slot = over_weight(np.repeat(beta[cohort], network.degrees), network.weights)
        if isinstance(leak, np.ndarray):
            by_slot = by_slot * np.repeat(leak[cohort], network.degrees)
        return _padded(thresholds(by_slot))

    inward = infection()
    least, most = inward[:-RUN].min(initial=CERTAIN - 1), inward.max()
    weights = network.weights if chances.meets_all and network.weights is not None else NO_WEIGHTS
    with np.errstate(divide="ignore"):
        hazard = -np.log1p(-beta)
    most_hazard = float(hazard.max() * weights.max(initial=1))
    return Graph(
        offsets=network.offsets,
        neighbours=network.neighbours,
        owners=owners,
        reverse=reverse,
        infection=inward,
        protected_infection=infection(np.array(chances.leak[::PROTECTION_STATES])) if chances.leak else _NONE,
        outward_infection=_looked_up(inward, reverse[:-RUN]) if chances.meets_all else _NONE,
        meeting=_NONE if chances.meets_all else _meeting(network),
        waning=_padded(thresholds(chances.waning)[cohort]) if chances.waning else _NONE,
        hazard=hazard,
        leak=np.array(chances.leak, float),
        weights=weights,
        mix=network.places.mix if network.places else _NONE,
        mix_shares=network.places.shares.flatten() if network.places else np.empty(0),
        places=len(network.places.names) if network.places else 0,
        chances_differ=int(len(network.neighbours) < RUN or least < most),
        is_rare=bool(most <= CERTAIN // 2),
        horizon=_horizon(network, inward) if chances.meets_all else 1,
        saturation=most_hazard / -math.expm1(-most_hazard) if most_hazard else 1.0,
    )


@lru_cache(maxsize=4)
def _slots(network: Network) -> tuple[People, NDArray[np.uint32]]:
    reverse = np.zeros(len(network.neighbours) + RUN, np.uint32)
    _find_reverse(network.neighbours, network.offsets.copy(), reverse)
    return network.owners(), reverse


@kernel
def _find_reverse(neighbours: People, next_slot: NDArray[np.uint32], reverse: NDArray[np.uint32]) -> None:
    """Everybody's neighbours are in rising order, so each person's slots are met in their own order."""
    for slot in range(neighbours.size):
        reverse[slot] = next_slot[neighbours[slot]]
        next_slot[neighbours[slot]] += 1


def _looked_up(table: Thresholds, places: NDArray[np.uint32]) -> Thresholds:
    """`table[places]`, padded. Each draw of doubt needs its own, and numpy would take as long as its epidemic."""
    found = np.zeros(len(places) + RUN, np.uint32)
    _look_up(table, places, found)
    return found


@kernel
def _look_up(table: Thresholds, places: NDArray[np.uint32], found: Thresholds) -> None:
    for at in range(places.size):
        found[at] = table[places[at]]


def _horizon(network: Network, infection: Thresholds) -> int:
    """A fast epidemic soon has more sources than people at risk. It is then drawn for those, and any lead is wasted."""
    further_contacts = float(network.degrees @ network.degrees) / max(len(network.neighbours), 1)
    infections_a_day = further_contacts * float(infection[::SAMPLED].mean()) / CERTAIN
    return int(np.clip(4 / max(infections_a_day, 1e-9), 1, HORIZON))


def _meeting(network: Network) -> Thresholds:
    if network.weights is None:
        return _NONE
    # As shares, a person with only light contacts loses no digits to the others' running total.
    running = np.cumsum(network.weights / np.repeat(network.strengths, network.degrees))
    before = np.concatenate([[0], running])[network.offsets[:-1]]
    return thresholds(running - np.repeat(before, network.degrees))


def _padded(array: NDArray[Any]) -> NDArray[Any]:
    return np.concatenate([array, np.zeros(RUN, array.dtype)])
