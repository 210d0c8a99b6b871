"""The chance that a contact passes the disease on: in a day, and over a whole infectious period."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]


def infection_chance(hazard: Values | float, susceptibility: Values) -> Values:
    """β. Somebody with no susceptibility is safe even from an infinite hazard."""
    return -np.expm1(-np.where(susceptibility > 0, hazard, 0) * susceptibility)


def over_weight(beta: Values, weights: Values | None) -> Values:
    """Under "all", a contact of weight w counts as w meetings."""
    if weights is None:
        return beta
    with np.errstate(divide="ignore"):
        return -np.expm1(weights * np.log1p(-beta))


@dataclass(frozen=True)
class Transmission:
    """How people meet, and the shape of the infectious period."""

    meets_all: bool
    duration: float
    stages: int

    def daily(self, beta: Values, weights: Values | None, strengths: Values) -> Values:
        """For each contact, from the β and the sum of weights of the person at risk."""
        if self.meets_all:
            return over_weight(beta, weights)
        return (beta if weights is None else beta * weights) / strengths

    def ever(self, daily: Values) -> Values:
        """1 − E[(1 − p)^D], where each stage of the D infectious days ends with the same chance each day."""
        progress = self.stages / self.duration
        in_a_stage = daily / (progress + (1 - progress) * daily)
        if self.stages == 1:
            return in_a_stage
        with np.errstate(divide="ignore"):
            return -np.expm1(self.stages * np.log1p(-in_a_stage.clip(max=1)))
