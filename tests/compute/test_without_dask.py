import sys

import pytest

import vaxtui
from tests.support import small


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "vaxtui.compute.cluster", raising=False)
    with pytest.raises(vaxtui.InputError, match="cluster extra"):
        vaxtui.grid(small(), scheduler="anywhere")
