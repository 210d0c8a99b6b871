"""What happens after the last day: the same epidemics followed on, with no more doses, until they end.

That can take many times as long as the days that were watched, so only the first of the epidemics are followed. A
figure in the end is the mean of all of them by the last day, plus the mean of what those few add afterwards.
"""

import itertools
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from vaxtui.base.limits import MAX_DAYS
from vaxtui.base.progress import stage, tracked
from vaxtui.compute.runner import Runner
from vaxtui.engine.model import loses_immunity
from vaxtui.outcomes.doubt import ByDraw
from vaxtui.outcomes.intervals import Sample, count_estimate, difference_estimate, sample_of_draws, sign
from vaxtui.outcomes.measurement import Measurement
from vaxtui.outcomes.pairing import QUANTITIES
from vaxtui.outcomes.reader import Reader
from vaxtui.outcomes.record import Outcome
from vaxtui.outcomes.scores import Scores
from vaxtui.outcomes.tally import AVERTED, GOING, INFECTED, luck_of
from vaxtui.outcomes.world import UNVACCINATED, World

PHASE = "Following the epidemics to their end"
# The share of the progress bar that a study gives to this.
SHARE = 0.25
LEAST_FOLLOWED, MOST_FOLLOWED = 32, 10_000
# Following may cost this share of the work before it.
BUDGET = 0.25
# An epidemic's work that doesn't depend on its size, as the share of the people whose infection would cost as much.
FIXED_WORK = 0.01
# The second of a followed epidemic's two periods; the first is up to the last day.
AFTERWARDS, LUCK = 1, 2


@dataclass(frozen=True)
class FollowJob:
    """Epidemics that are `over` by the last day are not run again, and their rows are 0."""

    world: World
    over: frozenset[int] = frozenset()

    def __call__(self, epidemics: range) -> Scores:
        table = np.zeros((len(epidemics), 2, len(QUANTITIES), self.world.lanes))
        for is_over, run in itertools.groupby(epidemics, self.over.__contains__):
            if not is_over:
                own = np.array(list(run))
                early, whole = self.world.follow(range(own[0], own[-1] + 1))
                table[own - epidemics.start] = np.stack([early, whole - early], axis=1)
        return Scores(table)


@dataclass(frozen=True)
class FollowDrawsJob:
    """For a range of draws, with up to `most` epidemics of each. The periods are means, and then comes their luck."""

    world: World
    sizes: np.ndarray
    most: int

    def __call__(self, draws: range) -> Scores:
        rows = []
        for draw in draws:
            first = int(self.sizes[:draw].sum())
            table = FollowJob(self.world.at(draw))(range(first, first + min(self.sizes[draw], self.most))).table
            rows.append([*table.mean(axis=0), luck_of(table.sum(axis=1))])
        return Scores(np.array(rows))


@dataclass(frozen=True)
class Ending:
    measured: Measurement
    # For each world that needed it: by epidemic or draw, period, quantity and lane. None until that is done.
    followed: dict[int, np.ndarray] | None = None
    counts: dict[int, int] = field(default_factory=dict)  # of the epidemics followed

    @cached_property
    def outcomes(self) -> list[Outcome]:
        with stage(0, 0.9):
            early = self.measured.outcomes
        with stage(0.9, 1):
            return [self._with_end(index, outcome) for index, outcome in enumerate(tracked(early, len(early)))]

    def has_end(self, index: int) -> bool:
        return self.followed is not None and not self.is_endless(index)

    def is_endless(self, index: int) -> bool:
        return _is_endless(self._reader(index).world)

    def combination(self, factors: dict[int, float], quantity: str) -> Sample:
        """As `Measurement.combination`, in the end."""
        places = self.measured.places
        lanes = {(places[index].world, places[index].lane): factor for index, factor in factors.items()}
        return self._completed(self.measured.combination(factors, quantity), lanes, quantity)

    def by_draw(self, index: int, quantity: str) -> ByDraw:
        place, found = self.measured.places[index], self.measured.by_draw(index, quantity)
        if not self._goes_on(place.world, place.lane):
            return found
        table = (self.followed or {})[place.world][:, :, QUANTITIES.index(quantity), place.lane]
        return replace(found, means=found.means + table[:, AFTERWARDS], luck=table[:, LUCK])

    def better_than(self, leader: int, rivals: list[int], quantity: str) -> int | None:
        """The best in the end of the rivals that then beat the leader, allowing for how many were looked at."""
        gaps = {rival: self.combination({rival: 1, leader: -1}, quantity) for rival in rivals}
        ahead = [rival for rival, gap in gaps.items() if sign(gap, len(gaps)) < 0]
        return min(ahead, key=lambda rival: float(gaps[rival].mean), default=None)

    def _reader(self, index: int) -> Reader:
        return self.measured.readers[self.measured.places[index].world]

    def _goes_on(self, world: int, lane: int) -> bool:
        return world in (self.followed or {}) and bool(self.measured.readers[world].figure(GOING, lane).total)

    def _with_end(self, index: int, outcome: Outcome) -> Outcome:
        if not self.has_end(index):
            return outcome
        place, victims = self.measured.places[index], self.combination({index: 1}, "victims")
        against_none = {(place.world, UNVACCINATED): 1.0, (place.world, place.lane): -1.0}
        averted = self._completed(self._reader(index).figure(AVERTED, place.lane), against_none, "victims")
        goes_on = any(self._goes_on(*lane) for lane in against_none)
        return replace(
            outcome,
            victims_in_the_end=count_estimate(victims),
            averted_in_the_end=difference_estimate(averted),
            epidemics_followed=self.counts[place.world] if goes_on else self.measured.count,
        )

    def _early_sums(self, lanes: dict[tuple[int, int], float], quantity: str) -> np.ndarray:
        widths = [reader.world.lanes for reader in self.measured.readers]
        columns = {sum(widths[:world]) + lane % widths[world]: factor for (world, lane), factor in lanes.items()}
        return self.measured.pairing.latest_values(columns, quantity)

    def _completed(self, early: Sample, lanes: dict[tuple[int, int], float], quantity: str) -> Sample:
        """A sample as large as the epidemics followed, with the mean and standard error of the two parts together."""
        row, followed = QUANTITIES.index(quantity), self.followed or {}
        if not any(self._goes_on(*lane) for lane in lanes):
            return early
        tables = [(followed[w][:, :LUCK, row, lane], f) for (w, lane), f in lanes.items() if w in followed]
        count = min(len(table) for table, _ in tables)
        before, late = np.sum([factor * table[:count] for table, factor in tables], axis=0).T
        if (sizes := self.measured.draw_sizes) is not None:
            early_sums = self._early_sums(lanes, quantity)
            return sample_of_draws(
                early_sums + late * sizes, sizes, early.ceiling, early.unit * sizes.mean(), early.most
            )
        mean, error = early.mean + late.mean(), early.variance / early.count
        if count > 1:
            (_, covariance), (_, variance) = np.cov(before, late)
            error = max(error + (variance + 2 * covariance) / early.count, 0)
            error += variance * (1 / count - 1 / early.count)
        return replace(early, count=count, total=count * mean, squares=count * ((count - 1) * error + mean**2))


