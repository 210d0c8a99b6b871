import gc
import weakref

import pytest

from vaxtui.base.roots import root_between


def test_a_root_is_found_and_its_function_is_freed_at_once():
    def function(x):
        return x * x - 2

    alive = weakref.ref(function)
    gc.disable()
    try:
        assert root_between(function, 0, 2, 1e-9) == pytest.approx(2**0.5)
        del function
        assert alive() is None
    finally:
        gc.enable()
