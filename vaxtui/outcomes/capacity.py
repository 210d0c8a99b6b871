"""Where the beds of the real people lie, and whether they pass the capacity.

A small population has the luck of its epidemic, and of who is admitted for how long. A country has next to none of
either, whatever the town that stands for it has. So there each draw of doubt counts once, as the mean of its epidemics.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from vaxtui.engine.lanes import NARROW
from vaxtui.outcomes.draws import Draws, Units
from vaxtui.outcomes.record import BedsSpread, OverCapacity
from vaxtui.outcomes.tally import Tally
from vaxtui.outcomes.world import UNVACCINATED
from vaxtui.scenario.scenario import Scenario, central

SHARES = (0.05, 0.5, 0.95)


@dataclass(frozen=True)
class BedCourses:
    """What the beds of one world may do: a course for each of some epidemics, or for each draw."""

    tally: Tally
    units: Units
    draws: Draws
    are_means: bool

    def spread(self, lane: int, last_day: int) -> BedsSpread:
        p05, median, p95 = np.quantile(np.sort(self._of(lane)[:, : last_day + 1].T), SHARES, axis=1)
        return BedsSpread(p05, median, p95)

    def over_capacity(self, lane: int, scenario: Scenario) -> OverCapacity | None:
        if scenario.hospital.beds is None:
            return None
        ours, unvaccinated = self._of(lane), self._of(UNVACCINATED)
        capacities = np.array(
            [[self._capacity(self.draws.scenario_at(draw, scenario))] for draw in range(self.units.draws)]
        )
        if not self.are_means:
            capacities = capacities[np.searchsorted(self.units.starts, np.arange(len(ours)), "right") - 1]
        is_over = ours > capacities
        first_days = np.sort(is_over.argmax(axis=1)[is_over.any(axis=1)])
        return OverCapacity(
            chance=len(first_days) / len(ours),
            first_day=int(first_days[(len(first_days) - 1) // 2]) if len(first_days) else None,
            chance_without_vaccine=float((unvaccinated > capacities).any(axis=1).mean()),
            capacity=self._capacity(central(scenario)),
            out_of=len(ours),
        )

    def _capacity(self, scenario: Scenario) -> float:
        """In the network's people. Rounded, so that a whole number of beds isn't passed by a rounding error."""
        return round((scenario.hospital.beds or 0) * self.draws.map.people / 100_000, 9)

    def _of(self, lane: int) -> np.ndarray:
        """By course and day."""
        if not self.are_means:
            batch, place = divmod(lane % self.tally.sums["beds"].total.shape[-1], NARROW)
            return self._kept(batch)[..., place]
        sums = [each.beds for each in self.tally.drawn] or [self.tally.sums["beds"].total]
        return np.array([each[:, lane] for each in sums]) / self.units.sizes[:, None]

    @cached_property
    def _kept(self) -> Callable[[int], np.ndarray]:
        """Lanes are asked for in order, each beside the last one, so two unpacked batches are enough."""
        return lru_cache(2)(lambda batch: np.concatenate([kept.daily(batch) for kept in self.tally.kept_beds]))
