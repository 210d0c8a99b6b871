"""Several scenarios on the same epidemics: their outcomes, and the paired difference of any two."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vaxtui.base.chance import Stream, stream_key
from vaxtui.base.limits import require_memory
from vaxtui.base.progress import stage, tracked
from vaxtui.compute.inputs import Inputs
from vaxtui.compute.runner import Runner
from vaxtui.engine.beds import BedDetail
from vaxtui.engine.lanes import NARROW
from vaxtui.engine.strategies import Calls
from vaxtui.engine.workspace import plane_bytes
from vaxtui.outcomes.about import about
from vaxtui.outcomes.counting import ROWS
from vaxtui.outcomes.doubt import ByDraw, doubt_of
from vaxtui.outcomes.draws import Units
from vaxtui.outcomes.intervals import Sample, count_estimate, sample_of_draws
from vaxtui.outcomes.pairing import CHUNK, Pairing
from vaxtui.outcomes.reader import Reader
from vaxtui.outcomes.record import Estimate, Outcome, Spread
from vaxtui.outcomes.second_doses import second_dose_notes
from vaxtui.outcomes.small_town import FEW_CASES, lull_before_a_wave, share_lost_at_the_start
from vaxtui.outcomes.tally import KEPT_EPIDEMICS, LEAST_FOLLOWED, Tallies, TallyJob, Wanted
from vaxtui.outcomes.world import UNVACCINATED, Dosing, World
from vaxtui.scenario.calendar import day_words
from vaxtui.scenario.measures import MEASURES, PEAKS
from vaxtui.scenario.scenario import Scenario, world_of

Pair = tuple[int, int]


class Lane(NamedTuple):
    """Where a strategy's figures are: its world, its lane in that, and its column among the lanes of all worlds."""

    world: int
    lane: int
    column: int


# A weighted sum of strategies, taken epidemic by epidemic.
Terms = dict[Lane, float]


class Following(Enum):
    """The epidemics that are followed on at once, which spares `follow_to_the_end` running them again."""

    NONE = auto()
    THE_FIRST = auto()
    ALL = auto()

    def count(self, units: Units) -> int:
        if self is Following.ALL and units.epidemics <= KEPT_EPIDEMICS:
            return units.epidemics
        return 0 if self is Following.NONE or units.are_draws else LEAST_FOLLOWED


class Comparisons:
    """What can be asked of any measure, by the last day or in the end. Scenarios go by their place in the list."""

    def lane(self, index: int) -> Lane:
        raise NotImplementedError

    def sum_of(self, terms: Terms, key: str) -> Sample:
        raise NotImplementedError

    def estimate(self, index: int, key: str) -> Estimate:
        return count_estimate(self.sum_of({self.lane(index): 1}, key))

    def gap(self, first: int, second: int, key: str = "victims", times: float = 1.0) -> Sample:
        """The first's figure minus the second's, or minus a multiple of it."""
        terms = {self.lane(first): 1.0}
        terms[self.lane(second)] = terms.get(self.lane(second), 0) - times
        return self.sum_of(terms, key)


