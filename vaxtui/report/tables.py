"""Results as tables of text, which the command line, the app and the HTML report all show."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from vaxtui.compute.progress import Progress
from vaxtui.outcomes.record import Cell, GridResult, Outcome, Plan, Reproduction, SearchResult
from vaxtui.report.doubt import doubt_rows
from vaxtui.report.table import BAR_CELLS, typeset_column
from vaxtui.report.table import Table as Table
from vaxtui.report.table import plain as plain
from vaxtui.report.words import (
    OBJECTIVES,
    day_ranges,
    number,
    numbers,
    per_100_000,
    percent,
    percent_with_interval,
    r0_words,
    settings_words,
    value_words,
    with_interval,
    with_intervals,
)
from vaxtui.results.ending_words import end_matters
from vaxtui.scenario.graphs import PAPER_GRAPHS
from vaxtui.scenario.kinds import write_typed
from vaxtui.scenario.scenario import GROUPS, Scenario, differences, find_setting, setting_keys
from vaxtui.text.cells import counted, shortened

if TYPE_CHECKING:
    from vaxtui.store.catalogue import Summary

MARKS = {"best": "★", "tied": "≈", "worse": ""}
MARKS_KEY = "★ best  ≈ can't be told from the best  (95% intervals in brackets)"
AXIS_HEADINGS = {
    "campaign.psi": "Elderly ψ",
    "campaign.supply": "Supply F",
    "campaign.mode": "Order",
    "campaign.priority": "First",
}


def outcome_table(outcome: Outcome) -> Table:
    doses, takes_off, yield_ = outcome.doses, outcome.victims_if_takes_off, outcome.averted_per_100_doses
    rows = [
        (f"Victims by day {len(outcome.curve) - 1}", with_interval(outcome.victims)),
        ("  young", with_interval(outcome.victims_young)),
        ("  elderly", with_interval(outcome.victims_elderly)),
        ("  if it takes off", with_interval(takes_off) if takes_off else "none took off"),
        ("  averted", with_interval(outcome.averted)),
        ("   per 100 doses", with_interval(yield_) if yield_ else "no doses"),
        *_end_rows(outcome),
        *doubt_rows(outcome.doubt),
        ("Infected", with_interval(outcome.infected)),
    ]
    if outcome.peak and outcome.peak_without_vaccine:
        rows.append(("Infectious at peak", with_interval(outcome.peak)))
        rows.append(("  with no vaccine", with_interval(outcome.peak_without_vaccine)))
    rows += [
        ("Years of life lost", with_interval(outcome.years_lost)),
        ("Dies out", percent_with_interval(outcome.died_out_estimate)),
        ("Doses, young", number(doses.young)),
        ("  elderly", number(doses.elderly)),
        ("  unused", number(doses.unused)),
    ]
    if outcome.r0 is not None:
        rows.append(("R0", r0_words(outcome.r0)))
    return Table(f"Means of {counted(outcome.epidemics, 'epidemic')} (95% intervals)", ("", ""), rows)


def _end_rows(outcome: Outcome) -> list[tuple[str, str]]:
    rows = [] if outcome.still_going is None else [("Still going then", percent(outcome.still_going))]
    if outcome.victims_in_the_end and outcome.averted_in_the_end:
        rows.append(("Victims in the end", with_interval(outcome.victims_in_the_end)))
        rows.append(("  saved", with_interval(outcome.averted_in_the_end)))
        if outcome.epidemics_followed < outcome.epidemics:
            rows.append(("  followed on", counted(outcome.epidemics_followed, "epidemic")))
    return rows


def has_own_groups(outcome: Outcome) -> bool:
    return tuple(group.name for group in outcome.groups) not in ((), GROUPS)


def groups_table(outcome: Outcome, width: int = 200) -> Table:
    def rates(quantity: str) -> list[str]:
        means = [per_100_000(getattr(group, quantity), max(group.people, 1)).mean for group in groups]
        return [rate if group.people else "–" for group, rate in zip(groups, numbers(means), strict=True)]

    groups = outcome.groups
    columns = {
        "Group": [group.name for group in groups],
        "Victims": with_intervals([group.victims for group in groups]),
    }
    optional = {
        "Per 100,000": rates("victims"),
        "Doses": numbers([group.doses for group in groups]),
        "People": [f"{group.people:,}" for group in groups],
        "Infected": with_intervals([group.infected for group in groups]),
        "Infected/100,000": rates("infected"),
    }
    return fitted(f"By group, by day {len(outcome.curve) - 1}", columns, optional, width)


def fitted(title: str, columns: dict[str, list[str]], optional: dict[str, list[str]], width: int) -> Table:
    """The last of `columns` is the main one. The first optional one, its bar and the rest are added while they fit."""

    def room_for(heading: str, cells: list[str]) -> int:
        return 1 + max(cell.cell_len for cell in typeset_column(heading, cells))

    main, columns = next(reversed(columns)), dict(columns)
    left = width - sum(room_for(*column) for column in columns.items())
    for index, (heading, values) in enumerate(optional.items()):
        left -= room_for(heading, values) + (BAR_CELLS + 1 if index == 1 else 0)
        if left < 0:
            break
        columns[heading] = values
    return Table(title, tuple(columns), list(zip(*columns.values(), strict=True)), bar=main)


def ranked_cells(grid: GridResult) -> list[Cell]:
    """Situation by situation, best first: a league table of each."""
    by_index = {cell.index: cell for cell in grid.cells}
    return [by_index[index] for contest in grid.contests for index in contest.cells]


def grid_table(grid: GridResult, width: int = 200) -> Table:
    """The league table. Columns that don't fit the width are left out, least important first."""
    cells = ranked_cells(grid)
    objectives = {index: contest.objective for contest in grid.contests for index in contest.cells}
    columns = {"": [MARKS[cell.standing] for cell in cells]} | _axis_columns(cells)
    for objective in dict.fromkeys(objectives.values()):
        columns[OBJECTIVES[objective].capitalize()] = with_intervals(
            [getattr(cell.outcome, objective) for cell in cells]
        )
    r0s = [r0_words(cell.outcome.r0) for cell in cells if cell.outcome.r0 is not None]
    ends = with_intervals([cell.outcome.victims_in_the_end for cell in cells])
    optional = {"Victims in the end": ends} if any(end_matters(cell.outcome) for cell in cells) else {}
    shares = {index: share for c in grid.contests for index, share in zip(c.cells, c.best_shares, strict=False)}
    if shares:
        optional["Best in"] = [f"{shares[cell.index]:.0%}" if cell.index in shares else "" for cell in cells]
    if len(set(r0s)) > 1 and "R0" not in columns:
        optional["R0"] = r0s
    optional |= {
        "Averted/100 doses": with_intervals([cell.outcome.averted_per_100_doses for cell in cells]),
        "Behind the best": with_intervals([None if c.standing == "best" else c.behind for c in cells], signed=True),
        "Die out": [percent_with_interval(cell.outcome.died_out_estimate) for cell in cells],
    }
    key = f"R0 {r0s[0]}  {MARKS_KEY}" if len(set(r0s)) == 1 else MARKS_KEY
    return replace(fitted("Strategies, best first", columns, optional, width), caption=key)


