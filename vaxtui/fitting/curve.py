"""Infections by day that could have given the counts: the likeliest curve, and draws around it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from vaxtui.base.progress import report
from vaxtui.base.records import HoldsArrays
from vaxtui.disease.transmission import Values
from vaxtui.errors import InputError
from vaxtui.fitting.counts import Periods
from vaxtui.fitting.course import Course, Courses, calendar_for
from vaxtui.fitting.diagnosis import Diagnosis, diagnose
from vaxtui.fitting.regimes import Regime
from vaxtui.fitting.renewal import Assumed, mean_lag, pressure_of
from vaxtui.fitting.sums import Sums, sums_of
from vaxtui.fitting.volatility import Candidate, candidates

LEAST_COUNTS, LEAST_SUMS = 5, 3
# No curve infects more than this share of the people.
MOST_INFECTED = 0.999
# The infections behind an opening total, where the curve doesn't reach them, are a wave of so many generations.
EARLIER_GENERATIONS = 12


@dataclass(frozen=True, eq=False)
class Curves(HoldsArrays):
    """The first three arrays are by draw, and by day from `first_day` to 0."""

    first_day: int
    infections: np.ndarray  # real people
    r: np.ndarray  # a day's infections over the earlier ones, weighted by the generation time
    expected: np.ndarray  # counts
    dispersion: np.ndarray  # by draw: a recent sum's variance is its mean + this × its mean²
    regimes: tuple[Regime, ...]  # by draw: how its R moves
    excess: np.ndarray  # by draw: the log of how far the last counts stand above the curve, beyond chance
    diagnosis: Diagnosis


@dataclass(frozen=True, eq=False)
class _Fit:
    candidate: Candidate
    courses: Courses
    course: Course
    luck: float = 0.0  # in how many infections went uncounted, in standard deviations


def likeliest_curve(periods: Periods, assumed: Assumed) -> Curves:
    best = _best(_candidates(periods, assumed))
    return _curves([_Fit(best, best.squares.courses, best.course)], diagnose(best))


def drawn_curves(periods: Periods, central: Assumed, by_draw: Sequence[Assumed], seed: int) -> Curves:
    """Each draw is a fit under its own assumptions, with every term of the sum of squares jittered."""
    found = _candidates(periods, central)
    best, rng = _best(found), np.random.default_rng(seed)
    sums, calendar = best.squares.courses.sums, best.squares.courses.calendar
    chances = scipy.special.softmax([each.log_chance for each in found])
    chosen = np.searchsorted(np.cumsum(chances), _strata(rng, len(by_draw), 1)[:, 0])
    jitters = scipy.special.ndtri(_strata(rng, len(by_draw), len(best.squares.terms(best.course))))
    step_luck = _strata(rng, len(by_draw), len(best.course.steps))
    luck = scipy.special.ndtri(_strata(rng, len(by_draw), 1)[:, 0])

    drawn, overfull, unsettled = [], [], 0
    for draw, assumed in enumerate(by_draw):
        report(draw / len(by_draw))
        candidate = found[min(chosen[draw], len(found) - 1)]
        courses = Courses(sums, calendar, assumed)
        if _is_overfull(courses):
            overfull.append(draw)
            raised = assumed.share * _least_infected(courses) / assumed.people
            courses = Courses(sums, calendar, replace(assumed, share=raised))
        shape = (candidate.squares.regime.tails + 1) / 2
        spreads = candidate.squares.step_spreads * np.sqrt(shape / scipy.special.gammaincinv(shape, step_luck[draw]))
        squares = replace(candidate.squares, courses=courses, step_spreads=spreads, jitter=jitters[draw])
        course, is_settled = squares.least(_start(candidate, courses))
        if not np.isfinite(course.infections).all():
            raise _no_convergence()
        unsettled += not is_settled
        drawn.append(_Fit(candidate, courses, course, luck[draw]))
    if unsettled > len(by_draw) / 4:
        raise _no_convergence()
    return _curves(drawn, replace(diagnose(best), overfull=tuple(overfull)))


def _candidates(periods: Periods, assumed: Assumed) -> list[Candidate]:
    sums = _enough_sums(periods, assumed)
    courses = Courses(sums, calendar_for(sums, assumed), assumed)
    if _is_overfull(courses):
        raise InputError(
            f"The counts imply at least {_least_infected(courses):,.0f} infections, among only {assumed.people:,.0f} "
            "people who could be infected. If the counts are of more people, set network.stands_for. If more of the "
            "infections are counted, raise counts.reported or disease.severity."
        )
    try:
        found = [each for each in candidates(courses) if each.is_settled and np.isfinite(each.log_chance)]
    except np.linalg.LinAlgError:
        raise _no_convergence() from None
    if not found:
        raise _no_convergence()
    return found


def _enough_sums(periods: Periods, assumed: Assumed) -> Sums:
    mend = "Check counts.columns and counts.rows, or try an earlier counts.from or a later counts.today."
    if not (periods.values > 0).any():
        raise InputError(f"No count up to today is above 0, so there is nothing to fit. {mend}")
    if not assumed.share.any():
        raise InputError(
            "No infection would be counted. Raise counts.reported or disease.severity, or give the groups a chance "
            "of what is counted."
        )
    sums = sums_of(periods, assumed)
    if sums.values.sum() < LEAST_COUNTS:
        raise InputError(f"The counts add up to {sums.values.sum():.0f}, and a fit needs {LEAST_COUNTS}. {mend}")
    if len(sums.values) < LEAST_SUMS:
        raise InputError(f"The counts cover too short a time: a fit needs {LEAST_SUMS} separate periods. {mend}")
    return sums


def _no_convergence() -> InputError:
    return InputError(
        "The fit did not settle on a curve for these counts. Check counts.of, counts.delay and counts.cumulative; "
        "try a later counts.from; or see that counts.reported, disease.severity and network.stands_for allow so many."
    )


def _best(found: list[Candidate]) -> Candidate:
    return max(found, key=lambda each: each.log_chance)


def _least_infected(courses: Courses) -> float:
    """The fewest infections that would be expected to give the counts."""
    return courses.earlier + float(courses.sums.values.sum() / courses.counting.sum(axis=0).max())


def _is_overfull(courses: Courses) -> bool:
    """Whether that is more than there are people, beyond the luck of who is counted."""
    counted = courses.sums.values.sum() + courses.sums.earlier
    luck = np.sqrt(max(1 - courses.assumed.share.max(), 0) / counted)
    return bool(_least_infected(courses) > courses.assumed.people * (1.001 + 3 * luck))


def _strata(rng: np.random.Generator, draws: int, columns: int) -> Values:
    """Uniform numbers by draw and column, with one in each of a column's `draws` equal parts."""
    parts = rng.permuted(np.tile(np.arange(draws), (columns, 1)), axis=1).T
    return (parts + rng.uniform(0.001, 0.999, parts.shape)) / draws