@dataclass(frozen=True)
class Measurement(Comparisons):
    """By the last day. `follow_to_the_end` adds what comes after."""

    scenarios: Sequence[Scenario]
    lanes: Sequence[Lane]
    late_doses: Sequence[float]
    units: Units
    # By world:
    readers: Sequence[Reader]
    unvaccinated: Sequence[Lane]
    gap_columns: dict[Pair, int]
    pairing: Pairing

    def lane(self, index: int) -> Lane:
        return self.lanes[index]

    @cached_property
    def outcomes(self) -> list[Outcome]:
        with stage(0, 0.4):
            found = (spread for reader in self.readers for spread in reader.spreads())
            spreads = list(tracked(found, self.unvaccinated[-1].column + 1))
        with stage(0.4, 1):
            lanes = enumerate(tracked(self.lanes, len(self.lanes)))
            return [self._outcome(index, spreads[lane.column]) for index, lane in lanes]

    @property
    def notes(self) -> tuple[str, ...]:
        """Each kind is given once, for the first scenario that it holds for."""
        notes: dict[str, str] = {}
        for scenario, (world, lane, _) in zip(self.scenarios, self.lanes, strict=True):
            reader = self.readers[world]
            fewest = dict(scenario.uncertain).get("disease.initial_cases", [scenario.disease.initial_cases])[0]
            if not scenario.has_counts and reader.mean("initial cases", lane) < fewest - 1e-9:
                notes["start"] = (
                    "Some epidemics had fewer initial cases than set, as too few of those meant could be infected."
                )
            notes = second_dose_notes(scenario, reader, lane, is_one_of_many=len(self.lanes) > 1) | notes
            if about(scenario, reader.world.network).scale <= 1:
                continue
            if "lost" not in notes and (lost := share_lost_at_the_start(reader)):
                notes["lost"] = (
                    f"Without vaccine, {lost:.0%} of the town's epidemics die out. The real population starts with "
                    "more cases and has less luck, so the figures are too low. Raise network.people and "
                    "disease.initial_cases together."
                )
            if "lull" not in notes and (lull := lull_before_a_wave(reader)):
                notes["lull"] = (
                    f"Transmission has risen by {day_words(scenario, lull)}, but the town then has under {FEW_CASES} "
                    "new cases a week. Luck ends epidemics there that the real population would keep, so later waves "
                    "come out too small. Raise network.people, or give disease.imports."
                )
        return tuple(notes.values())

    def sum_of(self, terms: Terms, key: str) -> Sample:
        worlds = {lane: self.readers[lane.world].world for lane in terms}
        bounds = {lane: world.bounds[key] for lane, world in worlds.items()}
        unit = max(abs(factor) * bounds[lane].unit for lane, factor in terms.items()) or 1.0
        ceiling = max(1.0, *(world.network.people * bounds[lane].unit for lane, world in worlds.items()))
        # It is furthest from 0 with the strategies on one side at their worst, and the others with nothing.
        above = sum(factor * bounds[lane].most for lane, factor in terms.items() if factor > 0)
        below = sum(-factor * bounds[lane].most for lane, factor in terms.items() if factor < 0)
        if self.units.are_draws:
            return sample_of_draws(self.by_unit(terms, key), self.units.sizes, ceiling, unit, max(above, below))
        total, squares = self.pairing.sums({lane.column: factor for lane, factor in terms.items()}, key)
        return Sample(self.units.epidemics, total, squares, ceiling, unit, max(above, below))

    def by_unit(self, terms: Terms, key: str) -> np.ndarray:
        return self.pairing.latest_values({lane.column: factor for lane, factor in terms.items()}, key)

    def against_no_vaccine(self, index: int) -> Terms:
        return {self.unvaccinated[self.lanes[index].world]: 1, self.lanes[index]: -1}

    def by_draw(self, index: int, key: str) -> ByDraw:
        lane = self.lanes[index]
        reader = self.readers[lane.world]
        luck = np.array([each.luck[ROWS[key], lane.lane] for each in reader.tally.drawn])
        return ByDraw(self.by_unit({lane: 1}, key) / self.units.sizes, luck, reader.world.draws, self.units.epidemics)

    def daily_gap(self, pair: Pair) -> Sample:
        """The difference in victims by day, for a pair that was named to `measure`."""
        return self.readers[self.lanes[pair[0]].world].sample("gaps", slice(None), self.gap_columns[pair])

    def _outcome(self, index: int, spread: Spread) -> Outcome:
        scenario, lane = self.scenarios[index], self.lanes[index]
        measures = self.readers[lane.world].world.measures
        figures: dict[str, Any] = {"spread": spread} | {key: self.estimate(index, key) for key in measures}
        for key in measures.keys() & PEAKS:
            figures[f"{key}_without_vaccine"] = count_estimate(self.sum_of({self.unvaccinated[lane.world]: 1}, key))
        if scenario.has_doubt:
            objective = scenario.optimizer.objective
            figures["doubt"] = doubt_of(self.by_draw(index, objective), objective, in_the_end=False)
        averted = self.sum_of(self.against_no_vaccine(index), "victims")
        return self.readers[lane.world].outcome(scenario, lane.lane, self.late_doses[index], averted, **figures)


