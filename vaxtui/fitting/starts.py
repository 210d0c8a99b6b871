"""Steering a network along a curve of infections, to its state and its level of transmission today."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from vaxtui.base.chance import draws
from vaxtui.base.roots import root_between
from vaxtui.disease.transmission import Values
from vaxtui.engine.batch import Batch, Column, Log, make_batches
from vaxtui.engine.layout import Numbers
from vaxtui.engine.model import Model
from vaxtui.engine.past import Steered, log_of_past, steer
from vaxtui.engine.start import is_susceptible
from vaxtui.engine.strategies import Strategies
from vaxtui.population.network import Network
from vaxtui.scenario.scenario import Scenario
from vaxtui.vaccination.queues import earlier_calls

# The level comes from the last week's risk, or from more days until so many cases' periods are in them.
LEAST_DAYS, ENOUGH_CASES = 7, 150
# A few cases may happen to have no contact left to infect. So as many average ones are counted beside them.
AVERAGE_CASES = 2
LEAST_LEVEL, MOST_LEVEL = 1e-6, 1e3


class Level(NamedTuple):
    level: float
    reached: float  # the share of the R asked for that it gives; under 1 if no level could give more


@dataclass(frozen=True)
class Helm:
    """Steers one scenario without ranges. A curve has real people's infections by day, up to day 0."""

    scenario: Scenario
    network: Network
    model: Model
    threads: int = 1  # for many runs at once

    @property
    def scale(self) -> float:
        assert self.scenario.anchor is not None
        return self.scenario.anchor.stands_for / self.network.people

    def steer(self, curve: Values, key: np.uint64, columns: Sequence[Column] = ()) -> Steered:
        wanted = self.wanted(curve, key)
        return steer(self._batch(len(wanted)), self.network, key, wanted, columns)

    def log(self, curve: Values, key: np.uint64) -> Log:
        wanted = self.wanted(curve, key)
        return log_of_past(self._batch(len(wanted)), self.network, key, wanted)

    def wanted(self, curve: Values, key: np.uint64) -> Numbers:
        """The network's whole people, from the first infection or dose on. Fractions carry over, from a random one."""
        fraction = float(draws(key, 1, 2**32)[0]) / 2.0**64
        wanted = np.diff(np.floor(fraction + curve.cumsum() / self.scale), prepend=0).astype(np.int64)
        first_dose = min((day for day, _ in self._earlier_doses), default=0)
        return np.pad(wanted, (max(1 - first_dose - len(wanted), 0), 0))

    def level(self, steered: Steered, curve: Values, r: float, open_share: Values, crowding: float) -> Level:
        """The level at which the last days' cases would have infected as many as today's R says.

        It goes by the risk for each case, so that the luck of how many are infectious in a town plays no part.
        `open_share` is by day: the share of the people whom the curve has not yet infected.
        """
        duration = self.scenario.disease.duration
        noted = steered.infectious[::-1][: min(len(steered.exposed), len(curve))]
        days = min(max(int(np.searchsorted(noted.cumsum(), ENOUGH_CASES * duration)) + 1, LEAST_DAYS), len(noted))
        # On an earlier day more people were open to infection, so the same level gave a higher R.
        times_today = (open_share[-days:] / open_share[-1]) ** crowding
        case_days = float(steered.infectious[-days:] @ times_today) + AVERAGE_CASES * duration
        can_catch_it = is_susceptible(steered.start, self.network.people)
        wanted = r * self._share_from_contacts(curve, can_catch_it) / duration * case_days
        average = AVERAGE_CASES * duration * self._average_risk(can_catch_it)

        def excess(log_level: float) -> float:
            level = math.exp(log_level)
            return (
                float(steered.expected_infections(level)[-days:].sum())
                + average * min(level, self._certain_level)
                - wanted
            )

        least, most = math.log(LEAST_LEVEL), math.log(MOST_LEVEL)
        if excess(least) >= 0:
            return Level(LEAST_LEVEL, 1.0)
        if excess(most) <= 0:
            return Level(MOST_LEVEL, 1 + excess(most) / wanted)
        return Level(math.exp(root_between(excess, least, most, tolerance=1e-6)), 1.0)

    def without_earlier_doses(self) -> "Helm":
        assert self.scenario.anchor is not None
        return replace(self, scenario=replace(self.scenario, anchor=self.scenario.anchor._replace(earlier_doses=())))

    @property
    def _earlier_doses(self) -> Sequence[tuple[int, int]]:
        return self.scenario.anchor.earlier_doses if self.scenario.anchor else ()

    @property
    def _certain_level(self) -> float:
        """About where a meeting is sure to infect, so that a higher level adds nothing."""
        return 1 / max(*self.model.infectivity.beta, 1e-12)

    def _batch(self, days: int) -> Batch:
        quotas = np.zeros((1, days, 2), np.int32)
        for day, doses in self._earlier_doses:
            quotas[0, day - 1, 0] += doses
        calls = earlier_calls(self.scenario, self.network) if self._earlier_doses else ()
        return make_batches(self.model, Strategies(quotas, [calls], first_day=1 - days))[0]

    def _share_from_contacts(self, curve: Values, can_catch_it: np.ndarray) -> float:
        """Of today's infections. The others are the imports."""
        if not (imports := self.scenario.disease.imports):
            return 1.0
        imported = imports * self.scale * can_catch_it[self.model.rules.starters].mean()
        return max(1 - float(imported) / max(curve[-1], 1e-9), 0.0)

    def _average_risk(self, can_catch_it: np.ndarray) -> float:
        """The infections a day at level 1, from a case who was reached along a contact and meets random people."""
        network, hazards = self.network, -np.log1p(-np.array(self.model.infectivity.beta))
        meetings = network.strengths if self.model.rules.meets_all else network.degrees > 0
        ends = max(2 * network.edges, 1)
        further_contacts = max(float(network.degrees @ network.degrees) / ends - 1, 1)
        return further_contacts * float((hazards[self.model.cohorts.of_person] * meetings) @ can_catch_it) / ends
