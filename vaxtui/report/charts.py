"""An outcome as charts."""

from collections.abc import Sequence

import numpy as np

from vaxtui.outcomes.record import Band, Outcome
from vaxtui.report.chart import Chart, Panel, Series
from vaxtui.report.words import per_100_000
from vaxtui.scenario.measures import MEASURES, SERIES
from vaxtui.scenario.scenario import Scenario

PSI_LABEL = "ψ, share of doses to the elderly"


def victim_chart(outcome: Outcome) -> Chart:
    bands = outcome.bands
    series = (band_series("all", bands.total), band_series("elderly", bands.elderly), band_series("young", bands.young))
    return Chart("Victims so far: mean, 95% interval", "day", "victims", series)


def series_chart(outcome: Outcome, key: str = "new_cases", about: str = "mean, 95% interval") -> Chart | None:
    """A declared series beside no vaccine. None for a result that was stored without it."""
    daily, band, without = SERIES[key], getattr(outcome, key), getattr(outcome, f"{key}_without_vaccine")
    if band is None or without is None:
        return None
    days = np.arange(int(daily.is_new_each_day), len(without))  # The initial cases would dwarf the days after them.
    series = [Series(_strategy(outcome), days, band.mean[days], band=(band.low[days], band.high[days]))]
    if outcome.has_doses:
        series.append(Series("no vaccine", days, without[days]))
    title = f"{daily.words.capitalize()}{' a day' if daily.is_new_each_day else ''}: {about}"
    return Chart(title, "day", daily.words, tuple(series))


def series_charts(outcome: Outcome, about: str = "mean, 95% interval") -> list[Chart]:
    return [chart for key in SERIES if (chart := series_chart(outcome, key, about))]


def group_chart(outcome: Outcome, quantity: str = "victims") -> Chart | None:
    """Victims or infections for each 100,000 of a group."""
    if not (groups := [group for group in outcome.groups if group.people]):
        return None
    rates = [per_100_000(getattr(group, quantity), group.people) for group in groups]
    low, mean, high = (np.array([getattr(rate, end) for rate in rates]) for end in ("low", "mean", "high"))
    label = f"{MEASURES[quantity].words} per 100,000"
    bars = Series(label, np.arange(len(groups)), mean, "bars", (low, high))
    names = tuple(group.name for group in groups)
    return Chart(f"{label.capitalize()}, by group", "group", label, (bars,), categories=names, has_groups=True)


def spread_chart(outcome: Outcome) -> Chart:
    spread, days = outcome.spread, np.arange(len(outcome.curve))
    median = Series("median", days, spread.median, band=(spread.p05, spread.p95), thing=_strategy(outcome))
    series = (median, Series("mean", days, outcome.curve))
    return Chart("Victims so far: 9 in 10 epidemics", "day", "victims", series)


def histogram_chart(outcome: Outcome) -> Chart:
    spread = outcome.spread
    starts = spread.bin_width * np.arange(len(spread.histogram))
    shares = 100 * spread.histogram / spread.epidemics
    bars = Series(f"% of {spread.epidemics:,} epidemics", starts, shares, "bars", thing=_strategy(outcome))
    return Chart(f"Epidemics by victims on day {outcome.last_day}", "victims", "% of epidemics", (bars,))


def group_share_chart(outcome: Outcome) -> Chart:
    young, elderly = (100 / max(size, 1) for size in outcome.group_sizes)
    series = (band_series("elderly", outcome.bands.elderly, elderly), band_series("young", outcome.bands.young, young))
    return Chart("Victims, % of their group", "day", "victims, % of their group", series)


def schedule_chart(schedule: np.ndarray, days: Sequence[int] = ()) -> Chart:
    """On these days, counted from 1, or else on all."""
    shown = np.array(days or range(1, len(schedule) + 1))
    points = Series("ψ", shown, schedule[shown - 1], "points", thing="elderly")
    return Chart(PSI_LABEL, "day", PSI_LABEL, (points,), x_range=(1, len(schedule)), y_range=(0, 1))


def batch_days(scenario: Scenario) -> list[int]:
    """The days whose ψ counts, where the scenario lists its batches. Day 0 goes by the ψ of day 1."""
    batches = () if isinstance(scenario.campaign.delivery, str) else scenario.campaign.delivery
    return sorted({max(day, 1) for day, doses in batches if doses and day <= scenario.disease.days})


def comparison_chart(outcomes: Sequence[tuple[str, Outcome]]) -> Chart:
    series = tuple(band_series(label, outcome.bands.total) for label, outcome in outcomes)
    return Chart("Victims so far", "day", "victims", series)


def epidemic_panels(
    outcome: Outcome, doubt: Chart | None, title: str = "The epidemic, and whom it strikes"
) -> list[Panel]:
    charts = [*series_charts(outcome), *filter(None, [group_chart(outcome), group_chart(outcome, "infected")])]
    panels = [Panel("epidemic", title, charts)] if charts else []
    return [*panels, Panel("doubt", "Over the ranges of doubt", [doubt])] if doubt else panels


def victims_panel(outcome: Outcome) -> Panel:
    return Panel("victims", "Victims", [victim_chart(outcome), spread_chart(outcome), histogram_chart(outcome)])


def _strategy(outcome: Outcome) -> str:
    return "campaign" if outcome.has_doses else "no vaccine"


def band_series(label: str, band: Band, scale: float = 1.0) -> Series:
    return Series(label, np.arange(len(band.mean)), scale * band.mean, band=(scale * band.low, scale * band.high))
