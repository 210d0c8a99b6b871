"""Every cell of the grid, the best strategy in each situation, and the risk inversions."""

import datetime
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from vaxtui.base.chance import Stream
from vaxtui.base.progress import stage, tracked
from vaxtui.compute.runner import Runner
from vaxtui.outcomes import ending
from vaxtui.outcomes.ending import Ending
from vaxtui.outcomes.intervals import Sample, sign
from vaxtui.outcomes.measurement import Following, Pair
from vaxtui.outcomes.record import Outcome
from vaxtui.report.voice import voice_of
from vaxtui.report.words import settings_words, value_words
from vaxtui.scenario.scenario import Scenario, find_setting, grid_cells, keys_with, world_of
from vaxtui.scenario.sections import Role
from vaxtui.studies.campaigns import compare
from vaxtui.studies.checks import check_inputs
from vaxtui.studies.grid.contest import rank
from vaxtui.studies.grid.record import Cell, Contest, GridResult, Inversion
from vaxtui.studies.grid.words import describe
from vaxtui.studies.pasts.anchoring import from_today

STRATEGY_KEYS = keys_with(Role.STRATEGY)


@dataclass(frozen=True)
class Corner:
    """A cell before it is run."""

    index: int
    settings: dict[str, Any]
    scenario: Scenario


def grid(runner: Runner, scenario: Scenario) -> GridResult:
    cells = enumerate(grid_cells(scenario))
    corners = [Corner(index, settings, from_today(runner, cell)) for index, (settings, cell) in cells]
    notes = check_inputs(runner, [corner.scenario for corner in corners]) + _replaced_by_axes(scenario)
    rivals_differ_in = _rival_keys(scenario)
    if len({(corner.scenario.anchor and corner.scenario.anchor.earlier_doses) or () for corner in corners}) > 1:
        rivals_differ_in = [key for key in rivals_differ_in if key not in keys_with(Role.SUPPLY)]
        notes += (
            "Cells with other doses before today are other pasts behind the same counts, and aren't ranked together.",
        )
    has_strategies = any(key in STRATEGY_KEYS for key in rivals_differ_in)

    def section_of(corner: Corner) -> Hashable:
        """Cells are measured together if they can share lanes or must be paired."""
        return corner.scenario.replicates, corner.scenario.draws, world_of(corner.scenario) if has_strategies else None

    sections = _grouped(corners, section_of)
    result = GridResult((), (), (), "", notes)
    for section in runner.each(sections, "section"):
        phase = f"Simulating cells ({len(result.cells)} of {len(corners)} done)"
        run = partial(_run, runner, section, rivals_differ_in, result)
        result = _joined(result, runner.step("cells", GridResult, run, phase=phase))
        runner.show(phase, now=True, so_far=result)
    return result


def inversion_days(gap: Sample, splits: int) -> tuple[int, ...]:
    """The days on which ψ = 1 is behind a split, allowing for every day and split that was looked at."""
    return tuple(np.flatnonzero(sign(gap, splits * len(gap.total)) > 0).tolist())


def _rival_keys(scenario: Scenario) -> list[str]:
    """The axes along which cells are ranked. Nobody chooses their network, so strategies come first."""
    varied = [key for key, values in scenario.grid if len(values) > 1]
    strategies = [key for key in varied if key in STRATEGY_KEYS]
    return strategies or [key for key in varied if key not in ("replicates", "draws", "optimizer.objective")]


