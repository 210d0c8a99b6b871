"""The model of one draw from today on: its past's state, its fitted level, and the patients that its past has made."""

from dataclasses import replace

import numpy as np

from vaxtui.base.chance import Stream, stream_key
from vaxtui.base.limits import MAX_DAYS
from vaxtui.disease.hospital import with_earlier
from vaxtui.disease.levels import levels_from_today
from vaxtui.disease.transmission import Values
from vaxtui.engine.batch import Log
from vaxtui.engine.model import Model, model_of
from vaxtui.fitting.pasts import Pasts
from vaxtui.fitting.renewal import LEAST_OPEN
from vaxtui.fitting.starts import Helm
from vaxtui.population.network import Network
from vaxtui.scenario.scenario import Scenario


def model_today(pasts: Pasts, draw: int, scenario: Scenario, network: Network, central: Model) -> Model:
    """`scenario` and `network` are the draw's own."""
    helm = _helm(scenario, network, central)
    model, curve = helm.model, pasts.curves.infections[draw]
    steered = helm.steer(curve, _key(scenario, draw))
    level, _ = helm.level(steered, curve, pasts.r_today[draw], open_share(curve, pasts.people[draw]), pasts.crowding)
    levels = levels_from_today(scenario, helm.network, MAX_DAYS, level)
    return replace(
        model,
        rules=model.rules._replace(levels=levels.mean, place_levels=levels.by_place),
        admissions=with_earlier(model.admissions, curve * pasts.worth["admissions"][draw] / helm.scale),
        start=steered.start,
    )


def log_until_today(pasts: Pasts, draw: int, scenario: Scenario, network: Network, central: Model) -> Log:
    return _helm(scenario, network, central).log(pasts.curves.infections[draw], _key(scenario, draw))


def open_share(curve: Values, people: float) -> Values:
    """By day, of those who could be infected."""
    return np.maximum(1 - (curve.cumsum() - curve) / people, LEAST_OPEN)


def _helm(scenario: Scenario, network: Network, central: Model) -> Helm:
    model = model_of(scenario, network, central.cohorts, central.rules.starters, with_course=central.rules.has_course)
    return Helm(scenario, network, model)


def _key(scenario: Scenario, draw: int) -> np.uint64:
    return stream_key(scenario.seed, Stream.PASTS, draw)
