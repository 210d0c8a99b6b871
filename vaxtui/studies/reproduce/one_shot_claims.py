"""The paper's claims on one-shot vaccination. Where it is vague, a claim's wording says how we read it."""

import itertools
from collections.abc import Callable

from vaxtui.outcomes.intervals import joint_sign, margin, sign
from vaxtui.report.words import day_ranges, number
from vaxtui.studies.grid.method import inversion_days
from vaxtui.studies.reproduce.experiments import (
    CASES,
    ELDERLY_TWICE,
    GRAPHS,
    PLOTTED,
    SECOND_BATCH_DAY,
    SUPPLIES,
    YOUNG_THEN_ELDERLY,
    Arm,
    Case,
    Experiments,
)
from vaxtui.studies.reproduce.verdicts import AGAINST, FOR, UNCLEAR, Finding, Test, in_all, in_most

EARLY_DAYS = 30
FLAT = Case("Aα", "connected", 0.05)
ISOLATED, EXPOSED = ("Aα", "Bα"), ("Aβ", "Bβ")


def _curve(runs: Experiments, case: Case) -> str:
    return ", ".join(number(runs.victims((case, psi))) for psi in PLOTTED) + " victims at ψ = 0.25 to 1"


def _fewer(runs: Experiments, arm: Arm, others: list[Arm], times: float = 1.0) -> Finding:
    """Whether an arm has fewer victims than a multiple of each other's."""
    sense = joint_sign(runs.excess(other, arm, 1 / times) for other in others)
    return Finding(sense, f"{number(runs.victims(arm))} victims against {number(min(map(runs.victims, others)))}")


def _falls(runs: Experiments, case: Case) -> Finding:
    steps = [runs.excess((case, lower), (case, higher)) for lower, higher in itertools.pairwise(PLOTTED)]
    rises = any(sign(step, len(steps)) < 0 for step in steps)
    return Finding(AGAINST if rises else joint_sign([runs.excess((case, 0.25), (case, 1.0))]), _curve(runs, case))


def _is_flat(runs: Experiments, case: Case) -> Finding:
    arms = [(case, psi) for psi in PLOTTED]
    gaps = (runs.excess(arm, other, 0.95) for arm, other in itertools.permutations(arms, 2))
    return Finding(joint_sign(gaps), _curve(runs, case))


def _inverts(runs: Experiments, case: Case) -> Finding:
    """Against, if no split can both lead early by 2% of the final toll and lose in the end."""
    is_possible = False
    for psi in PLOTTED[:-1]:
        gap, ending = runs.daily_excess(case, psi), sign(runs.excess((case, 1.0), (case, psi)), 3)
        days = [day for day in inversion_days(gap, 3) if day <= EARLY_DAYS]
        if days and ending < 0:
            lead = number(gap.mean[days].max())
            return Finding(FOR, f"ψ = {psi:g} is ahead on days {day_ranges(days)}, by up to {lead} victims")
        largest_lead = (gap.mean + margin(gap, 3 * EARLY_DAYS))[: EARLY_DAYS + 1].max()
        is_possible |= ending <= 0 and largest_lead > 0.02 * runs.victims((case, 1.0))
    return Finding(
        UNCLEAR if is_possible else AGAINST, f"no split leads early and loses in the end; {_curve(runs, case)}"
    )


def _quarter_beats_all(runs: Experiments, case: Case) -> Finding:
    return _fewer(runs, (case, 0.25), [(case, 1.0)])


def _quarter_is_best(runs: Experiments, case: Case) -> Finding:
    return _fewer(runs, (case, 0.25), [(case, psi) for psi in PLOTTED[1:]])


def _quarter_is_good(runs: Experiments, case: Case) -> Finding:
    return _fewer(runs, (case, 0.25), [(case, psi) for psi in PLOTTED[1:]], 1.1)


def _is_lowest(runs: Experiments, case: Case) -> Finding:
    return _fewer(
        runs, runs.best(case), [runs.best(other) for other in CASES if other.supply == case.supply and other != case]
    )


def _drops_sharply(runs: Experiments, case: Case) -> Finding:
    return _fewer(runs, runs.best(case), [runs.best(case._replace(supply=0.05))], 0.8)


