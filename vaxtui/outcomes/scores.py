"""Many candidate strategies, each scored on the same epidemics, and races between them."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.events import INFECTIONS, PROTECTED_REMOVALS, REMOVALS, VICTIMS
from vaxtui.base.limits import require_memory
from vaxtui.compute.pool import Job
from vaxtui.compute.runner import BLOCK_WORK, Runner
from vaxtui.engine.batch import Batch, make_batches
from vaxtui.engine.lanes import NARROW
from vaxtui.engine.strategies import Calls, Strategies
from vaxtui.engine.workspace import plane_bytes
from vaxtui.outcomes.draws import Draws
from vaxtui.outcomes.pairing import weighted_sum
from vaxtui.population.cohorts import Cohorts
from vaxtui.population.network import Network
from vaxtui.scenario.scenario import Scenario, central
from vaxtui.vaccination.supply import Deliveries, split

# What one event adds to a score, by cohort.
Weights = dict[int, NDArray[np.float64]]
Indices = NDArray[np.int64]
# Standard errors behind the leader at which a candidate leaves a race.
HOPELESS = 3.0
PEOPLE_A_DRAW, LONGEST_STRIDE = 20_000, 16
# Days that an epidemic which is followed to its end is taken to last, in sizing blocks.
USUAL_LENGTH = 500


@dataclass(frozen=True)
class Scores:
    table: np.ndarray  # by epidemic and candidate

    def __add__(self, later: "Scores") -> "Scores":
        return Scores(np.concatenate([self.table, later.table]))


@dataclass(frozen=True)
class ScoreJob:
    network: Network
    key: np.uint64
    batches: Sequence[Batch]
    weights: Weights
    to_the_end: bool

    def __call__(self, epidemics: range) -> Scores:
        parts = []
        for batch in self.batches:
            counts = batch.run(self.network, self.key, epidemics, list(self.weights), (), self.to_the_end).in_the_end
            parts.append(sum(weighted_sum(counts[event], weights) for event, weights in self.weights.items()))
        return Scores(np.concatenate(parts, axis=1, dtype=np.float32))


@dataclass(frozen=True)
class DrawScoreJob:
    """The epidemics take the draws in turn, `stride` at a time."""

    central: ScoreJob
    draws: Draws
    stride: int
    expected: bool
    # What it takes to dose the lanes again, where the draws differ in their supply.
    table: Deliveries | None
    schedules: np.ndarray
    calls: Sequence[Calls]

    def __call__(self, epidemics: range) -> Scores:
        parts = []
        for turn, run in itertools.groupby(epidemics, lambda epidemic: epidemic // self.stride):
            own = list(run)
            parts.append(self._job(turn % len(self.draws))(range(own[0], own[-1] + 1)).table)
        return Scores(np.concatenate(parts))

    def _job(self, draw: int) -> ScoreJob:
        network = self.draws.network_at(draw)
        model = self.draws.model_at(draw, network)
        batches = [replace(batch, model=model) for batch in self.central.batches]
        if self.draws.varies_supply:
            supply = self.draws.supply_at(draw, self.draws.scenario, self.table)
            batches = make_batches(model, Strategies(split(supply.by_day, self.schedules), self.calls))
        weights = objective_weights(self.draws.scenario_at(draw), model.cohorts, expected=self.expected)
        return replace(self.central, network=network, batches=batches, weights=weights)


def objective_weights(scenario: Scenario, cohorts: Cohorts, *, expected: bool = True) -> Weights:
    """The objective as weights on events.

    The expected score counts lethality × removals instead of drawn deaths: the same mean, with less noise.
    """
    objective, ones = scenario.optimizer.objective, np.ones(len(cohorts))
    if objective == "infected":
        return {INFECTIONS: ones}
    a_death = cohorts.values(scenario, "years_lost") if objective == "years_lost" else ones
    if not expected:
        return {VICTIMS: a_death}
    a_removal = a_death * cohorts.values(scenario, "lethality")
    spared = a_removal * cohorts.values(scenario, "death_efficacy")
    return {REMOVALS: a_removal, PROTECTED_REMOVALS: -spared} if spared.any() else {REMOVALS: a_removal}


@dataclass(frozen=True)
class Scorer:
    """Scores ways of giving the scenario's doses, by its objective and over its doubt."""

    runner: Runner
    scenario: Scenario
    expected: bool = True
    to_the_end: bool = False

    @property
    def stride(self) -> int:
        """Under doubt, the epidemics in a row that share a draw: enough to pay for setting it up."""
        return int(np.clip(PEOPLE_A_DRAW // self.runner.inputs.network(self.scenario).people, 1, LONGEST_STRIDE))

    def __call__(
        self, name: str, schedules: np.ndarray, calls: Sequence[Calls], key: np.uint64, epidemics: range
    ) -> np.ndarray:
        """Scores by epidemic and candidate, each a ψ by day with its calls. `name` sets these apart in a checkpoint."""
        inputs, scenario = self.runner.inputs, self.scenario
        network, model = inputs.network(scenario), inputs.model(scenario)
        batches = make_batches(model, Strategies(split(inputs.supply(scenario).by_day, schedules), calls))
        planes = plane_bytes(network.people, model.rules, batches[0].width)
        threads = min(self.runner.pool.local_threads, len(epidemics))
        require_memory(16 * len(epidemics) * len(schedules) + threads * planes, f"This search, on {threads} threads,")
        days = max(model.rules.days, USUAL_LENGTH) if self.to_the_end else model.rules.days
        work = network.people * days * len(batches)
        block, is_brief = self.runner.block_size(len(epidemics), work), work * len(epidemics) < BLOCK_WORK
        weights = objective_weights(central(scenario), model.cohorts, expected=self.expected)
        job: Job = (plain := ScoreJob(network, key, batches, weights, self.to_the_end))
        if scenario.has_doubt:
            draws, table = Draws.of(inputs, scenario, scenario.draws, key), inputs.delivery_table(scenario)
            job = DrawScoreJob(plain, draws, self.stride, self.expected, table, schedules, calls)
            block = max(block // self.stride, 1) * self.stride
        return self.runner.fold(name, Scores, job, epidemics, block, len(schedules), is_brief=is_brief).table


class Heat(NamedTuple):
    """A stage of a race: the epidemics run by its end, and the most candidates that go on."""

    epidemics: int
    survivors: int = NARROW - 1  # With one that always stays, they fill the engine's narrow batch.


@dataclass(frozen=True)
class Race:
    """`finishers` stayed to the end, best first, and `table` has their scores. `order` has everybody."""

    finishers: Indices
    table: np.ndarray
    order: Indices
    opening_mean: float

    def mean(self, candidate: int) -> float:
        return float(self._scores(candidate).mean())

    def gap(self, candidate: int, other: int) -> tuple[float, float]:
        """The paired difference of two finishers, and its standard error."""
        gaps = self._scores(candidate) - self._scores(other)
        return float(gaps.mean()), float(gaps.std() / np.sqrt(len(gaps)))

    def _scores(self, candidate: int) -> np.ndarray:
        return self.table[:, self.finishers.tolist().index(candidate)].astype(float)


def race(
    runner: Runner,
    score: Callable[[Indices, range], np.ndarray],
    handicaps: NDArray[np.floating],
    heats: Sequence[Heat],
    precision: float,
    stays: Sequence[int] = (),
) -> Race:
    """Spend epidemics where candidates are close.

    Each heat scores whoever is left and drops the hopeless.
    The race ends early once every gap to the leader is known to within `precision` of the leader's score.
    A candidate's mean counts 1 + its handicap times. Those in `stays` are never dropped.
    """
    left, table = np.arange(len(handicaps)), np.empty((0, len(handicaps)), np.float32)
    dropped, opening_mean = left[:0], 0.0
    for epidemics, survivors in heats:
        if epidemics <= len(table):
            continue
        with runner.part((epidemics - len(table)) / heats[-1].epidemics):
            table = np.concatenate([table, score(left, range(len(table), epidemics))])
        means = table.mean(axis=0, dtype=float)
        opening_mean = opening_mean or float(means.mean())
        by_merit = np.lexsort((handicaps[left], means * (1 + handicaps[left])))
        left, table, means = left[by_merit], table[:, by_merit], means[by_merit]
        errors = (table - table[:, :1]).std(axis=0, dtype=float) / np.sqrt(len(table))
        goes_on = (means - means[0] <= HOPELESS * errors) & (np.arange(len(left)) < survivors) | np.isin(left, stays)
        left, table, dropped = left[goes_on], table[:, goes_on], np.concatenate([left[~goes_on], dropped])
        # Early epidemics that all died out would make every gap look settled.
        if errors[goes_on].max() <= precision * means[0] and np.count_nonzero(table[:, 0] > means[0] / 2) >= 50:
            break
    return Race(left, table, np.concatenate([left, dropped]), opening_mean)
