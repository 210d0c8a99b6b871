import numpy as np
import pytest

from vaxtui.base.chance import uniforms
from vaxtui.engine.lottery import drawn_order
from vaxtui.vaccination.queues import LEAST_WEIGHT


@pytest.mark.parametrize("people", [1, 2, 5000])
def test_a_lottery_is_in_the_order_of_its_waits(people):
    weights = np.random.default_rng(0).choice([LEAST_WEIGHT, 0.01, 1, 3, 1e6], people)
    waits = -np.log(uniforms(np.uint64(3), people)) / weights
    assert drawn_order(weights, np.uint64(3)).tolist() == np.argsort(waits).tolist()