def _is_low_throughout(runs: Experiments, case: Case) -> Finding:
    unvaccinated = (Case(case.graph, "popular", 0.0), 0.0)
    sense = joint_sign(runs.excess(unvaccinated, (case, psi), 2) for psi in PLOTTED)
    return Finding(sense, f"{_curve(runs, case)}, and {number(runs.victims(unvaccinated))} with no vaccine")


def _staging_pays(runs: Experiments, case: Case) -> Finding:
    if runs.measured.scenarios[0].disease.days <= SECOND_BATCH_DAY:
        return Finding(UNCLEAR, "the simulations end before the second batch")
    return _fewer(runs, (case, YOUNG_THEN_ELDERLY), [(case, ELDERLY_TWICE)])


def _balance_wins(runs: Experiments, case: Case) -> Finding:
    return _fewer(runs, runs.best(case, PLOTTED[:-1]), [(case, 0.0), (case, 1.0)])


def _beats_popular(runs: Experiments, case: Case) -> Finding:
    return _fewer(runs, runs.best(case), [runs.best(case._replace(mode="popular"))])


def _over(
    how_many: Callable[[dict[object, Finding]], Finding],
    test: Callable[[Experiments, Case], Finding],
    graphs: tuple[str, ...] = GRAPHS,
    mode: str | None = None,
    supplies: tuple[float, ...] = SUPPLIES,
    but: Case | None = None,
) -> Test:
    cases = [c for c in CASES if c.graph in graphs and mode in (None, c.mode) and c.supply in supplies and c != but]
    return lambda runs: how_many({case: test(runs, case) for case in cases})


ONE_SHOT_CLAIMS: dict[str, Test] = {
    "With doses for 5%, victims fall as ψ rises, in every case but Aα connected.": _over(
        in_all, _falls, supplies=(0.05,), but=FLAT
    ),
    "On Aα connected at 5%, ψ makes no real difference (under 5%).": _over(
        in_all, _is_flat, ("Aα",), "connected", (0.05,)
    ),
    "At 5%, Aα connected has the fewest victims.": _over(in_all, _is_lowest, ("Aα",), "connected", (0.05,)),
    "Risk inversion: on the β graphs in popular mode, ψ = 1 is behind a split by day 30 and wins in the end.": _over(
        in_all, _inverts, EXPOSED, "popular", (0.05,)
    ),
    "With doses for 10% and 20%, victims mostly fall as ψ rises too.": _over(in_most, _falls, supplies=(0.1, 0.2)),
    "On Aα connected, victims drop sharply (by over 20%) from 5% to 10% of doses.": _over(
        in_all, _drops_sharply, ("Aα",), "connected", (0.1,)
    ),
    "On Aα connected at 10%, the trend reverses: ψ = 0.25 beats ψ = 1.": _over(
        in_all, _quarter_beats_all, ("Aα",), "connected", (0.1,)
    ),
    "On Bα connected at 10%, the trend reverses too.": _over(in_all, _quarter_beats_all, ("Bα",), "connected", (0.1,)),
    "On the α graphs, connected, at 20%, victims are low (under half of no vaccine) whatever ψ is.": _over(
        in_all, _is_low_throughout, ISOLATED, "connected", (0.2,)
    ),
    "On Aβ connected at 20%, the trend reverses as well.": _over(
        in_all, _quarter_beats_all, ("Aβ",), "connected", (0.2,)
    ),
    "The risk inversion is present in all cases.": _over(in_all, _inverts),
    "With a second batch on day 25, it mostly pays to give the first (5%) largely to the young.": _over(
        in_most, _staging_pays, supplies=(0.1,)
    ),
    "A balance between the groups mostly beats giving everything to either.": _over(in_most, _balance_wins),
    "Connected is mostly the more effective mode.": _over(in_most, _beats_popular, mode="connected"),
    "With doses for 10% or more, connected, ψ = 0.25 is mostly good (within 10% of the best).": _over(
        in_most, _quarter_is_good, mode="connected", supplies=(0.1, 0.2)
    ),
    "With the elderly isolated (α) and doses for 10% or more, connected, ψ = 0.25 is best.": _over(
        in_all, _quarter_is_best, ISOLATED, "connected", (0.1, 0.2)
    ),
    "With the elderly not isolated (β), a split mostly wins for 20 to 30 days and loses later.": _over(
        in_most, _inverts, EXPOSED
    ),
}
