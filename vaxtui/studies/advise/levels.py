"""The search at each level of knowledge. The plan of the level below stays unless it is clearly beaten."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from vaxtui.base.events import INFECTIONS, REMOVALS
from vaxtui.outcomes.scores import objective_weights
from vaxtui.report.words import percent
from vaxtui.scenario.scenario import central
from vaxtui.studies.advise import candidates as plans
from vaxtui.studies.advise.candidates import Candidate, Tiers, priority_list, ranking, splits
from vaxtui.studies.advise.choosing import EVIDENCE, Chooser, Chosen
from vaxtui.studies.advise.words import tier_name

# Up to this many groups every list is tried: 541 of them.
FEW_GROUPS = 5
MOST_ROUNDS = 6
# Swapping two tiers matters from this share of the objective on.
NOTICEABLE = 0.005


@dataclass(frozen=True)
class Climb:
    chosen: Chosen
    rounds: int
    is_at_top: bool


def knowing_nothing(chooser: Chooser, _: Candidate | None) -> Chosen:
    return chooser.best("nothing", [ranking("acquaintance")], ranking("random"))


def knowing_groups(chooser: Chooser, below: Candidate | None) -> Chosen:
    """The people of a population aren't real, so none of them can name a contact."""
    modes = ["random"] if chooser.scenario.network.source == "population" else ["random", "acquaintance"]
    return _by_groups(chooser, "groups", modes, below)


def knowing_counts(chooser: Chooser, below: Candidate | None) -> Chosen:
    return _by_groups(chooser, "counts", ["popular", "connected"] if _has_two_sides(chooser) else ["popular"], below)


def knowing_the_map(chooser: Chooser, below: Candidate | None) -> Chosen:
    until = {"campaign.impact_until": "end" if chooser.has_end else "last-day"}
    return chooser.best("map", [Candidate(ranking("impact").settings | until, 0)], _as_simplest(below))


# With the share of the time that each takes.
LEVELS: dict[str, tuple[Callable[[Chooser, Candidate | None], Chosen], float]] = {
    "nothing": (knowing_nothing, 0.05),
    "groups": (knowing_groups, 0.3),
    "contact counts": (knowing_counts, 0.25),
    "map": (knowing_the_map, 0.25),
}


def _as_simplest(below: Candidate | None) -> Candidate | None:
    """A plan that needs less knowledge is simpler than any that needs more."""
    return below and replace(below, intricacy=-1)


def _has_two_sides(chooser: Chooser) -> bool:
    """Whether the groups are the young and the elderly, so that ψ can share the doses between them."""
    return sorted(chooser.runner.inputs.model(chooser.scenario).cohorts.is_elderly.tolist()) == [False, True]


def _by_groups(chooser: Chooser, name: str, modes: Sequence[str], below: Candidate | None) -> Chosen:
    runner, groups = chooser.runner, _groups(chooser)
    if _has_two_sides(chooser):
        supply = runner.inputs.supply(chooser.scenario)
        shared = [each for mode in modes for each in splits(supply, mode, modes[0] if mode == "connected" else mode)]
        return chooser.best(name, [*map(ranking, modes), *shared], _as_simplest(below))
    with runner.part(0.8):
        found = _best_list(chooser, name, groups, modes[0], below)
    with runner.part(0.1):
        finalists = [
            priority_list(each, mode) for each in plans.shortened(found.winner.tiers, groups) for mode in modes
        ]
        winner = chooser.best(f"{name} final", [*finalists, *map(ranking, modes)], _as_simplest(below)).winner
    is_new = below is None or winner.settings != below.settings
    return Chosen(winner, found.alternatives, _places_that_matter(chooser, name, winner) if is_new else ())


def _groups(chooser: Chooser) -> list[str]:
    cohorts = chooser.runner.inputs.model(chooser.scenario).cohorts
    return [name for name, people in zip(cohorts.group_names, cohorts.group_sizes, strict=True) if people]


