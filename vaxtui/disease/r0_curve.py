"""R0 as a smooth curve of the hazard, so that many values of R0 on one network cost only a few eigenvalues."""

import itertools
import math
import threading

import numpy as np

from vaxtui.base.roots import root_between
from vaxtui.disease.reproduction import TOLERANCE, Reproduction
from vaxtui.disease.transmission import Values, infection_chance

# The curve is known at whole multiples of this in the log of the hazard, and is a cubic between them.
SPACING = 0.25
MOST_JUMPS, LONGEST_JUMP = 8, 12


class R0Curve:
    """Each knot is worked out from the same start. So no answer depends on what was asked before."""

    def __init__(self, reproduction: Reproduction, susceptibility: Values) -> None:
        self._reproduction, self._susceptibility = reproduction, susceptibility
        self._knots: dict[int, float] = {}
        self._working = threading.Lock()

    def hazard_for(self, r0: float) -> float | None:
        """None where the curve is too flat or too rough to tell, as near the most that a network can have."""
        wanted = math.log(r0)
        knot = round(self._reproduction.likely_log_hazard(r0=1, susceptibility=self._susceptibility) / SPACING)
        for jump in itertools.count():
            if jump == MOST_JUMPS or not math.isfinite(gap := wanted - self._at(knot)):
                return None
            if gap >= 0 and wanted < self._at(knot + 1):
                break
            # R0 grows about as fast as the hazard.
            knot += int(np.clip(math.floor(gap / SPACING) or 1, -LONGEST_JUMP, LONGEST_JUMP))
        steps = np.arange(-1, 3)
        around = [self._at(knot + step) for step in steps.tolist()]
        if not np.isfinite(around).all() or np.diff(around).min() < SPACING / 4:
            return None
        cubic = np.polynomial.Polynomial.fit(steps, np.array(around) - wanted, 3)
        return math.exp(SPACING * (knot + root_between(cubic, -0.01, 1.01)))

    def _at(self, knot: int) -> float:
        """The log of R0; or NaN, where that is 0 or isn't known to the usual precision."""
        with self._working:
            if knot not in self._knots:
                self._reproduction.start_afresh()
                r0 = self._reproduction.r0(infection_chance(math.exp(knot * SPACING), self._susceptibility))
                self._knots[knot] = math.log(r0) if r0 and self._reproduction.precision <= TOLERANCE else math.nan
            return self._knots[knot]
