"""Build or read the network, and count who meets whom."""

from vaxtui.compute.runner import Runner
from vaxtui.population.describe import Description, describe
from vaxtui.scenario.scenario import Scenario


def network(runner: Runner, scenario: Scenario) -> Description:
    found = runner.inputs.network(scenario)
    with runner.announcing("Describing the network"):
        return describe(found, scenario.groups)
