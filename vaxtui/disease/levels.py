"""The level of transmission on each day: what the changes and the season multiply the hazard by."""

import numpy as np

from vaxtui.base.limits import MAX_DAYS
from vaxtui.disease.transmission import Values
from vaxtui.scenario.calendar import change_days, day_of
from vaxtui.scenario.scenario import Scenario

YEAR = 365


def levels_on(scenario: Scenario, days: np.ndarray) -> Values:
    """Of a scenario without ranges."""
    disease, levels = scenario.disease, np.ones(len(days))
    for change in change_days(scenario):
        holds = days >= change.first
        if change.last is not None:
            holds &= days <= change.last
        levels[holds] *= change.factor
    if disease.season:
        since_peak = (days - day_of(scenario, disease.season_peak)) % YEAR
        levels *= 1 + disease.season * np.cos(2 * np.pi * since_peak / YEAR)
    return levels


def levels_of(scenario: Scenario) -> Values:
    """For every day to which an epidemic can be followed; or empty, if there is no change and no season."""
    if not scenario.changes and not scenario.disease.season:
        return np.empty(0)
    return levels_on(scenario, np.arange(MAX_DAYS + 1))
