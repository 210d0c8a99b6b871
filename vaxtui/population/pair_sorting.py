"""Sorting pairs of people by counting. On an AMD Zen 4, numpy's sort takes over twice as long."""

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.jit import kernel
from vaxtui.base.prefetch import prefetch

# The first person is in the upper half.
Pairs = NDArray[np.uint64]
LOOK_AHEAD = 16


def sort_pairs(pairs: Pairs, people: int) -> None:
    by_second = np.empty_like(pairs)
    _sort_by_half(pairs, 0, np.zeros(people + 1, np.int64), by_second)
    _sort_by_half(by_second, 32, np.zeros(people + 1, np.int64), pairs)


@kernel
def _sort_by_half(pairs: Pairs, shift: int, next_place: NDArray[np.int64], sorted_pairs: Pairs) -> None:
    """Pairs that tie keep their order."""
    for at in range(pairs.size):
        next_place[np.uint32(pairs[at] >> np.uint64(shift)) + 1] += 1
    for entry in range(1, next_place.size):
        next_place[entry] += next_place[entry - 1]
    for at in range(pairs.size):
        person = np.uint32(pairs[at] >> np.uint64(shift))
        sorted_pairs[next_place[person]] = pairs[at]
        next_place[person] += 1
        coming = np.uint32(pairs[min(at + LOOK_AHEAD, pairs.size - 1)] >> np.uint64(shift))
        prefetch(sorted_pairs, next_place[coming])
