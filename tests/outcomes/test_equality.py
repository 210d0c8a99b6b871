import sys
from dataclasses import fields, is_dataclass

import pytest

import vaxtui
from tests.support import small
from vaxtui.base.records import HoldsArrays, from_plain, to_plain
from vaxtui.outcomes import record
from vaxtui.studies import STUDIES
from vaxtui.studies.study import study_named


@pytest.mark.parametrize("study", [vaxtui.simulate, vaxtui.grid, vaxtui.optimize, vaxtui.describe_network])
def test_results_compare_by_value(study):
    found = study(small(replicates=20))
    assert found == from_plain(to_plain(found), type(found))
    assert found != study(small(replicates=20, network__seed=5, disease__days=20))
    assert found != "anything else"


def test_every_finding_with_an_array_can_be_compared():
    modules = [record, *(sys.modules[study_named(name).record.__module__] for name in STUDIES)]
    kinds = [
        kind
        for module in modules
        for kind in vars(module).values()
        if is_dataclass(kind) and kind.__module__ == module.__name__
    ]
    with_arrays = [kind for kind in kinds if any("ndarray" in str(field.type) for field in fields(kind))]
    assert with_arrays and [kind for kind in with_arrays if kind.__eq__ is not HoldsArrays.__eq__] == []
