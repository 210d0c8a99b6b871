"""Hospital beds by day and at their peak, from the admissions that the kernel found to be due."""

import math
import threading
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.chance import thresholds, uniforms
from vaxtui.base.events import INFECTIONS, INFECTIONS_WHILE
from vaxtui.base.jit import kernel, step
from vaxtui.disease.hospital import delay_chances
from vaxtui.disease.transmission import Values
from vaxtui.engine.bits import purpose_key
from vaxtui.engine.lanes import WIDE
from vaxtui.engine.layout import EARLIER_PATIENTS, Counts, Numbers, Wards
from vaxtui.engine.model import Model

# The kernel goes on to another epidemic while its notes have under so many entries. They then stay in the cache.
NOTED_AT_ONCE = 2**17
# Entries that are worked on together, so that they stay in the nearest cache.
STRETCH = 1024
TICKETS_A_PATIENT = 20

_own = threading.local()
_NO_VALUES, _NO_THRESHOLDS, _NO_COUNTS = np.empty(0), np.empty(0, np.uint32), np.empty(0, np.int32)

NO_WARDS = Wards(
    chance=_NO_VALUES,
    protected_chance=_NO_VALUES,
    vaccine_helps=False,
    due=_NO_VALUES,
    first_rows=np.empty(0, np.int64),
    admission=_NO_THRESHOLDS,
    protected_admission=_NO_THRESHOLDS,
    admitted_within=_NO_THRESHOLDS,
    log_staying=0.0,
    days=0,
    moves=_NO_COUNTS,
)


class BedDetail(IntEnum):
    """How much is wanted. Each gives what the earlier ones do too."""

    NONE = 0
    PEAKS = 1
    DAILY = 2
    DRAWN = 3


class Beds(NamedTuple):
    """All but `peak_in_the_end` are of the infections by the last day. What wasn't asked for has no days."""

    peak: Values  # by epidemic and lane: the most expected beds on any day
    peak_in_the_end: Values  # the same, unless the epidemics were followed on
    expected: Values  # by epidemic, day and lane, going on past the last day
    drawn: Counts  # likewise, with the luck of admission, delay and stay


class Census:
    """The beds of one run of a batch. The kernel fills the `wards` for some epidemics, and `take` then reads them."""

    def __init__(self, model: Model, detail: BedDetail, epidemics: int, lanes: int, last_day: int, tail: int) -> None:
        """`last_day` is the one to which epidemics are followed."""
        admissions, days = model.admissions, model.rules.days
        self._admissions, self._days, self._lanes = admissions, days, lanes
        self._delay = delay_chances(admissions.delay)
        shown_days = days + 1 + max(tail, len(self._delay) - 1)
        self._expected = np.empty((epidemics, shown_days if detail >= BedDetail.DAILY else 0, lanes))
        self._peaks = np.empty((2, epidemics, lanes))
        drawn_days = shown_days if detail >= BedDetail.DRAWN else 0
        # The kernel adds to a whole vector of lanes at a time, whether or not they are in use.
        self._moves = np.zeros(epidemics * drawn_days * lanes + WIDE if drawn_days else 0, np.int32)
        noted = NOTED_AT_ONCE + (last_day + 1) * lanes
        buffer = _buffer(noted + (last_day + 1 + 2 * len(self._delay)) * lanes)
        self._new, self._room = buffer[noted:], np.empty(2 * lanes + max(STRETCH, lanes))
        self._wards = Wards(
            chance=admissions.chance,
            protected_chance=admissions.protected_chance.T.ravel(),
            vaccine_helps=0 in admissions.milder_states,
            due=buffer[:noted],
            first_rows=np.zeros(epidemics + 1, np.int64),
            admission=thresholds(admissions.chance),
            protected_admission=thresholds(admissions.protected_chance.T.ravel()),
            admitted_within=thresholds(np.append(self._delay[:-1].cumsum(), 1)),
            log_staying=math.log(admissions.staying) if admissions.staying else -math.inf,
            days=drawn_days,
            moves=self._moves,
        )

    @property
    def events(self) -> list[int]:
        """Those that the kernel must count."""
        return [INFECTIONS, *(INFECTIONS_WHILE[state] for state in self._admissions.milder_states)]

    def wards(self, first: int) -> Wards:
        """For the run's epidemics from this one on."""
        return self._wards._replace(moves=self._moves[first * self._wards.days * self._lanes :])

    def take(self, first: int, count: int) -> None:
        own = slice(first, first + count)
        course = Course(self._delay, self._admissions.staying, self._days, self._admissions.earlier)
        peaks, peaks_in_the_end = self._peaks[:, own]
        notes = self._wards.due, self._wards.first_rows
        _find_beds(course, *notes, self._new, self._room, peaks, peaks_in_the_end, self._expected[own])

    def beds(self, key: np.uint64, epidemics: range) -> Beds:
        shape = len(self._expected), self._wards.days, self._lanes
        moves = self._moves[: math.prod(shape)].reshape(shape)
        if self._wards.days and self._admissions.earlier.any():
            for own, epidemic in zip(moves, epidemics, strict=True):
                own += self._earlier_moves(purpose_key(key, epidemic, EARLIER_PATIENTS))[:, None]
        return Beds(self._peaks[0], self._peaks[1], self._expected, moves.cumsum(axis=1, out=moves))

    def _earlier_moves(self, key: np.uint64) -> Counts:
        """By day, for the patients of a fitted past. Each of many tickets has a small chance of being one."""
        earlier, days = self._admissions.earlier, self._wards.days
        tickets = TICKETS_A_PATIENT * math.ceil(earlier.sum())
        when, how_long = uniforms(key, 2 * tickets).reshape(2, -1)
        admitted = np.searchsorted(earlier.cumsum(), when * tickets)
        discharged = admitted + 1 + (np.log(how_long) / self._wards.log_staying).astype(int)
        arrivals, departures = (
            np.bincount(each[(admitted < len(earlier)) & (each < days)], minlength=days)
            for each in (admitted, discharged)
        )
        return (arrivals - departures).astype(np.int32)


