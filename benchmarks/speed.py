"""Runs a second on one core beside the peers, on graph Bβ for 100 days. Needs `make peers`.

Ours are timed through the studies, so draws, doses, statistics and breeding are all included.
Exits with 1 if our epidemic curve disagrees with NDlib's, or if the generated code is not vectorised.
"""

import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

import numba
import numpy as np

import vaxtui
from benchmarks import peers
from benchmarks.common import seconds, table, timed
from benchmarks.curves import gap_in_errors, infected_by_day
from vaxtui.compute.pool import Threads
from vaxtui.compute.runner import Runner
from vaxtui.engine.bits import decrement
from vaxtui.engine.instructions import handful, lucky_handful, lucky_run
from vaxtui.engine.lanes import WIDE, Plane, plane_dtype, some
from vaxtui.engine.lanes import load as load_lanes
from vaxtui.engine.records import taking_records
from vaxtui.scenario.scenario import as_searched
from vaxtui.studies.optimize import genetic
from vaxtui.studies.optimize.problem import Problem

PEER_RUNS = {"epiworld": 1000, "starsim": 20, "eon": 30, "ndlib": 200, "plain_numba": 1000}
GENERATIONS = 100
CURVE_DAYS = (3, 5, 7, 9, 12, 20, 100)


class Held(NamedTuple):
    numbers: np.ndarray
    plane: Plane


def our_rates(contact: str, threads: int) -> dict[str, float]:
    scenario = vaxtui.Scenario().with_settings({"disease.contact": contact, "replicates": 2000})
    unvaccinated = scenario.with_settings({"campaign.supply": 0})

    def search() -> None:
        problem, population = Problem(Runner(Threads(threads)), as_searched(scenario)), None
        for generation in range(GENERATIONS):
            population = genetic.advance(problem, population, generation)

    return {
        "One strategy": 2000 / seconds(lambda: vaxtui.simulate(unvaccinated, threads=threads)),
        "A grid of 30 strategies": 30 * 2000 / seconds(lambda: vaxtui.grid(scenario, threads=threads)),
        "A generation of 800 genes": 800 * 16 * GENERATIONS / seconds(search),
    }


def vector_instructions() -> Iterator[tuple[str, int]]:
    """How many instructions on ymm, zmm or NEON registers each of the inner loops compiles to."""
    one = numba.njit(lambda held, key: lucky_run(key, held.numbers, 0))
    listed = numba.njit(lambda held, key: lucky_handful(key, handful(held.numbers, 0), key))
    lanes = numba.njit(lambda held, digits: _count_down(held.plane, digits))
    held = Held(np.zeros(64, np.uint32), np.zeros(8, plane_dtype(WIDE)))
    loops = {"A run of draws": (one, np.uint64(1)), "Listed draws": (listed, np.uint64(1)), "1,024 lanes": (lanes, 4)}
    for name, (function, argument) in loops.items():
        taking_records(function)(held, argument)
        code = function.inspect_asm(function.signatures[0])
        yield name, len(re.findall(r"^.*(%[yz]mm\d|v\d+\.(2d|16b))", code, re.M))


@numba.njit
def _count_down(plane: Plane, digits: int) -> bool:
    return some(decrement(plane, 0, digits, load_lanes(plane, digits)))


def main() -> int:
    network, rates, curves = vaxtui.build_network(vaxtui.Scenario()), {}, {}
    for name, runs in PEER_RUNS.items():
        run = getattr(peers, name)(network)
        run(0)
        elapsed, curves[name] = timed(lambda run=run, runs=runs: np.array([run(seed + 1) for seed in range(runs)]))
        rates[name] = runs / elapsed
    table(
        ("Peer", "Runs a second", "Infected by day 100"),
        ((n, f"{r:.1f}", f"{curves[n][:, -1].mean():.0f}") for n, r in rates.items()),
    )

    rows = []
    for contact, peer in (("all", "epiworld"), ("one", "plain_numba")):
        one, two = our_rates(contact, 1), our_rates(contact, 2)
        rows += [
            (w, contact, f"{one[w]:,.0f}", f"{one[w] / rates[peer]:,.0f} × {peer}", f"{two[w] / one[w]:.2f}")
            for w in one
        ]
    table(("Runner", "Contact", "Runs a second", "Against", "Two threads, × one"), rows)

    one_group = {"disease.contact": "all", "disease.elderly.r0": 2.4, "disease.start_in": "everybody"}
    ours, rows = infected_by_day(vaxtui.Scenario().with_settings(one_group), 4000), []
    worst = gap_in_errors(ours[:, CURVE_DAYS], curves["ndlib"][:, CURVE_DAYS])
    for day in CURVE_DAYS:
        samples = [each[:, day] for each in (ours, curves["ndlib"], curves["epiworld"])]
        rows.append((day, *(f"{each.mean():,.0f} ± {each.std(ddof=1) / len(each) ** 0.5:.0f}" for each in samples)))
    table(("Infected by day (± se)", "vaxtui", "NDlib", "epiworldpy"), rows)
    print(f"\nLargest gap to NDlib: {worst:.1f} standard errors")

    vectorised = dict(vector_instructions())
    table(("Inner loop", "Vector instructions"), vectorised.items())
    return int(worst > 3 or not all(vectorised.values()))


if __name__ == "__main__":
    sys.exit(main())
