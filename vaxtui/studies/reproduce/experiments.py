"""The paper's one-shot grid and its eight optimisations, under one contact rule."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vaxtui.base.chance import Stream
from vaxtui.compute.runner import Runner
from vaxtui.outcomes.intervals import Sample
from vaxtui.outcomes.measurement import Measurement
from vaxtui.scenario.graphs import PAPER_GRAPHS
from vaxtui.scenario.scenario import Scenario, check, edit
from vaxtui.studies.campaigns import compare
from vaxtui.studies.checks import check_inputs
from vaxtui.studies.optimize.method import optimize
from vaxtui.studies.optimize.problem import Problem
from vaxtui.studies.reproduce.contenders import contenders

GRAPHS = tuple(graph.name for graph in PAPER_GRAPHS)
MODES = ("popular", "connected")
SUPPLIES = (0.05, 0.1, 0.2)
# The paper plots these four; ψ = 0 is run as well, for its claim that a balance is best.
PLOTTED = (0.25, 0.5, 0.75, 1.0)
# In place of a ψ: two batches of doses, the first mostly to the young and the second to the elderly, or both to them.
YOUNG_THEN_ELDERLY, ELDERLY_TWICE = "young then elderly", "elderly twice"
SECOND_BATCH_DAY = 25


class Case(NamedTuple):
    graph: str
    mode: str
    supply: float

    def __str__(self) -> str:
        return f"{self.graph} {self.mode} {self.supply:.0%}"


CASES = [Case(*case) for case in itertools.product(GRAPHS, MODES, SUPPLIES)]
Arm = tuple[Case, float | str]


@dataclass(frozen=True)
class Experiments:
    """All one-shot cells share their epidemics, so any two can be paired."""

    measured: Measurement
    arms: list[Arm]
    contenders: dict[tuple[str, str], np.ndarray]
    notes: tuple[str, ...]

    def victims(self, arm: Arm) -> float:
        return self.measured.outcomes[self.arms.index(arm)].victims.mean

    def excess(self, arm: Arm, other: Arm, times: float = 1.0) -> Sample:
        """One arm's victims minus a multiple of another's."""
        return self.measured.gap(self.arms.index(arm), self.arms.index(other), times=times)

    def daily_excess(self, case: Case, psi: float) -> Sample:
        """Victims by day at ψ = 1, minus those at a split."""
        return self.measured.daily_gap((self.arms.index((case, 1.0)), self.arms.index((case, psi))))

    def best(self, case: Case, among: tuple[float, ...] = PLOTTED) -> Arm:
        return min(((case, psi) for psi in among), key=self.victims)


def run_experiments(runner: Runner, base: Scenario) -> Experiments:
    graphs = {graph.name: graph.settings for graph in PAPER_GRAPHS}
    arms: list[Arm] = [(case, psi) for case in CASES for psi in (0.0, *PLOTTED)]
    arms += [(case, plan) for case in CASES if case.supply == 0.1 for plan in (YOUNG_THEN_ELDERLY, ELDERLY_TWICE)]
    arms += [(Case(graph, "popular", 0.0), 0.0) for graph in GRAPHS]

    def scenario_of(case: Case, psi: float | str) -> Scenario:
        campaign = {"mode": case.mode, "supply": case.supply, "delivery": "one-shot", "psi": psi}
        if isinstance(psi, str):
            days, people = base.disease.days, base.network.young.people + base.network.elderly.people
            half = round(case.supply * people / 2)
            first = 0.25 if psi == YOUNG_THEN_ELDERLY else 1.0
            campaign |= {"delivery": [[0, half], [SECOND_BATCH_DAY, half]], "psi": [first] + [1.0] * (days - 1)}
        return check(edit(base, {**graphs[case.graph], "campaign": campaign}))

    scenarios = [scenario_of(*arm) for arm in arms]
    notes = check_inputs(runner, scenarios[-1:])
    pairs = [(arms.index((case, 1.0)), arms.index((case, psi))) for case in CASES for psi in PLOTTED[:-1]]
    with runner.part(0.1, phase="The one-shot grid"):
        measured = compare(runner, scenarios, Stream.REPORTING, base.replicates, pairs)

    found = {}
    for graph, mode in runner.each(list(itertools.product(GRAPHS, MODES)), "case"):
        campaign = {"mode": mode, "supply": SUPPLIES[-1], "delivery": "daily", "psi": 0.5}
        scenario = check(edit(base, {**graphs[graph], "campaign": campaign}))
        with runner.part(0.8):
            search = optimize(runner, scenario)
        with runner.part(phase="Testing the schedule's shape"):
            found[graph, mode] = contenders(Problem(runner, scenario), search)
    return Experiments(measured, arms, found, notes)
