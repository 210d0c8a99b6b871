"""The studies that are not stored, ready for a `Task`. Each imports its work on the task's own thread."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from vaxtui.scenario.scenario import Scenario
from vaxtui.study.results import Plan, Reproduction, Simulation

if TYPE_CHECKING:
    from vaxtui.network.describe import Description
    from vaxtui.network.preview import Preview
    from vaxtui.study.work import Work


def describe(scenario: Scenario, work: Work) -> Description:
    from vaxtui.network.describe import describe

    return describe(work.network(scenario))


def preview(files: tuple[str | None, ...], _: Work) -> list[Preview | None]:
    from vaxtui.network.preview import preview

    return [preview(file) if file else None for file in files]


def export_network(scenario: Scenario, path: Path, work: Work) -> list[Path]:
    from vaxtui.network.write import export_network

    return export_network(work.network(scenario), path)


def simulate(scenario: Scenario, work: Work) -> Simulation:
    from vaxtui.study.simulate import simulate

    return simulate(work, scenario)


def plan(scenario: Scenario, work: Work) -> Plan:
    from vaxtui.study.plan import make_plan

    return make_plan(work, scenario)


def reproduce(scenario: Scenario, work: Work) -> Reproduction:
    from vaxtui.study.paper.reproduce import reproduce

    return reproduce(work, scenario)
