"""Sums over epidemics. They are exact, so no result depends on how the work was divided."""

import operator
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from vaxtui.base.events import (
    DOSES,
    EARLIER_INFECTIONS,
    EARLIER_REMOVALS,
    EVENTS,
    INFECTIONS,
    INITIAL_CASES,
    LATE_SECOND_DOSES,
    OWED,
    PROTECTIONS,
    REMOVALS,
    SECOND_DOSES,
    UNUSED,
    VICTIMS,
)
from vaxtui.compute.runner import BLOCK_WORK, LONGEST_BLOCK
from vaxtui.disease.hospital import longest_delay
from vaxtui.disease.protection import protections_of
from vaxtui.engine.batch import Batch, Column
from vaxtui.engine.beds import BedDetail
from vaxtui.engine.lanes import NARROW
from vaxtui.engine.layout import Counts
from vaxtui.engine.model import Model
from vaxtui.outcomes.dating import Dating
from vaxtui.outcomes.draws import Units
from vaxtui.outcomes.pairing import Pairing
from vaxtui.outcomes.world import UNVACCINATED, World
from vaxtui.scenario.measures import BEDS, DATED, PEAKS, PROTECTED, SERIES, Daily
from vaxtui.scenario.relevance import highest
from vaxtui.scenario.scenario import GROUPS

# Quantiles and histograms come from this many epidemics, so that memory doesn't grow with replicates.
KEPT_EPIDEMICS = 1000
TAKE_OFF_SHARE = 0.01
# So many epidemics are followed to their end, whatever that costs.
LEAST_FOLLOWED = 32

# The columns of the engine's diary: victims so far on each side and in all, the series, and what has a peak.
# Then come those that not every world has.
COUNTED_SERIES = {key: each for key, each in SERIES.items() if each is not BEDS and not each.needs_course}
COUNTED_PEAKS = {key: each for key, each in PEAKS.items() if each is not BEDS}
CURVES = (*GROUPS, "total", *COUNTED_SERIES)
OF_SECOND_DOSES = {"second doses": SECOND_DOSES, "late doses": LATE_SECOND_DOSES, "owed doses": OWED}
DAILY = (*COUNTED_SERIES.values(), *COUNTED_PEAKS.values())


@dataclass(frozen=True)
class Moments:
    """Of epidemics; or under doubt, of each draw's sum."""

    total: np.ndarray
    squares: np.ndarray
    crossed: np.ndarray  # under doubt: each draw's sum times its epidemics

    @classmethod
    def of(cls, by_epidemic: np.ndarray) -> "Moments":
        squares = np.einsum("e...,e...->...", by_epidemic, by_epidemic, dtype=np.int64)
        return cls(by_epidemic.sum(axis=0, dtype=np.int64), squares, np.empty(0))

    @classmethod
    def of_amounts(cls, by_epidemic: np.ndarray, most: int, epidemics: int) -> "Moments":
        """Of fractions up to `most`. Each is rounded to the finest step at which a sum of so many is still exact."""

        def total(values: np.ndarray, largest: int) -> np.ndarray:
            steps = 2.0 ** (52 - (largest * epidemics).bit_length())
            return np.rint(values * steps).sum(axis=0) / steps

        return cls(total(by_epidemic, most), total(by_epidemic**2, most**2), np.empty(0))

    def narrowed(self) -> "Moments":
        """In as few bytes as they fit, while a block waits for its turn. `widened` must come before any arithmetic."""
        kind = np.min_scalar_type(-int(self.squares.max(initial=0)) - 1)  # No total is further from 0 than its squares.
        return Moments(self.total.astype(kind), self.squares.astype(kind), self.crossed)

    def as_one_draw(self, epidemics: int) -> "Moments":
        return Moments(self.total, self.total.astype(float) ** 2, epidemics * widened(self.total))

    def __add__(self, later: "Moments") -> "Moments":
        total, squares = widened(self.total) + later.total, widened(self.squares) + later.squares
        return Moments(total, squares, self.crossed + later.crossed)


def widened(sums: np.ndarray) -> np.ndarray:
    return sums.astype(np.result_type(sums, np.int64), copy=False)


