"""Results as charts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vaxtui.outcomes.record import Band, Cell, Generation, GridResult, Outcome, SearchResult, SearchView
from vaxtui.report.chart import Chart, Series
from vaxtui.report.doubt import doubt_chart
from vaxtui.report.words import OBJECTIVES, per_100_000, settings_words, value_words
from vaxtui.results.headline import leading_contest
from vaxtui.scenario.calendar import day_of
from vaxtui.scenario.scenario import Scenario

PSI_LABEL = "ψ, share of doses to the elderly"
MOST_CURVES = 7
# A trend through fewer days of doses than these would only draw what isn't there.
FEWEST_FOR_TREND = 10


def victim_chart(outcome: Outcome) -> Chart:
    bands = outcome.bands
    series = (_curve("all", bands.total), _curve("elderly", bands.elderly), _curve("young", bands.young))
    return Chart("Victims so far: mean, 95% interval", "day", "victims", series)


def epidemic_chart(outcome: Outcome) -> Chart | None:
    """From day 1, as the initial cases would dwarf the days after them. None for a result stored without it."""
    cases, without = outcome.new_cases, outcome.new_cases_without_vaccine
    if cases is None or without is None:
        return None
    days = np.arange(1, len(without))
    series = [Series("no vaccine", days, cases.mean[1:], band=(cases.low[1:], cases.high[1:]))]
    if outcome.averted_per_100_doses is not None:
        series = [replace(series[0], label="campaign"), Series("no vaccine", days, without[1:])]
    return Chart("New cases a day: mean, 95% interval", "day", "new cases", tuple(series))


def group_chart(outcome: Outcome, quantity: str = "victims") -> Chart | None:
    """Victims or infections for each 100,000 of a group."""
    if not (groups := [group for group in outcome.groups if group.people]):
        return None
    rates = [per_100_000(getattr(group, quantity), group.people) for group in groups]
    low, mean, high = (np.array([getattr(rate, end) for rate in rates]) for end in ("low", "mean", "high"))
    label = f"{OBJECTIVES[quantity]} per 100,000"
    bars = Series(label, np.arange(len(groups)), mean, "bars", (low, high))
    return Chart(f"{label.capitalize()}, by group", "group", label, (bars,), categories=tuple(g.name for g in groups))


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
    return Chart(f"Epidemics by victims on day {len(outcome.curve) - 1}", "victims", "% of epidemics", (bars,))


def group_share_chart(outcome: Outcome) -> Chart:
    young, elderly = (100 / max(size, 1) for size in outcome.group_sizes)
    series = (_curve("elderly", outcome.bands.elderly, elderly), _curve("young", outcome.bands.young, young))
    return Chart("Victims, % of their group", "day", "victims, % of their group", series)


def curve_axis(cell: Cell) -> str | None:
    """The axis along which a grid's chart has its curves: ψ, as in the paper, the priority list, or the last one."""
    strategies = (key for key in ("campaign.psi", "campaign.priority") if key in cell.settings)
    return next(strategies, next(reversed(cell.settings), None))


def siblings(grid: GridResult, cell: Cell, *free: str | None) -> list[Cell]:
    """The cells that match this one on all but the free axes."""
    fixed = [(key, value) for key, value in cell.settings.items() if key not in free]
    return [other for other in grid.cells if all(other.settings[key] == value for key, value in fixed)]