def inversion_table(grid: GridResult) -> Table:
    by_index, rows = {cell.index: cell for cell in grid.cells}, []
    for index in dict.fromkeys(inversion.cell for inversion in grid.inversions):
        own = [inversion for inversion in grid.inversions if inversion.cell == index]
        splits = (f"{percent(by_index[each.split].settings['campaign.psi'])}: {day_ranges(each.days)}" for each in own)
        situation = {key: value for key, value in by_index[index].settings.items() if key != "campaign.psi"}
        rows.append((settings_words(situation), "; ".join(splits)))
    title = "Risk inversion: all doses to the elderly is behind early, though it wins in the end"
    return Table(title, ("Where", "Share to the elderly: days on which it is ahead"), rows)


def baseline_table(search: SearchResult, objective: str) -> Table:
    simple, heading = search.baselines, OBJECTIVES[objective].capitalize()
    names = ["the search's schedule", *(each.name for each in simple)]
    scores = with_intervals([getattr(search.outcome, objective), *(each.objective for each in simple)])
    gaps = with_intervals([None, *(each.objective_difference for each in simple)], signed=True)
    rows = list(zip(names, scores, gaps, strict=True))
    title = f"On {search.outcome.epidemics:,} epidemics that the search never saw (95% intervals)"
    return Table(title, ("Schedule", heading, "Against the search"), rows, bar=heading)


