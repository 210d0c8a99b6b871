"""Whole-number sums over epidemics. They are exact, so no result depends on how the work was divided."""

import operator
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from vaxtui.base.events import DOSES, INFECTIONS, INITIAL_CASES, REMOVALS, UNUSED, VICTIMS
from vaxtui.compute.runner import BLOCK_WORK, LONGEST_BLOCK
from vaxtui.engine.batch import Batch
from vaxtui.engine.lanes import NARROW
from vaxtui.engine.layout import Counts
from vaxtui.outcomes.counting import ROWS, weighted_total
from vaxtui.outcomes.draws import Units
from vaxtui.outcomes.pairing import Pairing
from vaxtui.outcomes.world import World
from vaxtui.scenario.measures import PEAKS, SERIES
from vaxtui.scenario.scenario import GROUPS

# Quantiles and histograms come from this many epidemics, so that memory doesn't grow with replicates.
KEPT_EPIDEMICS = 1000
TAKE_OFF_SHARE = 0.01

# The columns of the engine's diary: victims so far on each side and in all, the series, and what has a peak.
CURVES = (*GROUPS, "total", *SERIES)
DAILY = (*SERIES.values(), *PEAKS.values())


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
    r0: float


@dataclass(frozen=True)
class Kept:
    """Some epidemics' victims by day, a batch of lanes at a time. Most days have none, so they pack small."""

    dtype: str
    shape: tuple[int, int]  # epidemics and days
    packed: tuple[bytes, ...]

    @classmethod
    def of(cls, victims: np.ndarray) -> "Kept":
        daily = np.diff(victims, axis=1, prepend=0)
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
    kept: tuple[Kept, ...]
    over: tuple[int, ...] = ()  # the kept epidemics that have ended in every lane by the last day
    drawn: tuple[Drawn, ...] = ()

    def __add__(self, later: "Tally") -> "Tally":
        return Tally(
            sums={name: moments + later.sums[name] for name, moments in self.sums.items()},
            kept=self.kept + later.kept,
            over=self.over + later.over,
            drawn=self.drawn + later.drawn,
        )

    def as_one_draw(self, measures: np.ndarray, r0: float) -> "Tally":
        drawn = Drawn(self.sums["took off"].total, self.sums["take-off victims"].total, luck_of(measures), r0)
        sums = {name: moments.as_one_draw(len(measures)) for name, moments in self.sums.items()}
        return Tally(sums, self.kept, drawn=(drawn,))


@dataclass(frozen=True)
class Tallies:
    worlds: tuple[Tally, ...]
    pairing: Pairing  # of the lanes of all worlds, in order

    def __add__(self, later: "Tallies") -> "Tallies":
        return Tallies(tuple(map(operator.add, self.worlds, later.worlds)), self.pairing + later.pairing)


@dataclass(frozen=True)
class TallyJob:
    """Tallies a range of units. A draw is summed as if it were one epidemic."""

    worlds: Sequence[World]
    pairs: Sequence[np.ndarray]  # by world: the lanes whose gap is wanted day by day
    units: Units

    def __call__(self, units: range) -> Tallies:
        return reduce(operator.add, (self._run(draw, epidemics) for draw, epidemics in self.units.runs(units)))

    def _run(self, draw: int, epidemics: range) -> Tallies:
        tallies, tables = [], []
        for medians, pairs in zip(self.worlds, self.pairs, strict=True):
            world = medians.at(draw, with_r0=True)
            longest = int(np.clip(BLOCK_WORK / world.person_days, 1, LONGEST_BLOCK))
            blocks = [_tally(world, pairs, epidemics[at : at + longest]) for at in range(0, len(epidemics), longest)]
            tally = reduce(operator.add, (tally for tally, _ in blocks))
            measures = np.concatenate([measures for _, measures in blocks])
            if self.units.are_draws:
                tally = tally.as_one_draw(measures, world.model.infectivity.r0)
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


def _tally(world: World, pairs: np.ndarray, epidemics: range) -> tuple[Tally, np.ndarray]:
    """With the measures, by epidemic, row and lane."""
    counts, curves, victims, peaks = _joined([_watch(world, batch, epidemics) for batch in world.batches])
    cohorts = world.model.cohorts
    in_group = (cohorts.group == np.arange(len(cohorts.group_names))[:, None]).astype(np.int32)
    took_off = takes_off(counts, world.network.people)
    is_going = counts[INFECTIONS].sum(axis=1) > counts[REMOVALS].sum(axis=1)
    figures = {
        "took off": took_off,
        "take-off victims": np.where(took_off, victims[:, -1], 0),
        "still going": is_going,
        "initial cases": counts[INITIAL_CASES].sum(axis=1),
        "unused doses": counts[UNUSED].sum(axis=1),
        "doses by cohort": counts[DOSES],
        "victims by group": in_group @ counts[VICTIMS],
        "infected by group": in_group @ counts[INFECTIONS],
    }
    sums = {name: Moments.of(by_epidemic) for name, by_epidemic in figures.items()}
    gaps = Moments.of(victims[..., pairs[:, 0]] - victims[..., pairs[:, 1]]).narrowed()
    kept = victims[: max(KEPT_EPIDEMICS - epidemics.start, 0)]
    tally = Tally(
        sums=sums | {"curves": curves, "gaps": gaps},
        kept=(Kept.of(kept),) if len(kept) else (),
        over=tuple((epidemics.start + np.flatnonzero(~is_going[: len(kept)].any(axis=1))).tolist()),
    )
    measures = peaks | {key: weighted_total(counts, weights) for key, weights in world.weights.items()}
    return tally, np.stack([measures[key] for key in ROWS], axis=1, dtype=float)


class _Watched(NamedTuple):
    """What is wanted of a diary, which is many times as large. The last axis of each array is the lane."""

    counts: dict[int, Counts]
    curves: Moments  # by day and curve
    victims: Counts  # by epidemic and day
    peaks: dict[str, Counts]


def _watch(world: World, batch: Batch, epidemics: range) -> _Watched:
    is_elderly, everybody = world.model.cohorts.is_elderly, np.ones(len(world.model.cohorts), int)
    columns = [{VICTIMS: ~is_elderly}, {VICTIMS: is_elderly}, {VICTIMS: everybody}]
    first_daily = len(columns)
    columns += [{each.counts: everybody} | ({} if each.less is None else {each.less: -everybody}) for each in DAILY]
    events = (*world.events, VICTIMS, INFECTIONS, DOSES, INITIAL_CASES, REMOVALS, UNUSED)
    run = batch.run(world.network, world.key, epidemics, events, columns)
    for column, each in enumerate(DAILY, first_daily):
        if each.is_new_each_day:
            run.diary[:, 1:, column] -= run.diary[:, :-1, column]
    return _Watched(
        counts=run.by_last_day,
        curves=Moments.of(run.diary[:, :, : len(CURVES)]).narrowed(),
        victims=run.diary[:, :, CURVES.index("total")].copy(),
        peaks={key: run.diary[:, :, column].max(axis=1) for column, key in enumerate(PEAKS, len(CURVES))},
    )


def _joined(parts: Sequence[_Watched]) -> _Watched:
    if len(parts) == 1:
        return parts[0]
    counts, curves, victims, peaks = zip(*parts, strict=True)
    join = partial(np.concatenate, axis=-1)
    return _Watched(
        counts={event: join([each[event] for each in counts]) for event in counts[0]},
        curves=Moments(join([each.total for each in curves]), join([each.squares for each in curves]), np.empty(0)),
        victims=join(victims),
        peaks={key: join([each[key] for each in peaks]) for key in PEAKS},
    )
