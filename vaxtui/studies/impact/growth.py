"""A ranking grown a few people at a time, each time by the harm that traced epidemics send through them."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import NDArray

from vaxtui.base.chance import Stream, stream_key
from vaxtui.base.events import INFECTIONS, INFECTIONS_WHILE, REMOVALS, REMOVALS_WHILE
from vaxtui.base.limits import MAX_DAYS
from vaxtui.compute.runner import Runner
from vaxtui.disease.protection import protections_of
from vaxtui.disease.transmission import Transmission, Values
from vaxtui.engine.blame import BlameModel, Period, assign_blame
from vaxtui.engine.graph import Chances
from vaxtui.engine.model import Model, has_no_end, import_hazard, transmission_of, uptake_of_the_rest
from vaxtui.engine.start import is_susceptible
from vaxtui.outcomes.counting import objective_weights
from vaxtui.outcomes.draws import Draws
from vaxtui.outcomes.record import R_TODAY
from vaxtui.population.network import Network
from vaxtui.scenario.disease_sections import Disease
from vaxtui.scenario.protection import STATES
from vaxtui.scenario.scenario import Scenario, central
from vaxtui.vaccination.queues import by_priority

ROUNDS = 30
# The least and most contacts traced in a round, whatever the network's size.
LEAST_EFFORT, MOST_EFFORT = 1e6, 1e8
# Initial cases, as a share of those who can be: more than the scenario's give more signal, and too many hide the hubs.
SEEDING = 0.002
BLOCKS, MOST_EPIDEMICS_A_BLOCK = 8, 2500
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
class BlameJob:
    network: Network
    model: BlameModel
    key: np.uint64
    transmission: Transmission
    chances: Chances
    by_place: tuple[float, ...]  # each one's mean level over that of all; empty where they are alike
    unseen: Draws | None  # where the map is incomplete, each block has other contacts added

    def __call__(self, epidemics: range) -> Blame:
        own, downstream = np.zeros((2, self.network.people))
        network = self.unseen.network_at(epidemics.start) if self.unseen else self.network
        hazard = _hazards(network, self.transmission, self.chances, self.by_place)
        model = self.model._replace(offsets=network.offsets, neighbours=network.neighbours, hazard=hazard)
        return Blame(own, downstream, assign_blame(model, self.key, epidemics.start, len(epidemics), own, downstream))


@lru_cache(maxsize=1)
def _hazards(network: Network, transmission: Transmission, chances: Chances, by_place: tuple[float, ...]) -> Values:
    beta = np.array(chances.beta)[np.frombuffer(chances.cohort_of_person, np.uint8)]
    daily = transmission.daily(beta[network.neighbours], network.weights, network.strengths[network.neighbours])
    hazards = -np.log1p(-daily.clip(max=1 - 1e-9))
    return hazards * (network.places.shares @ by_place)[network.places.mix] if by_place and network.places else hazards


def counts_to_the_end(runner: Runner, scenario: Scenario) -> bool:
    return scenario.campaign.impact_until == "end" and not has_no_end(scenario, runner.inputs.model(scenario))


def doses_each(scenario: Scenario) -> int:
    """A ranking is made for whole courses at the label's interval, or for single doses if that is all the plan gives.

    So the plans of one race need two rankings at most, whatever their intervals.
    """
    return central(scenario).vaccine.doses if scenario.campaign.gives_second_doses else 1


def _time_in_each_state(scenario: Scenario) -> Values:
    """The share of the days that somebody who is vaccinated early spends in each state of protection, roughly."""
    vaccine, days = scenario.vaccine, scenario.disease.days
    fresh = vaccine.lasts / days * -np.expm1(-days / vaccine.lasts) if vaccine.lasts else 1.0
    stops_at_one = doses_each(scenario) < vaccine.doses
    return np.array(
        [(each.is_one_of_two == stops_at_one) * (1 - fresh if each.has_waned else fresh) for each in STATES]
    )


class Grower:
    """Its arrays are by person."""

    def __init__(self, runner: Runner, scenario: Scenario) -> None:
        self.runner, self.scenario = runner, central(scenario)
        self.last_day = MAX_DAYS if counts_to_the_end(runner, scenario) else scenario.disease.days
        given, scenario = scenario, self.scenario
        self.network, self.model = runner.inputs.network(scenario), runner.inputs.model(scenario)
        key, immune_today = stream_key(scenario.seed, Stream.RANKING), None
        if scenario.has_counts:
            self.model, immune_today = _typical_today(Draws.of(runner.inputs, given, given.draws, key))
        elif scenario.has_doubt:  # A given R0 is that of the network with its unseen contacts.
            self.model = Draws.of(runner.inputs, scenario, 1, key).at(0).model
        self.given_by_day = np.cumsum(runner.inputs.supply(scenario).by_day)
        cohorts = self.model.cohorts
        weights = {event: each[cohorts.of_person] for event, each in objective_weights(scenario, cohorts).items()}
        self.is_harm_at_once = INFECTIONS in weights
        self.harm = weights[INFECTIONS if self.is_harm_at_once else REMOVALS]
        shares, efficacies = _time_in_each_state(scenario), protections_of(scenario, cohorts).efficacy
        events = INFECTIONS_WHILE if self.is_harm_at_once else REMOVALS_WHILE
        self.spared = -sum(share * weights.get(event, np.zeros(1)) for share, event in zip(shares, events, strict=True))
        self.efficacy = (shares @ efficacies)[cohorts.of_person]
        uptake, vaccinated, self.immune = (
            cohorts.values(scenario, name)[cohorts.of_person] for name in ("uptake", "vaccinated", "immune")
        )
        self.uptake = uptake_of_the_rest(uptake, vaccinated)
        if immune_today is not None:
            self.immune = immune_today
        # Of those in the queue, the share who aren't passed over as immune, and the doses that each one's turn uses.
        self.is_offered = 1 - self.immune if scenario.campaign.screening else np.ones(1)
        self.uses_dose = doses_each(scenario) * (1 - vaccinated) * self.uptake * self.is_offered
        if immune_today is None:  # The traced epidemics know one kind of immunity at the start.
            self.immune = self.immune + (1 - self.immune) * vaccinated * efficacies[0, cohorts.of_person]

    def grow(self, recipe: Recipe) -> NDArray[np.int64]:
        """Everybody in order: the opening, those whom the doses reach, then the rest by the harm left to prevent."""
        start = Growth(0, recipe.opening, np.zeros(self.network.people), 2 * BLOCKS)
        grown = self.runner.repeat("growth", Growth, lambda last: self._round(recipe, last or start), self._share_done)
        return self._extended(grown.chosen, grown.gains, np.inf)

    def _round(self, recipe: Recipe, last: Growth) -> Growth:
        """Trace epidemics with those chosen so far vaccinated, and choose the next few."""
        key = stream_key(self.scenario.seed, Stream.RANKING, last.round)
        unseen = Draws.of(self.runner.inputs, self.scenario, 1, key) if self.scenario.has_doubt else None
        model, transmission = self._model(recipe, last.chosen), transmission_of(self.scenario)
        job = BlameJob(self.network, model, key, transmission, self.model.chances, self._levels_by_place(), unseen)
        # Sums of floats depend on their order, so the blocks are the same on every pool.
        blame = self.runner.fold(f"round {last.round}", Blame, job, range(last.epidemics), last.epidemics // BLOCKS)
        effort = np.clip(recipe.effort * len(self.network.neighbours), LEAST_EFFORT, MOST_EFFORT)
        affordable = effort * last.epidemics / max(blame.looked_at, 1)
        epidemics = int(np.clip(affordable // BLOCKS, 1, MOST_EPIDEMICS_A_BLOCK)) * BLOCKS
        if last.round == 0:  # It only finds out how many epidemics the effort buys.
            return Growth(1, last.chosen, last.gains, epidemics)
        prevented = self.efficacy * (blame.own + blame.downstream)
        prevented += (1 - self.efficacy) * blame.own * self.spared / self.harm.clip(min=1e-300)
        gains = MEMORY * last.gains + prevented / last.epidemics / self.is_offered.clip(min=1e-9)
        chosen = self._extended(last.chosen, gains, max(1, self.given_by_day[-1] / ROUNDS))
        return Growth(last.round + 1, chosen, gains, epidemics)

    def _levels_by_place(self) -> tuple[float, ...]:
        """The traced epidemics have one level a day, so a place that is closed half the time counts half."""
        rules = self.model.rules
        if not len(rules.place_levels):
            return ()
        by_place = rules.place_levels.reshape(len(rules.levels), -1)[: rules.days + 1].mean(axis=0)
        return tuple((by_place / (rules.levels[: rules.days + 1].mean() or 1)).tolist())

    def _share_done(self, growth: Growth) -> float:
        return 1 - self._doses_left(growth.chosen) / self.given_by_day[-1] if growth.round > 1 else 0

    def _doses_left(self, chosen: NDArray[np.int64]) -> float:
        return 0 if len(chosen) == self.network.people else self.given_by_day[-1] - self.uses_dose[chosen].sum()

    def _extended(self, chosen: NDArray[np.int64], gains: np.ndarray, doses: float) -> NDArray[np.int64]:
        """With the next best people, as many as use that many doses."""
        order = by_priority(gains, self.scenario.seed)
        order = order[~np.isin(order, chosen)]
        return np.concatenate([chosen, order[: np.searchsorted(np.cumsum(self.uses_dose[order]), doses) + 1]])

    def _model(self, recipe: Recipe, chosen: NDArray[np.int64]) -> BlameModel:
        disease, vaccine, network = self.scenario.disease, self.scenario.vaccine, self.network
        used = np.concatenate([[0], np.cumsum(self.uses_dose[chosen])])
        protection_days = np.searchsorted(self.given_by_day, used, side="right") + vaccine.delay
        protected_from = np.full(network.people, self.last_day + 1, np.int32)
        protected_from[chosen] = protection_days[:-1]
        last_dose_day = int(np.searchsorted(self.given_by_day, self.given_by_day[-1]))
        works, rules = self.efficacy * self.uptake, self.model.rules
        is_leaky, starters = rules.is_leaky, rules.starters
        if rules.has_past:  # Anybody may be among today's cases.
            starters, start = np.arange(network.people, dtype=np.uint32), self.model.start
            disease = replace(disease, initial_cases=len(start.sources) + len(start.carriers))
        initial_cases, imports = _seeding(disease, len(starters))
        levels = rules.levels[: self.last_day + 1]
        return BlameModel(
            # The job fills these in where it runs, so that the network goes to a cluster's worker only once.
            offsets=network.offsets[:0],
            neighbours=network.neighbours[:0],
            hazard=np.empty(0),
            starters=starters,
            initial_cases=initial_cases,
            import_hazard=import_hazard(imports, len(starters)),
            last_import_day=disease.days,
            days=self.last_day,
            exposure=levels.cumsum(),
            latent=Period(rules.latent_stages, disease.latent_stages / max(disease.latent, 1)),
            infectious=Period(disease.infectious_stages, disease.infectious_stages / disease.duration),
            ended_within=_ended_within(disease, self.last_day),
            immune=self.immune,
            harm=self.harm,
            harm_at_once=self.is_harm_at_once,
            protected_from=protected_from,
            take=np.zeros_like(works) if is_leaky else works,
            leak=(1 - works).clip(min=1e-12) if is_leaky else np.ones_like(works),
            next_protection=min(int(protection_days[-1]), last_dose_day + vaccine.delay),
            shared_blame=recipe.shared_blame,
        )


def _typical_today(draws: Draws) -> tuple[Model, Values]:
    """The model of the draw with the median R, and each person's chance of not being susceptible today."""
    models = [draws.at(draw).model for draw in np.argsort(draws.values[R_TODAY]).tolist()]
    return models[len(models) // 2], 1 - np.mean([is_susceptible(each.start, draws.map.people) for each in models], 0)


def _seeding(disease: Disease, starters: int) -> tuple[int, float]:
    """The initial cases and daily imports of the traced epidemics: the scenario's, raised alike if they are few."""
    least = int(SEEDING * starters)
    if not disease.imports:
        return min(starters, max(disease.initial_cases, least)), 0.0
    times = max(least / (disease.initial_cases + disease.imports * disease.days), 1)
    return min(starters, round(times * disease.initial_cases)), min(starters, times * disease.imports)


def _ended_within(disease: Disease, last_day: int) -> Values:
    """The chance that an infectious period has ended within 0, 1, … days."""
    stages, days = disease.infectious_stages, np.arange(last_day + 1)
    return np.where(days < stages, 0, scipy.special.bdtrc(stages - 1, days.clip(min=stages), stages / disease.duration))