@dataclass(frozen=True)
class Drawn:
    """What is kept of one draw. The last axis of each array is the lane."""

    took_off: np.ndarray
    take_off_victims: np.ndarray
    luck: np.ndarray  # by measure: the variance that single epidemics give the draw's mean
    r0: float | None  # None under a fit
    by_day: dict[str, np.ndarray]  # the sums of beds, and under a fit of each series that is charted with its past


@dataclass(frozen=True)
class Kept:
    """Some epidemics' counts by day, a batch of lanes at a time. They are small numbers, so they pack small."""

    dtype: str
    shape: tuple[int, int]  # epidemics and days
    packed: tuple[bytes, ...]

    @classmethod
    def of(cls, daily: np.ndarray) -> "Kept":
        daily = daily.astype(np.min_scalar_type(daily.max()))
        parts = (daily[..., first : first + NARROW].tobytes() for first in range(0, daily.shape[2], NARROW))
        return cls(daily.dtype.str, daily.shape[:2], tuple(zlib.compress(part, 1) for part in parts))

    def daily(self, batch: int) -> np.ndarray:
        """By epidemic, day and lane of the batch."""
        return np.frombuffer(zlib.decompress(self.packed[batch]), self.dtype).reshape(*self.shape, -1)


@dataclass(frozen=True)
class Tally:
    """Of the lanes of one world. The last axis of each array is the lane."""

    sums: dict[str, Moments]
    kept: tuple[Kept, ...]  # each day's victims
    kept_beds: tuple[Kept, ...] = ()  # with the luck of admission and stay
    over: tuple[int, ...] = ()  # the kept epidemics that have ended in every lane by the last day
    drawn: tuple[Drawn, ...] = ()
    # Where they were followed on at once. By epidemic; by the last day and in the end; objective; and lane.
    ends: tuple[np.ndarray, ...] = ()

    def __add__(self, later: "Tally") -> "Tally":
        return Tally(
            sums={name: moments + later.sums[name] for name, moments in self.sums.items()},
            kept=self.kept + later.kept,
            kept_beds=self.kept_beds + later.kept_beds,
            over=self.over + later.over,
            drawn=self.drawn + later.drawn,
            ends=self.ends + later.ends,
        )

    def as_one_draw(self, measures: np.ndarray, model: Model) -> "Tally":
        by_day = {key: self.sums[key].total for key in (*DATED, BEDS.key) if key in self.sums}
        if model.rules.has_past:
            by_day = {"new_cases": self.sums["curves"].total[:, CURVES.index("new_cases")], **by_day}
        r0 = None if model.rules.has_past else model.infectivity.r0
        drawn = Drawn(self.sums["took off"].total, self.sums["take-off victims"].total, luck_of(measures), r0, by_day)
        sums = {name: moments.as_one_draw(len(measures)) for name, moments in self.sums.items() if name not in DATED}
        return Tally(sums, self.kept, self.kept_beds, drawn=(drawn,), ends=self.ends)


@dataclass(frozen=True)
class Tallies:
    worlds: tuple[Tally, ...]
    pairing: Pairing  # of the lanes of all worlds, in order

    def __add__(self, later: "Tallies") -> "Tallies":
        return Tallies(tuple(map(operator.add, self.worlds, later.worlds)), self.pairing + later.pairing)


class Wanted(NamedTuple):
    """What is tallied of a world besides the usual."""

    pairs: np.ndarray  # the lanes whose gap is wanted day by day
    beds: BedDetail
    followed: int = 0  # how many of the first epidemics are followed to their end


@dataclass(frozen=True)
class TallyJob:
    """Tallies a range of units. A draw is summed as if it were one epidemic."""

    worlds: Sequence[World]
    wanted: Sequence[Wanted]
    units: Units

    def __call__(self, units: range) -> Tallies:
        return reduce(operator.add, (self._run(draw, epidemics) for draw, epidemics in self.units.runs(units)))

    def _run(self, draw: int, epidemics: range) -> Tallies:
        tallies, tables = [], []
        for medians, wanted in zip(self.worlds, self.wanted, strict=True):
            world = medians.at(draw, with_r0=True)
            longest = int(np.clip(BLOCK_WORK / world.block_work, 1, LONGEST_BLOCK))
            followed = max(wanted.followed - epidemics.start, 0)
            sides = epidemics[:followed], epidemics[followed:]
            parts = (side[at : at + longest] for side in sides for at in range(0, len(side), longest))
            blocks = [_tally(world, wanted, part, self.units.epidemics) for part in parts]
            tally = reduce(operator.add, (tally for tally, _ in blocks))
            measures = np.concatenate([measures for _, measures in blocks])
            if self.units.are_draws:
                tally = tally.as_one_draw(measures, world.model)
                measures = measures.sum(axis=0, keepdims=True)
            tallies.append(tally)
            tables.append(measures)
        return Tallies(tuple(tallies), Pairing((np.concatenate(tables, axis=-1),)))


