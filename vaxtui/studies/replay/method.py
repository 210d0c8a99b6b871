"""One of a scenario's epidemics in full, without vaccine and with the campaign, on the same luck."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vaxtui.base import events
from vaxtui.base.chance import Stream
from vaxtui.compute.runner import Runner
from vaxtui.engine.batch import Log
from vaxtui.errors import InputError
from vaxtui.outcomes.draws import draw_sizes
from vaxtui.outcomes.measurement import make_world
from vaxtui.outcomes.tally import TAKE_OFF_SHARE
from vaxtui.outcomes.world import UNVACCINATED, Lane, World
from vaxtui.population.groups import named_groups
from vaxtui.scenario.scenario import Scenario
from vaxtui.studies.campaigns import RANKING_SHARE, calls_for
from vaxtui.studies.checks import check_inputs
from vaxtui.studies.replay.record import (
    DEAD,
    EVENTS,
    INFECTIOUS,
    LATENT,
    RECOVERED,
    STATES,
    SUSCEPTIBLE,
    VACCINATED,
    History,
    Replay,
)
from vaxtui.text.cells import counted
from vaxtui.vaccination.queues import uses_impact

# A typical epidemic is chosen among a few: as many as fit in so many person-days, within these bounds.
FEWEST_CANDIDATES, MOST_CANDIDATES, CANDIDATES_WORK = 5, 100, 1e9
# Making a draw's network and model costs about as much as this many epidemics.
DRAW_COST = 10


class Meaning(NamedTuple):
    name: str
    state: int


MEANINGS = {
    events.IMMUNE_AT_START: Meaning("immune at the start", RECOVERED),
    events.DOSES: Meaning("dosed", SUSCEPTIBLE),
    events.INFECTIONS: Meaning("infected", LATENT),
    events.ONSETS: Meaning("infectious", INFECTIOUS),
    events.REMOVALS: Meaning("recovered", RECOVERED),
    events.VICTIMS: Meaning("died", DEAD),
    events.IMMUNITY_LOSSES: Meaning("lost immunity", SUSCEPTIBLE),
}


def make_replay(runner: Runner, scenario: Scenario, epidemic: int | None = None) -> Replay:
    if epidemic is not None and not (isinstance(epidemic, int | np.integer) and 1 <= epidemic <= scenario.replicates):
        raise InputError(f"The epidemic must be from 1 to replicates ({scenario.replicates:,}), not {epidemic!r}.")
    notes, network = check_inputs(runner, [scenario]), runner.inputs.network(scenario)
    with runner.part(RANKING_SHARE if uses_impact(scenario) else 0):
        calls = calls_for(runner, scenario)
    lane, draws = Lane(scenario, runner.inputs.delivery_table(scenario), calls), _draws(scenario)
    world = make_world(runner, [lane], Stream.REPORTING, draws, np.empty((0, 2), int))
    if epidemic is None:
        with runner.part(0.8, phase="Choosing a typical epidemic"):
            epidemic, choice = _typical(runner, scenario, world)
    else:
        choice = f"Epidemic {epidemic:,} of {scenario.replicates:,}, as it comes."
    with runner.part(phase="Recording the epidemic"):
        own, doubt = _world_of(world, scenario, epidemic - 1)
        logs = [own.batches[0].log(own.network, own.key, epidemic - 1, lane) for lane in runner.each((1, 0))]
        without, with_ = (_history(log, network.people, scenario.disease.days) for log in logs)
    groups = tuple(named_groups(network, scenario.groups).by_person)
    answer = _answer(without, with_)
    return Replay(int(epidemic), without, with_, tuple(network.ids), groups, choice, answer, notes + doubt)


def _draws(scenario: Scenario) -> int:
    return min(scenario.draws, scenario.replicates) if scenario.has_doubt else 0


def _world_of(world: World, scenario: Scenario, index: int) -> tuple[World, tuple[str, ...]]:
    """Under doubt an epidemic belongs to one draw, whose values a note gives."""
    if not world.draws:
        return world, ()
    draw = int(np.searchsorted(draw_sizes(scenario.replicates, len(world.draws)).cumsum(), index, "right"))
    drawn = world.draws.scenario_at(draw)
    values = ", ".join(f"{key} = {drawn[key]:.3g}" for key, _ in scenario.uncertain)
    return world.at(draw), (f"This epidemic has one draw of what is in doubt: {values or 'the unseen contacts'}.",)


def _typical(runner: Runner, scenario: Scenario, world: World) -> tuple[int, str]:
    """Of those that take off without vaccine, the one whose infections and victims rank nearest the middle."""
    network = runner.inputs.network(scenario)
    affordable = int(CANDIDATES_WORK / world.person_days / (DRAW_COST if world.draws else 1))
    count = min(max(affordable, FEWEST_CANDIDATES), MOST_CANDIDATES, scenario.replicates)
    # Under doubt each draw has a run of epidemics, so the first few would all be of one.
    numbers = np.arange(count) * (scenario.replicates // count if world.draws else 1)
    wanted = (events.INFECTIONS, events.VICTIMS, events.INITIAL_CASES)
    runs = []
    for at in runner.each(numbers.tolist()):
        own, _ = _world_of(world, scenario, at)
        runs.append(own.batches[0].run(own.network, own.key, range(at, at + 1), wanted))
    infected, victims, started = (np.array([run.by_last_day[e][0].sum(axis=0) for run in runs]) for e in wanted)
    took_off = np.flatnonzero((infected - started)[:, UNVACCINATED] >= TAKE_OFF_SHARE * network.people)
    candidates = took_off if len(took_off) else np.arange(count)
    figures = np.hstack([infected, victims])[candidates]
    off_centre = np.sign(figures[:, None] - figures).sum(axis=1)
    epidemic = int(numbers[candidates[(off_centre**2).sum(axis=1).argmin()]]) + 1
    if not len(took_off):
        return epidemic, f"Epidemic {epidemic}, a typical one. None of the {count} tried takes off."
    share = f"without vaccine {len(took_off)} of {count} did"
    return epidemic, f"Epidemic {epidemic}, typical of those that take off ({share})."


def _history(log: Log, people: int, days: int) -> History:
    is_kept = np.isin(log.events, list(MEANINGS))
    day, event, person = (column[is_kept] for column in log)
    # The engine logs a death straight after the removal that it is.
    is_kept = np.append(event[1:] != events.VICTIMS, True)[: len(event)]
    day, event, person = day[is_kept], event[is_kept], person[is_kept]
    before, after = _states(event, person)
    changes = np.zeros((days + 1, len(STATES)), np.int64)
    changes[0, SUSCEPTIBLE] = people
    np.add.at(changes, (day, after), 1)
    np.subtract.at(changes, (day, before), 1)
    return History(day, _by_event(lambda each: EVENTS.index(each.name))[event], person, after, changes.cumsum(axis=0))


def _states(event: np.ndarray, person: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The person's state before each event, and after it."""
    order = np.argsort(person, kind="stable")
    event, places = event[order], np.arange(len(event))
    is_first, is_dose = np.diff(person[order], prepend=-1) != 0, event == events.DOSES

    def latest(is_marked: np.ndarray) -> np.ndarray:
        return np.maximum.accumulate(np.where(is_marked | is_first, places, 0))

    # A dose leaves somebody who is latent or immune as they are.
    after = _by_event(lambda each: each.state)[event[latest(~is_dose)]]
    after[(after == SUSCEPTIBLE) & is_dose[latest(is_dose)]] = VACCINATED
    before, back = np.where(is_first, SUSCEPTIBLE, np.roll(after, 1)), np.argsort(order)
    return before[back], after[back]


def _by_event(value: Callable[[Meaning], int]) -> np.ndarray:
    return np.array([value(MEANINGS[event]) if event in MEANINGS else 0 for event in range(events.EVENTS)], np.uint8)


def _answer(without: History, with_: History) -> str:
    """One epidemic is no estimate, so nothing here is called saved."""
    dead, last_day = counted(int(without.counts[-1, DEAD]), "person dies", "people die"), len(without.counts) - 1
    answer = f"In this one epidemic {dead} by day {last_day} without vaccine, and {with_.counts[-1, DEAD]:,} with it."
    left = [int(history.counts[-1, [LATENT, INFECTIOUS]].sum()) for history in (without, with_)]
    return f"{answer} It isn't over: {left[0]:,} and {left[1]:,} are still infected." if any(left) else answer
