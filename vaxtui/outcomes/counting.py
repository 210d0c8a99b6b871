"""From the engine's counts to the measures that are declared."""

import math
from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.events import INFECTIONS_WHILE, REMOVALS, REMOVALS_WHILE, VICTIMS
from vaxtui.disease.protection import protections_of
from vaxtui.engine.layout import Counts
from vaxtui.engine.model import Model
from vaxtui.population.cohorts import Cohorts
from vaxtui.scenario.measures import ADMISSIONS, MEASURES, OBJECTIVES, Measure, Peak, Total
from vaxtui.scenario.protection import possible_states
from vaxtui.scenario.scenario import Scenario, central

# What one event adds to a measure, by cohort.
Weights = dict[int, NDArray[np.float64]]
# Each measure's row in a table of them. The objectives come first, as only they are followed to the end.
ROWS = {key: row for row, key in enumerate(OBJECTIVES | MEASURES)}


class Bounds(NamedTuple):
    unit: float  # the most that one person's fate adds
    most: float


def worths(total: Total, scenario: Scenario, cohorts: Cohorts) -> NDArray[np.float64]:
    return cohorts.values(scenario, total.worth) if total.worth else np.ones(len(cohorts))


def weights_of(total: Total, scenario: Scenario, cohorts: Cohorts, *, expected: bool = False) -> Weights:
    """An `expected` total counts lethality × removals instead of drawn deaths: the same mean, with less noise."""
    worth = worths(total, scenario, cohorts)
    if total.counts == VICTIMS and expected:
        event, protected, worth = REMOVALS, REMOVALS_WHILE, worth * cohorts.values(scenario, "lethality")
    elif total.is_severe:
        event, protected = total.counts, INFECTIONS_WHILE
    else:
        return {total.counts: worth}
    spared = worth * protections_of(scenario, cohorts).death_efficacy
    milder = (state for state in possible_states(scenario.vaccine) if spared[state].any())
    return {event: worth} | {protected[state]: -spared[state] for state in milder}


@lru_cache(maxsize=256)  # A race asks for each draw's again and again.
def objective_weights(scenario: Scenario, cohorts: Cohorts, *, expected: bool = True) -> Weights:
    """The peak of beds is no sum, so where weights must stand for it they are those of admissions."""
    rule = OBJECTIVES[scenario.optimizer.objective].rule
    return weights_of(rule if isinstance(rule, Total) else ADMISSIONS, scenario, cohorts, expected=expected)


def weighted_total(counts: Mapping[int, Counts], weights: Weights) -> np.ndarray:
    """By epidemic and lane. Cohorts of one weight are added first, as if they were one."""
    return reduce(
        np.add, (_weighted(counts[event], by_cohort.astype(float).tobytes()) for event, by_cohort in weights.items())
    )


def _weighted(counts: Counts, by_cohort: bytes) -> np.ndarray:
    """From the lightest weight up, as a sum of floats depends on its order."""
    has_weight, distinct = _grouped(by_cohort)
    return np.asarray(reduce(np.add, (distinct * (has_weight @ counts)).swapaxes(0, 1)))


@lru_cache(maxsize=4096)
def _grouped(by_cohort: bytes) -> tuple[np.ndarray, np.ndarray]:
    """By distinct weight: 1 for each cohort that has it, and the weight."""
    distinct = np.unique(weights := np.frombuffer(by_cohort))[:, None]
    return (distinct == weights).astype(float), distinct


def bounds_of(measure: Measure, scenario: Scenario, model: Model) -> Bounds:
    if isinstance(measure.rule, Peak):
        is_bounded = not (measure.needs_hospital and model.rules.wanes)  # A patient can be admitted again.
        return Bounds(1, model.cohorts.sizes.sum() if is_bounded else math.inf)
    worth = worths(measure.rule, central(scenario), model.cohorts)
    happens_again = measure.rule.counts != VICTIMS and model.rules.wanes
    is_uncertain = measure.rule.worth and any(
        key.endswith((f".{measure.rule.worth}", ".severity")) for key, _ in scenario.uncertain
    )
    return Bounds(worth.max(), math.inf if happens_again or is_uncertain else float(worth @ model.cohorts.sizes))
