"""Choose a plan at each level of knowledge, then report them all on other epidemics, and say which to follow."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from vaxtui.base.chance import Stream
from vaxtui.compute.runner import Runner
from vaxtui.outcomes.doubt import best_shares, doubt_of, turns_of
from vaxtui.outcomes.ending import Ending, follow_to_the_end
from vaxtui.outcomes.intervals import difference_estimate, sign
from vaxtui.outcomes.measurement import Following
from vaxtui.outcomes.world import without_doses
from vaxtui.report.voice import voice_of
from vaxtui.scenario.measures import OBJECTIVES
from vaxtui.scenario.scenario import Scenario, as_advised, edit
from vaxtui.studies.advise import break_even, words
from vaxtui.studies.advise.candidates import Candidate
from vaxtui.studies.advise.choosing import Chooser, Chosen
from vaxtui.studies.advise.dose_words import really_given
from vaxtui.studies.advise.levels import LEVELS, swap_costs
from vaxtui.studies.advise.listed import listed_by_group
from vaxtui.studies.advise.missing_contacts import with_contacts_missing
from vaxtui.studies.advise.other_aims import plans_for_other_aims, trade_offs
from vaxtui.studies.advise.record import (
    Advice,
    AdvisedPlan,
    BreakEven,
    Listed,
    Recommendation,
    Reopening,
    RingChoice,
    Swap,
)
from vaxtui.studies.advise.reopening import if_reopened
from vaxtui.studies.advise.rings import ring_choices
from vaxtui.studies.campaigns import compare
from vaxtui.studies.checks import check_inputs, require_doses
from vaxtui.studies.fit.method import fit
from vaxtui.studies.pasts.anchoring import from_today

MOST_ALTERNATIVES = 4
# More knowledge is worth its trouble from this share of the toll on.
WORTHWHILE = 0.01


class Entry(NamedTuple):
    """A plan to report on: a level's own, or an alternative that may be better in a part of the ranges."""

    needs: str
    candidate: Candidate
    swaps: Sequence[Swap] = ()


def check(runner: Runner, scenario: Scenario) -> tuple[str, ...]:
    notes = check_inputs(runner, [as_advised(scenario)], chooses_tiers=True)
    require_doses(runner, scenario)
    return notes