def measure(
    runner: Runner,
    scenarios: Sequence[Scenario],
    calls: Sequence[Calls],
    stream: Stream,
    count: int,
    pairs: Sequence[Pair] = (),
    *,
    following: Following = Following.NONE,
) -> Measurement:
    """Run `count` epidemics of a stream. `pairs` are scenarios of one world whose gap is wanted day by day."""
    units, inputs = Units.of(scenarios, count), runner.inputs
    dosings = [Dosing.of(inputs, scenario, own) for scenario, own in zip(scenarios, calls, strict=True)]
    members: dict[Hashable, list[int]] = {}
    for index, scenario in enumerate(scenarios):
        members.setdefault(world_of(scenario), []).append(index)

    worlds: list[World] = []
    lanes: dict[int, Lane] = {}
    gap_columns: dict[Pair, int] = {}
    unvaccinated, wanted = [], []
    for number, indices in enumerate(members.values()):
        first_column = sum(world.lanes for world in worlds)
        lanes |= {index: Lane(number, lane, first_column + lane) for lane, index in enumerate(indices)}
        unvaccinated.append(Lane(number, UNVACCINATED, first_column + len(indices)))
        own_pairs = [pair for pair in pairs if pair[0] in indices]
        gap_columns |= {pair: column for column, pair in enumerate(own_pairs)}
        paired_lanes = np.array([[lanes[index].lane for index in pair] for pair in own_pairs], int).reshape(-1, 2)
        worlds.append(beside_no_vaccine(inputs, [dosings[index] for index in indices], stream, units))
        beds = _bed_detail(worlds[-1], [scenarios[index] for index in indices])
        wanted.append(Wanted(paired_lanes, beds, 0 if worlds[-1].is_endless else following.count(units)))
    _require_memory(runner, worlds, units)

    # Sums of floats depend on their order, so under doubt a block is one draw on every pool.
    block = 1 if units.are_draws else runner.block_size(count, sum(world.block_work for world in worlds))
    job, runs_a_unit = TallyJob(worlds, wanted, units), len(scenarios) * count // len(units)
    tallies = runner.fold("tallies", Tallies, job, range(len(units)), block, runs_a_unit)
    return Measurement(
        scenarios=scenarios,
        lanes=[lanes[index] for index in range(len(scenarios))],
        late_doses=[_late_doses(inputs, worlds[lanes[at].world], each, units) for at, each in enumerate(dosings)],
        units=units,
        readers=[Reader(world, tally, units) for world, tally in zip(worlds, tallies.worlds, strict=True)],
        unvaccinated=unvaccinated,
        gap_columns=gap_columns,
        pairing=tallies.pairing,
    )


def beside_no_vaccine(inputs: Inputs, dosings: Sequence[Dosing], stream: Stream, units: Units) -> World:
    """The world of these lanes and a last one that gives no doses."""
    first = dosings[0].scenario
    return World.of(inputs, [*dosings, Dosing.none(first)], stream_key(first.seed, stream), units.draws)


def _bed_detail(world: World, scenarios: Sequence[Scenario]) -> BedDetail:
    if not world.has_hospital:
        return BedDetail.NONE
    return BedDetail.DAILY if all(about(each, world.network).scale > 1 for each in scenarios) else BedDetail.DRAWN


def _late_doses(inputs: Inputs, world: World, dosing: Dosing, units: Units) -> float:
    if not world.redosed:
        return inputs.supply(dosing.scenario).late
    late = [dosing.supply_at(world.draws, draw).late for draw in range(units.draws)]
    return float(np.average(late, weights=units.sizes))


def _require_memory(runner: Runner, worlds: Sequence[World], units: Units) -> None:
    count = units.epidemics
    planes = max(plane_bytes(world.network.people, world.model.rules, NARROW) for world in worlds)
    # For each day of each strategy: its sums in the blocks under way, its curves in the result, and packed epidemics.
    a_day = 1000 + min(count, KEPT_EPIDEMICS) // 4
    if any(world.has_hospital for world in worlds):  # The same again for beds, and each draw's own.
        a_day = 2 * a_day + 8 * units.draws
    if any(world.draws.pasts for world in worlds):  # Each draw's own series, and those with their pasts in the result.
        a_day += 1000 + 24 * units.draws
    a_day += 300 * max(len(world.course_series) for world in worlds)
    curves = a_day * sum(world.lanes * world.model.rules.days for world in worlds)
    lanes = sum(world.lanes for world in worlds)
    pairing = 3 * 8 * len(MEASURES) * lanes * (CHUNK + lanes if count > CHUNK else count)
    threads = min(runner.pool.local_threads, count)
    require_memory(curves + pairing + threads * planes, f"This study, on {threads} threads,")
