"""The robust search against simple schedules, the paper's algorithm and CMA-ES, on epidemics none of them saw.

Needs `make peers` for CMA-ES, which gets as many seconds as the robust search took, on 20 steps of 5 days.
"""

import itertools
import time
from collections.abc import Iterator

import numpy as np
from cmaes import CMA

import vaxtui
from benchmarks.common import table, timed
from vaxtui.base.chance import Stream
from vaxtui.compute.pool import Threads
from vaxtui.compute.runner import Runner
from vaxtui.scenario.graphs import PAPER_GRAPHS
from vaxtui.scenario.scenario import as_searched
from vaxtui.studies.optimize.baselines import constants, genes_of
from vaxtui.studies.optimize.problem import Problem

JUDGING = {"one": 40_000, "all": 4000}
SWITCHES = [np.where(np.arange(100) < day, first, 1.0 - first) for day in range(5, 100, 5) for first in (0, 1)]


def cma_es(problem: Problem, seconds: float) -> np.ndarray:
    optimiser, deadline = CMA(np.full(20, 0.5), 0.5, seed=1, population_size=200), time.monotonic() + seconds
    while time.monotonic() < deadline:
        points = np.array([optimiser.ask() for _ in range(200)])
        table = problem.score(points.clip(0, 1).repeat(5, axis=1), (Stream.TRAINING, optimiser.generation), range(512))
        optimiser.tell(list(zip(points, table.mean(axis=0), strict=True)))
    return optimiser.mean.clip(0, 1).repeat(5)


def excess(scores: np.ndarray, other: np.ndarray) -> str:
    gaps = 100 * (scores - other) / other.mean()
    return f"{gaps.mean():+.2f}% ± {1.96 * gaps.std() / np.sqrt(len(gaps)):.2f}"


def rows() -> Iterator[tuple[str, ...]]:
    for contact, graph, mode in itertools.product(JUDGING, PAPER_GRAPHS, ("popular", "connected")):
        settings = {**graph.settings, "disease.contact": contact, "campaign.mode": mode}
        scenario = as_searched(vaxtui.Scenario().with_settings(settings))
        took, robust = timed(lambda scenario=scenario: vaxtui.optimize(scenario))
        paper = vaxtui.optimize(scenario.with_settings({"optimizer.method": "paper"}))
        problem = Problem(Runner(Threads()), scenario)
        genes = np.array(
            [robust.schedule, paper.schedule, cma_es(problem, took), *genes_of(constants(problem)), *SWITCHES]
        )
        scores = problem.score(genes, (Stream.REPORTING, 1), range(JUDGING[contact])).astype(float).T
        simple = min(scores[3:], key=np.mean)
        versus = (excess(scores[0], other) for other in (simple, scores[1], scores[2]))
        yield contact, graph.name, mode, f"{scores[0].mean():.3g}", *versus, f"{took:.0f} s", robust.words.split(";")[0]


if __name__ == "__main__":
    vaxtui.optimize(vaxtui.Scenario().with_settings({"optimizer.generations": 1}))  # Compiles.
    table(
        ("Contact", "Graph", "Mode", "Victims", "vs best simple", "vs paper", "vs CMA-ES", "Time", "Schedule"), rows()
    )
