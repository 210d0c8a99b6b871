"""Two preferential-attachment graphs and their join (Santini 2020, section 2)."""

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.chance import Stream, Word, draw, draws, pick, stream_key
from vaxtui.base.jit import kernel
from vaxtui.base.limits import require_network_size
from vaxtui.base.progress import report, stage
from vaxtui.population.network import Network, from_edges
from vaxtui.scenario.sections import GroupNetwork, NetworkSettings

People = NDArray[np.int32]
Urn = tuple[People, NDArray[np.bool_], People]
Counts = tuple[int, int, int]  # of tickets, edges and draws

_EDGES_AT_ONCE = 1_000_000


def generate(settings: NetworkSettings) -> Network:
    """The young are numbered first. Each part has its own draws, so changing one leaves the others as they were."""
    young, elderly = settings.young, settings.elderly
    cross_edges = int(elderly.people * settings.cross_degree + 0.5) if young.people else 0
    people = young.people + elderly.people
    require_network_size(people, _edges(young) + _edges(elderly) + cross_edges, "This network")
    young_key, elderly_key, cross_key = draws(stream_key(settings.seed, Stream.NETWORK), 3)
    with stage(0, 0.45):
        among_young = _group_edges(young, young_key)
    with stage(0.45, 0.55):
        among_elderly = _group_edges(elderly, elderly_key) + np.int32(young.people)
    between = _cross_edges(young.people, elderly.people, cross_edges, cross_key)
    first, second = np.concatenate([among_young, among_elderly, between], axis=1)
    with stage(0.6, 1):
        return from_edges(first, second, np.arange(people) >= young.people)


def _edges(group: GroupNetwork) -> int:
    return int(group.people * group.degree / 2 + 0.5)


def _group_edges(group: GroupNetwork, key: Word) -> People:
    rounding_key, attaching_key = draws(key, 2)
    ends = np.empty((2, _edges(group)), np.int32)
    links = _links_on_arrival(group.people, _edges(group), rounding_key)
    urn = np.empty(ends.size + links.size, np.int32), np.zeros(links.size, np.bool_), np.zeros(links.size, np.int32)
    counts, at_once = (0, 0, 0), max(1, _EDGES_AT_ONCE // max(int(group.degree), 1))
    for first in range(0, group.people, at_once):
        report(first / group.people)
        counts = _attach(links[: first + at_once], first, attaching_key, ends, urn, counts)
    return ends


def _links_on_arrival(people: int, edges: int, key: Word) -> NDArray[np.int64]:
    """How many links each newcomer makes: q rounded down, or up for as many, at random, as gives `edges` exactly.

    The first few have too few people before them, so q is raised just enough to make up for it.
    """
    earlier, q = np.arange(people), edges // max(people, 1)
    while q + 1 < people and np.minimum(earlier, q + 1).sum() <= edges:
        q += 1
    links = np.minimum(earlier, q)
    has_room = earlier[earlier > q]
    links[has_room[np.argsort(draws(key, len(has_room)))[: edges - links.sum()]]] += 1
    return links


@kernel
def _attach(links: NDArray[np.int64], first: int, key: Word, ends: People, urn: Urn, counts: Counts) -> Counts:
    """Everybody holds a ticket for each link, or one if they have none, and a newcomer draws tickets.

    It adds the newcomers from `first` on, and returns the counts to go on from.
    """
    tickets, has_links, chosen_by = urn
    issued, edge, attempt = counts
    for newcomer in range(first, links.size):
        on_arrival, last_edge = issued, edge + links[newcomer]
        while edge < last_edge:
            other = tickets[pick(draw(key, attempt), on_arrival)]
            attempt += 1
            if chosen_by[other] != newcomer:
                chosen_by[other] = newcomer
                ends[0, edge], ends[1, edge] = newcomer, other
                edge += 1
                if has_links[other]:
                    tickets[issued] = other
                    issued += 1
                has_links[other] = True
        has_links[newcomer] = links[newcomer] > 0
        for _ in range(max(links[newcomer], 1)):
            tickets[issued] = newcomer
            issued += 1
    return issued, edge, attempt


def _cross_edges(young: int, elderly: int, edges: int, key: Word) -> People:
    ends = np.empty((2, edges), np.int32)
    _join(key, ends, np.zeros(elderly, np.int32), np.zeros(young, np.int32))
    return ends


@kernel
def _join(key: Word, ends: People, wanted: People, chosen_by: People) -> None:
    """The elderly end is uniform; the young end holds one ticket, and one more for each cross edge so far.

    The last two are zeros, for each of the elderly and of the young.
    """
    elderly, young = wanted.size, chosen_by.size
    edge = attempt = 0
    while edge < ends.shape[1]:
        elder = pick(draw(key, attempt), elderly)
        attempt += 1
        if wanted[elder] < young:
            wanted[elder] += 1
            edge += 1
    # The order of draws from such an urn doesn't change their odds, so each elder's are made together.
    edge = 0
    for person in range(young, young + elderly):
        last_edge = edge + wanted[person - young]
        while edge < last_edge:
            ticket = np.int64(pick(draw(key, attempt), young + edge))
            other = ticket if ticket < young else ends[1, ticket - young]
            attempt += 1
            if chosen_by[other] != person:
                chosen_by[other] = person
                ends[0, edge], ends[1, edge] = person, other
                edge += 1