def _start(candidate: Candidate, courses: Courses) -> Course:
    """The candidate's course, made over to give about the same counts under other assumptions."""
    central, assumed, days = candidate.squares.courses.assumed, courses.assumed, courses.calendar.days
    if np.array_equal(central.generation, assumed.generation) and np.array_equal(central.delay, assumed.delay):
        numbers = candidate.course.numbers.copy()
        numbers[0] += np.log(central.share.mean() / assumed.share.mean())
        return courses.at(numbers)
    counted = candidate.course.infections * central.share_on(days) * central.delay.sum()
    moved = np.interp(days + mean_lag(assumed.delay) - mean_lag(central.delay), days, counted)
    return courses.near(moved / assumed.share_on(days) / assumed.delay.sum())


def _curves(fits: Sequence[_Fit], diagnosis: Diagnosis) -> Curves:
    # The days before the calendar's are the same for all draws, so they go by the first draw's generation time.
    first = fits[0].courses
    added = round(EARLIER_GENERATIONS * mean_lag(first.assumed.generation)) if first.earlier else 0
    first_day = int(first.calendar.days[0]) - added
    infections, r = zip(*(_whole_past(fit, added) for fit in fits), strict=True)
    expected = [fit.courses.assumed.counts_of(row, first_day) for fit, row in zip(fits, infections, strict=True)]
    return Curves(
        first_day=first_day,
        infections=np.array(infections),
        r=np.array(r),
        expected=np.array(expected),
        dispersion=np.array([fit.candidate.squares.dispersion[-1] for fit in fits]),
        regimes=tuple(fit.candidate.squares.regime for fit in fits),
        excess=np.array([_excess(fit.candidate) for fit in fits]),
        diagnosis=diagnosis,
    )


def _realised(fit: _Fit) -> Values:
    """The course's infections, scaled to those that were counted and those that it expects to have been missed.

    A course is only a mean. Where most infections are counted, the counts say better how many there really were.
    """
    infections, courses = fit.course.infections, fit.courses
    if courses.assumed.is_level:
        return infections
    missed = max(infections.sum() - fit.course.means.sum(), 0)
    missed = max(missed + fit.luck * np.sqrt(missed), 0)
    return infections * (courses.sums.values.sum() + missed) / infections.sum()


def _excess(candidate: Candidate) -> float:
    squares = candidate.squares
    count, mean, dispersion = squares.courses.sums.values[-1], candidate.course.means[-1], squares.dispersion[-1]
    return float(np.log((1 + dispersion * count) / (1 + dispersion * mean)) * squares.trust[-1])


def _whole_past(fit: _Fit, added: int) -> tuple[Values, Values]:
    """Infections and R by day, after `added` days with the infections of an opening total that the course lacks."""
    infections, r, courses, assumed = _realised(fit), fit.course.r, fit.courses, fit.courses.assumed
    if added:
        lacking = max(courses.earlier - courses.in_earlier @ infections, 0)
        wave = np.exp(-(np.linspace(-3, 3, added) ** 2) / 2)
        wave *= lacking / wave.sum()
        pressure = pressure_of(wave, assumed.generation)
        wave_r = np.divide(wave, pressure, out=np.ones(added), where=pressure > 0)
        # Its first days have too few before them to give an R.
        settling = 2 * added // EARLIER_GENERATIONS
        wave_r[:settling] = wave_r[settling]
        infections, r = np.append(wave, infections), np.append(wave_r, r)
    return infections * min(MOST_INFECTED * assumed.people / infections.sum(), 1), r