def grid_chart(grid: GridResult, cell: Cell) -> Chart:
    """The paper's chart: a victim curve for each ψ, with all else as in this cell."""
    axis = curve_axis(cell)
    cells = siblings(grid, cell, axis)
    place = [other.index for other in cells].index(cell.index)
    first = max(0, min(place - MOST_CURVES // 2, len(cells) - MOST_CURVES))
    series = tuple(
        _curve(_short_label(axis, other), other.outcome.bands.total) for other in cells[first:][:MOST_CURVES]
    )
    fixed = settings_words({key: value for key, value in cell.settings.items() if key != axis})
    by = " by share to the elderly" if axis == "campaign.psi" else ""
    return Chart(f"Victims{by}: {fixed}" if fixed else f"Victims{by}", "day", "victims", series, emphasis=place - first)


def grid_doubt_chart(grid: GridResult, cell: Cell) -> Chart | None:
    """This cell beside the best of its rivals, and any that takes over somewhere."""
    contest, cells = next(each for each in grid.contests if cell.index in each.cells), {c.index: c for c in grid.cells}
    turning = [index for turn in contest.turns for index in (turn.below, turn.above)]

    def label(index: int) -> str:
        own = [key for key in cell.settings if key not in contest.situation]
        return ", ".join(_short_label(key, cells[index]) for key in own)

    shown = dict.fromkeys([cell.index, *turning, *contest.cells])
    return doubt_chart([(label(index), cells[index].outcome) for index in shown], contest.turns)


def graph_axes(cell: Cell) -> list[str]:
    return [key for key in cell.settings if key.startswith("network.") and key != curve_axis(cell)]


def graph_twins(grid: GridResult, cell: Cell) -> list[Cell]:
    """This cell on each graph of the grid."""
    return siblings(grid, cell, *graph_axes(cell))


def graph_panel(grid: GridResult, cell: Cell) -> list[Chart]:
    """The paper's row of figures: this cell's chart on each graph of the grid, to one scale."""
    twins = graph_twins(grid, cell)
    top = max(other.outcome.victims.high for twin in twins for other in siblings(grid, twin, curve_axis(cell)))
    names = [settings_words({key: twin.settings[key] for key in graph_axes(cell)}) for twin in twins]
    panel = [replace(grid_chart(grid, twin), y_range=(0, top)) for twin in twins]
    return [
        replace(chart, title=f"Victims, {name}" if name else "Victims")
        for chart, name in zip(panel, names, strict=True)
    ]


def score_chart(history: Sequence[Generation], objective: str) -> Chart:
    generations = np.array([entry.generation for entry in history])
    checked = [
        (entry.generation, entry.validated, entry.baseline) for entry in history if entry.validated and entry.baseline
    ]
    when = np.array([generation for generation, _, _ in checked])
    low, mean, high = (np.array([getattr(found, end) for _, found, _ in checked]) for end in ("low", "mean", "high"))
    series = (
        Series("validated", when, mean, band=(low, high), thing="campaign"),
        Series("baseline", when, np.array([baseline.mean for _, _, baseline in checked]), thing="all"),
        Series("training best", generations, np.array([entry.best for entry in history])),
        Series("training mean", generations, np.array([entry.mean for entry in history]), thing="aside"),
    )
    values = np.concatenate([low, high, *(each.y for each in series)])
    label = OBJECTIVES[objective]
    return Chart(f"Score: {label}", "generation", label, series, y_range=(values.min(), values.max()))


def schedule_chart(schedule: np.ndarray, days: Sequence[int] = ()) -> Chart:
    """On these days, counted from 1, or else on all."""
    shown = np.array(days or range(1, len(schedule) + 1))
    points = Series("ψ", shown, schedule[shown - 1], "points", thing="elderly")
    return Chart(PSI_LABEL, "day", PSI_LABEL, (points,), x_range=(1, len(schedule)), y_range=(0, 1))


def batch_days(scenario: Scenario) -> list[int]:
    """The days whose ψ counts, where the scenario lists its batches. Day 0 goes by the ψ of day 1."""
    batches = () if isinstance(scenario.campaign.delivery, str) else scenario.campaign.delivery
    days = (day_of(scenario, day) for day, doses in batches if doses)
    return sorted({max(day, 1) for day in days if day <= scenario.disease.days})


def found_schedule_chart(found: SearchResult | SearchView) -> Chart:
    """On the days that have doses. Those of day 0 are split by the ψ of day 1."""
    days = np.array(found.dose_days or range(1, len(found.schedule) + 1))
    slots = np.maximum(days, 1) - 1
    psi, is_idle = found.schedule[slots], np.isin(slots + 1, getattr(found, "indifferent_days", ()))
    series = [Series("ψ", days[~is_idle], psi[~is_idle], "points", thing="elderly")]
    if len(days) >= FEWEST_FOR_TREND:
        series.append(Series("trend", days, found.trend[slots], thing="all"))
    series.append(Series("no effect", days[is_idle], psi[is_idle], "points", thing="aside"))
    x_range = (min(days[0], 1), len(found.schedule))
    return replace(schedule_chart(found.schedule), series=tuple(series), x_range=x_range)


def comparison_chart(outcomes: Sequence[tuple[str, Outcome]]) -> Chart:
    series = tuple(_curve(label, outcome.bands.total) for label, outcome in outcomes)
    return Chart("Victims so far", "day", "victims", series)


def leading_cell(grid: GridResult, scenario: Scenario) -> Cell:
    """The cell to show first: the best in the leading contest."""
    nearest = leading_contest(grid, scenario)
    return next(cell for cell in grid.cells if cell.index == nearest.cells[0])


def _strategy(outcome: Outcome) -> str:
    return "no vaccine" if outcome.averted_per_100_doses is None else "campaign"


def _short_label(axis: str | None, cell: Cell) -> str:
    if axis is None:
        return "victims"
    value = cell.settings[axis]
    if axis == "campaign.psi":
        return f"ψ={value_words(axis, value)}"
    return value_words(axis, value) if axis == "campaign.priority" else settings_words({axis: value})


def _curve(label: str, band: Band, scale: float = 1.0) -> Series:
    return Series(label, np.arange(len(band.mean)), scale * band.mean, band=(scale * band.low, scale * band.high))
