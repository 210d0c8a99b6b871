"""Whole-number sums over epidemics. They are exact, so no result depends on how the work was divided."""

import operator
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from vaxtui.base.events import DOSES, INFECTIONS, INITIAL_CASES, ONSETS, REMOVALS, UNUSED, VICTIMS
from vaxtui.compute.runner import BLOCK_WORK, LONGEST_BLOCK
from vaxtui.engine.batch import Batch
from vaxtui.engine.lanes import NARROW
from vaxtui.engine.layout import Counts
from vaxtui.outcomes.pairing import Pairing
from vaxtui.outcomes.world import UNVACCINATED, World

# Quantiles and histograms come from this many epidemics, so that memory doesn't grow with replicates.
KEPT_EPIDEMICS = 1000
TAKE_OFF_SHARE = 0.01

# The curves: victims so far, and each day's infections. The diary has those who are infectious as well.
YOUNG_VICTIMS, ELDERLY_VICTIMS, ALL_VICTIMS, NEW_CASES, INFECTIOUS = range(5)
# The figures of an epidemic as a whole.
INFECTED, AVERTED, TOOK_OFF, TAKE_OFF_VICTIMS, YOUNG_DOSES, ELDERLY_DOSES, UNUSED_DOSES, STARTED, GOING, PEAK = range(
    10
)
# What is counted for each named group.
GROUP_EVENTS = (VICTIMS, INFECTIONS, DOSES)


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

    figures: np.ndarray  # their sums
    luck: np.ndarray  # by quantity: the variance that single epidemics give the draw's mean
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
    """Of the strategies in one world. The last axis of each array is the lane, or the pair."""

    curves: Moments  # by day and curve
    figures: Moments
    groups: Moments  # by event and named group
    gaps: Moments  # victims so far by day: the first strategy of a pair minus the second
    kept: tuple[Kept, ...]
    drawn: tuple[Drawn, ...] = ()
    over: tuple[int, ...] = ()  # the kept epidemics that have ended in every lane by the last day

    def __add__(self, later: "Tally") -> "Tally":
        return Tally(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(later).values(), strict=True)))


@dataclass(frozen=True)
class Tallies:
    worlds: tuple[Tally, ...]
    pairing: Pairing  # of the lanes of all worlds, in order

    def __add__(self, later: "Tallies") -> "Tallies":
        worlds = tuple(mine + theirs for mine, theirs in zip(self.worlds, later.worlds, strict=True))
        return Tallies(worlds, self.pairing + later.pairing)


@dataclass(frozen=True)
class TallyJob:
    worlds: Sequence[World]

    def __call__(self, epidemics: range) -> Tallies:
        tallies, quantities = zip(*(_tally(world, epidemics) for world in self.worlds), strict=True)
        return Tallies(tallies, Pairing((np.concatenate(quantities, axis=-1),)))


@dataclass(frozen=True)
class DrawJob:
    """As `TallyJob`, for a range of draws. Each is summed as if it were one epidemic."""

    worlds: Sequence[World]
    sizes: np.ndarray

    def __call__(self, draws: range) -> Tallies:
        return reduce(operator.add, map(self._draw, draws))

    def _draw(self, draw: int) -> Tallies:
        size, tallies, sums = int(self.sizes[draw]), [], []
        first = int(self.sizes[:draw].sum())
        for world in (each.at(draw, with_r0=True) for each in self.worlds):
            longest = int(np.clip(BLOCK_WORK / world.person_days, 1, LONGEST_BLOCK))
            blocks = (range(start, min(start + longest, first + size)) for start in range(first, first + size, longest))
            parts, quantities = zip(*(_tally(world, block) for block in blocks), strict=True)
            tally, rows = reduce(operator.add, parts), np.concatenate(quantities)
            drawn = Drawn(tally.figures.total, luck_of(rows), world.model.infectivity.r0)
            moments = (each.as_one_draw(size) for each in (tally.curves, tally.figures, tally.groups, tally.gaps))
            tallies.append(Tally(*moments, kept=tally.kept, drawn=(drawn,)))  # type: ignore[misc]
            sums.append(rows.sum(axis=0, keepdims=True))
        return Tallies(tuple(tallies), Pairing((np.concatenate(sums, axis=-1),)))


