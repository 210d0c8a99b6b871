"""Intervals that stay honest for skewed counts and for few or no events."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import scipy

from vaxtui.outcomes.record import Estimate

ALPHA = 0.05


@dataclass(frozen=True)
class Sample:
    """The sums of a quantity over epidemics; they may be arrays.

    `unit` is what one event adds to the quantity, and `ceiling` the most it could reasonably be. No interval reaches
    past `most`, which it can never exceed, as victims can't the size of their group.
    """

    count: int
    total: Any
    squares: Any
    ceiling: float
    unit: float = 1.0
    most: float = math.inf

    def with_mean(self, mean: Any, mean_variance: Any, count: int) -> "Sample":
        """A sample of that size whose mean, and the variance of that mean, are these."""
        return replace(self, count=count, total=count * mean, squares=count * ((count - 1) * mean_variance + mean**2))

    @property
    def mean(self) -> Any:
        return np.asarray(self.total, float) / self.count

    @property
    def variance(self) -> Any:
        """From one epidemic, the largest that any quantity in the range could have."""
        if self.count == 1:
            return np.full_like(self.mean, self.ceiling**2 / 4)
        return np.maximum(np.asarray(self.squares, float) - self.count * self.mean**2, 0) / (self.count - 1)

    @property
    def se(self) -> Any:
        return np.sqrt(self.variance / self.count)


def by_draws(sums: Sample, sizes: np.ndarray, crossed: Any) -> Sample:
    """A mean over epidemics that come in draws, as a sample with the draw for its unit.

    `sums` is of each draw's sum, `sizes` has its epidemics, and `crossed` adds up each draw's sum times its size.
    """
    draws, epidemics = len(sizes), int(sizes.sum())
    mean = np.asarray(sums.total, float) / epidemics
    scatter = np.maximum(sums.squares - 2 * mean * crossed + mean**2 * (sizes * sizes).sum(), 0)
    squares = scatter * (draws / epidemics) ** 2 + draws * mean**2
    return replace(sums, count=draws, total=draws * mean, squares=squares, unit=sums.unit * draws / epidemics)


def sample_of_draws(
    sums: np.ndarray, sizes: np.ndarray, ceiling: float, unit: float = 1.0, most: float = math.inf
) -> Sample:
    sums = sums.astype(float)
    return by_draws(
        Sample(len(sums), sums.sum(), (sums * sums).sum(), ceiling, unit, most), sizes, (sums * sizes).sum()
    )


def count_interval(sample: Sample) -> tuple[Any, Any]:
    """For a mean that can't be negative: the gamma interval of Fay and Feuer (1997), widened as Student's t is.

    It leans upwards as skewed counts do, and its upper end allows for one more event than was seen. For rare
    single events it is the exact Poisson interval, so no victims in n epidemics gives 0 to 3.7 / n.
    """
    mean, count = sample.mean, sample.count
    if count == 1:
        return np.zeros_like(mean), np.maximum(mean, min(sample.ceiling, sample.most))
    tail = max(scipy.special.ndtr(-critical(count, 1)), 1e-300)
    least_mean = np.maximum(mean, 1e-100)
    event = np.maximum(sample.variance / least_mean, sample.unit) / count
    lower_variance = np.maximum(sample.se**2, (sample.unit / count) ** 2)
    upper_variance = sample.se**2 + event**2
    low = scipy.special.gammaincinv(least_mean**2 / lower_variance, tail) * lower_variance / least_mean
    high = scipy.special.gammainccinv((mean + event) ** 2 / upper_variance, tail) * upper_variance / (mean + event)
    return np.minimum(low, mean), np.minimum(high, np.maximum(mean, sample.most))


def margin(sample: Sample, comparisons: int = 1) -> Any:
    """Half the interval of a paired difference: Student's t, with Bonferroni's allowance for many comparisons.

    Two more events are allowed for, so that epidemics which happened not to differ don't prove equality.
    """
    if sample.count == 1:
        return np.full_like(sample.mean, 2 * sample.ceiling)
    return critical(sample.count, comparisons) * np.sqrt(sample.se**2 + 2 * (sample.unit / sample.count) ** 2)


def sign(sample: Sample, comparisons: int = 1) -> Any:
    """1 or −1 where a paired difference is significantly above or below 0; otherwise 0."""
    return np.sign(sample.mean) * (np.abs(sample.mean) > margin(sample, comparisons))


def joint_sign(gaps: Iterable[Sample]) -> int:
    """1 if each is significantly above 0. −1 if any is below, allowing for how many were looked at. Otherwise 0."""
    gaps = list(gaps)
    if all(sign(gap) > 0 for gap in gaps):
        return 1
    return -1 if any(sign(gap, len(gaps)) < 0 for gap in gaps) else 0


def count_estimate(sample: Sample) -> Estimate:
    return Estimate(float(sample.mean), float(sample.se), *map(float, count_interval(sample)))


def difference_estimate(sample: Sample, scale: float = 1.0, *, comparisons: int = 1) -> Estimate:
    mean, half = float(sample.mean), float(margin(sample, comparisons))
    most = float(max(sample.most, abs(mean)))
    low, high = max(mean - half, -most), min(mean + half, most)
    return Estimate(scale * mean, scale * float(sample.se), scale * low, scale * high)


def per_life_saved(doses: float, averted: Estimate) -> Estimate | None:
    """None unless lives are clearly saved, as the ratio has no upper end then."""
    if averted.low <= 0:
        return None
    ratio = doses / averted.mean
    return Estimate(ratio, ratio * averted.se / averted.mean, doses / averted.high, doses / averted.low)


def share_estimate(events: int, count: int) -> Estimate:
    """With the exact interval of Clopper and Pearson."""
    share = events / count
    low = scipy.special.betaincinv(events, count - events + 1, ALPHA / 2) if events else 0
    high = scipy.special.betaincinv(events + 1, count - events, 1 - ALPHA / 2) if events < count else 1
    return Estimate(share, (share * (1 - share) / count) ** 0.5, float(low), float(high))


@lru_cache(maxsize=256)
def critical(count: int, comparisons: int) -> float:
    return float(scipy.special.stdtrit(count - 1, 1 - ALPHA / 2 / max(comparisons, 1)))
