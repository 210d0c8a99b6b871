"""R0: the leading eigenvalue of the non-backtracking matrix of transmission chances.

The matrix is never built. Cases are carried along each contact in both directions, a generation at a time, and the
largest growth along any one contact bounds the eigenvalue from above (Collatz and Wielandt). Iteration ends when the
growth of the whole has met that bound, so slow mixing costs time but no accuracy.

Where there are homes, only the contacts between households are carried so. `households.py` adds what happens within.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.jit import kernel
from vaxtui.base.prefetch import prefetch
from vaxtui.base.progress import report
from vaxtui.base.roots import root_between
from vaxtui.disease.households import GENERATIONS, HomeOutbreaks, between_households
from vaxtui.disease.transmission import Transmission, Values, infection_chance
from vaxtui.population.homes import close_households, has_homes
from vaxtui.population.network import Network

People = NDArray[np.uint32]

TOLERANCE = 5e-4
# A share of each generation is held over to the next, which stops the swinging on bipartite graphs and cycles.
HELD_OVER = 0.2
# Contacts that carry under this share of the mean are rounding error, and don't count towards the bound.
NEGLIGIBLE = 1e-9
# Contact-generations after which a long thin network is given up on, with the bound as its precision.
MOST_WORK, LEAST_GENERATIONS = 2e9, 300
GENERATIONS_AT_ONCE_WORK = 2e7
# What a generation costs however few its contacts, in the same unit: in the kernel, and with households in Python.
LEAST_WORK, LEAST_WORK_WITH_HOMES = 100, 50_000
# Nobody knows how many generations it will take, so progress nears the whole, and is half after this many.
HALFWAY_GENERATIONS = 30
LOOK_AHEAD = 24


class Unreachable(Exception):
    """No hazard gives the R0 that is wanted. The argument is the most that the network can have."""


class Reproduction:
    """R0 on one network as β varies. Each answer starts from the one before."""

    def __init__(self, network: Network, transmission: Transmission, can_be_infected: NDArray[np.bool_]) -> None:
        self.precision = TOLERANCE
        self._generations_done = 0
        self._transmission, self._strengths = transmission, network.strengths.clip(min=1e-300)
        # Branches that end nowhere add nothing to the eigenvalue, but would delay it by their length.
        in_core = can_be_infected.copy()
        _keep_cycles(network.offsets, network.neighbours, in_core, np.empty((2, network.people), np.int64))
        ends, weights = np.array(network.edge_ends()), network.edge_weights()
        if not in_core.all():
            ends, weights = _only(in_core[ends[0]] & in_core[ends[1]], ends, weights)
        self._homes = None
        if has_homes(network):
            home = close_households(network, in_core)
            is_within, is_between = home[ends[0]] == home[ends[1]], between_households(home, ends)
            if is_within.any() and is_between.any():
                self._within = _only(is_within, ends, weights)
                self._homes = HomeOutbreaks(home, self._within[0], transmission)
                self._brought_in = np.zeros((GENERATIONS, network.people))  # 1, 2, … generations ago
                ends, weights = _only(is_between, ends, weights)
        self._ends, self._weights = ends, weights
        self._cases = np.ones(ends.shape)  # into each end of each contact
        self._chances = np.empty(ends.shape, np.float32)

    def r0(self, beta: Values, tolerance: Callable[[float], float] = lambda _: TOLERANCE) -> float:
        """`beta` is by person. `tolerance` may allow a rougher answer, given the answer so far."""
        edges = self._ends.shape[1]
        self._set_chances(beta)
        if not self._chances.any():
            return 0.0
        # A part of the network that has withered under another β gets a new start.
        self._cases += 1e-3 * self._cases.mean()
        inflow = np.zeros((len(beta), 2))
        inflow[:, 0] = sum(map(np.bincount, self._ends, self._cases, [len(beta)] * 2))
        at_once, growth = max(1, min(4, int(GENERATIONS_AT_ONCE_WORK / edges))), 0.0
        at_home, least_work = None, LEAST_WORK
        if self._homes:
            at_home = self._homes.spread(np.array(list(self._daily(beta, *self._within))))
            at_once, least_work = 1, LEAST_WORK_WITH_HOMES
        for _ in range(0, max(int(MOST_WORK / (edges + least_work)), LEAST_GENERATIONS), at_once):
            if at_home:
                growth, bound = self._generation_with_homes(at_home, inflow, growth)
            else:
                growth, bound = _generations(self._ends, self._chances, self._cases, inflow, growth, at_once)
            self._generations_done += at_once
            report(self._generations_done / (self._generations_done + HALFWAY_GENERATIONS))
            if growth == 0 or bound <= growth * (1 + tolerance(growth)):
                self.precision = TOLERANCE
                return growth
        self.precision = bound / growth - 1
        return growth

    def start_afresh(self) -> None:
        self._cases.fill(1)
        if self._homes:
            self._brought_in = np.zeros_like(self._brought_in)

    def likely_log_hazard(self, r0: float, susceptibility: Values) -> float:
        contacts = max(self._ends.size, 1) / len(susceptibility) if self._transmission.meets_all else 1
        return math.log(min(r0 / self._transmission.duration / contacts, 1) / susceptibility.mean())

    def solve(self, wanted: float, susceptibility: Values) -> tuple[float, float]:
        """The hazard that gives this R0, and the R0 that it gives."""
        if wanted == 0:
            return 0.0, 0.0
        if not self._ends.size:
            raise Unreachable(0.0)
        found: dict[float, float] = {}

        def tolerance(r0: float) -> float:
            """Far from the answer a rough figure will do."""
            return max(TOLERANCE, min(abs(math.log(r0 / wanted)) / 4, 0.05))

        def excess(log_hazard: float) -> float:
            if log_hazard not in found:
                found[log_hazard] = self.r0(infection_chance(math.exp(log_hazard), susceptibility), tolerance)
            gap = math.log(max(found[log_hazard], 1e-300) / wanted)
            return 0.0 if abs(gap) < TOLERANCE / 5 else gap

        # R0 grows no faster than the hazard, so a step of twice the gap mostly brackets the answer.
        near = self.likely_log_hazard(wanted, susceptibility)
        stride = -2 * excess(near)
        while excess(near) * excess(near + stride) > 0:
            if stride > 0 and math.inf not in found and excess(math.inf) < 0:
                raise Unreachable(self.r0(infection_chance(math.inf, susceptibility)))
            near, stride = near + stride, min(2 * stride, 10)
        root = root_between(excess, near, near + stride, tolerance=1e-9) if stride else near
        excess(root)
        return math.exp(root), found[root]

    def _generation_with_homes(
        self, at_home: Callable[[Values], Values], inflow: Values, known: float
    ) -> tuple[float, float]:
        """As `_generations`, where those who caught it at home pass it on too. `known` is the last growth, or 0."""
        earlier, brought_in = self._brought_in, inflow[:, 0].copy()
        inflow[:, 0] += at_home(earlier)
        # The kernel measures growth from all these cases, and scales by their mean.
        total, all_per_brought_in = inflow[:, 0].sum(), inflow[:, 0].sum() / brought_in.sum()
        growth, bound = _generations(self._ends, self._chances, self._cases, inflow, known, 1)
        mean, later = total / self._cases.size, np.concatenate([[brought_in], earlier[:-1]])
        bound = max(bound, float((later / (earlier + NEGLIGIBLE * mean)).max()))
        self._brought_in = (HELD_OVER * earlier + ((1 - HELD_OVER) / known if known else 0) * later) / mean
        return growth * all_per_brought_in, bound

    def _set_chances(self, beta: Values) -> None:
        ever = self._transmission.ever
        if self._weights is None:
            by_person = ever(self._transmission.daily(beta, None, self._strengths))
            for chances, people in zip(self._chances, self._ends, strict=True):
                chances[:] = by_person[people]
        else:
            for chances, daily in zip(self._chances, self._daily(beta, self._ends, self._weights), strict=True):
                chances[:] = ever(daily)

    def _daily(self, beta: Values, ends: People, weights: Values | None) -> Iterator[Values]:
        """Into one end of each contact, and then into the other."""
        return (self._transmission.daily(beta[people], weights, self._strengths[people]) for people in ends)


def _only(is_kept: NDArray[np.bool_], ends: People, weights: Values | None) -> tuple[People, Values | None]:
    return np.ascontiguousarray(ends[:, is_kept]), None if weights is None else weights[is_kept]


@kernel
def _keep_cycles(offsets: People, neighbours: People, is_kept: NDArray[np.bool_], work: NDArray[np.int64]) -> None:
    """Drop whoever has under two contacts among those kept, until nobody has."""
    contacts, dropped, waiting = work[0], work[1], 0
    for person in range(is_kept.size):
        contacts[person] = offsets[person + 1] - offsets[person]
        if contacts[person] < 2 or not is_kept[person]:
            is_kept[person], dropped[waiting], waiting = False, person, waiting + 1
    while waiting:
        waiting -= 1
        person = dropped[waiting]
        for slot in range(offsets[person], offsets[person + 1]):
            other = neighbours[slot]
            contacts[other] -= 1
            if is_kept[other] and contacts[other] < 2:
                is_kept[other], dropped[waiting], waiting = False, other, waiting + 1


@kernel
def _generations(
    ends: People, chances: NDArray[np.float32], cases: Values, inflow: Values, growth: float, count: int
) -> tuple[float, float]:
    """Carry the cases on. Returns the last generation's growth, and its largest growth along one contact.

    `inflow[:, 0]` has the cases into each person, with room beside it for the next. `growth` is the last known, or 0.
    """
    bound = 0.0
    for generation in range(count):
        before = after = 0.0
        for person in range(len(inflow)):
            before += inflow[person, 0]
        mean, is_last = before / cases.size, generation == count - 1
        held, scale, floor = HELD_OVER / mean, (1 - HELD_OVER) / mean / growth if growth else 0.0, NEGLIGIBLE * mean
        for edge in range(ends.shape[1]):
            one, other, into_one, into_other = ends[0, edge], ends[1, edge], cases[0, edge], cases[1, edge]
            prefetch(inflow, 2 * ends[1, min(edge + LOOK_AHEAD, ends.shape[1] - 1)])
            next_one = chances[0, edge] * max(inflow[other, 0] - into_other, 0.0)
            next_other = chances[1, edge] * max(inflow[one, 0] - into_one, 0.0)
            after += next_one + next_other
            if is_last and (next_one > bound * (into_one + floor) or next_other > bound * (into_other + floor)):
                bound = max(next_one / (into_one + floor), next_other / (into_other + floor))
            into_one = cases[0, edge] = held * into_one + scale * next_one + NEGLIGIBLE**2
            into_other = cases[1, edge] = held * into_other + scale * next_other + NEGLIGIBLE**2
            inflow[one, 1] += into_one
            inflow[other, 1] += into_other
        for person in range(len(inflow)):
            inflow[person, 0], inflow[person, 1] = inflow[person, 1], 0.0
        growth = after / before
    return growth, bound
