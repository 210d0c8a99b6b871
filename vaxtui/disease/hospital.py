"""Who goes to hospital, how long after their infection, and for how long."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vaxtui.disease.transmission import Values
from vaxtui.population.cohorts import Cohorts
from vaxtui.scenario.scenario import Scenario

# A delay's standard deviation, as a share of its mean.
SPREAD = 0.4
# Delays so long that together they are rarer than this count as the longest one that is kept.
NEGLIGIBLE = 1e-6


@dataclass(frozen=True, eq=False)
class Admissions:
    """The chances are by cohort: that an infection leads to hospital, and that it does in somebody protected."""

    chance: Values
    protected_chance: Values
    delay: float
    stay: float

    @property
    def staying(self) -> float:
        """The chance that a patient is still in bed the next day."""
        return 1 - 1 / self.stay

    @property
    def vaccine_helps(self) -> bool:
        return bool((self.protected_chance < self.chance).any())


def admissions_of(scenario: Scenario, cohorts: Cohorts) -> Admissions:
    chance = cohorts.values(scenario, "admission")
    protected_chance = chance * (1 - cohorts.values(scenario, "death_efficacy"))
    return Admissions(chance, protected_chance, scenario.hospital.delay, scenario.hospital.stay)


@lru_cache(maxsize=256)
def delay_chances(mean: float) -> Values:
    """The chance of a delay of 0, 1, 2, … days: a gamma distribution, rounded to whole days. They add up to 1."""
    from scipy import special

    shape, scale = SPREAD**-2, mean * SPREAD**2
    longest = round(float(special.gammainccinv(shape, NEGLIGIBLE)) * scale)
    within = special.gammainc(shape, (np.arange(longest) + 0.5) / scale)
    chances: Values = np.diff(within, prepend=0, append=1)
    chances.flags.writeable = False
    return chances


def longest_delay(mean: float) -> int:
    """So many days after the last infection nobody more is admitted, and beds can only empty."""
    return len(delay_chances(mean)) - 1
