"""How fast R changes, and how noisy the counts are: a fit for each regime, and how well it explains the counts.

Steps follow Student's t, which is a normal whose spread varies from step to step. Each round fits the course for given
spreads, and then sets each spread by how large its step may be.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from vaxtui.base.progress import report
from vaxtui.disease.transmission import Values
from vaxtui.fitting import noise
from vaxtui.fitting.course import Calendar, Course, Courses
from vaxtui.fitting.regimes import REGIMES, Regime
from vaxtui.fitting.renewal import mean_lag
from vaxtui.fitting.squares import Squares, factored
from vaxtui.fitting.sums import WEEK

# Before anything was counted, steps are this share of their usual size.
UNAWARE = 0.5
ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Candidate:
    """The fit for one regime."""

    squares: Squares
    course: Course
    is_settled: bool
    log_chance: float  # but for a constant


def candidates(courses: Courses) -> list[Candidate]:
    """Each starts from the one before, so that a large step which the counts call for is kept as the rest shrink."""
    course = courses.near(_rough_infections(courses))
    ones = np.ones(len(course.means))
    squares = Squares(courses, REGIMES[0], 0.1**2 * ones, ones, np.full(len(course.steps), 2 * REGIMES[0].size))
    found: list[Candidate] = []
    for regime in REGIMES:
        report(0)  # so that it can be stopped
        squares = replace(squares, regime=regime)
        for _ in range(ROUNDS):
            course, _ = squares.least(course, rounds=3 if found else 10)
            squares, evidence = _reweighted(squares, course)
        course, is_settled = squares.least(course)
        log_chance = evidence + np.log(regime.odds_among(courses.assumed.people))
        found.append(Candidate(squares, course, is_settled, log_chance))
    return found


def _usual_steps(calendar: Calendar, regime: Regime) -> Values:
    return regime.size * np.sqrt(calendar.spacing / WEEK) * np.where(calendar.is_aware, 1, UNAWARE)


def _rough_infections(courses: Courses) -> Values:
    """The counts, moved back by the mean delay."""
    sums, days, assumed = courses.sums, courses.calendar.days, courses.assumed
    each_infection = np.maximum(courses.counting.sum(axis=1), assumed.share.max() / 2)
    logs = np.log((sums.values + 0.3) / each_infection)
    return np.exp(np.interp(days, sums.middles - mean_lag(assumed.delay), logs))


def _reweighted(squares: Squares, course: Course) -> tuple[Squares, float]:
    """With the weights that this course suggests, and the variational bound on the log of the counts' chance."""
    counts = squares.courses.sums.values
    slopes = squares.slopes(course)
    factor, _ = factored(slopes)
    leverage = (scipy.linalg.solve_triangular(factor, slopes.T, trans="T", check_finite=False) ** 2).sum(axis=0)
    of_counts, of_steps, _ = np.split(leverage, np.cumsum([len(counts), len(course.steps)]))
    usual, tails = _usual_steps(squares.courses.calendar, squares.regime), squares.regime.tails
    relative_squares = (squares.surprises(course) ** 2 + of_steps * squares.step_spreads**2) / usual**2

    others = squares.terms(course)[len(counts) + len(course.steps) :]
    evidence = noise.log_likelihoods(counts, course.means, squares.dispersion).sum() - others @ others / 2
    evidence += (_log_t_density(relative_squares, tails) - np.log(usual)).sum()
    # The bound falls short by this for each step that the counts say nothing of, which would count against heavy tails.
    evidence -= of_steps.sum() * (_log_t_density(np.ones(1), tails)[0] + np.log(2 * np.pi * np.e) / 2)
    evidence -= np.log(np.diag(factor)).sum() + (leverage.sum() - of_steps.sum()) / 2

    dispersion = noise.likeliest_dispersions(squares.courses.sums.middles, counts, course.means, of_counts)
    trust = noise.trust(noise.residuals(counts, course.means, dispersion))
    spreads = usual * np.sqrt((tails + relative_squares) / (tails + 1))
    return replace(squares, dispersion=dispersion, trust=trust, step_spreads=spreads), float(evidence)


def _log_t_density(squared: Values, tails: float) -> Values:
    at_zero = -scipy.special.betaln(tails / 2, 0.5) - np.log(tails) / 2
    return at_zero - (tails + 1) / 2 * np.log1p(squared / tails)
