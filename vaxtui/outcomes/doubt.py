"""What the draws show: how wide the doubt alone makes an outcome, which setting does it, and where the winner turns."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from vaxtui.outcomes.draws import Draws
from vaxtui.outcomes.intervals import ALPHA, critical
from vaxtui.outcomes.record import Doubt, Turn

# A curve through the draws has a degree for each so many of them, up to the most.
DRAWS_A_DEGREE, MOST_DEGREE = 12, 4
# The place of a turn is read from the data too, which counts as this many more comparisons.
PLACES_TRIED = 4
NEIGHBOURS = 9
# How often luck alone may scatter the draws enough to pass for doubt. Skewed counts need a strict level.
FALSE_WIDTH = 0.01


@dataclass(frozen=True)
class ByDraw:
    means: np.ndarray
    luck: np.ndarray  # the variance that single epidemics give each mean
    draws: Draws
    epidemics: int = 0  # that show the luck, in all draws together


def doubt_of(found: ByDraw, quantity: str, *, in_the_end: bool) -> Doubt:
    means, values, by_doubt = found.means, found.draws.values, _variance_by_doubt(found)
    low, high = np.quantile(_drawn_in(found), (0.05, 0.95))
    explained = {key: _explained(each, means, ALPHA / len(values)) for key, each in values.items()}
    shares = {key: min(part / by_doubt, 1.0) if by_doubt else 0.0 for key, part in explained.items()}
    return Doubt(
        quantity=quantity,
        in_the_end=in_the_end,
        low=float(low),
        high=float(high),
        shares=shares,
        matters_most=max(shares, key=explained.__getitem__) if any(shares.values()) else None,
        values={key: tuple(each.tolist()) for key, each in values.items()},
        means=tuple(means.tolist()),
    )


def without_luck(found: ByDraw) -> np.ndarray:
    """The likeliest true mean of each draw: its trend along the settings, and as much of the rest as isn't luck."""
    rest, values = found.means, found.draws.values
    for along in values.values():
        if _explained(along, rest, FALSE_WIDTH / len(values)):
            rest = rest - _fitted(along, rest)[0] + rest.mean()
    return np.maximum(found.means - rest + _drawn_in(replace(found, means=rest)), 0)


def _drawn_in(found: ByDraw) -> np.ndarray:
    """The draws' means scatter by doubt and by luck, so they are drawn in by luck's part of their variance."""
    means, by_doubt = found.means, _variance_by_doubt(found)
    narrowing = (by_doubt / means.var(ddof=1)) ** 0.5 if by_doubt else 0
    return np.asarray(means.mean() + narrowing * (means - means.mean()))


def _variance_by_doubt(found: ByDraw) -> float:
    """0 unless the draws scatter clearly more than luck would make them, or follow one of the settings."""
    means, values, draws = found.means, found.draws.values, len(found.means)
    if draws < 2 or not (variance := float(means.var(ddof=1))):
        return 0.0
    trends = sum(_explained(each, means, ALPHA / len(values)) for each in values.values())
    if found.epidemics < 2 * draws:  # Some draws can't show their luck, so only a trend can be told from it.
        return min(trends, variance)
    luck = float(found.luck.mean())
    scatters = not luck or scipy.special.fdtrc(draws - 1, found.epidemics - draws, variance / luck) < FALSE_WIDTH
    return max(variance - luck, 0) if scatters or trends else 0.0


def best_shares(rivals: Sequence[ByDraw]) -> tuple[float, ...]:
    """Rivals that are equal in a draw share it."""
    means = np.array([rival.means for rival in rivals])
    is_best = means == means.min(axis=0)
    return tuple((is_best / is_best.sum(axis=0)).mean(axis=1).tolist())


