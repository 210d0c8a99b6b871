"""Strategies that run side by side, on the same epidemics."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxtui.base.events import VICTIMS
from vaxtui.compute.inputs import Inputs
from vaxtui.engine.batch import Batch, Counted, make_batches
from vaxtui.engine.beds import BedDetail
from vaxtui.engine.lanes import NARROW
from vaxtui.engine.layout import Counts
from vaxtui.engine.model import Model, has_no_end
from vaxtui.engine.strategies import Calls, Strategies
from vaxtui.outcomes.counting import ROWS, Bounds, Weights, bounds_of, weighted_total, weights_of
from vaxtui.outcomes.draws import Draws
from vaxtui.population.network import Network
from vaxtui.scenario.measures import MEASURES, OBJECTIVES, SERIES, Daily, Measure, Total
from vaxtui.scenario.scenario import Scenario, central
from vaxtui.scenario.sections import Campaign
from vaxtui.vaccination.supply import Deliveries, Supply, make_supply, schedule_of, split

UNVACCINATED = -1
# Counting by day costs as much as a network of this many people, however small the real one.
LEAST_PEOPLE = 1000
BLOCK_PEOPLE = 10_000


@dataclass(frozen=True)
class Dosing:
    """Ways of giving one scenario's doses, a lane for each. A lane's calls carry the timing of its second doses."""

    scenario: Scenario
    table: Deliveries | None
    schedules: np.ndarray  # ψ by lane and day
    calls: Sequence[Calls]  # by lane, or one for all

    @classmethod
    def of(cls, inputs: Inputs, scenario: Scenario, calls: Calls) -> "Dosing":
        """The scenario's own campaign."""
        schedule = schedule_of(scenario.campaign, scenario.disease.days)
        return cls(scenario, inputs.delivery_table(scenario), schedule[None], [calls])

    @classmethod
    def none(cls, scenario: Scenario) -> "Dosing":
        return cls(without_doses(scenario), None, np.zeros((1, scenario.disease.days)), [()])

    def supply_at(self, draws: Draws, draw: int) -> Supply:
        return make_supply(draws.scenario_at(draw, self.scenario), draws.map.people, self.table)


@dataclass(frozen=True)
class World:
    """Its lanes share a network, a disease, a vaccine and a seed.

    Its own values are the medians of any ranges. What runs is the world `at` each draw.
    """

    scenario: Scenario
    network: Network
    draws: Draws
    key: np.uint64
    batches: Sequence[Batch]
    redosed: Sequence[Dosing]  # kept only where the draws differ in their doses

    @classmethod
    def of(cls, inputs: Inputs, dosings: Sequence[Dosing], key: np.uint64, draws: int, widest: int = NARROW) -> "World":
        scenario = dosings[0].scenario
        doubt = Draws.of(inputs, scenario, draws, key)
        batches = _batches(doubt.central, dosings, [inputs.supply(each.scenario) for each in dosings], widest)
        return cls(central(scenario), doubt.map, doubt, key, batches, dosings if doubt.varies_dosing else ())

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

    @property
    def block_work(self) -> int:
        """As `person_days`, but a small network's blocks are kept short enough for their diaries to be small too."""
        return max(self.network.people, BLOCK_PEOPLE) * self.model.rules.days * len(self.batches)

    @property
    def is_endless(self) -> bool:
        return has_no_end(self.draws.scenario, self.model)

    @cached_property
    def has_hospital(self) -> bool:
        return self.draws.scenario.has_hospital

    @cached_property
    def measures(self) -> dict[str, Measure]:
        """Those that it has something to count for."""
        return {key: each for key, each in MEASURES.items() if self.has_hospital or not each.needs_hospital}

    @cached_property
    def course_series(self) -> list[Daily]:
        """Those that only a vaccine with a course has."""
        return [each for each in SERIES.values() if each.needs_course and self.model.rules.has_course]

    @cached_property
    def bounds(self) -> dict[str, Bounds]:
        return {key: bounds_of(measure, self.draws.scenario, self.model) for key, measure in MEASURES.items()}

    @cached_property
    def weights(self) -> dict[str, Weights]:
        """Of the measures that are totals."""
        totals = {key: each.rule for key, each in self.measures.items() if isinstance(each.rule, Total)}
        return {key: weights_of(total, self.scenario, self.model.cohorts) for key, total in totals.items()}

    @property
    def events(self) -> list[int]:
        """Those that the totals count."""
        return list(dict.fromkeys(event for weights in self.weights.values() for event in weights))

    def at(self, draw: int, *, with_r0: bool = False) -> "World":
        scenario, network, model = self.draws.at(draw, with_r0=with_r0)
        if self.redosed:
            supplies = [each.supply_at(self.draws, draw) for each in self.redosed]
            batches = _batches(model, self.redosed, supplies, self.batches[0].width)
        else:
            batches = [replace(batch, model=model) for batch in self.batches]
        return replace(self, scenario=scenario, network=network, batches=batches)

    def follow(self, epidemics: range) -> tuple[np.ndarray, np.ndarray]:
        """By epidemic, objective and lane: the figures by the last day, and in the end."""
        beds = BedDetail.PEAKS if self.has_hospital else BedDetail.NONE
        runs = (each.run(self.network, self.key, epidemics, self.events, (), True, beds=beds) for each in self.batches)
        early, whole = zip(*map(self.objectives, runs), strict=True)
        return np.concatenate(early, axis=-1), np.concatenate(whole, axis=-1)

    def objectives(self, run: Counted) -> tuple[np.ndarray, np.ndarray]:
        """As `follow`, of one batch."""
        early = self.table(run.by_last_day, {"peak_beds": run.beds.peak} if run.beds else {})
        whole = self.table(run.in_the_end, {"peak_beds": run.beds.peak_in_the_end} if run.beds else {})
        return early[:, : len(OBJECTIVES)], whole[:, : len(OBJECTIVES)]

    def table(self, counts: Mapping[int, Counts], peaks: Mapping[str, np.ndarray]) -> np.ndarray:
        """The measures, by epidemic, row and lane. What is not measured is 0."""
        epidemics, _, lanes = counts[VICTIMS].shape
        table = np.zeros((epidemics, len(ROWS), lanes))
        for key, values in (
            {key: weighted_total(counts, each) for key, each in self.weights.items()} | dict(peaks)
        ).items():
            table[:, ROWS[key]] = values
        return table


def without_doses(scenario: Scenario) -> Scenario:
    """With none on any day, whatever the ranges say."""
    return replace(scenario, campaign=Campaign(delivery=((0, 0),), screening=scenario.campaign.screening))


def _batches(model: Model, dosings: Sequence[Dosing], supplies: Sequence[Supply], widest: int) -> list[Batch]:
    quotas = [split(supply.by_day, each.schedules) for each, supply in zip(dosings, supplies, strict=True)]
    calls = [calls for each in dosings for calls in each.calls]
    return make_batches(model, Strategies(quotas[0] if len(quotas) == 1 else np.concatenate(quotas), calls), widest)
