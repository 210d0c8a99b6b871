"""A ranking grown a few people at a time, each time by the harm that traced epidemics send through them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vaxtui.chance import Stream, stream_key
from vaxtui.engine.layout import INFECTIONS, PROTECTED_REMOVALS, REMOVALS
from vaxtui.engine.trace import Tracing, trace
from vaxtui.network.network import Network
from vaxtui.scenario.scenario import Scenario
from vaxtui.strategy.doses import Supply
from vaxtui.strategy.queues import by_priority
from vaxtui.study.scores import objective_weights
from vaxtui.study.work import Work

ROUNDS = 30
# The least and most contacts traced in a round, whatever the network's size.
LEAST_EFFORT, MOST_EFFORT = 1e6, 1e8
# Initial cases, as a share of the young: more than the scenario's give more signal, and too many hide the hubs.
SEEDING = 0.002
BLOCKS = 8
# The weight of earlier rounds' gains, which steadies the estimates without much staleness.
MEMORY = 0.3


@dataclass(frozen=True)
class Recipe:
    shared_blame: float
    effort: int  # contacts traced in a round, for each one in the network
    opening: NDArray[np.int64]


@dataclass(frozen=True)
class Blame:
    own: np.ndarray
    downstream: np.ndarray
    looked_at: int

    def __add__(self, later: "Blame") -> "Blame":
        return Blame(self.own + later.own, self.downstream + later.downstream, self.looked_at + later.looked_at)


@dataclass(frozen=True)
class Growth:
    """The state between rounds."""

    round: int
    chosen: np.ndarray
    gains: np.ndarray
    epidemics: int


@dataclass(frozen=True)
class TraceJob:
    network: Network
    world: Tracing
    key: np.uint64

    def __call__(self, epidemics: range) -> Blame:
        own, downstream = np.zeros((2, self.network.people))
        world = self.world._replace(offsets=self.network.offsets, neighbours=self.network.neighbours)
        return Blame(own, downstream, trace(world, self.key, epidemics.start, len(epidemics), own, downstream))


class Tracer:
    def __init__(self, work: Work, scenario: Scenario, network: Network, supply: Supply) -> None:
        self.work, self.scenario, self.network = work, scenario, network
        self.given_by_day = np.cumsum(supply.by_day)
        weights = objective_weights(scenario)
        self.harm = self._by_group(*(weights.get(INFECTIONS) or weights[REMOVALS]))
        self.spared = -self._by_group(*weights.get(PROTECTED_REMOVALS, (0, 0)))
        self.efficacy, self.uptake = self._setting("vaccine.{}.efficacy"), self._setting("vaccine.{}.uptake")
        self.immune = self._setting("disease.{}.immune")
        # The share of those in the queue who use a dose when their turn comes.
        self.uses_dose = self.uptake * (1 - self.immune)

    def grow(self, name: str, recipe: Recipe) -> NDArray[np.int64]:
        """Everybody in order: the opening, those whom the doses reach, then the rest by the harm left to prevent."""
        work, people, name = self.work, self.network.people, self.work.named(name)
        state = work.journal.recall(name, Growth) or Growth(0, recipe.opening, np.zeros(people), 2 * BLOCKS)
        effort = np.clip(recipe.effort * len(self.network.neighbours), LEAST_EFFORT, MOST_EFFORT)
        batch = max(1, self.given_by_day[-1] / ROUNDS)
        is_done = state.round > 0 and self._doses_left(state.chosen) <= 0
        while not is_done:
            key = stream_key(self.scenario.seed, Stream.RANKING, state.round)
            job = TraceJob(self.network, self._world(recipe, state.chosen), key)
            share = 1 - self._doses_left(state.chosen) / max(self.given_by_day[-1], 1)
            with work.part(share, share):
                # Sums of floats depend on their order, so the blocks are the same on every pool.
                epidemics, block = range(state.epidemics), state.epidemics // BLOCKS
                blame = work.fold(f"{name} round {state.round}", Blame, job, epidemics, block)
            prevented = self.efficacy * (blame.own + blame.downstream)
            prevented += (1 - self.efficacy) * blame.own * self.spared / self.harm.clip(min=1e-300)
            gains = MEMORY * state.gains + prevented / state.epidemics / (1 - self.immune).clip(min=1e-9)
            # The first round only finds out how many epidemics the effort buys.
            chosen = self._extended(state.chosen, gains, batch) if state.round else state.chosen
            count = np.clip(effort * state.epidemics / max(blame.looked_at, 1) // BLOCKS, 1, 2500) * BLOCKS
            state = work.journal.keep(name, Growth(state.round + 1, chosen, gains * (state.round > 0), int(count)))
            is_done = state.round > 1 and self._doses_left(chosen) <= 0
        return self._extended(state.chosen, state.gains, np.inf)

    def _doses_left(self, chosen: NDArray[np.int64]) -> float:
        return 0 if len(chosen) == self.network.people else self.given_by_day[-1] - self.uses_dose[chosen].sum()

    def _extended(self, chosen: NDArray[np.int64], gains: np.ndarray, doses: float) -> NDArray[np.int64]:
        """With the next best people, as many as use that many doses."""
        order = by_priority(gains, self.scenario.seed)
        order = order[~np.isin(order, chosen)]
        return np.concatenate([chosen, order[: np.searchsorted(np.cumsum(self.uses_dose[order]), doses) + 1]])

    def _world(self, recipe: Recipe, chosen: NDArray[np.int64]) -> Tracing:
        disease, vaccine, network = self.scenario.disease, self.scenario.vaccine, self.network
        used = np.concatenate([[0], np.cumsum(self.uses_dose[chosen])])
        protection_days = np.searchsorted(self.given_by_day, used, side="right") + vaccine.delay
        protected_from = np.full(network.people, disease.days + 1, np.int32)
        protected_from[chosen] = protection_days[:-1]
        last_dose_day = int(np.searchsorted(self.given_by_day, self.given_by_day[-1]))
        chance = self._setting("disease.{}.r0") / disease.duration
        if disease.contact == "one":
            chance = chance / network.degrees.clip(min=1)
        works, is_leaky = self.efficacy * self.uptake, vaccine.kind == "leaky" and (self.efficacy < 1).any()
        young = np.flatnonzero(~network.is_elderly).astype(np.uint32)
        return Tracing(
            # The job fills these in where it runs, so that the network goes to a cluster's worker only once.
            offsets=network.offsets[:0],
            neighbours=network.neighbours[:0],
            young=young,
            days=disease.days,
            removal=1 / disease.duration,
            initial_cases=min(len(young), max(disease.initial_cases, int(SEEDING * len(young)))),
            hazard=-np.log1p(-chance.clip(max=1 - 1e-9)),
            immune=self.immune,
            harm=self.harm,
            harm_at_once=self.scenario.optimizer.objective == "infected",
            protected_from=protected_from,
            take=works * (not is_leaky),
            leak=(1 - works * is_leaky).clip(min=1e-12),
            next_protection=min(int(protection_days[-1]), last_dose_day + vaccine.delay),
            shared_blame=recipe.shared_blame,
        )

    def _setting(self, key: str) -> np.ndarray:
        return self._by_group(self.scenario[key.format("young")], self.scenario[key.format("elderly")])

    def _by_group(self, young: float, elderly: float) -> np.ndarray:
        return np.where(self.network.is_elderly, float(elderly), float(young))