def luck_of(by_epidemic: np.ndarray) -> np.ndarray:
    """The variance of a mean. One epidemic can't show it, and then it counts as none."""
    count = len(by_epidemic)
    return by_epidemic.var(axis=0, ddof=1) / count if count > 1 else np.zeros(by_epidemic.shape[1:])


def takes_off(counts: Mapping[int, Counts], people: int) -> np.ndarray:
    return (counts[INFECTIONS] - counts[INITIAL_CASES]).sum(axis=1) >= TAKE_OFF_SHARE * people


def _tally(world: World, wanted: Wanted, epidemics: range, in_all: int) -> tuple[Tally, np.ndarray]:
    """With the measures, by epidemic, row and lane."""
    kept = max(KEPT_EPIDEMICS - epidemics.start, 0)
    detail = wanted.beds if kept else min(wanted.beds, BedDetail.DAILY)
    to_the_end = epidemics.start < wanted.followed
    watched = _joined([_watch(world, batch, epidemics, detail, in_all, to_the_end) for batch in world.batches])
    counts, victims, cohorts, people = watched.counts, watched.victims, world.model.cohorts, world.network.people
    in_group = (cohorts.group == np.arange(len(cohorts.group_names))[:, None]).astype(np.int32)
    took_off, victims_by_group = takes_off(counts, people), in_group @ counts[VICTIMS]
    infected = counts[INFECTIONS] - counts[REMOVALS]
    if world.model.rules.has_past:
        infected += counts[EARLIER_INFECTIONS] - counts[EARLIER_REMOVALS]
    is_going = infected.sum(axis=1) > 0
    figures = {
        "took off": took_off,
        "take-off victims": np.where(took_off, victims[:, -1], 0),
        "still going": is_going,
        "initial cases": counts[INITIAL_CASES].sum(axis=1),
        "unused doses": counts[UNUSED].sum(axis=1),
        "doses by cohort": counts[DOSES],
        "victims by group": victims_by_group,
        "victims averted by group": victims_by_group[..., [UNVACCINATED]] - victims_by_group,
        "infected by group": in_group @ counts[INFECTIONS],
    }
    if world.model.rules.has_course:
        figures |= {name: counts[event] for name, event in OF_SECOND_DOSES.items()}
    if world.scenario.has_rings:
        doses = counts[DOSES].sum(axis=1)
        figures |= {"doses": doses, "doses if contained": doses * ~took_off, "unsettled": is_going & ~took_off}
    sums = watched.by_day | {name: Moments.of(by_epidemic) for name, by_epidemic in figures.items()}
    sums["gaps"] = Moments.of(victims[..., wanted.pairs[:, 0]] - victims[..., wanted.pairs[:, 1]]).narrowed()
    if world.has_hospital:
        by_cohort = reduce(
            np.add, (counts[event] * each[:, None] for event, each in world.weights["admissions"].items())
        )
        admitted = np.stack([by_cohort[:, members > 0].sum(axis=1) for members in in_group], axis=1)
        sums["admissions by group"] = Moments.of_amounts(admitted, people, in_all)
        sums["admissions averted by group"] = Moments.of_amounts(
            admitted[..., [UNVACCINATED]] - admitted, people, in_all
        )
    tally = Tally(
        sums=sums,
        ends=(watched.ends,) if to_the_end else (),
        kept=(Kept.of(np.diff(victims[:kept], axis=1, prepend=0)),) if kept else (),
        kept_beds=(Kept.of(watched.beds[:kept]),) if detail is BedDetail.DRAWN else (),
        over=tuple((epidemics.start + np.flatnonzero(~is_going[:kept].any(axis=1))).tolist()),
    )
    return tally, world.table(counts, watched.peaks)


class _Watched(NamedTuple):
    """What is wanted of a diary, which is many times as large. The last axis of each array is the lane."""

    counts: dict[int, Counts]
    peaks: dict[str, np.ndarray]
    by_day: dict[str, Moments]  # the curves, and any beds
    # By epidemic and day:
    victims: Counts
    beds: Counts
    ends: np.ndarray  # as in `Tally`, if they were followed


