"""The advice as a few pages for somebody who must decide, and will never open the app."""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import takewhile
from pathlib import Path

from vaxtui.outcomes.record import GroupOutcome, Outcome
from vaxtui.report import html
from vaxtui.report.answer import Answer, Kind, answer_of, with_caution
from vaxtui.report.charts import series_chart
from vaxtui.report.containment import chance_words
from vaxtui.report.table import Table
from vaxtui.report.tables import settings_table
from vaxtui.report.voice import voice_of
from vaxtui.report.words import day_name, known, roughly
from vaxtui.scenario.scenario import Scenario, find_setting, setting_keys
from vaxtui.scenario.tiers import names_in
from vaxtui.studies.advise import tables
from vaxtui.studies.advise.assumptions import assumptions, limits_of
from vaxtui.studies.advise.record import Advice, AdvisedPlan
from vaxtui.studies.advise.ring_words import ring_tables
from vaxtui.studies.advise.words import when
from vaxtui.studies.fit.record import Fit
from vaxtui.studies.fit.views import ahead_table

# The figures that are in the brief itself. The rest are the analyst's.
MAIN, BEDS, FIT = "advice", "beds", "fit"
NOTHING_CHANGES_IT = "No range was given for any assumption, so only these values were tried."
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")


def brief(
    scenario: Scenario, advice: Advice, images: Mapping[str, str], notes: Sequence[str], for_analyst: Sequence[Table]
) -> str:
    answer, plan = with_caution(answer_of(advice), scenario.caution), advice.plans[advice.recommended]
    today, notes = datetime.date.today(), _without_folders(scenario, notes)
    limits = _without_settings(scenario, notes)
    heading = title(scenario, advice, today)
    said_apart = (Kind.BEDS, Kind.CHANGE)
    body = [
        f"<h1>{html.text(heading)}</h1>",
        *html.paragraphs("aside", [_byline(scenario, today)]),
        html.answer(Answer(answer.finding, tuple(each for each in answer.caveats if each.kind not in said_apart))),
        html.key_figures(list(_key_figures(advice.outcome))),
        images.get(MAIN, ""),
        html.section("What would change it", html.bullets(_what_would_change_it(scenario, answer, plan))),
        *map(html.table, ring_tables(advice)),
        html.table(doses_table(plan)),
        *map(html.table, tables.listed_tables(plan)),
        _hospitals(advice.outcome, answer, images.get(BEDS, "")),
        _fit(advice.fit, images.get(FIT, "")) if advice.fit else "",
        html.table(plans_table(advice)),
        *map(html.table, tables.trade_off_tables(advice)),
        html.table(assumptions(scenario, advice)),
        html.section("Limits", html.bullets([*limits_of(scenario, advice), *limits])),
        "<details><summary>For the analyst: more figures, and every setting</summary>",
        *html.paragraphs("aside", [note for note in notes if note not in limits]),
        *(image for name, image in images.items() if name not in (MAIN, BEDS, FIT)),
        *map(html.table, [*for_analyst, settings_table(scenario)]),
        "</details>",
    ]
    return html.page(heading, list(filter(None, body)), "brief")


def title(scenario: Scenario, advice: Advice, today: datetime.date) -> str:
    """Its date is the day from which the plan starts, or without a calendar that of the brief."""
    voice, disease = voice_of(advice.outcome), scenario.disease.name or "an epidemic"
    place = voice.where
    if scenario.network.country and not voice.about.country:  # A part of the country.
        place += f" in {scenario.network.country}"
    elif scenario.name and not voice.about.country:
        place += f" ({scenario.name})"
    subject = f"{disease[0].upper()}{disease[1:]} {place}"
    if voice.about.date:
        return f"{subject}, {voice.day(0)}: whom to vaccinate"
    return f"{subject}: whom to vaccinate (written {day_name(today, 0)})"


def _byline(scenario: Scenario, today: datetime.date) -> str:
    source = f" from the scenario “{scenario.name}”" if scenario.name else ""
    return f"By vaxtui on {day_name(today, 0)}{source}. A research model, not medical guidance."


def _without_folders(scenario: Scenario, notes: Sequence[str]) -> list[str]:
    """A file's name is enough for a reader on another machine."""
    paths = [scenario[key] for key in setting_keys(scenario) if find_setting(key).kind.is_path(scenario[key])]
    return [reduce(lambda text, path: text.replace(path, Path(path).name), paths, note) for note in notes]


def _without_settings(scenario: Scenario, notes: Sequence[str]) -> list[str]:
    """Each note up to its first sentence that names a setting: a warning stays, and its remedy is the analyst's."""
    keys = [key for key in setting_keys(scenario) if "." in key] + ["[ring]", "--set"]

    def is_plain(sentence: str) -> bool:
        return not any(key in sentence for key in keys)

    return [*filter(None, (" ".join(takewhile(is_plain, _SENTENCE_END.split(note))) for note in notes))]


