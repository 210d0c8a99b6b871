"""A past from Python: infections by day in, and out the state today and the level that would carry them on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vaxtui.base.events import DOSES, LATE_SECOND_DOSES
from vaxtui.disease.transmission import Values
from vaxtui.engine.batch import NO_LOG, Batch, Column, Log, ledger_for, whole_log
from vaxtui.engine.beds import NO_WARDS
from vaxtui.engine.graph import NO_WEIGHTS, graph_of
from vaxtui.engine.layout import Counts, Numbers, Start, Steering
from vaxtui.engine.records import taking_records
from vaxtui.engine.start import start_from
from vaxtui.engine.steering import ORDERS, run_past
from vaxtui.engine.workspace import rings_for, workspace
from vaxtui.population.network import Network

# The last days whose risk is noted.
NOTED_DAYS = 28

_run_past = taking_records(run_past)


@dataclass(frozen=True)
class Steered:
    """Its arrays are by day, up to day 0."""

    start: Start
    diary: Counts  # by day and column
    infectious: Numbers  # as the day began
    from_outside: Numbers
    # Of the last days only, by the size of the hazard: the people who face it, and its mean at level 1.
    exposed: Values
    hazards: Values

    def expected_infections(self, level: float) -> Values:
        """From contacts, on each of the last days, had the epidemic been left to itself for that day."""
        return (self.exposed * -np.expm1(-level * self.hazards)).sum(axis=1)


def steer(
    batch: Batch,
    network: Network,
    key: np.uint64,
    wanted: Numbers,
    columns: Sequence[Column] = (),
    log: Numbers = NO_LOG,
) -> Steered:
    """The batch has one lane, with the past's doses. `wanted` has the infections of the same days."""
    rules, days = batch.model.rules, len(wanted)
    assert batch.size == 1 and batch.campaigns.first_day == 1 - days
    diary = np.zeros((days, len(columns)), np.int32)
    # Counting late doses makes the kernel keep track of who is overdue, which carries over.
    ledger, _ = ledger_for(batch, [DOSES, LATE_SECOND_DOSES], columns, log)
    infectious, from_outside = np.zeros((2, days), np.int64)
    exposed, hazards = np.zeros((2, min(NOTED_DAYS, days), ORDERS))
    steering = Steering(
        wanted=wanted,
        strengths=np.array(network.strengths, float),
        contact_weights=NO_WEIGHTS if network.weights is None else network.weights,
        infectious=infectious,
        from_outside=from_outside,
        exposed=exposed.reshape(-1),
        hazards=hazards.reshape(-1),
    )
    states, clinic, courses = workspace(network, rules, batch.campaigns)
    rings = rings_for(states, rules, batch.campaigns) if rules.tracing.delay else None
    arrays = graph_of(network, batch.model.chances), rules, batch.campaigns, states, clinic, courses, rings
    room = np.zeros(network.people), np.empty(network.people, np.int64), np.empty(network.people)
    _run_past(*arrays, ledger._replace(diary=diary.reshape(-1)), NO_WARDS, steering, key, *room)
    means = np.divide(hazards, exposed, out=np.zeros_like(hazards), where=exposed > 0)
    return Steered(
        start_from(rules, states, clinic, courses, rings, key),
        diary,
        infectious,
        from_outside,
        exposed[::-1],
        means[::-1],
    )


def log_of_past(batch: Batch, network: Network, key: np.uint64, wanted: Numbers) -> Log:
    log = whole_log(lambda entries: steer(batch, network, key, wanted, log=entries), network.people, len(wanted))
    return log._replace(days=log.days + batch.campaigns.first_day)
