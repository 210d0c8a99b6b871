"""Results as tidy CSV: one header row, one observation a row, one kind of value a column."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields
from itertools import chain
from typing import Any

import numpy as np

from vaxtui.base.progress import MANY, stage, tracked
from vaxtui.outcomes.record import Advice, Estimate, GridResult, Outcome, Plan, PlannedDose, SearchResult
from vaxtui.report.words import OBJECTIVES, per_100_000
from vaxtui.scenario.kinds import write_typed
from vaxtui.text.csv_out import to_csv

ESTIMATES = (
    "victims",
    "victims_young",
    "victims_elderly",
    "infected",
    "years_lost",
    "averted",
    "averted_per_100_doses",
)
Row = dict[str, Any]


def grid_files(grid: GridResult) -> dict[str, str]:
    keys = [{"cell": cell.index} | {key: _scalar(value) for key, value in cell.settings.items()} for cell in grid.cells]
    keyed = list(zip(keys, grid.cells, strict=True))
    cells = [key | {"standing": c.standing} | _outcome(c.outcome) | _estimate("behind", c.behind) for key, c in keyed]
    return {"cells.csv": _csv(cells)} | _long_files([(key, cell.outcome) for key, cell in keyed])


def advice_files(advice: Advice) -> dict[str, str]:
    plans = list(enumerate([*advice.plans, *advice.alternatives]))
    keys = [{"plan": index, "needs": plan.needs} for index, plan in plans]
    rows = [
        key
        | {"recommended": int(index == advice.recommended), "words": plan.words, "settings": json.dumps(plan.settings)}
        | {"best_share": advice.best_shares[index] if advice.best_shares else None}
        | {
            column: value
            for name in (*OBJECTIVES, "gain")
            for column, value in _estimate(name, getattr(plan, name)).items()
        }
        for key, (index, plan) in zip(keys, plans, strict=True)
    ]
    return {"plans.csv": _csv(rows)} | _long_files(
        [(key, plan.outcome) for key, (_, plan) in zip(keys, plans, strict=True)]
    )


def search_files(search: SearchResult) -> dict[str, str]:
    idle = set(search.indifferent_days)
    days = enumerate(zip(search.schedule.tolist(), search.trend.tolist(), strict=True), 1)
    baselines = [
        {"name": each.name}
        | _estimate("victims", each.victims)
        | _estimate("difference", each.difference)
        | _estimate("objective", each.objective)
        | _estimate("objective_difference", each.objective_difference)
        for each in search.baselines
    ]
    history = [
        {"generation": each.generation, "best": each.best, "mean": each.mean}
        | _estimate("validated", each.validated)
        | _estimate("baseline", each.baseline)
        for each in search.history
    ]
    return {
        "schedule.csv": _csv(
            [{"day": day, "psi": psi, "trend": fit, "matters": int(day not in idle)} for day, (psi, fit) in days]
        ),
        "baselines.csv": _csv(baselines),
        "history.csv": _csv(history),
    } | outcome_files(search.outcome)


def outcome_files(outcome: Outcome) -> dict[str, str]:
    return {"outcome.csv": _csv([_outcome(outcome)])} | _long_files([({}, outcome)])


def plan_csv(plan: Plan) -> str:
    return to_csv(
        [column.name for column in fields(PlannedDose)], map(astuple, tracked(plan.plan, len(plan.plan), MANY))
    )


def _outcome(outcome: Outcome) -> Row:
    row: Row = {"epidemics": outcome.epidemics}
    for name in (*ESTIMATES, "victims_if_takes_off"):
        row |= _estimate(name, getattr(outcome, name))
    doses = {f"doses_{name}": count for name, count in vars(outcome.doses).items()}
    row |= _estimate("died_out", outcome.died_out_estimate) | doses
    row |= {name: getattr(outcome, name) for name in ("r0", "still_going", "epidemics_followed")}
    for name in ("victims_in_the_end", "averted_in_the_end", "peak", "peak_without_vaccine"):
        row |= _estimate(name, getattr(outcome, name))
    return row


def _long_files(outcomes: Sequence[tuple[Row, Outcome]]) -> dict[str, str]:
    """The tables with many rows for each outcome, each after that outcome's keys."""
    tables = {"curves.csv": _curves, "new_cases.csv": _new_cases, "groups.csv": _groups, "draws.csv": _draws}
    files = {}
    for number, (name, table) in enumerate(tables.items()):
        with stage(number / len(tables), (number + 1) / len(tables)):
            rows = (key | row for key, outcome in tracked(outcomes, len(outcomes)) for row in table(outcome))
            if first := next(rows, None):
                files[name] = to_csv(list(first), (row.values() for row in chain([first], rows)))
    return files


def _new_cases(outcome: Outcome) -> Iterator[Row]:
    if (band := outcome.new_cases) and outcome.new_cases_without_vaccine is not None:
        names = ("new_cases", "new_cases_low", "new_cases_high", "new_cases_without_vaccine")
        days = np.column_stack([band.mean, band.low, band.high, outcome.new_cases_without_vaccine]).tolist()
        yield from ({"day": day} | dict(zip(names, values, strict=True)) for day, values in enumerate(days))


def _draws(outcome: Outcome) -> Iterator[Row]:
    if doubt := outcome.doubt:
        name = f"{doubt.quantity}_in_the_end" if doubt.in_the_end else doubt.quantity
        for draw, mean in enumerate(doubt.means):
            yield (
                {"draw": draw}
                | {key: values[draw] for key, values in doubt.values.items()}
                | {"of": name, "mean": mean}
            )


def _groups(outcome: Outcome) -> Iterator[Row]:
    for group in outcome.groups:
        row: Row = {"group": group.name, "people": group.people, "doses": group.doses}
        for name, estimate in (("victims", group.victims), ("infected", group.infected)):
            rate = per_100_000(estimate, group.people) if group.people else None
            row |= _estimate(name, estimate) | _estimate(f"{name}_per_100000", rate)
        yield row


def _curves(outcome: Outcome) -> Iterator[Row]:
    for group, band in vars(outcome.bands).items():
        for day, (mean, low, high) in enumerate(
            zip(band.mean.tolist(), band.low.tolist(), band.high.tolist(), strict=True)
        ):
            yield {"group": group, "day": day, "victims": mean, "victims_low": low, "victims_high": high}


def _estimate(name: str, estimate: Estimate | None) -> Row:
    values = astuple(estimate) if estimate else ("",) * 4
    return dict(zip((name, f"{name}_se", f"{name}_low", f"{name}_high"), values, strict=True))


def _scalar(value: Any) -> Any:
    return write_typed(value) if isinstance(value, list | tuple) else value


def _csv(rows: Sequence[Row]) -> str:
    return to_csv(list(rows[0]), [list(row.values()) for row in rows])
