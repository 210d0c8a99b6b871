"""Several scenarios on the same epidemics: their outcomes, and the paired difference of any two."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from vaxtui.base.chance import Stream, stream_key
from vaxtui.base.limits import require_memory
from vaxtui.base.progress import stage, tracked
from vaxtui.compute.runner import Runner
from vaxtui.engine.lanes import NARROW
from vaxtui.engine.strategies import Calls
from vaxtui.engine.workspace import plane_bytes
from vaxtui.outcomes.doubt import ByDraw, doubt_of
from vaxtui.outcomes.draws import Draws, draw_sizes
from vaxtui.outcomes.intervals import Sample, sample_of_draws
from vaxtui.outcomes.pairing import CHUNK, QUANTITIES, Pairing
from vaxtui.outcomes.reader import Reader
from vaxtui.outcomes.record import Outcome
from vaxtui.outcomes.tally import KEPT_EPIDEMICS, STARTED, DrawJob, Tallies, TallyJob
from vaxtui.outcomes.world import Lane, World, lane_batches
from vaxtui.scenario.scenario import Scenario, central, world_of

Pair = tuple[int, int]


@dataclass(frozen=True)
class Place:
    """Where a scenario's figures are: its world, its lane in that, and its column among the lanes of all worlds."""

    scenario: Scenario
    late_doses: float
    world: int
    lane: int
    column: int


@dataclass(frozen=True)
class Measurement:
    count: int
    places: Sequence[Place]
    readers: Sequence[Reader]  # by world
    gap_columns: dict[Pair, int]
    pairing: Pairing

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """By the last day. `follow_to_the_end` adds what comes after."""
        lanes = [(number, lane) for number, reader in enumerate(self.readers) for lane in range(reader.world.lanes)]
        with stage(0, 0.4):
            found = tracked((spread for reader in self.readers for spread in reader.spreads()), len(lanes))
            spreads = dict(zip(lanes, found, strict=True))
        with stage(0.4, 1):
            outcomes = [
                self.readers[place.world].outcome(
                    place.lane,
                    place.late_doses,
                    self.combination({index: 1}, "years_lost"),
                    spreads[place.world, place.lane],
                )
                for index, place in enumerate(tracked(self.places, len(self.places)))
            ]
        for index, place in enumerate(self.places):
            if place.scenario.has_doubt:
                objective = place.scenario.optimizer.objective
                doubt = doubt_of(self.by_draw(index, objective), objective, in_the_end=False)
                outcomes[index] = replace(outcomes[index], doubt=doubt)
        return outcomes

    @property
    def notes(self) -> tuple[str, ...]:
        for place in self.places:
            if self.readers[place.world].figure(STARTED, place.lane).mean < _fewest_cases(place.scenario) - 1e-9:
                return (
                    "Some epidemics had fewer initial cases than set, as too few of those meant could be infected.",
                )
        return ()

    def combination(self, factors: dict[int, float], quantity: str) -> Sample:
        """A weighted sum of scenarios' victims, infected or years_lost, taken epidemic by epidemic."""
        units, ceiling = [], 1.0
        for index, factor in factors.items():
            world = self.readers[self.places[index].world].world
            worth = world.years_lost.max() if quantity == "years_lost" else 1
            units.append(abs(factor) * worth)
            ceiling = max(ceiling, world.network.people * worth)
        columns, unit = {self.places[index].column: factor for index, factor in factors.items()}, max(units) or 1.0
        most = self._most(factors, quantity)
        if self.draw_sizes is not None:
            return sample_of_draws(self.pairing.latest_values(columns, quantity), self.draw_sizes, ceiling, unit, most)
        return Sample(self.count, *self.pairing.sums(columns, quantity), ceiling, unit, most)

    def _most(self, factors: dict[int, float], quantity: str) -> float:
        """How far from 0 the sum can lie: the scenarios on one side at their worst, and the others with nothing."""
        sides = [0.0, 0.0]
        for index, factor in factors.items():
            place = self.places[index]
            world = self.readers[place.world].world
            most: float = world.network.people
            if quantity == "infected":
                most = world.most_infections(world.network.people)
            elif quantity == "years_lost":
                is_uncertain = any(key.endswith("years_lost") for key, _ in place.scenario.uncertain)
                most = math.inf if is_uncertain else float(world.years_lost @ world.model.cohorts.sizes)
            if factor:
                sides[factor < 0] += abs(factor) * most
        return max(sides)

    @property
    def draw_sizes(self) -> np.ndarray | None:
        """Under doubt, how many epidemics each draw has."""
        return self.readers[0].draw_sizes

    def by_draw(self, index: int, quantity: str) -> ByDraw:
        place = self.places[index]
        reader, row = self.readers[place.world], QUANTITIES.index(quantity)
        assert reader.world.draws is not None and self.draw_sizes is not None
        means = self.pairing.latest_values({place.column: 1}, quantity) / self.draw_sizes
        return ByDraw(means, np.array([each.luck[row, place.lane] for each in reader.tally.drawn]), reader.world.draws)

    def difference(self, first: int, second: int, quantity: str = "victims") -> Sample:
        if first == second:
            return replace(self.combination({first: 1}, quantity), total=0, squares=0)
        return self.combination({first: 1, second: -1}, quantity)

    def daily_gap(self, pair: Pair) -> Sample:
        """The difference in victims by day, for a pair that was named to `measure`."""
        reader = self.readers[self.places[pair[0]].world]
        return reader.sample(reader.tally.gaps, slice(None), self.gap_columns[pair])


