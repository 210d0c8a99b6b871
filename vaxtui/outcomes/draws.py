"""The draws of doubt: each a value of every uncertain setting, and a network with its own unseen contacts."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vaxtui.base.chance import Stream, draws, stream_key
from vaxtui.compute.inputs import Inputs
from vaxtui.engine.model import Model, model_of
from vaxtui.population.network import Network
from vaxtui.population.unseen import with_unseen
from vaxtui.scenario.scenario import Scenario, at_point
from vaxtui.vaccination.supply import Deliveries, Supply, make_supply


@dataclass(frozen=True)
class Draws:
    """It is small enough to send with a job, which then makes each draw's network and model where it runs."""

    scenario: Scenario
    map: Network
    central: Model
    shares: np.ndarray  # by draw and uncertain setting: how far along its range
    unseen_key: np.uint64

    @classmethod
    def of(cls, inputs: Inputs, scenario: Scenario, count: int, key: np.uint64) -> "Draws":
        """All streams share the values, whose R0 is dear to solve for. Each `key` has unseen contacts of its own."""
        shares = _even_points(len(scenario.uncertain), count, scenario.seed)
        unseen_key = draws(stream_key(scenario.seed, Stream.UNSEEN) ^ key, 1)[0]
        return cls(scenario, inputs.network(scenario), inputs.model(scenario), shares, unseen_key)

    def __len__(self) -> int:
        return len(self.shares)

    @property
    def varies_supply(self) -> bool:
        return any(key.startswith("campaign.") for key, _ in self.scenario.uncertain)

    @property
    def values(self) -> dict[str, np.ndarray]:
        points = [self.scenario_at(draw) for draw in range(len(self))]
        return {key: np.array([point[key] for point in points], float) for key, _ in self.scenario.uncertain}

    def scenario_at(self, draw: int, scenario: Scenario | None = None) -> Scenario:
        """Of the draws' own scenario, or of another with the same ranges."""
        return at_point(scenario or self.scenario, self.shares[draw].tolist())

    def supply_at(self, draw: int, scenario: Scenario, table: Deliveries | None) -> Supply:
        return make_supply(self.scenario_at(draw, scenario), self.map.people, table)

    def network_at(self, draw: int) -> Network:
        if not (unseen := self.scenario.network.unseen):
            return self.map
        return with_unseen(self.map, self.central.cohorts.of_person, unseen, draws(self.unseen_key, 1, draw)[0])

    def model_at(self, draw: int, network: Network, *, with_r0: bool = False) -> Model:
        cohorts, starters = self.central.cohorts, self.central.rules.starters
        return model_of(self.scenario_at(draw), network, cohorts, starters, with_r0=with_r0)


def draw_sizes(epidemics: int, draws: int) -> np.ndarray:
    """How many of the epidemics each draw gets, in their order."""
    return np.diff(np.arange(draws + 1) * epidemics // draws)


@lru_cache(maxsize=8)
def _even_points(dimensions: int, count: int, seed: int) -> np.ndarray:
    """Halton's points fill the ranges evenly however many of the first are taken."""
    if not dimensions:
        return np.empty((count, 0))
    from scipy.stats import qmc

    return qmc.Halton(dimensions, seed=int(stream_key(seed, Stream.DOUBT))).random(count)
