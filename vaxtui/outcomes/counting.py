"""From the engine's counts to the measures that are declared."""

import math
from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.events import PROTECTED_REMOVALS, REMOVALS, VICTIMS
from vaxtui.engine.layout import Counts
from vaxtui.engine.model import Model
from vaxtui.population.cohorts import Cohorts
from vaxtui.scenario.measures import MEASURES, OBJECTIVES, Measure, Peak, Total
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
    if total.counts != VICTIMS or not expected:
        return {total.counts: worth}
    a_removal = worth * cohorts.values(scenario, "lethality")
    spared = a_removal * cohorts.values(scenario, "death_efficacy")
    return {REMOVALS: a_removal, PROTECTED_REMOVALS: -spared} if spared.any() else {REMOVALS: a_removal}


def objective_weights(scenario: Scenario, cohorts: Cohorts, *, expected: bool = True) -> Weights:
    rule = OBJECTIVES[scenario.optimizer.objective].rule
    assert isinstance(rule, Total)
    return weights_of(rule, scenario, cohorts, expected=expected)


def weighted_total(counts: Mapping[int, Counts], weights: Weights) -> np.ndarray:
    """By epidemic and lane. Cohorts of one weight are added first, as if they were one."""
    by_event = (
        reduce(np.add, (each * counts[event][:, by_cohort == each].sum(axis=1) for each in np.unique(by_cohort)))
        for event, by_cohort in weights.items()
    )
    return reduce(np.add, by_event)


def bounds_of(measure: Measure, scenario: Scenario, model: Model) -> Bounds:
    if isinstance(measure.rule, Peak):
        return Bounds(1, model.cohorts.sizes.sum())
    worth = worths(measure.rule, central(scenario), model.cohorts)
    happens_again = measure.rule.counts != VICTIMS and model.rules.wanes
    is_uncertain = any(key.endswith(f".{measure.rule.worth}") for key, _ in scenario.uncertain)
    return Bounds(worth.max(), math.inf if happens_again or is_uncertain else float(worth @ model.cohorts.sizes))