def plan_table(plan: Plan, most: int | None = None) -> Table:
    rows = [tuple(str(value) for value in vars(dose).values()) for dose in plan.plan[:most]]
    return Table("Who gets a dose, and when", ("Rank", "Id", "Group", "Contacts", "Day"), rows)


def claims_table(reproduction: Reproduction) -> Table:
    rows = [(claim.claim, claim.contact, claim.verdict, claim.evidence) for claim in reproduction.claims]
    return Table("The claims of Santini (2020)", ("Claim", "Contact", "Verdict", "Evidence"), rows)


def runs_table(runs: Sequence["Summary"]) -> Table:
    rows = [
        (r.id, shortened(r.name, 16), r.state, f"{r.progress:.0%}", duration(time.time() - r.created), r.headline)
        for r in runs
    ]
    return Table("", ("Run", "Name", "State", "Done", "Age", "Headline"), rows)


def settings_table(scenario: Scenario) -> Table:
    rows = [(key, write_typed(scenario[key])) for key in setting_keys(scenario) if scenario[key] is not None]
    rows += [(f"uncertain.{key}", write_typed(ends)) for key, ends in scenario.uncertain]
    return Table("Settings", ("", ""), rows + [(f"grid.{key}", write_typed(values)) for key, values in scenario.grid])


def differences_table(first: Scenario, second: Scenario) -> Table:
    rows = [(key, *(write_typed(value) for value in pair)) for key, pair in differences(first, second).items()]
    return Table("Settings that differ" if rows else "No setting differs", ("Setting", "First", "Second"), rows)


def duration(seconds: float) -> str:
    for size, unit in ((86400, "d"), (3600, "h"), (60, "min")):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{max(seconds, 0):.0f} s"


def pace(progress: Progress) -> str:
    """ "42%, 1.2M runs/s, 8 s left". A run is one strategy on one epidemic."""
    parts = [f"{progress.shown_share:.0%}"]
    if rate := progress.runs_a_second:
        parts.append(f"{rate / 1e6:.1f}M runs/s" if rate >= 1e6 else f"{float(f'{rate:.2g}'):,g} runs/s")
    if progress.seconds_left is not None:
        parts.append(f"{duration(progress.seconds_left)} left")
    return ", ".join(parts)


def axis_heading(key: str) -> str:
    return AXIS_HEADINGS.get(key, find_setting(key).title)


def _axis_columns(cells: Sequence[Cell]) -> dict[str, list[str]]:
    """A column for each axis, with the paper's two graph axes as one where they are its graphs."""
    keys, columns = list(cells[0].settings), {}
    graphs = [next((g.name for g in PAPER_GRAPHS if g.settings.items() <= c.settings.items()), "") for c in cells]
    if all(graphs):
        columns["Graph"], keys = graphs, [key for key in keys if key not in PAPER_GRAPHS[0].settings]
    return columns | {axis_heading(key): [value_words(key, cell.settings[key]) for cell in cells] for key in keys}
