"""What becomes of a plan that was made on the user's map, if that map lacks some contacts."""

from collections.abc import Sequence

import numpy as np

from vaxtui.base.chance import Stream
from vaxtui.compute.runner import Runner
from vaxtui.engine.strategies import Calls
from vaxtui.errors import SettingError
from vaxtui.outcomes.ending import follow_to_the_end
from vaxtui.outcomes.intervals import sign
from vaxtui.outcomes.measurement import Following, measure
from vaxtui.population.groups import named_groups, young_and_elderly
from vaxtui.scenario.scenario import Scenario, edit
from vaxtui.studies.advise.record import MapCheck
from vaxtui.studies.campaigns import calls_for
from vaxtui.studies.plan.doses import planned_doses
from vaxtui.vaccination.supply import quotas_of

MISSING = 0.2
# A group is cut off if most of it gets no dose, while this share of its contacts with others are people who do.
SHIELDED = 0.8


def cut_off_group(runner: Runner, scenario: Scenario, calls: Calls) -> str | None:
    network = runner.inputs.network(scenario)
    quotas = quotas_of(scenario.campaign, runner.inputs.supply(scenario)).tolist()
    doses = planned_doses(calls, quotas, scenario.seed, scenario.vaccine)
    is_dosed = np.isin(np.arange(network.people), [person for _, person in doses])
    for groups in (young_and_elderly(network), named_groups(network, scenario.groups)):
        for code, name in enumerate(groups.names):
            inside = groups.codes == code
            routes, shut = (network.weighted_sum_over_contacts(~inside & each) for each in (True, is_dosed))
            exposed = inside & ~is_dosed
            if 2 * exposed.sum() > inside.sum() and 0 < SHIELDED * routes[exposed].sum() <= shut[exposed].sum():
                return name
    return None


def with_contacts_missing(runner: Runner, scenarios: Sequence[Scenario], names: Sequence[str]) -> MapCheck | None:
    """The first plan, beside the others by their names."""
    plan, objective = scenarios[0], scenarios[0].optimizer.objective
    with runner.part(0):
        calls = [calls_for(runner, scenario) for scenario in scenarios]
    incomplete = [edit(scenario, {"network.unseen": MISSING}) for scenario in scenarios]
    try:
        with runner.part(0.5, phase="Trying the plan with contacts missing"):
            measured = measure(runner, incomplete, calls, Stream.REPORTING, plan.replicates, following=Following.ALL)
    except SettingError as error:
        if error.key != "network.unseen":
            raise
        return None  # Nearly everybody meets already, so no such share can be missing.
    ending = follow_to_the_end(runner, measured, every_epidemic=True)
    tolls = [ending.estimate(index, objective) for index in range(len(scenarios))]
    rival = min(range(1, len(scenarios)), key=lambda index: tolls[index].mean)
    return MapCheck(
        toll=tolls[0],
        rival=names[rival],
        rival_toll=tolls[rival],
        is_beaten=bool(sign(ending.gap(0, rival, objective), len(scenarios) - 1) > 0),
        cut_off_group=cut_off_group(runner, plan, calls[0]),
    )
