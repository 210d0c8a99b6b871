"""What happens after the last day: the same epidemics followed on, with no more doses, until they end.

That can take many times as long as the days that were watched, so only the first of the epidemics are followed. A
figure in the end is the mean of all of them by the last day, plus the mean of what those few add afterwards.
"""

import itertools
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from vaxtui.base.limits import MAX_DAYS
from vaxtui.base.progress import stage, tracked
from vaxtui.compute.runner import Runner
from vaxtui.outcomes.capacity import judged
from vaxtui.outcomes.counting import ROWS
from vaxtui.outcomes.doubt import ByDraw
from vaxtui.outcomes.draws import Units
from vaxtui.outcomes.intervals import Sample, difference_estimate, per_life_saved, sample_of_draws, sign
from vaxtui.outcomes.measurement import Comparisons, Lane, Measurement, Terms
from vaxtui.outcomes.reader import Reader
from vaxtui.outcomes.record import Outcome, Overtaker
from vaxtui.outcomes.tally import LEAST_FOLLOWED, luck_of
from vaxtui.outcomes.world import UNVACCINATED, World
from vaxtui.scenario.measures import OBJECTIVES

PHASE = "Following the epidemics to their end"
# The share of the progress bar that a study gives to this.
SHARE = 0.25
MOST_FOLLOWED = 10_000
# Following may cost this share of the work before it.
BUDGET = 0.25
# An epidemic's work that doesn't depend on its size, as the share of the people whose infection would cost as much.
FIXED_WORK = 0.01


@dataclass(frozen=True)
class Followed:
    """Its arrays are by unit, objective and lane. A draw has the means of its epidemics."""

    epidemics: int
    by_last_day: np.ndarray
    afterwards: np.ndarray
    luck: np.ndarray  # of a draw: the variance that single epidemics give its mean in the end

    @classmethod
    def of(cls, early: np.ndarray, whole: np.ndarray, units: Units) -> "Followed":
        """From the figures of one draw's epidemics, by the last day and in the end."""
        if not units.are_draws:
            return cls(len(early), early, whole - early, luck=np.empty(0))
        return cls(len(early), early.mean(axis=0)[None], (whole - early).mean(axis=0)[None], luck_of(whole)[None])

    def __add__(self, later: "Followed") -> "Followed":
        return Followed(
            epidemics=self.epidemics + later.epidemics,
            by_last_day=np.concatenate([self.by_last_day, later.by_last_day]),
            afterwards=np.concatenate([self.afterwards, later.afterwards]),
            luck=np.concatenate([self.luck, later.luck]),
        )


@dataclass(frozen=True)
class FollowJob:
    """Follows a range of units. Epidemics that are `over` by the last day are not run again, and their rows are 0."""

    world: World
    units: Units
    most_a_draw: int | None = None
    over: frozenset[int] = frozenset()

    def __call__(self, units: range) -> Followed:
        runs = (self._run(draw, epidemics[: self.most_a_draw]) for draw, epidemics in self.units.runs(units))
        return reduce(operator.add, runs)

    def _run(self, draw: int, epidemics: range) -> Followed:
        world = self.world.at(draw)
        early, whole = np.zeros((2, len(epidemics), len(OBJECTIVES), world.lanes))
        for is_over, stretch in itertools.groupby(epidemics, self.over.__contains__):
            if not is_over:
                own = np.array(list(stretch))
                rows = own - epidemics.start
                early[rows], whole[rows] = world.follow(range(own[0], own[-1] + 1))
        return Followed.of(early, whole, self.units)


@dataclass(frozen=True)
class Ending(Comparisons):
    """In the end, where there is one, and otherwise by the last day."""

    measured: Measurement
    followed: dict[int, Followed] | None = None  # for each world that needed it; None until that is done

    def lane(self, index: int) -> Lane:
        return self.measured.lane(index)

    @cached_property
    def outcomes(self) -> list[Outcome]:
        with stage(0, 0.9):
            early = self.measured.outcomes
        with stage(0.9, 1):
            return [self._with_end(index, outcome) for index, outcome in enumerate(tracked(early, len(early)))]

    def has_end(self, index: int) -> bool:
        return self.followed is not None and not self.is_endless(index)

    def is_endless(self, index: int) -> bool:
        return self.measured.readers[self.lane(index).world].world.is_endless

    def sum_of(self, terms: Terms, key: str) -> Sample:
        """A sample as large as the epidemics followed, with the mean and standard error of the two parts together."""
        early, followed, units = self.measured.sum_of(terms, key), self.followed or {}, self.measured.units
        if not any(map(self._goes_on, terms)):
            return early
        tables = [(followed[lane.world], lane.lane, factor) for lane, factor in terms.items() if lane.world in followed]
        count, row = min(len(table.afterwards) for table, _, _ in tables), ROWS[key]
        before = np.sum([factor * table.by_last_day[:count, row, lane] for table, lane, factor in tables], axis=0)
        late = np.sum([factor * table.afterwards[:count, row, lane] for table, lane, factor in tables], axis=0)
        if units.are_draws:
            sums = self.measured.by_unit(terms, key) + late * units.sizes
            return sample_of_draws(sums, units.sizes, early.ceiling, early.unit * units.sizes.mean(), early.most)
        mean_variance = early.variance / early.count
        if count > 1:
            (_, covariance), (_, late_variance) = np.cov(before, late)
            # As if every epidemic had been followed, and then the price of following fewer.
            mean_variance = max(mean_variance + (late_variance + 2 * covariance) / early.count, 0)
            mean_variance += late_variance * (1 / count - 1 / early.count)
        return early.with_mean(early.mean + late.mean(), mean_variance, count)

    def by_draw(self, index: int, key: str) -> ByDraw:
        lane, found = self.lane(index), self.measured.by_draw(index, key)
        if not self._goes_on(lane):
            return found
        table, own = (self.followed or {})[lane.world], np.s_[:, ROWS[key], lane.lane]
        return replace(
            found, means=found.means + table.afterwards[own], luck=table.luck[own], epidemics=table.epidemics
        )

    def overtaker(self, leader: int, rivals: Sequence[int], key: str) -> Overtaker | None:
        """The best in the end of the rivals that then beat the leader, allowing for how many were looked at."""
        if not all(map(self.has_end, (leader, *rivals))):
            return None
        leads = {rival: self.gap(leader, rival, key) for rival in rivals}
        ahead = [rival for rival, lead in leads.items() if sign(lead, len(leads)) > 0]
        best = max(ahead, key=lambda rival: float(leads[rival].mean), default=None)
        return None if best is None else Overtaker(best, difference_estimate(leads[best]))

    def _goes_on(self, lane: Lane) -> bool:
        return (
            lane.world in (self.followed or {}) and self.measured.readers[lane.world].mean("still going", lane.lane) > 0
        )

    def _with_end(self, index: int, outcome: Outcome) -> Outcome:
        if not self.has_end(index):
            return outcome
        averted, world = self.measured.against_no_vaccine(index), self.lane(index).world
        goes_on = any(map(self._goes_on, averted))
        saved = difference_estimate(self.sum_of(averted, "victims"))
        if (over := outcome.over_capacity) and outcome.peak_beds:
            over = judged(over, outcome.scale, outcome.peak_beds, self.estimate(index, "peak_beds"))
        return replace(
            outcome,
            over_capacity=over,
            victims_in_the_end=self.estimate(index, "victims"),
            averted_in_the_end=saved,
            doses_per_life_saved=per_life_saved(outcome.doses.young + outcome.doses.elderly, saved),
            epidemics_followed=(self.followed or {})[world].epidemics if goes_on else outcome.epidemics,
        )


