"""Strategies that run side by side, on the same epidemics."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.events import INFECTIONS, VICTIMS
from vaxtui.engine.batch import Batch, make_batches
from vaxtui.engine.lanes import NARROW
from vaxtui.engine.layout import Counts
from vaxtui.engine.model import Model
from vaxtui.engine.strategies import Calls, Strategies
from vaxtui.outcomes.draws import Draws
from vaxtui.outcomes.pairing import weighted_sum
from vaxtui.population.network import Network
from vaxtui.scenario.scenario import Scenario
from vaxtui.vaccination.supply import Deliveries, Supply, quotas_of

UNVACCINATED = -1
# Counting by day costs as much as a network of this many people, however small the real one.
LEAST_PEOPLE = 1000


class Lane(NamedTuple):
    scenario: Scenario
    table: Deliveries | None
    calls: Calls


def lane_batches(model: Model, lanes: Sequence[Lane], supplies: Sequence[Supply]) -> list[Batch]:
    """With one more lane, which gives no doses."""
    quotas = [quotas_of(lane.scenario.campaign, supply) for lane, supply in zip(lanes, supplies, strict=True)]
    strategies = Strategies(np.array([*quotas, np.zeros_like(quotas[0])]), [*(lane.calls for lane in lanes), ()])
    return make_batches(model, strategies, NARROW)


@dataclass(frozen=True)
class World:
    """Its strategies share a network, a disease, a vaccine and a seed. The last one gives no doses.

    Under doubt it is the world of the medians, and what runs is the world `at` each draw.
    """

    network: Network
    key: np.uint64
    batches: Sequence[Batch]
    years_lost: NDArray[np.float64]  # by cohort
    pairs: np.ndarray  # of the lanes whose gap is wanted day by day
    draws: Draws | None = None
    redosed: Sequence[Lane] = ()  # where the draws differ in their supply

    @property
    def model(self) -> Model:
        return self.batches[0].model

    @property
    def lanes(self) -> int:
        return sum(batch.size for batch in self.batches)

    @property
    def person_days(self) -> int:
        """A rough measure of an epidemic's work."""
        return max(self.network.people, LEAST_PEOPLE) * self.model.rules.days * len(self.batches)

    def at(self, draw: int, *, with_r0: bool = False) -> "World":
        assert self.draws is not None
        network = self.draws.network_at(draw)
        model = self.draws.model_at(draw, network, with_r0=with_r0)
        batches = [replace(batch, model=model) for batch in self.batches]
        if self.redosed:
            supplies = [self.draws.supply_at(draw, lane.scenario, lane.table) for lane in self.redosed]
            batches = lane_batches(model, self.redosed, supplies)
        return World(
            network, self.key, batches, model.cohorts.values(self.draws.scenario_at(draw), "years_lost"), self.pairs
        )

    def follow(self, epidemics: range) -> tuple[np.ndarray, np.ndarray]:
        """The `quantities` by the last day, and in the end."""
        events = (VICTIMS, INFECTIONS)
        runs = [batch.run(self.network, self.key, epidemics, events, to_the_end=True) for batch in self.batches]
        early = np.concatenate([self.quantities(run.by_last_day) for run in runs], axis=-1)
        return early, np.concatenate([self.quantities(run.in_the_end) for run in runs], axis=-1)

    def most_infections(self, people: int) -> float:
        """Once immunity wanes, a person can be infected again and again."""
        return math.inf if self.model.rules.wanes else people

    def quantities(self, counts: dict[int, Counts]) -> np.ndarray:
        """By epidemic, quantity (as in `pairing.QUANTITIES`) and lane."""
        victims, infected = counts[VICTIMS].sum(axis=1), counts[INFECTIONS].sum(axis=1)
        return np.stack([victims, infected, weighted_sum(counts[VICTIMS], self.years_lost)], axis=1, dtype=float)
