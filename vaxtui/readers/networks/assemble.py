"""From a file's contacts and people to the network: its order, weights, groups and ages."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from vaxtui.base.limits import require_network_size
from vaxtui.base.progress import stage
from vaxtui.errors import InputError
from vaxtui.population.groups import named_groups
from vaxtui.population.network import Labels, Network, from_edges
from vaxtui.readers.networks.attributes import AGE, NAMED_GROUP, Attributes
from vaxtui.readers.networks.contacts import Contacts, look_alike_notes, natural_order
from vaxtui.readers.networks.elderly import find_elderly
from vaxtui.readers.networks.labels import OLDEST, Values, age_labels, are_age_bands, own_labels
from vaxtui.readers.networks.people import with_people_columns
from vaxtui.readers.networks.weights import counts_rows, weight_notes
from vaxtui.readers.tables.table import Table
from vaxtui.scenario.scenario import GROUPS
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.text.cells import comparable


def assemble(contacts: Contacts, people: Table | None, settings: NetworkSettings) -> Network:
    """People are numbered in the natural order of their ids, so no format or order of rows changes a result."""
    settings = with_people_columns(settings)
    with stage(0, 0.2):
        attributes = Attributes(contacts, people, settings)
    if not contacts.ids:
        raise InputError(f"{contacts.name} has no people.")
    require_network_size(len(contacts.ids), len(contacts.first), contacts.name)
    if contacts.is_numbered:
        contacts.notes.append(f"{contacts.name} has no ids, so people go by their row number, from 1.")
    if counts_rows(settings.weight):
        contacts.weights = np.ones(len(contacts.first))
    values = attributes.group_values()
    is_elderly = find_elderly(values, attributes.names, contacts, settings)
    labels, ages = _labels_and_ages(values or (), attributes, contacts, settings)
    with stage(0.2, 0.6):
        order = np.array(natural_order(contacts.ids))
    with stage(0.6, 0.85):
        network = _numbered(contacts, is_elderly, order)
    network = replace(network, labels=_reordered(labels, order), ages=_reordered(ages, order))
    if not labels and (exported := attributes.named(NAMED_GROUP)):
        network = _with_named_groups(network, own_labels(exported, contacts), order)
    notes = (
        *contacts.notes,
        *look_alike_notes(network.own_ids or ()),
        *weight_notes(contacts, network, settings.weight),
    )
    return replace(network, notes=notes)


def _labels_and_ages(
    values: Values, attributes: Attributes, contacts: Contacts, settings: NetworkSettings
) -> tuple[Labels | None, Labels | None]:
    found = {comparable(value) for value in {value for _, value in values}}
    in_age_column = attributes.named(AGE)
    are_ages = settings.elderly_from is not None or are_age_bands(found) or values == in_age_column
    if are_ages and (ages := age_labels(values, contacts)):
        return None, ages
    labels = None if found <= set(GROUPS) else own_labels(values, contacts)
    if labels:
        contacts.notes += look_alike_notes(labels.names, "Values", "groups")
    if not in_age_column:
        return labels, None
    ages = age_labels(in_age_column, contacts, OLDEST)
    if ages:
        contacts.notes.append(f'Ages are read from "{AGE}", in years: {ages.names[0]} to {ages.names[-1]}.')
    else:
        contacts.notes.append(f'"{AGE}" is not used for ages, as not everybody has one in years or a band of them.')
    return labels, ages


def _numbered(contacts: Contacts, is_elderly: NDArray[np.bool_], order: NDArray[np.int64]) -> Network:
    number = np.empty(len(order), np.uint32)
    number[order] = np.arange(len(order))
    ids = tuple(map(contacts.ids.__getitem__, order.tolist()))
    # Ids that are the people's numbers give the checksum of the generated network that they came from.
    are_numbers = all(person == str(position) for position, person in enumerate(ids))
    first, second = number[contacts.first], number[contacts.second]
    return from_edges(first, second, is_elderly[order], None if are_numbers else ids, weights=contacts.weights)


def _reordered(labels: Labels | None, order: NDArray[np.int64]) -> Labels | None:
    return labels and Labels(labels.names, labels.codes[order])


def _with_named_groups(network: Network, exported: Labels, order: NDArray[np.int64]) -> Network:
    """An export's groups become labels, unless its ages, or young and elderly, give them anyway."""
    labelled = replace(network, labels=_reordered(exported, order))
    return network if named_groups(labelled).by_person == named_groups(network).by_person else labelled
