"""A run keeps the reading of its tables that it began with, though they would now be read otherwise or asked about.

No earlier rule is kept for this. Each way to read a table is tried, until one has the checksum that the run recorded.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations, permutations, product
from typing import Any, TypeVar

from vaxtui.compute.inputs import Inputs, table_reading
from vaxtui.errors import InputError
from vaxtui.population.groups import InclusiveAges
from vaxtui.population.network import Labels, Network
from vaxtui.population.populate import populate
from vaxtui.population.population import Population
from vaxtui.readers.deliveries.table import DeliveryTable, open_deliveries, read_delivery_table
from vaxtui.readers.networks.load import load_network
from vaxtui.readers.networks.preview import preview_files
from vaxtui.readers.populations.age_table import AgeTable, counts_alone, open_ages, read_age_table
from vaxtui.readers.populations.bands import is_band
from vaxtui.readers.populations.matrix import Matrix, open_matrix, read_matrix
from vaxtui.readers.populations.read import matched, matrix_of
from vaxtui.readers.tables.days import day_candidates
from vaxtui.readers.tables.names import EVERY_VALUE
from vaxtui.readers.tables.sheet import Sheet
from vaxtui.scenario.kinds import RowChoice
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.store.fingerprints import Content, checksums, network_contents, network_name, table_content
from vaxtui.text.cells import is_number

Found = TypeVar("Found")
Reader = Callable[[NetworkSettings], Network]
Agrees = Callable[[Iterable[Content]], bool]


def restore_readings(inputs: Inputs, scenarios: Sequence[Scenario], recorded: Mapping[str, str]) -> list[str]:
    """Give `inputs` what the run had read. Returns the names of the sources that a new run would read otherwise."""

    def agrees(contents: Iterable[Content]) -> bool:
        return all(recorded.get(name, checksum) == checksum for name, checksum in checksums(contents).items())

    by_network: dict[str, dict[NetworkSettings, None]] = {}
    by_table: dict[str, list[Scenario]] = {}
    for scenario in scenarios:
        if scenario.network.source != "generated":
            by_network.setdefault(network_name(scenario.network), {})[scenario.network] = None
        if reading := table_reading(scenario):
            by_table.setdefault(reading[0], []).append(scenario)
    changed = [name for name, each in by_network.items() if _restore_networks(inputs, list(each), agrees)]
    return changed + [
        f"delivery table {path}" for path, each in by_table.items() if _restore_tables(inputs, each, agrees)
    ]


def _restore_networks(inputs: Inputs, cells: Sequence[NetworkSettings], agrees: Agrees) -> bool:
    """Whether it took another reading than the usual."""
    with suppress(InputError):
        for read in _network_readers(cells, agrees):
            networks = list(_readable(partial(read, settings) for settings in cells))
            contents = (content for pair in zip(cells, networks, strict=False) for content in network_contents(*pair))
            if len(networks) == len(cells) and agrees(contents):
                for settings, network in zip(cells, networks, strict=True):
                    ages = network.ages and InclusiveAges(network.ages.names, network.ages.codes)
                    inputs.adopt_network(settings, replace(network, ages=ages))
                return read is not load_network
    return False


def _network_readers(cells: Sequence[NetworkSettings], agrees: Agrees) -> Iterator[Reader]:
    yield load_network
    if cells[0].file:
        _, people = preview_files(cells[0])
        for column in (None, *range(1, len(people.names) + 1 if people else 0)):
            yield partial(_own_network, column, False)
            yield partial(_own_network, column, True)
        return
    matrices = list(_matrices(cells[0]))
    for table, matrix in product(_age_tables(cells[0].ages or ""), matrices):
        for population in _readable([partial(matched, matrix, table, is_own=not cells[0].country)]):
            if _has_the_ages(population, cells, agrees):
                yield partial(populate, population)


def _own_network(id_column: int | None, is_inclusive: bool, settings: NetworkSettings) -> Network:
    network = load_network(replace(settings, id_column=settings.id_column or id_column))
    if is_inclusive and network.ages and (oldest := network.ages.names[-1].removesuffix("+")).isdecimal():
        return replace(network, ages=Labels((*network.ages.names[:-1], f"{int(oldest) - 1}+"), network.ages.codes))
    return network


def _has_the_ages(population: Population, cells: Sequence[NetworkSettings], agrees: Agrees) -> bool:
    """Without contacts, people are quick to make."""
    lonely = replace(population, contacts=0 * population.contacts)
    networks = _readable(partial(populate, lonely, settings) for settings in cells)
    pairs = zip(cells, networks, strict=False)
    return agrees(content for pair in pairs for content in list(network_contents(*pair))[1:])


def _matrices(settings: NetworkSettings) -> Iterator[Matrix]:
    for matrix in _readable([partial(matrix_of, settings)]):
        yield matrix
        yield replace(matrix, contacts=matrix.contacts.T, notes=("It is read the other way round.",))
    if path := settings.matrix:
        sheet, _ = open_matrix(path)
        repeating = [
            at for at in _columns(sheet, is_band) if len(set(sheet.column(at - 1))) ** 2 <= 2 * len(sheet.rows)
        ]
        ways = product(permutations(repeating, 2), _columns(sheet, is_number))
        yield from _readable(partial(read_matrix, path, (*ends, amount), _all_rows(sheet)) for ends, amount in ways)


def _age_tables(path: str) -> Iterator[AgeTable]:
    sheet = open_ages(path)
    numbers = _columns(sheet, is_number)
    ways = product(_columns(sheet, is_band), [*combinations(numbers, 1), *combinations(numbers, 2)])
    attempts = [partial(read_age_table, path, (ages, *people), _all_rows(sheet)) for ages, people in ways]
    for table in _readable([partial(counts_alone, sheet), *attempts] if len(sheet.header) == 1 else attempts):
        yield table
        if labelling := table.labelling:  # ">64" began at 64.
            yield replace(table, labelling=replace(labelling, bands=(*labelling.bands[:-1], labelling.bands[-1] - 1)))


def _restore_tables(inputs: Inputs, cells: Sequence[Scenario], agrees: Agrees) -> bool:
    """Whether it took another reading than the usual."""
    path = str(cells[0].campaign.delivery)
    with suppress(InputError):
        for choice in _delivery_choices(cells[0]):
            tables = list(_readable(partial(_delivery_table, cell, **choice) for cell in cells))
            if len(tables) == len(cells) and agrees(table_content(path, table.batches) for table in tables):
                for cell, table in zip(cells, tables, strict=True):
                    inputs.adopt_table(cell, table)
                return bool(choice)
    return False


def _delivery_choices(scenario: Scenario) -> Iterator[dict[str, Any]]:
    yield {}
    given = scenario.campaign.delivery_columns
    sheet, _ = open_deliveries(str(scenario.campaign.delivery), given, None)
    ways = [given] if given else product([at + 1 for at in day_candidates(sheet)], _columns(sheet, is_number))
    for columns, counts in product(ways, ("auto", "new", "cumulative")):
        yield {"columns": columns, "counts": counts, "rows": _all_rows(sheet)}


def _delivery_table(
    scenario: Scenario, columns: Sequence[int] | None = None, counts: str = "auto", rows: RowChoice | None = None
) -> DeliveryTable:
    """What the scenario itself says comes first."""
    campaign = scenario.campaign
    counts = counts if campaign.delivery_counts == "auto" else campaign.delivery_counts
    return read_delivery_table(str(campaign.delivery), campaign.delivery_columns or columns, counts, rows)


def _columns(sheet: Sheet, holds: Callable[[str], bool]) -> list[int]:
    """By position from 1."""
    return [at + 1 for at in range(len(sheet.header)) if any(map(holds, sheet.column(at)))]


def _all_rows(sheet: Sheet) -> RowChoice:
    """Every row is added up, and none is asked about."""
    return RowChoice(dict.fromkeys(map(str, range(1, len(sheet.header) + 1)), EVERY_VALUE))


def _readable(attempts: Iterable[Callable[[], Found]]) -> Iterator[Found]:
    for attempt in attempts:
        try:
            found = attempt()
        except InputError:
            continue
        yield found