def follow_to_the_end(
    runner: Runner, measured: Measurement, *, every_epidemic: bool = False, phase: str = PHASE
) -> Ending:
    unfinished = [number for number, reader in enumerate(measured.readers) if _is_unfinished(reader)]
    follow = _follow_some_of_each_draw if measured.units.are_draws else _follow_the_first
    followed = {}
    for number in runner.each(unfinished, "end"):
        runner.show(phase)
        at_once = _already_followed(measured, number, measured.units.epidemics)
        followed[number] = at_once or follow(runner, measured, number, every_epidemic)
    return Ending(measured, followed)


def _is_unfinished(reader: Reader) -> bool:
    return not reader.world.is_endless and reader.world.model.rules.days < MAX_DAYS and reader.mean("still going") > 0


def _already_followed(measured: Measurement, number: int, count: int) -> Followed | None:
    """So many epidemics. A run that an earlier version began may have only some of them."""
    ends, units = measured.readers[number].tally.ends, measured.units
    if sum(map(len, ends)) != count:
        return None
    by_draw = np.split(np.concatenate(ends), units.starts[1:-1])
    return reduce(operator.add, (Followed.of(each[:, 0], each[:, 1], units) for each in by_draw))


def _follow_the_first(runner: Runner, measured: Measurement, number: int, every_epidemic: bool) -> Followed:
    world, count = measured.readers[number].world, measured.units.epidemics
    # Those that are over can be skipped only while their figures are still there to fill in.
    over = () if measured.pairing.folded else measured.readers[number].tally.over
    job = FollowJob(world, measured.units, over=frozenset(over))

    def run(name: str, epidemics: range, times_the_work: float) -> Followed:
        block = runner.block_size(len(epidemics), times_the_work * world.block_work)
        return runner.fold(name, Followed, job, epidemics, block, world.lanes - 1)

    with runner.part(0.1):
        first, longer = range(min(count, LEAST_FOLLOWED)), MAX_DAYS / world.model.rules.days
        followed = _already_followed(measured, number, len(first)) or run("first", first, longer)
    dearer = _times_the_work(measured, number, followed)
    wanted = min(count if every_epidemic else int(BUDGET * count / dearer), MOST_FOLLOWED)
    if wanted > followed.epidemics:
        followed += run("more", range(followed.epidemics, wanted), dearer)
    if skipped := [epidemic for epidemic in over if epidemic < followed.epidemics]:
        end = measured.unvaccinated[number].column + 1
        followed.by_last_day[skipped] = measured.pairing.rows(slice(end - world.lanes, end))[skipped, : len(OBJECTIVES)]
    return followed


def _follow_some_of_each_draw(runner: Runner, measured: Measurement, number: int, every_epidemic: bool) -> Followed:
    """The same number from each, so that the ranges stay evenly filled."""
    world, units = measured.readers[number].world, measured.units

    def run(most: int) -> Followed:
        job = FollowJob(world, units, most)
        return runner.fold(f"{most} a draw", Followed, job, range(units.draws), 1, most * (world.lanes - 1))

    if every_epidemic:
        return run(max(MOST_FOLLOWED // units.draws, 2))
    with runner.part(0.3):
        first = run(1)
    affordable = min(BUDGET * units.epidemics / _times_the_work(measured, number, first), MOST_FOLLOWED)
    left_a_draw = int(affordable / units.draws) - 1
    return run(left_a_draw) if left_a_draw > 1 else first


def _times_the_work(measured: Measurement, number: int, followed: Followed) -> float:
    """How much dearer a whole epidemic is. It goes by those without vaccine, so no figure depends on other cells."""
    early = measured.sum_of({measured.unvaccinated[number]: 1}, "infected").mean
    late = followed.afterwards[:, ROWS["infected"], UNVACCINATED].mean()
    return 1 + late / (FIXED_WORK * measured.readers[number].world.network.people + early)