def advise(runner: Runner, scenario: Scenario) -> Advice:
    own_campaign = scenario.campaign
    notes, scenario = check(runner, scenario), from_today(runner, as_advised(scenario))
    chooser = Chooser(runner, scenario)
    winners, alternatives = _choose(chooser, share=0.7 if scenario.has_counts else 1)
    entries, objective = winners + alternatives, scenario.optimizer.objective
    scenarios = [edit(scenario, entry.candidate.settings) for entry in entries]
    with runner.part(0.055, "report", phase="Reporting on other epidemics"):
        reported = [*scenarios, without_doses(scenario)]
        measured = compare(runner, reported, Stream.REPORTING, scenario.replicates, following=Following.ALL)
    with runner.part(0.005, "report"):
        ending = follow_to_the_end(runner, measured, every_epidemic=True)

    levels = [entry.needs for entry in winners]
    plans = [_plan(runner, ending, entries, index) for index in range(len(entries))]
    recommendation = _recommend(ending, levels, objective)
    best, map_check = recommendation.index, None
    known = [entry.candidate for entry in winners[: best + 1]]
    rivals = runner.step(
        "other aims",
        dict[str, Candidate],
        partial(plans_for_other_aims, chooser, known),
        0.03,
        phase="Choosing plans for the other aims",
    )
    with runner.part(0.03, "trade-offs", phase="Reporting on the other aims"):
        prices = trade_offs(chooser, known[-1], rivals)
    reopening = None
    if scenario.has_counts:
        # Knowing nothing has too few plans for one to take over.
        ask = partial(if_reopened, runner, scenario, LEVELS[levels[max(best, 1)]], known[-1])
        reopening = runner.step("reopening", Reopening, ask, 0.25, phase="Asking what a reopening would change")
    even = None
    if break_even.is_asked(chooser):
        find = partial(break_even.break_even, chooser, known[-1])
        even = runner.step("break-even", BreakEven, find, 0.03, phase="Finding when single doses win")
    rings: tuple[RingChoice, ...] = ()
    if "tracing" in levels:
        mass, with_tracing = (winners[levels.index("tracing") + at].candidate for at in (-1, 0))
        side_by_side = partial(ring_choices, chooser, mass, with_tracing)
        rings = runner.step("rings", tuple[RingChoice, ...], side_by_side, 0.03, phase="Comparing rings")
    is_own_map = scenario.network.source == "file" or runner.inputs.given_network is not None
    if is_own_map and not scenario.network.unseen and best >= levels.index("contact counts"):
        order = [best, *range(best)]
        map_check = with_contacts_missing(runner, [scenarios[at] for at in order], [levels[at] for at in order])
    if map_check:
        remark = words.if_contacts_are_missing(map_check, objective, voice_of(plans[best].outcome))
        plans[best] = replace(plans[best], remarks=(*plans[best].remarks, remark))
    advice = Advice(
        plans=tuple(plans[: len(levels)]),
        recommended=best,
        objective=objective,
        in_the_end=ending.has_end(0),
        without_vaccine=ending.estimate(len(entries), objective),
        alternatives=tuple(plans[len(levels) :]),
        best_shares=(),
        turns=(),
        answer="",
        notes=notes + measured.notes,
        trade_offs=prices,
        fit=fit(runner, scenario) if scenario.has_counts else None,
        reopening=reopening,
        break_even=even,
        rings=rings,
    )
    if scenario.has_doubt:
        advice = _under_doubt(advice, ending, levels)
    advice = replace(advice, **words.answer(advice, recommendation, map_check).as_fields)
    return advice if own_campaign.others else _with_others_named(advice)


def _with_others_named(advice: Advice) -> Advice:
    """So that each plan's settings give that plan, though the scenario keeps its own doses from those in no tier."""

    def named(plan: Any) -> Any:
        return plan and replace(
            plan, settings=plan.settings | {"campaign.others": plan.settings.get("campaign.others", True)}
        )

    lists: dict[str, Any] = {
        key: tuple(map(named, getattr(advice, key))) for key in ("plans", "alternatives", "trade_offs", "rings")
    }
    return replace(advice, **lists, reopening=named(advice.reopening))


def _choose(chooser: Chooser, share: float) -> tuple[list[Entry], list[Entry]]:
    """Each level's winner, and the alternatives."""
    runner, scenario, below = chooser.runner, chooser.scenario, None
    winners: list[Entry] = []
    others: dict[str, Sequence[Candidate]] = {}
    for level in (level for level in LEVELS.values() if level.applies(chooser)):
        phase = f"Choosing a plan that needs {'the map' if level.needs == 'map' else level.needs}"
        search = partial(level.search, chooser, level.race, below)
        chosen = runner.step(level.needs, Chosen, search, 0.9 * share * level.share, phase=phase)
        swaps = []
        if below is None or chosen.winner.settings != below.settings:
            costs = partial(swap_costs, chooser, level, chosen.winner)
            swaps = runner.step(f"{level.needs} swaps", list[Swap], costs, 0.1 * share * level.share)
        winners.append(Entry(level.needs, chosen.winner, swaps))
        others[level.needs], below = chosen.alternatives, chosen.winner
        runner.show(phase, now=True, so_far=tuple((each.needs, _words(runner, scenario, each)) for each in winners))
    taken = [entry.candidate.settings for entry in winners]
    return winners, [
        Entry(needs, candidate)
        for needs, candidates in others.items()
        for candidate in [each for each in candidates if each.settings not in taken][:MOST_ALTERNATIVES]
    ]


