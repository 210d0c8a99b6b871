"""Many candidate strategies, each scored on the same epidemics."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vaxtui.base.limits import require_memory
from vaxtui.compute.runner import Runner
from vaxtui.engine.beds import BedDetail
from vaxtui.engine.lanes import WIDE
from vaxtui.engine.strategies import Calls
from vaxtui.engine.workspace import plane_bytes
from vaxtui.outcomes.counting import objective_weights, weighted_total
from vaxtui.outcomes.world import Dosing, World
from vaxtui.scenario.measures import OBJECTIVES, Peak
from vaxtui.scenario.scenario import Scenario

PEOPLE_A_DRAW, LONGEST_STRIDE = 20_000, 16
# Days that an epidemic which is followed to its end is taken to last, in sizing blocks.
USUAL_LENGTH = 500
# Person-days that are over in about the time that it takes to wake a thread a few times.
BRIEF_WORK = 2e7


@dataclass(frozen=True)
class Scores:
    table: np.ndarray  # by epidemic and candidate

    def __add__(self, later: "Scores") -> "Scores":
        return Scores(np.concatenate([self.table, later.table]))


@dataclass(frozen=True)
class ScoreJob:
    """The epidemics take the draws in turn, `stride` at a time."""

    world: World
    stride: int
    expected: bool
    to_the_end: bool
    first_draw: int = 0

    def __call__(self, epidemics: range) -> Scores:
        parts = []
        for turn, run in itertools.groupby(epidemics, lambda epidemic: epidemic // self.stride % len(self.world.draws)):
            own, draw = list(run), (self.first_draw + turn) % len(self.world.draws)
            parts.append(self._run(self.world.at(draw), range(own[0], own[-1] + 1)))
        return Scores(np.concatenate(parts))

    def _run(self, world: World, epidemics: range) -> np.ndarray:
        is_peak = isinstance(OBJECTIVES[world.scenario.optimizer.objective].rule, Peak)
        weights = {} if is_peak else objective_weights(world.scenario, world.model.cohorts, expected=self.expected)
        beds, scores = BedDetail.PEAKS if is_peak else BedDetail.NONE, []
        for batch in world.batches:
            run = batch.run(world.network, world.key, epidemics, list(weights), (), self.to_the_end, beds=beds)
            scores.append(run.beds.peak_in_the_end if run.beds else weighted_total(run.in_the_end, weights))
        return np.concatenate(scores, axis=1, dtype=np.float32)


@dataclass(frozen=True)
class Scorer:
    """Scores ways of giving the scenario's doses, by its objective and over its doubt."""

    runner: Runner
    scenario: Scenario
    expected: bool = True
    to_the_end: bool = False
    first_draw: int = 0

    @property
    def draws(self) -> int:
        return self.scenario.draws if self.scenario.has_doubt else 1

    @property
    def stride(self) -> int:
        """The epidemics in a row that share a draw: enough to pay for setting it up. A fit's are kept ready."""
        affordable = PEOPLE_A_DRAW // self.runner.inputs.network(self.scenario).people
        return min(max(affordable, 1), LONGEST_STRIDE) if self.draws > 1 and not self.scenario.has_counts else 1

    def __call__(
        self, name: str, schedules: np.ndarray, calls: Sequence[Calls], key: np.uint64, epidemics: range
    ) -> np.ndarray:
        """Scores by epidemic and candidate, each a ψ by day with its calls. `name` sets these apart in a checkpoint."""
        inputs, stride = self.runner.inputs, self.stride
        dosing = Dosing(self.scenario, inputs.delivery_table(self.scenario), schedules, calls)
        world = World.of(inputs, [dosing], key, self.draws, WIDE)
        people, rules = world.network.people, world.model.rules
        planes = plane_bytes(people, rules, world.batches[0].width)
        threads = min(self.runner.pool.local_threads, len(epidemics))
        require_memory(16 * len(epidemics) * len(schedules) + threads * planes, f"This search, on {threads} threads,")
        work = people * (max(rules.days, USUAL_LENGTH) if self.to_the_end else rules.days) * len(world.batches)
        block = max(self.runner.block_size(len(epidemics), work) // stride, 1) * stride
        job = ScoreJob(world, stride, self.expected, self.to_the_end, self.first_draw)
        is_brief = work * len(epidemics) < BRIEF_WORK
        return self.runner.fold(name, Scores, job, epidemics, block, len(schedules), is_brief=is_brief).table
