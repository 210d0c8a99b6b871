"""Our epidemic curves, and how far a peer's are from them."""

import numpy as np

import vaxtui
from vaxtui.base.chance import Stream, stream_key
from vaxtui.base.events import INFECTIONS
from vaxtui.engine.batch import make_batches
from vaxtui.engine.model import make_model
from vaxtui.engine.strategies import Strategies


def infected_by_day(scenario: vaxtui.Scenario, epidemics: int) -> np.ndarray:
    """Those infected so far without vaccine, by epidemic and day."""
    network = vaxtui.build_network(scenario)
    model = make_model(scenario, network)
    (batch,) = make_batches(model, Strategies(np.zeros((1, scenario.disease.days + 1, 2), int), [()]))
    everybody = {INFECTIONS: np.ones(len(model.cohorts), int)}
    return batch.run(network, stream_key(1, Stream.REPORTING), range(epidemics), [], [everybody]).diary[:, :, 0, 0]


def gap_in_errors(ours: np.ndarray, theirs: np.ndarray) -> float:
    """The largest gap between two samples' columns. Only ours has enough epidemics to show the variance."""
    errors = ours.std(axis=0) * np.sqrt(1 / len(ours) + 1 / len(theirs))
    return float(np.abs((ours.mean(axis=0) - theirs.mean(axis=0)) / errors).max())
