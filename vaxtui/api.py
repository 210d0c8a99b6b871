"""The public functions. Programs rely on these signatures, so they only ever gain keyword arguments."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from vaxtui.errors import InputError
from vaxtui.network import convert, describe
from vaxtui.network.load import load_network
from vaxtui.network.network import Network
from vaxtui.scenario import presets
from vaxtui.scenario.document import from_tables, to_tables
from vaxtui.scenario.scenario import Scenario, check
from vaxtui.strategy.orders import ORDERS, Order
from vaxtui.study import grid as grid_study
from vaxtui.study import simulate as simulate_study
from vaxtui.study.paper import reproduce as paper
from vaxtui.study.plan import make_plan
from vaxtui.study.pool import open_pool
from vaxtui.study.results import GridResult, Plan, Progress, Reproduction, SearchResult, Simulation
from vaxtui.study.search import optimize as search
from vaxtui.study.work import Work

if TYPE_CHECKING:
    import networkx

AnyNetwork: TypeAlias = "Network | networkx.Graph | None"
Observer = Callable[[Progress], None] | None
Result = TypeVar("Result")

_BUILT_IN_ORDERS = frozenset(ORDERS)


def load_preset(name: str | os.PathLike[str] = "default") -> Scenario:
    """The scenario of a bundled name, a saved name or a path."""
    return check(presets.read_preset(presets.find_preset(name)))


def build_network(scenario: Scenario, *, network: AnyNetwork = None) -> Network:
    """The scenario's network; or a networkx graph, with groups as the scenario's `network.group` says."""
    if network is None:
        return load_network(_checked(scenario).network)
    return network if isinstance(network, Network) else convert.from_networkx(network, scenario.network)


def describe_network(scenario: Scenario, *, network: AnyNetwork = None) -> describe.Description:
    return describe.describe(build_network(scenario, network=network))


def simulate(
    scenario: Scenario, *, network: AnyNetwork = None, threads: int | None = None, progress: Observer = None
) -> Simulation:
    """One scenario. `network` stands in for the scenario's, and `progress` gets a snapshot ten times a second."""
    return _run(simulate_study.simulate, scenario, network, threads, None, progress)


def grid(
    scenario: Scenario,
    *,
    network: AnyNetwork = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Observer = None,
) -> GridResult:
    """Every cell of the scenario's grid. `scheduler` is the address of a Dask scheduler."""
    return _run(grid_study.run_grid, scenario, network, threads, scheduler, progress)


def optimize(
    scenario: Scenario,
    *,
    network: AnyNetwork = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Observer = None,
) -> SearchResult:
    """The best share of each day's doses to give the elderly, beside the baselines on epidemics it never saw."""
    return _run(search.optimize, scenario, network, threads, scheduler, progress)


def plan(
    scenario: Scenario, *, network: AnyNetwork = None, threads: int | None = None, progress: Observer = None
) -> Plan:
    """Who is to get a dose on which day."""
    return _run(make_plan, scenario, network, threads, None, progress)


def reproduce(
    scenario: Scenario | None = None, *, threads: int | None = None, progress: Observer = None
) -> Reproduction:
    """A verdict on each claim of Santini (2020). The scenario is the `paper` preset unless given."""
    return _run(paper.reproduce, scenario or load_preset("paper"), None, threads, None, progress)


def register_order(name: str, rank: Callable[[Network], Any]) -> None:
    """Make a function of the network an order, for `campaign.mode` and `campaign.elderly_mode`.

    It returns a number for each person, highest first: a sequence, or a mapping from ids.
    """
    if (
        not (name.isascii() and name.isidentifier() and name[0].isalpha() and name.islower())
        or name in _BUILT_IN_ORDERS
    ):
        raise InputError(f"An order needs a lower-case name of its own, such as my_order, not {name!r}.")
    ORDERS[name] = Order(f"by {name}", rank)


def _checked(scenario: Scenario) -> Scenario:
    """A scenario made with its constructor or `dataclasses.replace` has skipped the checks of each setting."""
    if not isinstance(scenario, Scenario):
        raise InputError(f"A Scenario is needed, not {scenario!r}. For a preset, use vaxtui.load_preset(name).")
    return check(from_tables(to_tables(scenario)))


def _run(
    study: Callable[[Work, Scenario], Result],
    scenario: Scenario,
    network: AnyNetwork,
    threads: int | None,
    scheduler: str | None,
    progress: Observer,
) -> Result:
    scenario = _checked(scenario)
    if threads is not None and threads < 1:
        raise InputError(f"threads must be at least 1, not {threads}.")
    if (
        network is not None
        and study is grid_study.run_grid
        and any(key.startswith("network.") for key, _ in scenario.grid)
    ):
        raise InputError(
            "The grid has an axis over the network's settings, which a given network would ignore. Remove it."
        )
    own = None if network is None else build_network(scenario, network=network)
    pool = open_pool(threads, scheduler)
    try:
        return study(Work(pool, progress, network=own), scenario)
    finally:
        pool.close()