def _watch(world: World, batch: Batch, epidemics: range, beds: BedDetail, in_all: int, to_the_end: bool) -> _Watched:
    is_elderly, everybody = world.model.cohorts.is_elderly, np.ones(len(world.model.cohorts), int)
    columns: list[Column] = [{VICTIMS: ~is_elderly}, {VICTIMS: is_elderly}, {VICTIMS: everybody}]
    first_daily = len(columns)
    earlier = (EARLIER_INFECTIONS, EARLIER_REMOVALS)
    possible = [event for event in range(EVENTS) if world.model.rules.has_past or event not in earlier]
    daily = (*DAILY, *world.course_series)
    columns += [_column(world, each, possible) for each in daily]
    dating = Dating(world)
    columns += dating.columns
    wanted = (*world.events, VICTIMS, INFECTIONS, DOSES, INITIAL_CASES, REMOVALS, UNUSED, *earlier)
    events = [event for event in wanted if event in possible]
    if world.model.rules.has_course:
        events += OF_SECOND_DOSES.values()
    # So that every draw has the same days.
    tail = longest_delay(highest(world.draws.scenario, "hospital.delay")) if beds else 0
    run = batch.run(world.network, world.key, epidemics, events, columns, to_the_end, beds=beds, tail=tail)
    for column, each in enumerate(daily, first_daily):
        if each.is_new_each_day:
            run.diary[:, 1:, column] -= run.diary[:, :-1, column]
    peaks: dict[str, np.ndarray] = {
        key: run.diary[:, :, at].max(axis=1) for at, key in enumerate(COUNTED_PEAKS, len(CURVES))
    }
    by_day = {"curves": Moments.of(run.diary[:, :, : len(CURVES)]).narrowed()}
    for column, each in enumerate(world.course_series, first_daily + len(DAILY)):
        values, people = run.diary[:, :, column], world.network.people
        if each is PROTECTED:
            by_day[each.key] = Moments.of_amounts(values / _parts_a_person(people), people, in_all)
        else:
            by_day[each.key] = Moments.of(values).narrowed()
    for key, total in dating.sums(run.diary).items():
        by_day[key] = Moments(total, np.zeros_like(total), np.empty(0))  # Only each draw's sum is wanted.
    if run.beds:
        peaks["peak_beds"] = run.beds.peak
        by_day["beds"] = Moments.of_amounts(run.beds.expected, world.network.people, in_all)
    victims = run.diary[:, :, CURVES.index("total")].copy()
    ends = np.stack(world.objectives(run), axis=1) if to_the_end else victims[:, :0]
    return _Watched(run.by_last_day, peaks, by_day, victims, run.beds.drawn if run.beds else victims[:, :0], ends)


def _column(world: World, series: Daily, possible: Sequence[int]) -> Column:
    cohorts = world.model.cohorts
    if series is PROTECTED:
        parts = protections_of(world.scenario, cohorts).efficacy * _parts_a_person(world.network.people)
        return dict(zip(PROTECTIONS, parts.round().astype(int), strict=True))
    everybody = np.ones(len(cohorts), int)
    signs = {series.counts: everybody} | dict.fromkeys(series.less, -everybody)
    return {event: signs[event] for event in possible if event in signs}


def _parts_a_person(people: int) -> int:
    """The diary has whole numbers, so it counts protection in the finest parts that can't overflow it."""
    return int(np.iinfo(np.int32).max) // people


def _joined(parts: Sequence[_Watched]) -> _Watched:
    if len(parts) == 1:
        return parts[0]
    counts, peaks, by_day, victims, beds, ends = zip(*parts, strict=True)
    join = partial(np.concatenate, axis=-1)

    def joined(moments: list[Moments]) -> Moments:
        return Moments(join([each.total for each in moments]), join([each.squares for each in moments]), np.empty(0))

    return _Watched(
        counts={event: join([each[event] for each in counts]) for event in counts[0]},
        peaks={key: join([each[key] for each in peaks]) for key in peaks[0]},
        by_day={name: joined([each[name] for each in by_day]) for name in by_day[0]},
        victims=join(victims),
        beds=join(beds),
        ends=join(ends),
    )