class Course(NamedTuple):
    delay: Values  # the chance of admission 0, 1, 2, … days after the infection
    staying: float
    last_day: int
    earlier: Values


def _buffer(entries: int) -> Values:
    """Kept by each thread, as fresh memory is dear. Only the part that epidemics reach is ever touched."""
    if len(getattr(_own, "buffer", ())) < entries:
        _own.buffer = np.empty(entries)
    buffer: Values = _own.buffer[:entries]
    return buffer


@kernel
def _find_beds(
    course: Course,
    due: Values,
    first_rows: Numbers,
    new: Values,
    room: Values,
    peaks: Values,
    peaks_in_the_end: Values,
    expected: NDArray[np.float64],
) -> None:
    """`new` is room for an epidemic's admissions by day of infection and lane, between margins of the longest delay.

    `room` is for two rows of beds, and a stretch of admissions.
    """
    lanes, longest = peaks.shape[1], course.delay.size - 1
    margin, watched = longest * lanes, course.last_day + 1
    beds, later_beds, admitted = room[:lanes], room[lanes : 2 * lanes], room[2 * lanes :]
    for index in range(len(peaks)):
        days = first_rows[index + 1] - first_rows[index]
        peak, later_peak, by_day = peaks[index], peaks_in_the_end[index], expected[index]
        _fill(new[:margin], 0.0)
        _by_day_of_infection(due[first_rows[index] * lanes :], days, lanes, new[margin:])
        _fill(new[margin + days * lanes :][:margin], 0.0)
        _fill(beds, 0.0)
        _fill(peak, 0.0)
        shared = min(days, watched)
        _occupy(course, new, 0, shared, admitted, beds, peak, by_day)
        if days > watched:
            _copy(beds, later_beds)
            _copy(peak, later_peak)
            _occupy(course, new, shared, days + longest, admitted, later_beds, later_peak, by_day[:0])
            _fill(new[margin + shared * lanes :][:margin], 0.0)
        _occupy(course, new, shared, shared + longest, admitted, beds, peak, by_day)
        if days <= watched:
            _copy(peak, later_peak)
        for day in range(shared + longest, len(by_day)):
            for lane in range(lanes):
                beds[lane] *= course.staying
                by_day[day, lane] = beds[lane]


@step
def _by_day_of_infection(so_far: Values, days: int, lanes: int, new: Values) -> None:
    _copy(so_far[: min(days, 1) * lanes], new)
    next_day, later = so_far[lanes:], new[lanes:]
    for entry in range((days - 1) * lanes):
        later[entry] = next_day[entry] - so_far[entry]


@step
def _occupy(
    course: Course, new: Values, first: int, after: int, admitted: Values, beds: Values, peak: Values, by_day: Values
) -> None:
    """Carry each lane's beds and peak through these days, and write the beds down if `by_day` has days."""
    lanes = beds.size
    days_at_once = admitted.size // lanes
    for start in range(first, after, days_at_once):
        days = min(days_at_once, after - start)
        _admit(course.delay, new[start * lanes :], lanes, admitted[: days * lanes])
        for day in range(days):
            today = admitted[day * lanes :]
            if start + day < course.earlier.size:
                for lane in range(lanes):
                    today[lane] += course.earlier[start + day]
            for lane in range(lanes):
                beds[lane] = course.staying * beds[lane] + today[lane]
                peak[lane] = max(peak[lane], beds[lane])
            if len(by_day):
                _copy(beds, by_day[start + day])


@step
def _admit(delay: Values, new: Values, lanes: int, admitted: Values) -> None:
    """Days and lanes are one run of entries, so the loop is as quick for two lanes as for a thousand."""
    _fill(admitted, 0.0)
    longest, in_fours = delay.size - 1, delay.size // 4 * 4
    # Four delays at a time, as reading and writing the sums is most of the work.
    for days in range(0, in_fours, 4):
        chance_0, infected_0 = delay[days], new[(longest - days) * lanes :]
        chance_1, infected_1 = delay[days + 1], new[(longest - days - 1) * lanes :]
        chance_2, infected_2 = delay[days + 2], new[(longest - days - 2) * lanes :]
        chance_3, infected_3 = delay[days + 3], new[(longest - days - 3) * lanes :]
        for entry in range(admitted.size):
            sooner = chance_0 * infected_0[entry] + chance_1 * infected_1[entry]
            later = chance_2 * infected_2[entry] + chance_3 * infected_3[entry]
            admitted[entry] += sooner + later
    for days in range(in_fours, delay.size):
        chance, infected = delay[days], new[(longest - days) * lanes :]
        for entry in range(admitted.size):
            admitted[entry] += chance * infected[entry]


@step
def _fill(values: Values, value: float) -> None:
    for entry in range(values.size):
        values[entry] = value


@step
def _copy(source: Values, target: Values) -> None:
    for entry in range(source.size):
        target[entry] = source[entry]
