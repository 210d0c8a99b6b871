"""Counter-based random numbers: a draw is a function of its key and its index, with no state anywhere.

The function is SplitMix64 (Steele, Lea and Flood 2014). It is ours rather than numpy's so that a stored
seed gives the same network and the same epidemics with every version of numpy.
"""

from enum import IntEnum
from typing import Any

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from vaxtui.base.jit import inlined, kernel

# numba's uint64: any Python or numpy integer goes in.
Word = Any

CERTAIN = 1 << 32
# SplitMix64's step, and its two multipliers.
STEP, FIRST_MIX, SECOND_MIX = 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB


class Stream(IntEnum):
    """What a seed is being used for. No two streams share a draw, and so no epidemic."""

    REPORTING = 0
    TRAINING = 1
    SELECTION = 2
    MONITORING = 3
    RANKING = 4
    RANKING_CHOICE = 5
    TIES = 6
    BREEDING = 7
    NETWORK = 8
    DOUBT = 9
    UNSEEN = 10
    ADVICE = 11
    PASTS = 12
    PILOT = 13


@inlined
def draw(key: Word, index: Word) -> Word:
    """64 random bits. They also serve as the key of a further level of draws."""
    bits = uint64(key) + (uint64(index) + uint64(1)) * uint64(STEP)
    bits = (bits ^ (bits >> uint64(30))) * uint64(FIRST_MIX)
    bits = (bits ^ (bits >> uint64(27))) * uint64(SECOND_MIX)
    return bits ^ (bits >> uint64(31))


@inlined
def high(bits: Word) -> Word:
    """The upper half of a draw."""
    return bits >> uint64(32)


@inlined
def low(bits: Word) -> Word:
    """The lower half of a draw, for a second decision that is independent of the first."""
    return bits & uint64(0xFFFFFFFF)


@inlined
def pick(bits: Word, count: Word) -> Word:
    """One of 0 … count − 1, from the lower half of a draw."""
    return (low(bits) * uint64(count)) >> uint64(32)


@inlined
def uniform(bits: Word) -> float:
    """A number strictly between 0 and 1."""
    return ((bits >> uint64(12)) + 0.5) / 2.0**52


@kernel
def _fill(key: Word, first: int, out: NDArray[np.uint64]) -> None:
    for index in range(out.size):
        out[index] = draw(key, first + index)


def draws(key: Word, count: int, first: int = 0) -> NDArray[np.uint64]:
    """The draws `first`, `first` + 1, … of a key."""
    out = np.empty(count, np.uint64)
    _fill(np.uint64(key), first, out)
    return out


def uniforms(key: Word, count: int) -> NDArray[np.float64]:
    """`uniform` of a key's first draws."""
    return ((draws(key, count) >> np.uint64(12)) + 0.5) / 2.0**52


def stream_key(seed: int, *path: int) -> np.uint64:
    """The key of a stream of a seed, or of a numbered part of that stream."""
    key = draws(0, 1, seed)[0]
    for index in path:
        key = draws(key, 1, int(index))[0]
    return np.uint64(key)


def thresholds(probabilities: Any) -> NDArray[np.uint32]:
    """Probabilities in the form that half a draw is compared with. The largest stands for certainty."""
    return np.minimum(np.rint(np.multiply(probabilities, CERTAIN)), CERTAIN - 1).astype(np.uint32)


@inlined
def is_under(half: Word, threshold: Word) -> bool:
    """Whether an event happens, by half a draw."""
    return (half < uint64(threshold)) | (uint64(threshold) == uint64(CERTAIN - 1))
