"""A strategy's sums as the figures that are reported."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from vaxtui.base.events import DOSES, INFECTIONS, VICTIMS
from vaxtui.outcomes import tally as rows
from vaxtui.outcomes.draws import draw_sizes
from vaxtui.outcomes.intervals import (
    Sample,
    by_draws,
    count_estimate,
    count_interval,
    difference_estimate,
    sample_of_draws,
    share_estimate,
)
from vaxtui.outcomes.record import Band, Bands, Doses, Estimate, GroupOutcome, Outcome, Spread
from vaxtui.outcomes.tally import GROUP_EVENTS, Moments, Tally, widened
from vaxtui.outcomes.world import UNVACCINATED, World

HISTOGRAM_BINS = 30
BAND_DIGITS = 6


@dataclass(frozen=True)
class Reader:
    """Reads one world's tally of `count` epidemics."""

    world: World
    tally: Tally
    count: int

    def sample(self, moments: Moments, *place: Any, most: float | None = None) -> Sample:
        """Of a count of people, which is at `most` everybody unless told."""
        people = self.world.network.people
        most = people if most is None else most
        sums = Sample(self.count, widened(moments.total[place]), widened(moments.squares[place]), people, most=most)
        if (sizes := self.draw_sizes) is None:
            return sums
        return by_draws(len(sizes), self.count, (sizes * sizes).sum(), sums, moments.crossed[place])

    @cached_property
    def draw_sizes(self) -> np.ndarray | None:
        return None if self.world.draws is None else draw_sizes(self.count, len(self.world.draws))

    def by_draw(self, row: int, lane: int) -> np.ndarray:
        return np.array([drawn.figures[row, lane] for drawn in self.tally.drawn])

    def figure(self, row: int, lane: int) -> Sample:
        most = self.world.most_infections(self.world.network.people) if row == rows.INFECTED else None
        return self.sample(self.tally.figures, row, lane, most=most)

    def outcome(self, lane: int, late_doses: float, years_lost: Sample, spread: Spread) -> Outcome:
        curves, network = self.tally.curves, self.world.network
        victims, young, elderly = (
            count_estimate(self._curve(-1, curve, lane))
            for curve in (rows.ALL_VICTIMS, rows.YOUNG_VICTIMS, rows.ELDERLY_VICTIMS)
        )
        averted, (died_out, if_takes_off) = self.figure(rows.AVERTED, lane), self._take_off(lane)
        supplied = self.tally.figures.total[rows.YOUNG_DOSES : rows.UNUSED_DOSES + 1, lane].sum() / self.count
        drawn = self.tally.drawn
        to_young, to_elderly, unused = (
            float(self.figure(row, lane).mean) for row in (rows.YOUNG_DOSES, rows.ELDERLY_DOSES, rows.UNUSED_DOSES)
        )
        total = self._band(rows.ALL_VICTIMS, lane)
        return Outcome(
            victims=victims,
            victims_young=young,
            victims_elderly=elderly,
            infected=count_estimate(self.figure(rows.INFECTED, lane)),
            years_lost=count_estimate(years_lost),
            averted=difference_estimate(averted),
            averted_per_100_doses=difference_estimate(averted, 100 / float(supplied)) if supplied else None,
            died_out=died_out.mean,
            died_out_estimate=died_out,
            victims_if_takes_off=if_takes_off,
            doses=Doses(to_young, to_elderly, unused + late_doses),
            curve=total.mean,
            bands=Bands(total, self._band(rows.YOUNG_VICTIMS, lane), self._band(rows.ELDERLY_VICTIMS, lane)),
            spread=spread,
            epidemics=self.count,
            group_sizes=network.group_sizes,
            r0=float(np.mean([each.r0 for each in drawn])) if drawn else self.world.model.infectivity.r0,
            still_going=float(self.figure(rows.GOING, lane).mean),
            new_cases=self._band(rows.NEW_CASES, lane),
            new_cases_without_vaccine=self.sample(curves, slice(None), rows.NEW_CASES, UNVACCINATED).mean,
            peak=count_estimate(self.figure(rows.PEAK, lane)),
            peak_without_vaccine=count_estimate(self.figure(rows.PEAK, UNVACCINATED)),
            groups=tuple(self._groups(lane)),
        )

    def spreads(self) -> Iterator[Spread]:
        """Of each lane in turn."""
        for batch in range(len(self.tally.kept[0].packed)):
            daily = np.concatenate([kept.daily(batch) for kept in self.tally.kept])
            for lane in range(daily.shape[2]):
                victims = daily[..., lane].cumsum(axis=1, dtype=np.int32)
                p05, median, p95 = np.quantile(np.sort(victims.T), (0.05, 0.5, 0.95), axis=1, overwrite_input=True)
                width = int(victims[:, -1].max()) // HISTOGRAM_BINS + 1
                yield Spread(len(victims), p05, median, p95, width, np.bincount(victims[:, -1] // width))

    def _take_off(self, lane: int) -> tuple[Estimate, Estimate | None]:
        """The share of epidemics that die out, and the victims of the others."""
        took_off = int(self.tally.figures.total[rows.TOOK_OFF, lane])
        died_out, victims = share_estimate(self.count - took_off, self.count), self.figure(rows.TAKE_OFF_VICTIMS, lane)
        if self.draw_sizes is None:
            return died_out, count_estimate(replace(victims, count=took_off)) if took_off else None
        # The draws can only widen the interval that independent epidemics would have.
        drawn = difference_estimate(self.figure(rows.TOOK_OFF, lane))
        low, high = max(min(died_out.low, 1 - drawn.high), 0), min(max(died_out.high, 1 - drawn.low), 1)
        died_out = Estimate(died_out.mean, drawn.se, low, high)
        if not took_off:
            return died_out, None
        sums, sizes = self.by_draw(rows.TAKE_OFF_VICTIMS, lane), self.by_draw(rows.TOOK_OFF, lane)
        return died_out, count_estimate(
            sample_of_draws(sums[sizes > 0], sizes[sizes > 0], victims.ceiling, most=victims.most)
        )

    def _curve(self, days: int | slice, curve: int, lane: int) -> Sample:
        sizes = dict(zip((rows.YOUNG_VICTIMS, rows.ELDERLY_VICTIMS), self.world.network.group_sizes, strict=True))
        return self.sample(self.tally.curves, days, curve, lane, most=sizes.get(curve))

    def _band(self, curve: int, lane: int) -> Band:
        sample = self._curve(slice(None), curve, lane)
        low, high = count_interval(sample)
        return Band(sample.mean, _rounded(low, np.floor), _rounded(high, np.ceil))

    def _groups(self, lane: int) -> Iterator[GroupOutcome]:
        cohorts = self.world.model.cohorts
        for group, (name, people) in enumerate(zip(cohorts.group_names, cohorts.group_sizes, strict=True)):
            found = {event: self.sample(self.tally.groups, at, group, lane) for at, event in enumerate(GROUP_EVENTS)}
            victims = count_estimate(replace(found[VICTIMS], most=people))
            infected = count_estimate(replace(found[INFECTIONS], most=self.world.most_infections(people)))
            yield GroupOutcome(name, people, victims, infected, float(found[DOSES].mean))


def _rounded(ends: np.ndarray, outwards: np.ufunc) -> np.ndarray:
    """The digits beyond these mean nothing, and would be most of a long result's JSON."""
    scale = 10.0 ** (BAND_DIGITS - np.ceil(np.log10(ends.clip(min=1e-3)))).clip(min=0)
    return np.asarray(outwards(ends * scale) / scale)