def measure(
    runner: Runner,
    scenarios: Sequence[Scenario],
    calls: Sequence[Calls],
    stream: Stream,
    count: int,
    pairs: Sequence[Pair] = (),
) -> Measurement:
    """Run `count` epidemics of a stream. `pairs` are scenarios of one world whose gap is wanted day by day."""
    members: dict[Any, list[int]] = {}
    for index, scenario in enumerate(scenarios):
        members.setdefault(world_of(scenario), []).append(index)

    worlds: list[World] = []
    places: dict[int, Place] = {}
    gap_columns: dict[Pair, int] = {}
    draws = min(scenarios[0].draws, count) if any(scenario.has_doubt for scenario in scenarios) else 0
    for indices in members.values():
        lanes = [
            Lane(scenarios[index], runner.inputs.delivery_table(scenarios[index]), calls[index]) for index in indices
        ]
        own_pairs = [pair for pair in pairs if pair[0] in indices]
        gap_columns |= {pair: column for column, pair in enumerate(own_pairs)}
        paired_lanes = np.array([[indices.index(index) for index in pair] for pair in own_pairs], int).reshape(-1, 2)
        world = make_world(runner, lanes, stream, draws, paired_lanes)
        for lane, index in enumerate(indices):
            late = _late_doses(runner, world, lanes[lane], count)
            places[index] = Place(scenarios[index], late, len(worlds), lane, len(places) + len(worlds))
        worlds.append(world)

    _require_memory(runner, worlds, count)
    if draws:  # Sums of floats depend on their order, so a block is one draw on every pool.
        job = DrawJob(worlds, draw_sizes(count, draws))
        tallies = runner.fold("tallies", Tallies, job, range(draws), 1, len(scenarios) * count // draws)
    else:
        block = runner.block_size(count, sum(world.person_days for world in worlds))
        tallies = runner.fold("tallies", Tallies, TallyJob(worlds), range(count), block, len(scenarios))
    readers = [Reader(world, tally, count) for world, tally in zip(worlds, tallies.worlds, strict=True)]
    return Measurement(count, [places[index] for index in range(len(scenarios))], readers, gap_columns, tallies.pairing)


def make_world(runner: Runner, lanes: Sequence[Lane], stream: Stream, draws: int, pairs: np.ndarray) -> World:
    first, inputs = lanes[0].scenario, runner.inputs
    model, key = inputs.model(first), stream_key(first.seed, stream)
    batches = lane_batches(model, lanes, [inputs.supply(lane.scenario) for lane in lanes])
    world = World(inputs.network(first), key, batches, model.cohorts.values(central(first), "years_lost"), pairs)
    if not draws:
        return world
    doubt = Draws.of(inputs, first, draws, key)
    return replace(world, draws=doubt, redosed=lanes if doubt.varies_supply else ())


def _late_doses(runner: Runner, world: World, lane: Lane, count: int) -> float:
    if world.draws is None or not world.redosed:
        return runner.inputs.supply(lane.scenario).late
    late = [world.draws.supply_at(draw, lane.scenario, lane.table).late for draw in range(len(world.draws))]
    return float(np.average(late, weights=draw_sizes(count, len(late))))


def _fewest_cases(scenario: Scenario) -> float:
    return dict(scenario.uncertain).get("disease.initial_cases", [scenario.disease.initial_cases])[0]


def _require_memory(runner: Runner, worlds: Sequence[World], count: int) -> None:
    planes = max(plane_bytes(world.network.people, world.model.rules, NARROW) for world in worlds)
    # For each day of each strategy: its sums in the blocks under way, its curves in the result, and packed epidemics.
    a_day = 1000 + min(count, KEPT_EPIDEMICS) // 4
    curves = a_day * sum(world.lanes * world.model.rules.days for world in worlds)
    lanes = sum(world.lanes for world in worlds)
    pairing = 3 * 8 * len(QUANTITIES) * lanes * (CHUNK + lanes if count > CHUNK else count)
    threads = min(runner.pool.local_threads, count)
    require_memory(curves + pairing + threads * planes, f"This study, on {threads} threads,")
