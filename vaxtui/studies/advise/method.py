"""Choose a plan at each level of knowledge, then report them all on other epidemics, and say which to follow."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from vaxtui.base.chance import Stream
from vaxtui.compute.runner import Runner
from vaxtui.outcomes.doubt import best_shares, doubt_of, turns_of
from vaxtui.outcomes.ending import Ending, follow_to_the_end
from vaxtui.outcomes.intervals import count_estimate, difference_estimate, sign
from vaxtui.outcomes.pairing import QUANTITIES
from vaxtui.outcomes.record import Advice, AdvisedPlan
from vaxtui.results.advised_plans import all_plans, is_repeat, shown_plans
from vaxtui.results.doubt_words import turn_words, width_words
from vaxtui.results.ending_words import endless
from vaxtui.scenario.scenario import Scenario, as_advised, edit
from vaxtui.studies.advise import words as wording
from vaxtui.studies.advise.candidates import Candidate
from vaxtui.studies.advise.choosing import Chooser, Chosen
from vaxtui.studies.advise.levels import LEVELS
from vaxtui.studies.advise.missing_contacts import with_contacts_missing
from vaxtui.studies.campaigns import compare
from vaxtui.studies.checks import check_inputs, require_doses

MOST_ALTERNATIVES = 4
# More knowledge is worth its trouble from this share of the toll on.
WORTHWHILE = 0.01


def advise(runner: Runner, scenario: Scenario) -> Advice:
    scenario = as_advised(scenario)
    notes = check_inputs(runner, [scenario])
    require_doses(runner, scenario)
    chosen = _choose(runner, scenario)
    advice = _report(runner, scenario, chosen)
    return replace(advice, notes=notes + advice.notes)


def _choose(runner: Runner, scenario: Scenario) -> dict[str, Chosen]:
    """The people of a population aren't real, so it has no map to know."""
    chooser, chosen, below = Chooser(runner, scenario), {}, None
    is_population = scenario.network.source == "population" and runner.inputs.given_network is None
    for needs, (search, share) in LEVELS.items():
        if needs != "map" or not is_population:
            phase = f"Choosing a plan that needs {'the map' if needs == 'map' else needs}"
            found = chosen[needs] = runner.step(needs, Chosen, partial(search, chooser, below), share, phase=phase)
            below = found.winner
            runner.show(
                phase,
                now=True,
                advice=(*runner.progress.advice[: len(chosen) - 1], (needs, _words(runner, scenario, below))),
            )
    return chosen


def _words(runner: Runner, scenario: Scenario, candidate: Candidate) -> str:
    return wording.plan_words(candidate.settings, runner.inputs.supply(scenario))


def _report(runner: Runner, scenario: Scenario, chosen: dict[str, Chosen]) -> Advice:
    levels, objective = list(chosen), scenario.optimizer.objective
    entries = [(needs, found.winner) for needs, found in chosen.items()] + _alternatives(chosen)
    scenarios = [edit(scenario, candidate.settings) for _, candidate in entries]
    # With no doses on any day, whatever the ranges say.
    unvaccinated, none = edit(scenario, {"campaign.delivery": [[0, 0]]}), len(entries)
    with runner.part(0.05, "report", phase="Reporting on other epidemics"):
        measured = compare(runner, [*scenarios, unvaccinated], Stream.REPORTING, scenario.replicates)
    with runner.part(0.05, "report"):
        ending = follow_to_the_end(runner, measured, every_epidemic=True)
    has_end = ending.has_end(0)

    def plan(index: int) -> AdvisedPlan:
        (needs, candidate), outcome = entries[index], ending.outcomes[index]
        below = levels.index(needs) - 1 if needs != levels[0] else none
        is_unchanged = below != none and candidate.settings == entries[below][1].settings
        remarks = chosen[needs].remarks if index < len(levels) else ()
        remarks += wording.unreached(outcome) if candidate.settings.get("campaign.psi") != "auto" else ()
        if scenario.has_doubt:
            outcome = replace(outcome, doubt=doubt_of(ending.by_draw(index, objective), objective, in_the_end=has_end))
        victims, infected, years_lost = (count_estimate(ending.combination({index: 1}, each)) for each in QUANTITIES)
        gain = difference_estimate(ending.combination({below: 1, index: -1}, objective))
        if is_unchanged:
            remarks = (f"Knowing {wording.KNOWLEDGE[needs]} gave no clearly better plan.",)
        words = _words(runner, scenario, candidate)
        return AdvisedPlan(needs, words, candidate.settings, outcome, victims, infected, years_lost, gain, remarks)

    plans = [plan(index) for index in range(len(entries))]
    recommended, more = _recommend(runner, scenario, ending, plans[: len(levels)])
    without = count_estimate(ending.combination({none: 1}, objective))
    when = "in the end" if has_end else f"by day {scenario.disease.days}"
    answer = wording.answer(plans, recommended, objective, when, without, more)
    answer += "" if has_end else endless(plans[recommended].outcome)

    is_own_map = scenario.network.source == "file" or runner.inputs.given_network is not None
    if is_own_map and not scenario.network.unseen and recommended > levels.index("groups"):
        order = [recommended, *range(recommended)]
        remark, is_beaten = with_contacts_missing(runner, [scenarios[at] for at in order], [levels[at] for at in order])
        if remark:
            plans[recommended] = replace(plans[recommended], remarks=(*plans[recommended].remarks, remark))
        if is_beaten or remark.startswith("This plan depends"):
            answer += f"\n{remark}" + (" If yours may, set network.unseen and ask again." if is_beaten else "")

    advice = Advice(
        tuple(plans[: len(levels)]),
        recommended,
        objective,
        has_end,
        without,
        tuple(plans[len(levels) :]),
        (),
        (),
        answer,
        measured.notes,
    )
    return _under_doubt(advice, ending) if scenario.has_doubt else advice