def turns_of(rivals: dict[int, ByDraw]) -> tuple[Turn, ...]:
    """Where the best rival changes along a setting, if each of the two is significantly ahead on its own side."""
    names, values = list(rivals), next(iter(rivals.values())).draws.values
    means = np.array([rival.means for rival in rivals.values()]).T
    comparisons = PLACES_TRIED * len(values) * len(names) * (len(names) - 1) // 2
    return tuple(
        Turn(key, at, names[below], names[above])
        for key, along in values.items()
        for at, below, above in _turns(np.sort(along), means[np.argsort(along, kind="stable")], comparisons)
    )


def _fitted(along: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, int]:
    """A least-squares polynomial through each column, and its number of terms."""
    degree = min(max(len(along) // DRAWS_A_DEGREE, 1), MOST_DEGREE, len(np.unique(along)) - 1)
    basis = np.polynomial.legendre.legvander(2 * (along - along.min()) / (np.ptp(along) or 1) - 1, degree)
    return basis @ np.linalg.lstsq(basis, values)[0], degree + 1


def _explained(along: np.ndarray, means: np.ndarray, level: float) -> float:
    """The variance of the means that one setting accounts for, or 0 if that could be chance at this level."""
    fitted, terms = _fitted(along, means)
    if terms == 1 or len(means) <= terms or not means.var():
        return 0.0
    left = ((means - fitted) ** 2).sum() / (len(means) - terms)
    ratio = fitted.var() * len(means) / (terms - 1) / max(left, 1e-300)
    is_real = scipy.special.fdtrc(terms - 1, len(means) - terms, ratio) < level
    return float(means.var(ddof=1) - left) if is_real else 0.0


def _turns(along: np.ndarray, means: np.ndarray, comparisons: int) -> Iterator[tuple[float, int, int]]:
    """The draws are in the order of the setting. Where a rival's lead could be luck, the next best takes its place."""
    if len(along) < NEIGHBOURS:
        return
    # As shares of the toll nearby, so that large epidemics at one end don't drown the gaps at the other.
    nearby = np.convolve(np.pad(means.mean(axis=1), NEIGHBOURS // 2, "edge"), np.ones(NEIGHBOURS), "valid")
    scaled = means / nearby.clip(min=1e-12)[:, None]
    (fitted, terms), is_out = _fitted(along, scaled), np.zeros(means.shape, bool)

    def leads(one: int, other: int, stretch: list[int]) -> bool:
        gaps = scaled[:, other] - scaled[:, one]
        squares = (gaps - fitted[:, other] + fitted[:, one]) ** 2 * len(along) / (len(along) - terms)
        error = (max(squares.mean(), squares[stretch].mean()) / len(stretch)) ** 0.5
        return gaps[stretch].mean() > critical(len(along) - terms + 1, comparisons) * error

    while True:
        best = np.where(is_out, np.inf, fitted).argmin(axis=1).tolist()
        stretches = [(rival, list(run)) for rival, run in itertools.groupby(range(len(along)), best.__getitem__)]
        unsure = [
            stretch
            for first, second in itertools.pairwise(stretches)
            for stretch, other in ((first, second[0]), (second, first[0]))
            if not leads(stretch[0], other, stretch[1])
        ]
        if not unsure:
            break
        rival, stretch = min(unsure, key=lambda each: len(each[1]))
        if is_out[stretch, rival].all():  # Nobody leads clearly there, so no turn can be placed.
            return
        is_out[stretch, rival] = True
    for (below, _), (above, stretch) in itertools.pairwise(stretches):
        yield _crossing(along, scaled[:, below] - scaled[:, above], stretch[0]), below, above


def _crossing(along: np.ndarray, gaps: np.ndarray, first_above: int) -> float:
    """Where a straight line through the nearest draws has no gap."""
    reach = max(len(along) // 6, NEIGHBOURS // 2)
    near = slice(max(first_above - reach, 0), first_above + reach)
    between = float(along[first_above - 1 : first_above + 1].mean())
    if np.ptp(along[near]) == 0:
        return between
    slope, intercept = np.polyfit(along[near], gaps[near], 1)
    return float(np.clip(-intercept / slope, along[near][0], along[near][-1])) if slope > 0 else between