def luck_of(by_epidemic: np.ndarray) -> np.ndarray:
    """The variance of a mean. One epidemic can't show it, and then it counts as none."""
    count = len(by_epidemic)
    return by_epidemic.var(axis=0, ddof=1) / count if count > 1 else np.zeros(by_epidemic.shape[1:])


def _tally(world: World, epidemics: range) -> tuple[Tally, np.ndarray]:
    cohorts = world.model.cohorts
    is_elderly = cohorts.is_elderly
    counts, curves, victims, peak = _joined([_watch(world, batch, epidemics) for batch in world.batches])
    final = victims[:, -1]

    infected, started, removed, unused = (counts[e].sum(axis=1) for e in (INFECTIONS, INITIAL_CASES, REMOVALS, UNUSED))
    took_off = infected - started >= TAKE_OFF_SHARE * world.network.people
    figures = {
        INFECTED: infected,
        AVERTED: final[:, [UNVACCINATED]] - final,
        TOOK_OFF: took_off,
        TAKE_OFF_VICTIMS: np.where(took_off, final, 0),
        YOUNG_DOSES: counts[DOSES][:, ~is_elderly].sum(axis=1),
        ELDERLY_DOSES: counts[DOSES][:, is_elderly].sum(axis=1),
        UNUSED_DOSES: unused,
        STARTED: started,
        GOING: infected > removed,
        PEAK: peak,
    }
    in_group = (cohorts.group == np.arange(len(cohorts.group_names))[:, None]).astype(np.int32)
    kept = victims[: max(KEPT_EPIDEMICS - epidemics.start, 0)]
    tally = Tally(
        curves=curves,
        figures=Moments.of(np.stack([figures[row] for row in range(len(figures))], axis=1)),
        groups=Moments.of(np.stack([in_group @ counts[event] for event in GROUP_EVENTS], axis=1)),
        gaps=Moments.of(victims[..., world.pairs[:, 0]] - victims[..., world.pairs[:, 1]]).narrowed(),
        kept=(Kept.of(kept),) if len(kept) else (),
        over=tuple((epidemics.start + np.flatnonzero(~figures[GOING][: len(kept)].any(axis=1))).tolist()),
    )
    return tally, world.quantities(counts)


class _Watched(NamedTuple):
    """What is wanted of a diary, which is many times as large. The last axis of each array is the lane."""

    counts: dict[int, Counts]
    curves: Moments
    victims: Counts  # by epidemic and day
    peak: Counts


def _watch(world: World, batch: Batch, epidemics: range) -> _Watched:
    is_elderly, everybody = world.model.cohorts.is_elderly, np.ones(len(world.model.cohorts), int)
    columns = [
        {VICTIMS: ~is_elderly},
        {VICTIMS: is_elderly},
        {VICTIMS: everybody},
        {INFECTIONS: everybody},
        {ONSETS: everybody, REMOVALS: -everybody},
    ]
    events = (*GROUP_EVENTS, INITIAL_CASES, REMOVALS, UNUSED)
    counts, _, diary, _ = batch.run(world.network, world.key, epidemics, events, columns)
    diary[:, 1:, NEW_CASES] -= diary[:, :-1, NEW_CASES]
    victims, peak = diary[:, :, ALL_VICTIMS].copy(), diary[:, :, INFECTIOUS].max(axis=1)
    return _Watched(counts, Moments.of(diary[:, :, :INFECTIOUS]).narrowed(), victims, peak)


def _joined(parts: Sequence[_Watched]) -> _Watched:
    if len(parts) == 1:
        return parts[0]
    counts, curves, victims, peaks = zip(*parts, strict=True)
    join = partial(np.concatenate, axis=-1)
    return _Watched(
        {event: join([each[event] for each in counts]) for event in counts[0]},
        Moments(join([each.total for each in curves]), join([each.squares for each in curves]), np.empty(0)),
        join(victims),
        join(peaks),
    )