def _alternatives(chosen: dict[str, Chosen]) -> list[tuple[str, Candidate]]:
    taken = {repr(found.winner.settings) for found in chosen.values()}
    return [
        (needs, candidate)
        for needs, found in chosen.items()
        for candidate in [each for each in found.alternatives if repr(each.settings) not in taken][:MOST_ALTERNATIVES]
    ]


def _recommend(runner: Runner, scenario: Scenario, ending: Ending, plans: Sequence[AdvisedPlan]) -> tuple[int, str]:
    """The plan to follow, and whether knowing more pays. Of a population, only the groups are really known."""
    objective, levels = scenario.optimizer.objective, [plan.needs for plan in plans]

    def saving(fewer: int, more: int) -> str:
        """By the plan that knows more, if that is clear and worth its trouble."""
        gap, before = ending.combination({fewer: 1, more: -1}, objective), getattr(plans[fewer], objective).mean
        return f"{gap.mean / before:.0%}" if sign(gap) > 0 and gap.mean > WORTHWHILE * before else ""

    known = len(plans) if "map" in levels else levels.index("groups") + 1
    best, before = 0, 0
    for index in range(1, known):
        if saving(best, index):
            best, before = index, best
    for index in range(known, len(plans)):
        if share := saving(best, index):
            return best, f"knowing {wording.KNOWLEDGE[levels[index]]} would save {share} more"
    if best == len(plans) - 1:
        return best, f"knowing {wording.KNOWLEDGE[levels[best]]} pays, with {saving(before, best)} fewer than without"
    return best, "knowing more would not clearly pay"


def _under_doubt(advice: Advice, ending: Ending) -> Advice:
    """A turn is looked for among the plans that need no more knowledge than the one that is recommended."""
    plans, levels = all_plans(advice), list(LEVELS)
    by_draw = {at: ending.by_draw(at, advice.objective) for at in range(len(plans)) if not is_repeat(advice, at)}
    known = {at: each for at, each in by_draw.items() if levels.index(plans[at].needs) <= advice.recommended}
    advice = replace(advice, turns=turns_of(known))
    # An alternative that wins nowhere is not shown, and would only take draws from the others by luck.
    rivals = [at for at in shown_plans(advice) if at in by_draw]
    shares = dict(zip(rivals, best_shares([by_draw[at] for at in rivals]), strict=True))
    doubt = turn_words(advice.turns, advice.recommended, lambda at: plans[at].words) + width_words(advice.outcome.doubt)
    return replace(
        advice,
        best_shares=tuple(shares.get(at, 0.0) for at in range(len(plans))),
        answer=f"{advice.answer}\n{doubt.strip()}",
    )
