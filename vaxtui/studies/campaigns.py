"""Scenarios' campaigns made ready, with any files of ids and `impact` rankings, and then measured."""

from collections.abc import Mapping, Sequence
from typing import Any

from vaxtui.base.chance import Stream
from vaxtui.compute.runner import Runner
from vaxtui.engine.strategies import Calls
from vaxtui.outcomes.ending import Ending, follow_to_the_end
from vaxtui.outcomes.measurement import Following, Measurement, Pair, measure
from vaxtui.outcomes.world import without_doses
from vaxtui.scenario.scenario import SETTINGS, Scenario, edit
from vaxtui.studies.impact.ranking import impact_ranking
from vaxtui.vaccination.orders import IMPACT
from vaxtui.vaccination.queues import make_calls, order_keys, uses_impact

RANKING_SHARE = 0.9


def calls_for(runner: Runner, scenario: Scenario) -> Calls:
    network = runner.inputs.network(scenario)
    files = [scenario[key] for key in order_keys(scenario) if SETTINGS[key].kind.is_path(scenario[key])]
    rankings = {file: runner.inputs.listed(file, network) for file in files}
    if uses_impact(scenario):
        rankings[IMPACT] = impact_ranking(runner, scenario)
    return make_calls(scenario, network, rankings)


def compare(
    runner: Runner,
    scenarios: Sequence[Scenario],
    stream: Stream,
    count: int,
    pairs: Sequence[Pair] = (),
    *,
    following: Following = Following.NONE,
) -> Measurement:
    """The scenarios on the same `count` epidemics of a stream."""
    with runner.part(RANKING_SHARE if any(map(uses_impact, scenarios)) else 0):
        calls = [calls_for(runner, scenario) for scenario in runner.each(scenarios)]
    return measure(runner, scenarios, calls, stream, count, pairs, following=following)


def compare_to_the_end(
    runner: Runner, scenario: Scenario, plans: Sequence[Mapping[str, Any] | None], stream: Stream, count: int = 0
) -> Ending:
    """Each plan's settings, or no doses for None, with every epidemic followed. `count` defaults to the replicates."""
    scenarios = [without_doses(scenario) if plan is None else edit(scenario, plan) for plan in plans]
    with runner.part(0.9):
        measured = compare(runner, scenarios, stream, count or scenario.replicates, following=Following.ALL)
    return follow_to_the_end(runner, measured, every_epidemic=True, phase=runner.progress.phase)
