"""The studies that are not stored, ready for a `Task`. Each imports its work on the task's own thread."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vaxtui.scenario.scenario import Scenario
from vaxtui.study.results import Plan, Reproduction, Simulation

if TYPE_CHECKING:
    from vaxtui.network.describe import Description
    from vaxtui.study.work import Work


def describe(scenario: Scenario) -> "Callable[[Work], Description]":
    return lambda work: _late("network.describe").describe(work.network(scenario))


def preview(*files: str | None) -> "Callable[[Work], list[Any]]":
    return lambda _: [file and _late("network.preview").preview(file) for file in files]


def export_network(scenario: Scenario, path: Path) -> "Callable[[Work], list[Path]]":
    return lambda work: _late("network.write").export_network(work.network(scenario), path)


def simulate(scenario: Scenario) -> "Callable[[Work], Simulation]":
    return lambda work: _late("study.simulate").simulate(work, scenario)


def plan(scenario: Scenario) -> "Callable[[Work], Plan]":
    return lambda work: _late("study.plan").make_plan(work, scenario)


def reproduce(scenario: Scenario) -> "Callable[[Work], Reproduction]":
    return lambda work: _late("study.paper.reproduce").reproduce(work, scenario)


def _late(module: str) -> Any:
    return import_module(f"vaxtui.{module}")