def _best_list(chooser: Chooser, name: str, groups: Sequence[str], mode: str, below: Candidate | None) -> Chosen:
    """With few groups, of all lists. With more, climb from the best of the likely ones, a move at a time."""

    def lists(found: Iterable[Tiers]) -> list[Candidate]:
        return [priority_list(tiers, mode) for tiers in found]

    if len(groups) <= FEW_GROUPS:
        return chooser.best(name, lists(plans.every_list(groups)))

    def advance(last: Climb | None) -> Climb:
        if last is None:
            likely = [*plans.likely_lists(groups, _merits(chooser)), *([below.tiers] if below and below.tiers else [])]
            return Climb(chooser.best(name, lists(_within_reach(chooser, each, groups) for each in likely)), 0, False)
        holder, rounds = last.chosen.winner, last.rounds + 1
        moved = (_within_reach(chooser, each, groups) for each in plans.neighbours(holder.tiers, groups))
        winner = chooser.best(f"{name} {rounds}", lists(moved), _as_simplest(holder)).winner
        return Climb(replace(last.chosen, winner=winner), rounds, winner.settings == holder.settings)

    return chooser.runner.repeat(
        "climb", Climb, advance, lambda climb: 1 if climb.is_at_top else (climb.rounds + 1) / (MOST_ROUNDS + 1)
    ).chosen


def _merits(chooser: Chooser) -> list[np.ndarray]:
    """By group: the harm of an infection, how much the group spreads, and the two together."""
    scenario, inputs = central(chooser.scenario), chooser.runner.inputs
    cohorts, network = inputs.model(chooser.scenario).cohorts, inputs.network(scenario)
    weights = objective_weights(scenario, cohorts)
    harm = weights[INFECTIONS if INFECTIONS in weights else REMOVALS][cohorts.of_person]
    spread = cohorts.values(scenario, "susceptibility")[cohorts.of_person] * network.strengths
    group, sizes = cohorts.group[cohorts.of_person], np.array(cohorts.group_sizes)
    sums = (np.bincount(group, each, len(sizes)) for each in (harm, spread, harm * spread))
    return [each[sizes > 0] / sizes[sizes > 0] for each in sums]


def _within_reach(chooser: Chooser, tiers: Tiers, groups: Sequence[str]) -> Tiers:
    """With the tiers that hardly a dose can reach left to the rest, so that lists which are the same race once."""
    scenario, inputs = chooser.scenario, chooser.runner.inputs
    if scenario.uncertain and any(
        key.endswith(("supply", "pace", "uptake", "immune")) for key, _ in scenario.uncertain
    ):
        return tiers
    cohorts = inputs.model(scenario).cohorts
    takers = cohorts.sizes * cohorts.values(scenario, "uptake")
    if scenario.campaign.screening:  # At worst, half of them have been infected by their turn.
        takers = takers * (1 - cohorts.values(scenario, "immune")) / 2
    by_group = dict(zip(cohorts.group_names, np.bincount(cohorts.group, takers, len(cohorts.group_names)), strict=True))
    served = np.cumsum([sum(by_group[group] for group in tier) for tier in tiers])
    kept = int(np.searchsorted(served, 1.1 * inputs.supply(scenario).by_day.sum())) + 1
    return tiers if kept >= len(tiers) else list(plans.shortened(tiers, groups))[kept]


def _places_that_matter(chooser: Chooser, name: str, winner: Candidate) -> tuple[str, ...]:
    """Each tier is swapped with the next."""
    tiers, mode = winner.tiers, winner.settings["campaign.mode"]
    if len(tiers) < 2:
        return ()
    swaps = [priority_list(plans.swapped(tiers, at), mode) for at in range(len(tiers) - 1)]
    table = chooser.scores(f"{name} places", [winner, *swaps], range(chooser.epidemics)).astype(float)
    gaps = (table[:, 1:] - table[:, :1]) / max(table[:, 0].mean(), 1e-12)
    costs, errors = gaps.mean(axis=0), gaps.std(axis=0) / np.sqrt(len(gaps))
    names = [*map(tier_name, tiers[:-1]), "the rest"]
    pairs = [f"{first} before {second}" for first, second in pairwise(names)]
    matters = costs > np.maximum(EVIDENCE * errors, NOTICEABLE)
    dear = [
        f"{pair} (a swap costs {percent(cost)})" for pair, cost, does in zip(pairs, costs, matters, strict=True) if does
    ]
    idle = [pair for pair, does in zip(pairs, matters, strict=True) if not does]
    remarks = [f"What matters: {'; '.join(dear)}."] if dear else []
    return (*remarks, f"No measurable loss from swapping: {'; '.join(idle)}.") if idle else tuple(remarks)
