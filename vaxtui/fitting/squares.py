"""The course that best meets the counts and the prior, for given weights: Gauss-Newton on a sum of squares."""

from dataclasses import dataclass

import numpy as np
import scipy

from vaxtui.disease.transmission import Values
from vaxtui.fitting import noise
from vaxtui.fitting.course import Course, Courses
from vaxtui.fitting.regimes import Regime

# The prior for R on the first day, and the standard deviations of its logarithm, of a jump and of the log of the seed.
FIRST_R, FIRST_R_SPREAD, JUMP_SPREAD, SEED_SPREAD = 1.5, 0.7, 0.5, 5.0
# A search is over when a whole step would take less than this off the sum of squares.
CLOSE_ENOUGH = 0.02
MOST_ROUNDS = 60


@dataclass(frozen=True, eq=False)
class Squares:
    """The terms are the counts', the steps', and those of the seed, the first R and the jumps, in that order."""

    courses: Courses
    regime: Regime
    dispersion: Values  # by sum
    trust: Values  # by sum
    step_spreads: Values
    jitter: Values | float = 0.0  # by term

    def terms(self, course: Course) -> Values:
        counts = noise.residuals(self.courses.sums.values, course.means, self.dispersion) * np.sqrt(self.trust)
        places, centres, spreads = self._others()
        others = (course.numbers[places] - centres) / spreads
        return np.concatenate([counts, self.surprises(course) / self.step_spreads, others]) - self.jitter

    def surprises(self, course: Course) -> Values:
        """The steps, less what the regime leads one to expect."""
        calendar = self.courses.calendar
        pull = self.regime.pull(np.log(course.r[calendar.knots[:-1]]))
        return self._without_momentum(course.steps) + calendar.weeks_aware * pull

    def _without_momentum(self, steps: Values) -> Values:
        left = steps.copy()
        left[1:] -= self.regime.momentum * steps[:-1]
        return left

    def slopes(self, course: Course) -> Values:
        """By term and number."""
        values, slopes = self.courses.sums.values, self.courses.slopes(course)
        residual = noise.residuals(values, course.means, self.dispersion)
        by_mean = noise.residual_slopes(values, course.means, self.dispersion, residual) * np.sqrt(self.trust)
        places, _, spreads = self._others()
        others = np.eye(len(course.numbers))[places] / spreads[:, None]
        calendar = self.courses.calendar
        pull = calendar.weeks_aware * self.regime.pull_slope(np.log(course.r[calendar.knots[:-1]]))
        surprises = self._without_momentum(slopes.steps)
        surprises[:, 1:] += pull[:, None] * calendar.basis[calendar.knots[:-1]]
        return np.vstack([slopes.means * by_mean[:, None], surprises / self.step_spreads[:, None], others])

    def _others(self) -> tuple[np.ndarray, Values, Values]:
        """The places among the numbers of those with a prior of their own, and its centres and spreads."""
        jumps = range(1 + len(self.courses.calendar.knots), self.courses.differences.shape[1])
        centres = [0, np.log(FIRST_R), *(0 for _ in jumps)]
        spreads = [SEED_SPREAD, FIRST_R_SPREAD, *(JUMP_SPREAD for _ in jumps)]
        return np.array([0, 1, *jumps]), np.array(centres), np.array(spreads)

    def least(self, course: Course, rounds: int = MOST_ROUNDS) -> tuple[Course, bool]:
        """The best course that is found from this one, and whether the search settled."""
        terms = self.terms(course)
        for _ in range(rounds):
            slopes = self.slopes(course)
            gradient = slopes.T @ terms
            try:
                move = -scipy.linalg.cho_solve(factored(slopes), gradient, check_finite=False)
            except np.linalg.LinAlgError:
                break
            if -gradient @ move < CLOSE_ENOUGH:
                return course, True
            before = terms @ terms
            course, terms = self._along(course, terms, move)
            if before - terms @ terms < CLOSE_ENOUGH / 2:
                return course, True
        return course, False

    def _along(self, course: Course, terms: Values, move: Values) -> tuple[Course, Values]:
        """After as much of the move as does good."""
        for halvings in range(20):
            # A move that is too long may overflow, and is then no better.
            with np.errstate(all="ignore"):
                tried = self.courses.at(course.numbers + move / 2**halvings)
                tried_terms = self.terms(tried)
                if tried_terms @ tried_terms < terms @ terms:
                    return tried, tried_terms
        return course, terms


def factored(slopes: Values) -> tuple[Values, bool]:
    """The Cholesky factor of the curvature, with a ridge that only guards against rounding."""
    curvature = slopes.T @ slopes
    curvature[np.diag_indices_from(curvature)] *= 1 + 1e-12
    return scipy.linalg.cho_factor(curvature, check_finite=False)
