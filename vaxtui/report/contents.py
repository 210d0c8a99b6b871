"""What is said and shown of each kind of result, whether in the terminal or in a report."""

from dataclasses import dataclass, replace

from vaxtui.outcomes.record import Advice, GridResult, Outcome, SearchResult, Simulation
from vaxtui.report import charts, tables
from vaxtui.report.chart import Chart
from vaxtui.report.doubt import doubt_chart
from vaxtui.report.table import Table
from vaxtui.report.words import settings_words
from vaxtui.scenario.scenario import Scenario
from vaxtui.studies.advise import views as advice

Exportable = Simulation | GridResult | SearchResult | Advice


@dataclass(frozen=True)
class Panel:
    """Charts that make one figure."""

    name: str
    title: str
    charts: list[Chart]


def sentences(scenario: Scenario, result: Exportable) -> list[str]:
    doses = "Daily doses" if scenario.campaign.delivery == "daily" else "Doses in batches"
    schedule = [f"{doses}. Schedule: {result.words}."] if isinstance(result, SearchResult) else []
    return schedule + result.answer.split("\n")


def leading_outcome(scenario: Scenario, result: Exportable) -> Outcome:
    return charts.leading_cell(result, scenario).outcome if isinstance(result, GridResult) else result.outcome


def result_tables(scenario: Scenario, result: Exportable, width: int = 200) -> list[Table]:
    outcome = leading_outcome(scenario, result)
    groups = [tables.groups_table(outcome, width)] if tables.has_own_groups(outcome) else []
    if isinstance(result, GridResult):
        inversions = [tables.inversion_table(result)] if result.inversions else []
        groups = [replace(table, title=f"{table.title}: {_leader_words(scenario, result)}") for table in groups]
        return [tables.grid_table(result, width), *groups, *inversions]
    if isinstance(result, Advice):
        groups = [replace(table, title=f"{table.title}, under the plan marked ★") for table in groups]
        return [advice.advice_table(result, width), advice.plans_table(result), *groups]
    baselines = (
        [tables.baseline_table(result, scenario.optimizer.objective)] if isinstance(result, SearchResult) else []
    )
    return [tables.outcome_table(outcome), *groups, *baselines]


def main_charts(scenario: Scenario, result: Exportable) -> list[Chart]:
    """The epidemic curve, and the chart of the study's own question."""
    curve = charts.epidemic_chart(leading_outcome(scenario, result))
    if isinstance(result, GridResult):
        curve = curve and replace(curve, title=f"New cases a day: {_leader_words(scenario, result)}")
        own = charts.grid_chart(result, charts.leading_cell(result, scenario))
    elif isinstance(result, SearchResult):
        own = charts.found_schedule_chart(result)
    elif isinstance(result, Advice):
        own = advice.advice_chart(result)
    else:
        own = charts.victim_chart(result.outcome)
    return list(filter(None, [curve, _doubt_chart(scenario, result), own]))


def _doubt_chart(scenario: Scenario, result: Exportable) -> Chart | None:
    if isinstance(result, GridResult):
        return charts.grid_doubt_chart(result, charts.leading_cell(result, scenario))
    if isinstance(result, Advice):
        return advice.advice_doubt_chart(result)
    return doubt_chart([("mean", result.outcome)])


def panels(scenario: Scenario, result: Exportable) -> list[Panel]:
    outcome = leading_outcome(scenario, result)
    cases = [charts.epidemic_chart(outcome), charts.group_chart(outcome), charts.group_chart(outcome, "infected")]
    title = _leader_words(scenario, result) if isinstance(result, GridResult) else "The epidemic, and whom it strikes"
    epidemic = [Panel("epidemic", title, list(filter(None, cases)))] if any(cases) else []
    if doubt := _doubt_chart(scenario, result):
        epidemic.append(Panel("doubt", "Over the ranges of doubt", [doubt]))
    if isinstance(result, Advice):
        return [Panel("advice", "", list(filter(None, [advice.advice_chart(result), doubt or cases[0]]))), *epidemic]
    if isinstance(result, GridResult):
        return [*epidemic, *_grid_panels(result)]
    victims = [charts.victim_chart(outcome), charts.spread_chart(outcome), charts.histogram_chart(outcome)]
    found = [*epidemic, Panel("victims", "Victims", victims)]
    if isinstance(result, SearchResult):
        schedule = [main_charts(scenario, result)[-1], charts.group_share_chart(outcome)]
        search = Panel("search", "The search", [charts.score_chart(result.history, scenario.optimizer.objective)])
        return [Panel("schedule", "The schedule and its victims", schedule), *found, search]
    return found


def _leader_words(scenario: Scenario, grid: GridResult) -> str:
    return settings_words(charts.leading_cell(grid, scenario).settings)


def _grid_panels(grid: GridResult) -> list[Panel]:
    """As in the paper: a figure for each supply and mode, with a chart for each graph and a curve for each ψ."""
    found: dict[str, Panel] = {}
    for cell in grid.cells:
        axis = charts.curve_axis(cell)
        fixed = {key: value for key, value in cell.settings.items() if key != axis and not key.startswith("network.")}
        place = [other.index for other in charts.siblings(grid, cell, axis)].index(cell.index)
        name = f"{fixed} {place // charts.MOST_CURVES}"
        if name not in found:
            middle = charts.siblings(grid, cell, axis)[place:][: charts.MOST_CURVES // 2 + 1][-1]
            found[name] = Panel(f"victims-{len(found) + 1}", settings_words(fixed), charts.graph_panel(grid, middle))
    return list(found.values())
