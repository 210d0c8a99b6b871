"""A network as a networkx graph, and what any export says of its people."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vaxtui.population.groups import named_groups
from vaxtui.population.network import Network
from vaxtui.readers.networks.labels import AGE, GROUP, NAMED_GROUP
from vaxtui.readers.networks.weights import ENTRIES
from vaxtui.scenario.scenario import GROUPS, Scenario
from vaxtui.scenario.sections import Group

if TYPE_CHECKING:
    import networkx


def to_networkx(network: Network, scenario: Scenario | None = None) -> "networkx.Graph":
    """Convert a network to networkx.

    Args:
        network: From `build_network`, or as an order's function gets it.
        scenario: Its `groups` name the people's groups. By default they are the data's own.

    Returns:
        A `Graph` whose nodes are the ids, as text, with the attributes `group` (young or elderly), `named_group`, and
        `age` if the network has ages. If it has weights, each edge has its `weight`, with a mean of 1.

    Example:
        >>> vaxtui.to_networkx(vaxtui.build_network(vaxtui.Scenario())).nodes["0"]["group"]
        'young'
    """
    import networkx

    graph, ids = networkx.Graph(), network.ids
    attributes = person_attributes(network, scenario.groups if scenario else ())
    for person, *values in zip(ids, *attributes.values(), strict=True):
        graph.add_node(person, **dict(zip(attributes, values, strict=True)))
    ends = [map(ids.__getitem__, people.tolist()) for people in network.edge_ends()]
    if (weights := network.edge_weights()) is None:
        graph.add_edges_from(zip(*ends, strict=True))
    else:
        graph.add_weighted_edges_from(zip(*ends, weights.tolist(), strict=True), ENTRIES)
    return graph


def person_attributes(network: Network, declared: Sequence[Group]) -> dict[str, list[str]]:
    """What an export says of each person."""
    attributes = {GROUP: [GROUPS[is_elderly] for is_elderly in network.is_elderly.tolist()]}
    if network.ages:
        attributes[AGE] = network.ages.by_person
    return {**attributes, NAMED_GROUP: named_groups(network, declared).by_person}
