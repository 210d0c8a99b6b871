"""What an order's function returns, as a number for each person. Whatever could mean two things is refused."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import SettingError
from vaxtui.population.network import Network
from vaxtui.text.cells import examples
from vaxtui.vaccination.orders import Order


class _Unclear(Exception):
    """The message completes "the order's function …"."""


def priorities_of(network: Network, key: str, order: Order) -> NDArray[np.float64]:
    assert order.rank is not None
    found = order.rank(network)
    try:
        # A pandas Series has items, but is no Mapping.
        values = _by_id(found, network) if hasattr(found, "items") else found
        if not isinstance(found, Mapping):
            _refuse_ids(np.asarray(values), network)
        priorities = np.array(values, float)
        if priorities.shape == (network.people,) and np.isfinite(priorities).all():
            return priorities
    except _Unclear as problem:
        raise SettingError(key, f"the order's function {problem}") from None
    except (TypeError, ValueError):
        pass
    raise SettingError(key, f"the order's function must give a finite number for each of the {network.people} people.")


def _by_id(found: Any, network: Network) -> list[Any]:
    by_id = {str(person): priority for person, priority in found.items()}
    if missing := [person for person in network.ids if person not in by_id]:
        raise _Unclear(
            f"must give a finite number for each of the {network.people} people, and has none for {examples(missing)}. "
            "A mapping or a Series is read by id; an array, in the order of network.ids."
        )
    if len(by_id) < len(found):
        raise _Unclear("gives some ids more than one number.")
    return [by_id[person] for person in network.ids]


def _refuse_ids(values: NDArray[Any], network: Network) -> None:
    is_text = values.dtype.kind in "OSUT" and any(isinstance(value, str | bytes) for value in values.flat)
    # Ids that run from 0 or 1 can't be told from ranks, which are fair priorities.
    are_own_ids = (
        values.dtype.kind in "iu"
        and network.own_ids is not None
        and values.max(initial=0) > network.people
        and set(map(str, values.flat)) == set(network.own_ids)
    )
    if is_text or are_own_ids:
        raise _Unclear(
            "gives ids or text, where a number for each person is needed. For ids in order, first to last, return "
            "{person: -place for place, person in enumerate(ids)}."
        )