def _key_figures(outcome: Outcome) -> Iterator[tuple[str, str]]:
    voice = voice_of(outcome)
    if (saved := outcome.averted_in_the_end) is None:
        saved, label = outcome.averted, f"{voice.deaths} averted by {voice.day(outcome.last_day)}"
    else:
        label = "lives saved"
    yield voice.mean(saved), f"{label}, on average{'' if saved.low > 0 else '; it may be none'}"
    yield voice.amount(outcome.doses.young + outcome.doses.elderly), "doses given"
    if each := outcome.doses_per_life_saved:
        yield known(each), f"doses for each {'life saved' if outcome.averted_in_the_end else 'death averted'}"
    if outcome.containment:
        yield chance_words(outcome.containment.chance), "chance that it is contained"
    elif outcome.peak_beds:
        there_are = f"; there are {voice.whole(outcome.over_capacity.capacity)}" if outcome.over_capacity else ""
        yield voice.mean(outcome.peak_beds), f"beds at the peak, on average{there_are}"


def _what_would_change_it(scenario: Scenario, answer: Answer, plan: AdvisedPlan) -> list[str]:
    return [*answer.of_kind(Kind.CHANGE), *plan.remarks, *([] if scenario.has_doubt else [NOTHING_CHANGES_IT])]


def doses_table(plan: AdvisedPlan) -> Table:
    """In the order of the plan's list."""
    voice = voice_of(plan.outcome)
    tiers = [names_in(tier) for tier in plan.settings["campaign.priority"]]

    def place(group: GroupOutcome) -> int:
        return next((at for at, tier in enumerate(tiers) if group.name in tier), len(tiers))

    def share_dosed(group: GroupOutcome) -> float:
        return (group.doses - group.second_doses) / group.people

    groups = sorted((group for group in plan.outcome.groups if group.people), key=place)
    columns = {
        "Group": [group.name for group in groups],
        "People": [voice.whole(group.people) for group in groups],
        "Doses": [voice.amount(group.doses) for group in groups],
        "Newly vaccinated": [f"{share_dosed(group):.0%}" for group in groups],
        voice.deaths.capitalize(): [voice.mean(group.victims) for group in groups],
        "Averted": [voice.mean(group.averted) if group.averted else "–" for group in groups],
    }
    caption = (
        f"Means by {voice.day(plan.outcome.last_day)}. Averted: against {voice.no_vaccine}. A group without doses can "
        "still gain, as fewer people infect it."
    )
    return Table("Who gets the doses", tuple(columns), list(zip(*columns.values(), strict=True)), caption)


def plans_table(advice: Advice) -> Table:
    """The plans in words beside their figures. A plan that several levels share is given once."""
    voice, shown = voice_of(advice.outcome), [at for at in advice.shown if not advice.is_repeat(at)]
    plans = [advice.all_plans[at] for at in shown]
    figures = [advice.without_vaccine, *(getattr(plan, advice.objective) for plan in plans)]
    names = [f"{'★ ' * (at == advice.recommended)}{tables.plan_label(advice, at)}" for at in shown]
    rows = zip(
        ["", *names],
        [f"{voice.no_vaccine.capitalize()}.", *(tables.plan_lines(plan)[0] for plan in plans)],
        list(map(voice.mean, figures)) if advice.fit else voice.figures(figures),
        strict=True,
    )
    columns = ("If you know", "The best plan is", f"{voice.measure(advice.objective).heading} {when(advice)}")
    caption = "★ is the plan above. " + ("Means over the fit's draws." if advice.fit else "95% intervals in brackets.")
    return Table("The other plans", columns, list(rows), caption)


def _hospitals(outcome: Outcome, answer: Answer, image: str) -> str:
    if not (outcome.peak_beds and (without := getattr(outcome, "peak_beds_without_vaccine", None))):
        return ""
    voice = voice_of(outcome)
    peaks = (
        f"On average the peak needs about {voice.mean(outcome.peak_beds)} beds, against "
        f"{voice.mean(without, outcome.peak_beds)} with {voice.no_vaccine}."
    )
    if (high := _high_demand(outcome)) > 1.1 * voice.real(outcome.peak_beds).mean:
        peaks += f" At least one time in twenty it needs {roughly(high)} or more."
    unknown = [] if outcome.over_capacity else ["The scenario doesn't say how many beds there are."]
    return html.section(
        "Hospital beds", *html.paragraphs("", [" ".join([*answer.of_kind(Kind.BEDS), peaks, *unknown])]), image
    )


def _high_demand(outcome: Outcome) -> float:
    """The top of the chart's band from day 0 on, or 0 if it has none."""
    chart = series_chart(outcome, "beds")
    demand = chart.series[0] if chart else None
    return float(demand.band[1][demand.x >= 0].max()) if demand and demand.band else 0


def _fit(fit: Fit, image: str) -> str:
    return html.section("Where the epidemic stands", html.answer(answer_of(fit)), image) + html.table(ahead_table(fit))