def _words(runner: Runner, scenario: Scenario, entry: Entry, listed: Sequence[Listed] = ()) -> str:
    return words.plan_words(runner.inputs, scenario, entry.candidate.settings, listed)


def _plan(runner: Runner, ending: Ending, entries: Sequence[Entry], index: int) -> AdvisedPlan:
    """Its gain is over the plan of the level below; at the lowest level, over no vaccine, which is measured last."""
    scenario, outcome = ending.measured.scenarios[index], ending.outcomes[index]
    (needs, candidate, swaps), objective = entries[index], scenario.optimizer.objective
    level = [entry.needs for entry in entries].index(needs)
    if level and candidate.settings == entries[level - 1].candidate.settings:
        remarks = [words.no_better(needs)]
    else:
        is_by_group = candidate.settings.get("campaign.psi") != "auto" and scenario.campaign.others
        groups = [group.name for group in outcome.groups]
        remarks = [
            *words.what_matters(candidate.tiers, swaps, groups),
            *(words.unreached(outcome) if is_by_group else ()),
        ]
    if scenario.has_doubt:
        doubt = doubt_of(ending.by_draw(index, objective), objective, in_the_end=ending.has_end(index))
        outcome = replace(outcome, doubt=doubt)
    listed = listed_by_group(runner, scenario)
    return AdvisedPlan(
        needs=needs,
        words=_words(runner, scenario, entries[index], listed),
        settings=candidate.settings,
        outcome=outcome,
        gain=difference_estimate(ending.gap(level - 1 if level else len(entries), index, objective)),
        remarks=tuple(remarks),
        doses_given=really_given(candidate.settings, outcome),
        listed=listed,
        **{key: ending.estimate(index, key) for key in OBJECTIVES if getattr(outcome, key)},
    )


def _recommend(ending: Ending, levels: Sequence[str], objective: str) -> Recommendation:
    """The plan to follow, and whether knowing more pays. A population's contact counts aren't really known."""

    def saving(fewer: int, more: int) -> tuple[str, float] | None:
        """By the plan that knows more, if that is clear and worth its trouble."""
        gap, before = ending.gap(fewer, more, objective), ending.estimate(fewer, objective).mean
        # Under a fit the lower mean is the better bet, even if some draws favour the other. It won a race too.
        is_clear = sign(gap) > 0 or (ending.measured.scenarios[0].has_counts and more < known)
        return (levels[more], float(gap.mean / before)) if is_clear and gap.mean > WORTHWHILE * before else None

    known = len(levels) if "map" in levels else levels.index("contact counts")
    best, pays, homes_save = 0, None, None
    for index in range(1, known):
        if saved := saving(best, index):
            best, pays = index, saved
        if levels[index] == "households":
            homes_save = own[1] if (own := saving(index - 1, index)) else 0.0
    would_pay = next(filter(None, (saving(best, index) for index in range(known, len(levels)))), None)
    return Recommendation(best, pays if best == len(levels) - 1 else None, would_pay, homes_save)


def _under_doubt(advice: Advice, ending: Ending, levels: Sequence[str]) -> Advice:
    """A turn is looked for among the plans that need no more knowledge than the one that is recommended."""
    plans = advice.all_plans
    by_draw = {at: ending.by_draw(at, advice.objective) for at in range(len(plans)) if not advice.is_repeat(at)}
    known = {at: each for at, each in by_draw.items() if levels.index(plans[at].needs) <= advice.recommended}
    advice = replace(advice, turns=turns_of(known))
    # An alternative that wins nowhere is not shown, and would only take draws from the others by luck.
    rivals = [at for at in advice.shown if at in by_draw]
    shares = dict(zip(rivals, best_shares([by_draw[at] for at in rivals]), strict=True))
    return replace(advice, best_shares=tuple(shares.get(at, 0.0) for at in range(len(plans))))
