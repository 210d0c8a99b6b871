"""The draws of doubt, and how epidemics are shared among them. A scenario with no doubt has one draw."""

import itertools
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from vaxtui.base.chance import Stream, draws, stream_key
from vaxtui.compute.inputs import Inputs
from vaxtui.engine.model import Model, model_of
from vaxtui.fitting.pasts import Pasts
from vaxtui.fitting.today import model_today
from vaxtui.outcomes.kept_models import kept_model
from vaxtui.outcomes.record import R_TODAY
from vaxtui.population.network import Network
from vaxtui.population.unseen import with_unseen
from vaxtui.scenario.scenario import Scenario, at_point, find_setting, world_of
from vaxtui.scenario.sections import Role

TIMING_KEYS = ("vaccine.doses", "vaccine.least_interval")

# A race comes back to each draw again and again.
_at_point = lru_cache(maxsize=256)(at_point)


class Draw(NamedTuple):
    """One value of each uncertain setting, a network with its own unseen contacts, and any fitted past."""

    scenario: Scenario
    network: Network
    model: Model


@dataclass(frozen=True)
class Draws:
    """It is small enough to send with a job, which then makes each draw's network and model where it runs."""

    scenario: Scenario
    map: Network
    central: Model
    shares: np.ndarray  # by draw and uncertain setting: how far along its range
    unseen_key: np.uint64
    pasts: Pasts | None

    @classmethod
    def of(cls, inputs: Inputs, scenario: Scenario, count: int, key: np.uint64) -> "Draws":
        """All streams share the values, whose R0 is dear to solve for. Each `key` has unseen contacts of its own."""
        shares = _even_points(len(scenario.uncertain), count, scenario.seed)
        unseen_key = draws(stream_key(scenario.seed, Stream.UNSEEN) ^ key, 1)[0]
        network, model = inputs.network(scenario), inputs.model(scenario)
        return cls(scenario, network, model, shares, unseen_key, inputs.pasts_of(scenario))

    def __len__(self) -> int:
        return len(self.shares)

    @property
    def varies_dosing(self) -> bool:
        """Whether the draws differ in their doses, or in when a second is due."""
        keys = [key for key, _ in self.scenario.uncertain]
        return any(find_setting(key).role is Role.SUPPLY or key in TIMING_KEYS for key in keys)

    @cached_property
    def _share_an_r0_curve(self) -> bool:
        """Whether R0 has a range, and nothing else does that it depends on."""
        keys = [key for key, _ in self.scenario.uncertain]
        shapes_it = any(key.endswith(("susceptibility", "disease.duration", "infectious_stages")) for key in keys)
        return "disease.r0" in keys and not shapes_it and not self.scenario.network.unseen

    @cached_property
    def values(self) -> dict[str, np.ndarray]:
        points = [self.scenario_at(draw) for draw in range(len(self))]
        values = {key: np.array([point[key] for point in points], float) for key, _ in self.scenario.uncertain}
        return values | {R_TODAY: self.pasts.r_today[: len(self)]} if self.pasts else values

    @property
    def places(self) -> np.ndarray:
        """As `shares`, and then for a fit the share of the draws with a lower R."""
        if not self.pasts:
            return self.shares
        return np.column_stack([self.shares, (self.values[R_TODAY].argsort().argsort() + 0.5) / len(self)])

    def at(self, draw: int, *, with_r0: bool = False) -> Draw:
        if not self.scenario.has_doubt:
            return Draw(self.scenario, self.map, self.central)
        scenario, network = self.scenario_at(draw), self.network_at(draw)
        central, is_one_of_many = self.central, self._share_an_r0_curve
        own: Hashable
        if self.pasts:
            make, own = partial(model_today, self.pasts, draw, scenario, network, central), draw
        else:
            options = {"with_r0": with_r0, "with_course": central.rules.has_course, "is_one_of_many": is_one_of_many}
            make = partial(model_of, scenario, network, central.cohorts, central.rules.starters, **options)
            own = with_r0, is_one_of_many
        return Draw(scenario, network, kept_model(central, (own, network.checksum, world_of(scenario)), make))

    def scenario_at(self, draw: int, scenario: Scenario | None = None) -> Scenario:
        """Of the draws' own scenario, or of another with the same ranges."""
        return _at_point(scenario or self.scenario, tuple(self.shares[draw].tolist()))

    def network_at(self, draw: int) -> Network:
        if not (unseen := self.scenario.network.unseen):
            return self.map
        return with_unseen(self.map, self.central.cohorts.of_person, unseen, draws(self.unseen_key, 1, draw)[0])


@dataclass(frozen=True)
class Units:
    """What an interval counts as independent: the epidemics, or under doubt the draws, each with a run of them."""

    epidemics: int
    draws: int = 1
    are_draws: bool = False

    @classmethod
    def of(cls, scenarios: Sequence[Scenario], epidemics: int) -> "Units":
        if any(scenario.has_doubt for scenario in scenarios):
            return cls(epidemics, min(scenarios[0].draws, epidemics), are_draws=True)
        return cls(epidemics)

    def __len__(self) -> int:
        return self.draws if self.are_draws else self.epidemics

    @cached_property
    def starts(self) -> np.ndarray:
        """Each draw's first epidemic, and then the end."""
        return np.arange(self.draws + 1) * self.epidemics // self.draws

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.diff(self.starts)

    def draw_of(self, epidemic: int) -> int:
        return int(np.searchsorted(self.starts, epidemic, "right")) - 1

    def runs(self, units: range) -> list[tuple[int, range]]:
        """The draws that these units belong to, each with their epidemics."""
        if not self.are_draws:
            return [(0, units)]
        return [(draw, range(self.starts[draw], self.starts[draw + 1])) for draw in units]


def points_of(scenario: Scenario) -> list[Scenario]:
    """The scenario at each of its draws."""
    shares = _even_points(len(scenario.uncertain), scenario.draws, scenario.seed)
    return [at_point(scenario, each) for each in shares.tolist()]


@lru_cache(maxsize=8)
def _even_points(dimensions: int, count: int, seed: int) -> np.ndarray:
    """Halton's points with Owen's (2017) permuted digits. They fill the ranges evenly however many are taken.

    scipy has them too, but gives other points for a seed from version to version, and released figures must not move.
    """
    rng, points = np.random.default_rng(int(stream_key(seed, Stream.DOUBT))), np.zeros((count, dimensions))
    primes = (
        number for number in itertools.count(2) if all(number % each for each in range(2, math.isqrt(number) + 1))
    )
    for along, base in zip(points.T, primes, strict=False):
        rest, worth = np.arange(count), 1.0
        for _ in range(math.ceil(54 / math.log2(base)) - 1):  # The digits that a float can hold.
            rest, digit = np.divmod(rest, base)
            worth /= base
            along += rng.permutation(base)[digit] * worth
    return points
