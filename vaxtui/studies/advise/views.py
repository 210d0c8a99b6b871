"""The advice as tables, charts and files."""

import json
import shlex
from collections.abc import Sequence

import numpy as np

from vaxtui.outcomes.record import Outcome
from vaxtui.report import html
from vaxtui.report.chart import Chart, Panel, Series
from vaxtui.report.charts import epidemic_panels, series_chart, series_charts
from vaxtui.report.doubt import doubt_chart
from vaxtui.report.table import Table
from vaxtui.report.tables import fitted, own_groups_table, settings_table
from vaxtui.report.tidy import estimates, long_files, rows_csv
from vaxtui.report.words import numbers, r0_words, with_intervals
from vaxtui.scenario.kinds import write_typed
from vaxtui.scenario.measures import MEASURES, OBJECTIVES
from vaxtui.scenario.scenario import Scenario, as_advised
from vaxtui.studies.advise.brief import LIMITS, assumptions
from vaxtui.studies.advise.record import Advice, AdvisedPlan
from vaxtui.studies.advise.words import when
from vaxtui.studies.study import Study

NEEDS = {"nothing": "Nothing", "groups": "Groups", "contact counts": "Contact counts", "map": "The map"}


def plan_label(advice: Advice, index: int) -> str:
    """An alternative is told from its level's own plan by a letter."""
    plans = advice.all_plans
    earlier = sum(plan.needs == plans[index].needs for plan in plans[:index])
    return NEEDS[plans[index].needs] + (f" {chr(ord('A') + earlier)}" if earlier else "")


def advice_table(advice: Advice, width: int = 200) -> Table:
    shown, objective = advice.shown, advice.objective
    plans = [advice.all_plans[index] for index in shown]
    columns = {
        "": ["★" if index == advice.recommended else "" for index in shown],
        "Knowing": [plan_label(advice, index) for index in shown],
        MEASURES[objective].words.capitalize(): with_intervals([getattr(plan, objective) for plan in plans]),
        "Gain": [gain or "–" for gain in with_intervals([plan.gain if plan.gain.se else None for plan in plans])],
    }
    optional = {}
    if advice.best_shares:
        optional["Best in"] = ["–" if advice.is_repeat(at) else f"{advice.best_shares[at]:.0%}" for at in shown]
    others = [measure for key, measure in OBJECTIVES.items() if key != objective and getattr(plans[0], key)]
    optional |= {each.heading: numbers([getattr(plan, each.key).mean for plan in plans]) for each in others}
    table = fitted(f"The best plan for what you know: figures {when(advice)}", columns, optional, width)
    r0 = f"R0 {r0_words(advice.outcome.r0)}. " if advice.outcome.r0 is not None else ""
    caption = f"{r0}Gain: fewer than the level before, or than no vaccine. 95% intervals in brackets."
    return Table(table.title, table.columns, table.rows, caption, bar=MEASURES[objective].words.capitalize())


def plan_lines(plan: AdvisedPlan) -> list[str]:
    return [f"{plan.words[0].upper()}{plan.words[1:]}.", *plan.remarks]


def plans_table(advice: Advice, *, with_settings: bool = True) -> Table:
    rows = []
    for index in advice.shown:
        plan = advice.all_plans[index]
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
        MEASURES[advice.objective].words,
        ("No vaccine", *(f"Knowing {NEEDS[plan.needs].lower()}" for plan in advice.plans)),
    )
    bars = Series(label, np.arange(len(figures)), mean, "bars", (low, high), thing="campaign")
    return Chart(f"{label.capitalize()} {when(advice)}, by what is known", "", label, (bars,), categories=names)


def advice_doubt_chart(advice: Advice) -> Chart | None:
    turning = [index for turn in advice.turns for index in (turn.below, turn.above)]
    shown = dict.fromkeys(
        [advice.recommended, *turning, *(at for at in range(len(advice.plans)) if not advice.is_repeat(at))]
    )
    return doubt_chart([(plan_label(advice, at), advice.all_plans[at].outcome) for at in shown], advice.turns)


class Advising(Study[Advice]):
    def scenarios(self, scenario: Scenario) -> list[Scenario]:
        return [as_advised(scenario)]

    def leader(self, scenario: Scenario, found: Advice) -> tuple[str, Outcome]:
        return found.plans[found.recommended].words, found.outcome

    def tables(self, scenario: Scenario, found: Advice, width: int = 200) -> list[Table]:
        groups = own_groups_table(found.outcome, width, ", under the plan marked ★")
        return [advice_table(found, width), plans_table(found), *groups]

    def charts(self, scenario: Scenario, found: Advice) -> list[Chart | None]:
        return [*series_charts(found.outcome), advice_doubt_chart(found), advice_chart(found)]

    def panels(self, scenario: Scenario, found: Advice) -> list[Panel]:
        doubt = advice_doubt_chart(found)
        main = [advice_chart(found), doubt or series_chart(found.outcome)]
        return [Panel("advice", "", list(filter(None, main))), *epidemic_panels(found.outcome, doubt)]

    def csv_files(self, scenario: Scenario, found: Advice) -> dict[str, str]:
        rows, outcomes = [], []
        for index, plan in enumerate(found.all_plans):
            keys = {"plan": index, "needs": plan.needs}
            about = {"recommended": int(index == found.recommended), "words": plan.words}
            about |= {
                "settings": json.dumps(plan.settings),
                "best_share": found.best_shares[index] if found.best_shares else None,
            }
            rows.append(keys | about | estimates(plan, "victims", "infected", "years_lost", "gain", *OBJECTIVES))
            outcomes.append((keys, plan.outcome))
        return {"plans.csv": rows_csv(rows)} | long_files(outcomes)

    def page(self, scenario: Scenario, found: Advice, images: Sequence[str], notes: Sequence[str]) -> str:
        """Two pages for somebody who will never open the app. What an analyst needs besides is folded away."""
        limits = "".join(f"<li>{html.text(limit)}</li>" for limit in (*LIMITS, *notes))
        tables = [advice_table(found), plans_table(found, with_settings=False), assumptions(scenario, found)]
        body = [
            # Not the description, which may speak of values that have been edited since.
            f'<h1>Who should get the doses?</h1>\n<p class="aside">{html.text(scenario.name)}</p>',
            *html.paragraphs("answer", self.sentences(scenario, found)),
            *images[:1],
            *map(html.table, tables),
            f"<h2>Limits</h2>\n<ul>{limits}</ul>",
            "<details><summary>For the analyst: more figures, and every setting</summary>",
            *images[1:],
            *map(html.table, [*self.tables(scenario, found)[1:], settings_table(scenario)]),
            "</details>",
        ]
        return html.page(scenario, body, "brief")


# While it runs it shows what each plan that is chosen so far needs, and its words.
STUDY = Advising("advise", Advice, noun="advice", so_far=tuple[tuple[str, str], ...])
