"""Where a function crosses 0."""

from collections.abc import Callable

import scipy


def root_between(function: Callable[[float], float], one: float, other: float, tolerance: float = 2e-12) -> float:
    # scipy leaves what it calls in a cycle of references, and the function may hold a network's worth of arrays.
    found = scipy.optimize.brentq(lambda at, given: given(at), one, other, args=(function,), xtol=tolerance)
    return float(found)
