"""The renewal equation: a day's infections are R times the earlier ones, weighted by the generation time."""

from dataclasses import dataclass

import numpy as np
import scipy

from vaxtui.disease.transmission import Values

# Periods so long that together they are rarer than this are left out.
NEGLIGIBLE = 1e-6
# The share of the people still open to infection bends away from 0 at about this, so that its logarithm stays finite.
LEAST_OPEN = 0.01
# No day's share is under this part of the highest, as any number of infections could hide on such a day.
LEAST_SHARE = 1e-3


@dataclass(frozen=True, eq=False)
class Assumed:
    """What a fit takes as known."""

    generation: Values  # the chance by lag 0, 1, …; it sums to 1, and is 0 at lag 0
    # By days since infection, the chance of being counted then, which sums to 1; or of being in a bed, to the stay.
    delay: Values
    share: Values  # counts for each infection, by its day; the last is day 0, and days outside take the nearest
    people: float  # real people who could be infected when the past begins
    crowding: float = 1  # R falls as (1 − infected so far / people) ** crowding
    jumps: tuple[int, ...] = ()  # days ≤ 0 on which R may jump
    is_level: bool = False  # a value is a level on one day, as of beds

    def share_on(self, days: np.ndarray) -> Values:
        share = self.share[np.clip(days + len(self.share) - 1, 0, len(self.share) - 1)]
        return np.maximum(share, LEAST_SHARE * self.share.max())

    def counts_of(self, infections: Values, first_day: int) -> Values:
        """Those expected on each day, from infections by day."""
        days = first_day + np.arange(len(infections))
        return np.convolve(infections * self.share_on(days), self.delay)[: len(days)]

    def open_share(self, infected: Values) -> Values:
        """The share of the people who are not among so many `infected`, kept above 0."""
        left = 1 - infected / self.people
        return (left + np.hypot(left, 2 * LEAST_OPEN)) / 2

    def crowding_slope(self, infected: Values) -> Values:
        """How much log R falls with one more infection."""
        return self.crowding / self.people / np.hypot(1 - infected / self.people, 2 * LEAST_OPEN)


def generation_time(latent: float, latent_stages: int, duration: float, infectious_stages: int) -> Values:
    """The chance that somebody whom a case infects is infected 0, 1, 2, … days after it, as in the engine."""
    lasts = _period_chances(duration, infectious_stages)
    still_infectious = np.cumsum(lasts[::-1])[::-1]
    # Nobody infects on the day on which they turn infectious.
    still_infectious[0] = 0
    chances = np.convolve(_period_chances(latent, latent_stages), still_infectious)
    chances = chances[: lag_within(chances, 1 - NEGLIGIBLE) + 1]
    return chances / chances.sum()


def _period_chances(mean: float, stages: int) -> Values:
    """Of lasting 0, 1, 2, … days, where each stage is left with the chance stages / mean a day."""
    chances = np.ones(1)
    if not mean:
        return chances
    leaving = min(stages / mean, 1)
    longest = 1 if leaving == 1 else 1 + int(2 * np.log(NEGLIGIBLE) / np.log1p(-leaving))
    stage = np.append(0, leaving * (1 - leaving) ** np.arange(longest))
    for _ in range(stages):
        chances = np.convolve(chances, stage)
    return chances


def mean_lag(chances: Values) -> float:
    return float(np.arange(len(chances)) @ chances / chances.sum())


def lag_within(chances: Values, share: float) -> int:
    """The least lag that has this share of the chances at or below it."""
    return int(np.searchsorted(np.cumsum(chances), share * chances.sum()))


def pressure_of(infections: Values, generation: Values) -> Values:
    """By day, the earlier infections weighted by the generation time."""
    return np.convolve(infections, generation)[: len(infections)]


def descendants(sources: Values, r: Values, generation: Values) -> Values:
    """By day, the infections from outside and all that follow from them. Each column of `sources` is one case of this.

    With R given, the equation is a banded triangular system, which is far quicker to solve than to step through.
    """
    lags = min(len(generation), len(r))
    later_r = np.lib.stride_tricks.sliding_window_view(np.append(r, np.zeros(lags - 1)), lags)
    bands = (later_r * -generation[:lags]).T
    infections, _ = scipy.linalg.lapack.dtbtrs(bands, sources, uplo="L", diag="U")
    return infections
