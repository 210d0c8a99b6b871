"""The noise of counting: a negative binomial, whose variance is mean + dispersion × mean²."""

import numpy as np
import scipy

from vaxtui.disease.transmission import Values

# From as good as Poisson, to counts that stray by more than their own size.
DISPERSIONS = np.geomspace(0.005, 2, 40) ** 2
# The prior for the root of the dispersion is exponential, with this mean.
USUAL_SCATTER = 0.2
# A count that is further than so many standard deviations from the curve pulls on it less and less.
OUTLYING = 2.0
# Ways of counting change, so the weight of other days in a day's dispersion falls by e in so many.
MEMORY = 70


def residuals(counts: Values, means: Values, dispersion: float | Values) -> Values:
    """Deviance residuals: near to standard normal, and positive where the mean is too high."""
    size = 1 / dispersion
    halved = scipy.special.xlogy(counts, counts / means) - (counts + size) * np.log1p((counts - means) / (means + size))
    return np.sign(means - counts) * np.sqrt(2 * np.maximum(halved, 0))


def residual_slopes(counts: Values, means: Values, dispersion: Values, residual: Values) -> Values:
    """Of each residual, against its mean."""
    variance = means + dispersion * means**2
    is_exact = np.abs(residual) < 1e-4
    return np.where(is_exact, variance**-0.5, (means - counts) / variance / np.where(is_exact, 1, residual))


def trust(residual: Values) -> Values:
    """The weight of each count: 1 unless it is an outlier."""
    return OUTLYING**2 / np.maximum(residual**2, OUTLYING**2)


def log_likelihoods(counts: Values, means: Values, dispersion: float | Values) -> Values:
    """Of each count, with the heavier tails that go with `trust`, and but for a constant."""
    size = 1 / dispersion
    at_best = scipy.special.gammaln(counts + size) - scipy.special.gammaln(size) - size * np.log1p(counts / size)
    at_best = at_best + scipy.special.xlogy(counts, counts / (counts + size))
    residual = residuals(counts, means, dispersion)
    return at_best - (np.minimum(residual**2, OUTLYING**2) - OUTLYING**2 * np.log(trust(residual))) / 2


def likeliest_dispersions(days: Values, counts: Values, means: Values, leverage: Values) -> Values:
    """By count. `leverage` is how far the curve follows each count, which makes it look closer than it is."""
    tried = DISPERSIONS[:, None]
    scores = log_likelihoods(counts, means, tried) + leverage * np.log1p(tried * means) / 2
    nearness = np.exp(-np.abs(days[:, None] - days) / MEMORY)
    return DISPERSIONS[(scores @ nearness - np.sqrt(tried) / USUAL_SCATTER).argmax(axis=0)]


def noisy(means: Values, dispersion: float | Values, rng: np.random.Generator) -> Values:
    """A count for each mean."""
    return rng.poisson(means * rng.gamma(1 / dispersion, dispersion, means.shape)).astype(float)
