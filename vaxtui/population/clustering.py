"""How often a person's contacts know each other."""

from functools import lru_cache

import numpy as np

from vaxtui.base.chance import draws
from vaxtui.population.network import Network

SAMPLED_PATHS = 500


@lru_cache(maxsize=8)
def closed_share(network: Network) -> float:
    """Of a fixed sample of paths along two contacts, the share whose ends are in contact too."""
    if not network.edges:
        return 0.0
    slots, turns = (draws(np.uint64(0), 2 * SAMPLED_PATHS) >> np.uint64(1)).astype(np.int64).reshape(2, -1)
    slots %= len(network.neighbours)
    starts, middles = np.searchsorted(network.offsets, slots.astype(np.uint32), "right") - 1, network.neighbours[slots]
    ends = network.neighbours[network.offsets[middles] + turns % network.degrees[middles]]
    paths = [(start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True) if start != end]
    closed = [end in network.neighbours[network.offsets[start] : network.offsets[start + 1]] for start, end in paths]
    return sum(closed) / max(len(closed), 1)
