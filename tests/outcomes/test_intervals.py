import numpy as np
import pytest

import vaxtui
from tests.support import small
from vaxtui.outcomes.intervals import Sample, count_estimate, count_interval, margin, share_estimate

RNG = np.random.default_rng
# By name: how to draw, the true mean, and the most that the interval may cover before it is uselessly wide.
COUNTS = {
    "many victims": (lambda rng, shape: rng.poisson(30, shape), 30, 0.965),
    "half die out": (lambda rng, shape: (rng.random(shape) < 0.5) * rng.geometric(1 / 20, shape), 10, 0.97),
    "rare outbreaks": (lambda rng, shape: (rng.random(shape) < 0.05) * rng.geometric(1 / 30, shape), 1.5, 0.98),
    "next to none": (lambda rng, shape: rng.poisson(0.004, shape), 0.004, 0.999),
}


def sample_of(values):
    return Sample(len(values), values.sum(axis=0), (values**2).sum(axis=0), 5000)


@pytest.mark.parametrize("name", COUNTS)
def test_intervals_of_counts_cover_the_mean(name):
    draw, mean, most = COUNTS[name]
    low, high = count_interval(sample_of(draw(RNG(1), (500, 4000))))
    assert 0.935 <= np.mean((low <= mean) & (mean <= high)) <= most


def test_intervals_of_differences_cover_the_mean():
    draw = COUNTS["half die out"][0]
    gaps = sample_of(draw(RNG(1), (300, 4000)) - draw(RNG(2), (300, 4000)) + 1)
    assert 0.935 <= np.mean(np.abs(gaps.mean - 1) <= margin(gaps)) <= 0.965


@pytest.mark.slow
def test_the_engines_intervals_cover_a_known_mean():
    isolated = {"days": 10, "initial_cases": 20, "young": {"r0": 0, "lethality": 0.1}, "elderly.r0": 0}
    cells = vaxtui.grid(
        small(
            disease=isolated, replicates=60, campaign={"psi": 0, "supply": 0, "mode": "popular"}, grid__seed=range(300)
        )
    ).cells
    mean = 20 * 0.1 * (1 - (5 / 6) ** 10)
    assert 0.92 <= np.mean([cell.outcome.victims.low <= mean <= cell.outcome.victims.high for cell in cells]) <= 0.985


def test_no_victims_is_not_certainty():
    none = count_estimate(sample_of(np.zeros(1000)))
    assert (none.mean, none.low, none.high) == (0, 0, pytest.approx(3.69 / 1000, rel=0.01))
    assert share_estimate(0, 100).high == pytest.approx(0.0362, abs=1e-4)
    assert margin(sample_of(np.zeros(100))) > 0.02


def test_one_epidemic_claims_nothing():
    result = vaxtui.simulate(small(replicates=1))
    assert (result.outcome.victims.low, result.outcome.victims.high) == (0, 200)
    assert "no clear gain" in result.answer and "rough" in result.notes[-1]
