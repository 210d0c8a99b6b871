"""The advice as tables, charts and lines of text."""

import shlex

import numpy as np

from vaxtui.outcomes.record import Advice, AdvisedPlan
from vaxtui.report.chart import Chart, Series
from vaxtui.report.doubt import doubt_chart
from vaxtui.report.table import Table
from vaxtui.report.tables import fitted
from vaxtui.report.words import OBJECTIVES, numbers, r0_words, with_intervals
from vaxtui.results.advised_plans import all_plans, is_repeat, shown_plans
from vaxtui.scenario.kinds import write_typed

NEEDS = {"nothing": "Nothing", "groups": "Groups", "contact counts": "Contact counts", "map": "The map"}


def when(advice: Advice) -> str:
    return "in the end" if advice.in_the_end else f"by day {len(advice.outcome.curve) - 1}"


def plan_label(advice: Advice, index: int) -> str:
    """An alternative is told from its level's own plan by a letter."""
    plans = all_plans(advice)
    earlier = sum(plan.needs == plans[index].needs for plan in plans[:index])
    return NEEDS[plans[index].needs] + (f" {chr(ord('A') + earlier)}" if earlier else "")


def advice_table(advice: Advice, width: int = 200) -> Table:
    shown, objective = shown_plans(advice), advice.objective
    plans = [all_plans(advice)[index] for index in shown]
    columns = {
        "": ["★" if index == advice.recommended else "" for index in shown],
        "Knowing": [plan_label(advice, index) for index in shown],
        OBJECTIVES[objective].capitalize(): with_intervals([getattr(plan, objective) for plan in plans]),
        "Gain": [gain or "–" for gain in with_intervals([plan.gain if plan.gain.se else None for plan in plans])],
    }
    others = [name for name in OBJECTIVES if name != objective]
    short = {"victims": "Victims", "infected": "Infections", "years_lost": "Years lost"}
    optional = {}
    if advice.best_shares:
        optional["Best in"] = ["–" if is_repeat(advice, at) else f"{advice.best_shares[at]:.0%}" for at in shown]
    optional |= {short[name]: numbers([getattr(plan, name).mean for plan in plans]) for name in others}
    table = fitted(f"The best plan for what you know: figures {when(advice)}", columns, optional, width)
    r0 = f"R0 {r0_words(advice.outcome.r0)}. " if advice.outcome.r0 is not None else ""
    caption = f"{r0}Gain: fewer than the level before, or than no vaccine. 95% intervals in brackets."
    return Table(table.title, table.columns, table.rows, caption, bar=OBJECTIVES[objective].capitalize())


def plan_lines(plan: AdvisedPlan) -> list[str]:
    return [f"{plan.words[0].upper()}{plan.words[1:]}.", *plan.remarks]


def plans_table(advice: Advice, *, with_settings: bool = True) -> Table:
    rows = []
    for index in shown_plans(advice):
        plan = all_plans(advice)[index]
        lines = [*plan_lines(plan), options(plan)] if with_settings else plan_lines(plan)
        rows.append((plan_label(advice, index), "\n".join(lines)))
    return Table("The plans", ("", ""), rows)


def options(plan: AdvisedPlan) -> str:
    """As they would be typed in a shell."""
    return " ".join(f"--set {shlex.quote(f'{key}={write_typed(value)}')}" for key, value in plan.settings.items())


def advice_chart(advice: Advice) -> Chart:
    figures = [advice.without_vaccine, *(getattr(plan, advice.objective) for plan in advice.plans)]
    low, mean, high = (np.array([getattr(each, end) for each in figures]) for end in ("low", "mean", "high"))
    label, names = (
        OBJECTIVES[advice.objective],
        ("No vaccine", *(f"Knowing {NEEDS[plan.needs].lower()}" for plan in advice.plans)),
    )
    bars = Series(label, np.arange(len(figures)), mean, "bars", (low, high), thing="campaign")
    return Chart(f"{label.capitalize()} {when(advice)}, by what is known", "", label, (bars,), categories=names)


def advice_doubt_chart(advice: Advice) -> Chart | None:
    turning = [index for turn in advice.turns for index in (turn.below, turn.above)]
    shown = dict.fromkeys(
        [advice.recommended, *turning, *(at for at in range(len(advice.plans)) if not is_repeat(advice, at))]
    )
    return doubt_chart([(plan_label(advice, at), all_plans(advice)[at].outcome) for at in shown], advice.turns)
