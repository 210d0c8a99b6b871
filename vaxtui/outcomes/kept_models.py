"""The models of recent draws. A race comes back to each again and again, and a past is dear to run."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import lru_cache

from vaxtui.engine.model import Model

KEPT_BYTES = 256 * 1024**2
# Of a model's small tables, and its key.
LEAST_BYTES = 50_000

_kept: OrderedDict[Hashable, Model] = OrderedDict()
_keeping = threading.Lock()


def kept_model(central: Model, differences: Hashable, make: Callable[[], Model]) -> Model:
    """`differences` are all that it depends on, besides the central model's people. They keep no network alive."""
    key = _people_of(central), differences
    with _keeping:
        if key in _kept:
            _kept.move_to_end(key)
            return _kept[key]
    model = make()
    arrays = *model.start, model.rules.cohort, model.rules.levels, model.rules.place_levels
    size = LEAST_BYTES + sum(each.nbytes for each in arrays)
    with _keeping:
        _kept[key] = model
        while len(_kept) > max(KEPT_BYTES // size, 1):
            _kept.popitem(last=False)
    return model


@lru_cache(maxsize=4)
def _people_of(central: Model) -> Hashable:
    cohorts, rules = central.cohorts, central.rules
    groups = cohorts.group_names, cohorts.group.tobytes()
    return cohorts.checksum, groups, hash(rules.starters.tobytes()), rules.has_course
