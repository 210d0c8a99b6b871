"""The order of a weighted lottery. Exponential waits in rising order are draws in proportion to weight."""

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.chance import uniforms
from vaxtui.base.jit import kernel
from vaxtui.engine.layout import Numbers

BUCKETS_A_WAIT = 4


def drawn_order(weights: NDArray[np.float64], key: np.uint64) -> Numbers:
    """Positions in `weights`. numpy's argsort would take as long as a whole epidemic."""
    # The bits of positive floats rise as they do, and spread over buckets as evenly as their logarithms.
    waits = (-np.log(uniforms(key, len(weights))) / weights).view(np.int64)
    waits -= waits.min()
    shift = (int(waits.max()) // (BUCKETS_A_WAIT * len(waits))).bit_length()
    order = np.empty(len(waits), np.int64)
    _sort_by_buckets(waits, shift, np.zeros((waits.max() >> shift) + 2, np.int32), order)
    return order


@kernel
def _sort_by_buckets(numbers: Numbers, shift: int, next_place: NDArray[np.int32], order: Numbers) -> None:
    for at in range(numbers.size):
        next_place[(numbers[at] >> shift) + 1] += 1
    for bucket in range(1, next_place.size):
        next_place[bucket] += next_place[bucket - 1]
    for at in range(numbers.size):
        order[next_place[numbers[at] >> shift]] = at
        next_place[numbers[at] >> shift] += 1
    for unsettled in range(1, order.size):
        place, at = unsettled, order[unsettled]
        while place and numbers[order[place - 1]] > numbers[at]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = at
