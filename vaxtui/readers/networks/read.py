"""The user's own network, from a file in any of the formats."""

from vaxtui.base.progress import stage
from vaxtui.errors import InputError
from vaxtui.population.network import Network
from vaxtui.readers.networks.adjacency import matrix_layout, read_matrix
from vaxtui.readers.networks.assemble import assemble
from vaxtui.readers.networks.contact_list import read_contact_list
from vaxtui.readers.networks.contacts import Contacts
from vaxtui.readers.networks.formats import Format, detect_format, read_graph_file
from vaxtui.readers.networks.people import is_people_table, read_people
from vaxtui.readers.networks.weights import weight_source
from vaxtui.readers.tables.archive import Member, members, several
from vaxtui.readers.tables.code_pages import guess_notes, known_encoding
from vaxtui.readers.tables.source import Source
from vaxtui.readers.tables.table import Table, read_table
from vaxtui.scenario.sections import NetworkSettings


def read_network(settings: NetworkSettings) -> Network:
    """The network in `settings.file`. Whatever had to be inferred is in its notes."""
    with stage(0, 0.75):
        contacts, people = read_files(settings)
    with stage(0.75, 1):
        return assemble(contacts, people, settings)


def read_files(settings: NetworkSettings) -> tuple[Contacts, Table | None]:
    """The contacts, and the table of people if there is one."""
    if settings.file is None:
        raise InputError("network.file: give the path of a network.")
    with known_encoding(settings.encoding):
        member, packed_people = network_members(settings.file, settings.encoding)
        with stage(0, 0.05):
            source = member.load(True)
        with stage(0.05, 1):
            contacts = _read_contacts(source, settings)
        contacts.notes += guess_notes(source)
        people = read_people(settings)
        if packed_people:
            people = people or read_table(packed_people.load(True))
            contacts.notes.insert(0, f"The contacts are read from {member.name}, and the people from {people.name}.")
    return contacts, people


def network_members(path: str, encoding: str | None = None) -> tuple[Member, Member | None]:
    """The network at the path, and the table of people if that is the one other thing packed with it."""
    found = members(path, encoding)
    if len(found) == 1:
        return found[0], None
    try:
        are_people = [is_people_table(member) for member in found] if len(found) == 2 else []
    except InputError as error:
        raise several(path, found) from error
    if sum(are_people) != 1:
        raise several(path, found)
    return found[are_people.index(False)], found[are_people.index(True)]


def _read_contacts(source: Source, settings: NetworkSettings) -> Contacts:
    if (kind := detect_format(source)) is not Format.TABLE:
        contacts = read_graph_file(source, kind, weight_source(settings.weight))
        for key in ("columns", "rows"):
            if getattr(settings, key):
                contacts.notes.append(f"network.{key} is not used, as {source.name} is {kind.value}.")
        return contacts
    table = read_table(source)
    if not settings.columns and not settings.rows and (layout := matrix_layout(table)):
        return read_matrix(table, layout, weight_source(settings.weight))
    return read_contact_list(table, settings)
