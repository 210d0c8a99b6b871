from dataclasses import fields, is_dataclass

import pytest

import vaxtui
from tests.support import small
from vaxtui.base.records import HoldsArrays, from_plain, to_plain
from vaxtui.outcomes import record as findings


@pytest.mark.parametrize("study", [vaxtui.simulate, vaxtui.grid, vaxtui.optimize, vaxtui.describe_network])
def test_results_compare_by_value(study):
    found = study(small(replicates=20))
    assert found == from_plain(to_plain(found), type(found))
    assert found != study(small(replicates=20, network__seed=5, disease__days=20))
    assert found != "anything else"


def test_every_finding_with_an_array_can_be_compared():
    kinds = [kind for kind in vars(findings).values() if is_dataclass(kind)]
    with_arrays = [kind for kind in kinds if any("ndarray" in str(field.type) for field in fields(kind))]
    assert with_arrays and [kind for kind in with_arrays if kind.__eq__ is not HoldsArrays.__eq__] == []