def _run(runner: Runner, section: Sequence[Corner], rival_keys: Sequence[str], earlier: GridResult) -> GridResult:
    places = range(len(section))

    def apart_from(keys: Sequence[str]) -> Callable[[int], Hashable]:
        return lambda place: tuple(item for item in section[place].settings.items() if item[0] not in keys)

    splits: dict[int, list[Pair]] = {}
    for siblings in _grouped(places, apart_from(["campaign.psi"])):
        psi = {section[place].scenario.campaign.psi: place for place in siblings}
        if 1 in psi:
            splits[psi[1]] = [(psi[1], psi[share]) for share in psi if isinstance(share, float) and share < 1]
    scenarios, pairs = [corner.scenario for corner in section], [pair for own in splits.values() for pair in own]
    with runner.part(1 - ending.SHARE):
        measured = compare(
            runner, scenarios, Stream.REPORTING, scenarios[0].replicates, pairs, following=Following.THE_FIRST
        )

    inversions = []
    with runner.announcing("Looking for risk inversions"):
        for pair in tracked(pairs, len(pairs)):
            looked_at = len(splits[pair[0]])
            days = inversion_days(measured.daily_gap(pair), looked_at)
            if days and sign(measured.gap(*pair), looked_at) < 0:
                inversions.append(Inversion(section[pair[0]].index, section[pair[1]].index, days))

    def judged(found: Ending) -> GridResult:
        fields = _grouped(places, apart_from(rival_keys))
        with runner.announcing("Working out the intervals"):
            with stage(0, 0.9):
                _ = found.outcomes  # Most of the work, and remembered.
            with stage(0.9, 1):
                contests = [_judge(found, section, rivals, rival_keys) for rivals in tracked(fields, len(fields))]
        cells = tuple(cell for _, own in contests for cell in own)
        return GridResult(cells, tuple(contest for contest, _ in contests), tuple(inversions), "", measured.notes)

    if not earlier.cells:  # The first chart doesn't wait for the end.
        runner.show(ending.PHASE, now=True, so_far=_joined(earlier, judged(Ending(measured))))
    return judged(ending.follow_to_the_end(runner, measured))


def _judge(
    found: Ending, section: Sequence[Corner], rivals: Sequence[int], rival_keys: Sequence[str]
) -> tuple[Contest, list[Cell]]:
    standings, index = rank(found, rivals), [corner.index for corner in section]
    cells = [
        Cell(
            index=index[place],
            settings={key: _listed(value) for key, value in section[place].settings.items()},
            outcome=found.outcomes[place],
            standing="best" if place == standings.best else "tied" if place in standings.tied else "worse",
            behind=standings.behind[place],
        )
        for place in standings.places
    ]
    situation = {key: value for key, value in cells[0].settings.items() if key not in rival_keys}
    own = {place: {key: section[place].settings[key] for key in rival_keys} for place in rivals}
    names = {place: settings_words(settings) or "the only cell" for place, settings in own.items()}
    if len({cell.outcome.scale for cell in cells}) > 1:
        standings = replace(standings, outcome=_in_network_units(standings.outcome))
        cells = [replace(cell, outcome=_in_network_units(cell.outcome)) for cell in cells]
    ties, best_in_the_end = standings.ties, standings.overtaker.place if standings.overtaker else standings.best
    answer = describe(standings, names, situation, is_choice=all(key.startswith("campaign.") for key in rival_keys))
    contest = Contest(
        situation=situation,
        objective=standings.objective,
        cells=tuple(index[place] for place in standings.places),
        tied=tuple(index[place] for place in standings.tied),
        replicates_needed=ties.replicates_needed if ties.can_be_settled and not standings.best_shares else None,
        **answer.as_fields,
        best_in_the_end=index[best_in_the_end] if standings.has_end else None,
        best_shares=standings.best_shares,
        turns=tuple(replace(turn, below=index[turn.below], above=index[turn.above]) for turn in standings.turns),
    )
    return contest, cells


def _in_network_units(outcome: Outcome) -> Outcome:
    """For rivals that stand for different numbers of people. They are ranked by the network's own, and so shown."""
    return replace(outcome, about=voice_of(outcome).unscaled.about)


def _listed(value: Any) -> Any:
    """As it comes back from JSON."""
    if isinstance(value, datetime.date):
        return value.isoformat()
    return [_listed(item) for item in value] if isinstance(value, tuple) else value


def _joined(earlier: GridResult, later: GridResult) -> GridResult:
    contests = tuple(sorted(earlier.contests + later.contests, key=lambda contest: min(contest.cells)))
    return replace(
        earlier,
        cells=tuple(sorted(earlier.cells + later.cells, key=lambda cell: cell.index)),
        contests=contests,
        inversions=earlier.inversions + later.inversions,
        answer="\n".join(contest.answer for contest in contests),
        notes=tuple(dict.fromkeys(earlier.notes + later.notes)),
    )


def _replaced_by_axes(scenario: Scenario) -> tuple[str, ...]:
    return tuple(
        f"The grid's axis {key} takes the place of the scenario's {value_words(key, scenario[key])}."
        for key, values in scenario.grid
        if scenario[key] not in (*values, find_setting(key).default)
    )


def _grouped(items: Sequence[Any], key: Callable[[Any], Hashable]) -> list[list[Any]]:
    groups: dict[Hashable, list[Any]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())