def follow_to_the_end(runner: Runner, measured: Measurement, *, every_epidemic: bool = False) -> Ending:
    unfinished = [number for number, reader in enumerate(measured.readers) if _is_unfinished(reader)]
    followed, counts = {}, {}
    for number in runner.each(unfinished, "end"):
        runner.show(PHASE)
        if measured.draw_sizes is None:
            followed[number], counts[number] = _follow(runner, measured, number, every_epidemic)
        else:
            followed[number], counts[number] = _follow_draws(runner, measured.readers[number], every_epidemic)
    return Ending(measured, followed, counts)


def _is_endless(world: World) -> bool:
    return loses_immunity(world.draws.scenario, world.model) if world.draws else world.model.rules.wanes


def _is_unfinished(reader: Reader) -> bool:
    has_end = not _is_endless(reader.world) and reader.world.model.rules.days < MAX_DAYS
    return has_end and bool(reader.tally.figures.total[GOING].any())


def _follow(runner: Runner, measured: Measurement, number: int, every_epidemic: bool) -> tuple[np.ndarray, int]:
    reader = measured.readers[number]
    # Those that are over can be skipped only while their figures are still there to fill in.
    world, over = reader.world, () if measured.pairing.folded else reader.tally.over
    job = FollowJob(world, frozenset(over))

    def run(name: str, epidemics: range, times_the_work: float) -> np.ndarray:
        block = runner.block_size(len(epidemics), times_the_work * world.person_days)
        return runner.fold(name, Scores, job, epidemics, block, world.lanes - 1).table

    with runner.part(0.1):
        table = run("first", range(min(reader.count, LEAST_FOLLOWED)), MAX_DAYS / world.model.rules.days)
    dearer = _times_the_work(reader, table)
    wanted = min(reader.count if every_epidemic else int(BUDGET * reader.count / dearer), MOST_FOLLOWED)
    if wanted > len(table):
        table = np.concatenate([table, run("more", range(len(table), wanted), dearer)])
    if skipped := [epidemic for epidemic in over if epidemic < len(table)]:
        first = sum(each.world.lanes for each in measured.readers[:number])
        table[skipped, 0] = measured.pairing.rows(slice(first, first + world.lanes))[skipped]
    return table, len(table)


def _follow_draws(runner: Runner, reader: Reader, every_epidemic: bool) -> tuple[np.ndarray, int]:
    """The same number from each draw, so that the ranges stay evenly filled."""
    sizes = reader.draw_sizes
    assert sizes is not None

    def run(most: int) -> tuple[np.ndarray, int]:
        job = FollowDrawsJob(reader.world, sizes, most)
        table = runner.fold(f"{most} a draw", Scores, job, range(len(sizes)), 1, most * (reader.world.lanes - 1)).table
        return table, int(sizes.clip(max=most).sum())

    if every_epidemic:
        return run(max(MOST_FOLLOWED // len(sizes), 2))
    with runner.part(0.3):
        first = run(1)
    affordable = int(min(BUDGET * reader.count / _times_the_work(reader, first[0]), MOST_FOLLOWED) / len(sizes)) - 1
    return run(affordable) if affordable > 1 else first


def _times_the_work(reader: Reader, followed: np.ndarray) -> float:
    """How much dearer a whole epidemic is. It goes by those without vaccine, so no figure depends on other cells."""
    late = followed[:, AFTERWARDS, QUANTITIES.index("infected"), UNVACCINATED].mean()
    return 1 + late / (FIXED_WORK * reader.world.network.people + reader.figure(INFECTED, UNVACCINATED).mean)
