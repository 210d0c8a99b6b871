"""A table with a row for each person, and its match with the contacts."""

from dataclasses import replace
from itertools import permutations

from vaxtui.base.limits import require_memory, require_network_size
from vaxtui.errors import InputError
from vaxtui.readers.networks.columns import source_and_target
from vaxtui.readers.networks.contacts import Contacts, loose_form
from vaxtui.readers.networks.ends import joined_id
from vaxtui.readers.networks.formats import Format, detect_format
from vaxtui.readers.tables.archive import Member, members, several
from vaxtui.readers.tables.code_pages import guess_notes
from vaxtui.readers.tables.dialect import Row
from vaxtui.readers.tables.header import padded, shape
from vaxtui.readers.tables.names import as_setting
from vaxtui.readers.tables.sheet import Part, Question, Sheet, only_or_own
from vaxtui.readers.tables.table import Table, read_table
from vaxtui.scenario.sections import NetworkSettings
from vaxtui.text.cells import counted, examples, has_word, is_number, is_total, require_calculated, shown, words

Matched = list[tuple[int, list[str]]]  # each row's person, and its cells

_ID_WORDS = frozenset({"id", "indid", "pid", "uid"})
_ID_NAMES = [name.split() for name in (*_ID_WORDS, "index", "idx", "node index", "node", "person", "name")]
_ID_KEY = "network.id_column"
_MEMORY_A_CELL = 80
_WIDEST_JOINED = 30


def with_people_columns(settings: NetworkSettings) -> NetworkSettings:
    """With `people_columns` as the two settings that it stands for."""
    if not settings.people_columns:
        return settings
    id_column, group = settings.people_columns
    return replace(settings, id_column=id_column, group=group, people_columns=None)


def people_member(settings: NetworkSettings) -> Member | None:
    """The people file, if any. In an archive of several files, the only one with a row for each person."""
    if not (path := settings.people_file):
        return None
    found = members(path, settings.encoding)
    chosen = found if len(found) == 1 else [member for member in found if is_people_table(member)]
    if len(chosen) != 1:
        raise several(path, found)
    return chosen[0]


def read_people(settings: NetworkSettings) -> Table | None:
    if not (member := people_member(settings)):
        return None
    source = member.load(True)
    if (kind := detect_format(source)) is not Format.TABLE:
        raise InputError(f"network.people_file: {source.name} is {kind.value}, not a table with a row for each person.")
    return read_table(source)


def is_people_table(member: Member) -> bool:
    """Whether it has a column of ids that neither repeat nor turn up as each other's contacts."""
    source = member.load(False)
    if detect_format(source) is not Format.TABLE:
        return False
    table = read_table(source)
    named = [position for position, name in enumerate(table.header) if has_word(name, _ID_WORDS)]
    sample, position = table.sample, named[0] if named else 0
    ids = {row[position] for row in sample}
    if len(ids) < len(sample) or source_and_target(table.header):
        return False
    return len(named) == 1 or not any(cell in ids and cell != row[position] for row in sample for cell in row)


def add_people(contacts: Contacts, table: Table, settings: NetworkSettings) -> tuple[Table, Matched]:
    """Add those who have no contacts. Returns the table with its header settled, and each row with its person."""
    lines = table.source.line_ends
    require_network_size(lines - 1, 0, table.name)
    require_memory(_MEMORY_A_CELL * lines * (table.width + 2), f"Reading {table.name}")
    names = [column for column in (settings.group, settings.id_column) if column and isinstance(column, str)]
    table = table.naming(names).keeping(settings.people_rows, "network.people_rows")
    rows = table.clean_rows()
    named = None if settings.id_column is None else table.positions(settings.id_column, _ID_KEY)
    if contacts.is_numbered:
        _number_as_people_file(contacts, rows, table, named)
    known = {person: at for at, person in enumerate(contacts.ids)}
    positions = named or _joined_columns(table, rows, contacts) or (_id_column(table, rows, contacts),)
    first_id = _id_in(padded(table.first_row, table.width), positions)
    if table.has_header and first_id in known and all(_id_in(cells, positions) != first_id for _, cells in rows):
        table = table.with_header(False)
        rows = table.clean_rows()
    contacts.notes += [*table.notes(), *guess_notes(table.source)]
    if not table.has_header and first_id not in known:
        contacts.notes.append(
            f"{table.name}: line {table.start[0][0]} ({shown(first_id)}) is read as a person. "
            "If it is a header, name its first column id."
        )
    _require_everybody(contacts, table, [_id_in(cells, positions) for _, cells in rows])
    return table, _match_rows(contacts, table, rows, positions, known)


def _number_as_people_file(contacts: Contacts, rows: list[Row], table: Table, named: Part | None) -> None:
    from_zero = [str(person) for person in range(len(contacts.ids))]
    position = named[0] if named else next((at for at, name in enumerate(table.header) if words(name) == ["id"]), 0)
    if {cells[position] for _, cells in rows} == set(from_zero):
        contacts.ids, contacts.is_numbered = from_zero, False
        contacts.notes.append(f"The rows of {contacts.name} are numbered from 0, as in {table.name}.")


def _id_in(cells: list[str], positions: Part) -> str:
    return cells[positions[0]] if len(positions) == 1 else joined_id(cells, positions)


def _joined_columns(table: Table, rows: list[Row], contacts: Contacts) -> Part | None:
    """Where the contacts' ids are made of two columns, the two that make them here."""
    if contacts.is_joined:
        known = set(contacts.ids)
        for pair in permutations(range(min(table.width, _WIDEST_JOINED)), 2):
            if known.issubset(joined_id(cells, pair) for _, cells in rows):
                names = " and ".join(shown(table.names[at]) for at in pair)
                contacts.notes.append(f"{table.name}: the ids are made of columns {names}.")
                return pair
    return None


def _id_column(table: Table, rows: list[Row], contacts: Contacts) -> int:
    """The one that holds all the contacts' ids; failing that, the one whose lack of some is to be reported."""
    sheet, known = Sheet(table.source, table.header, rows, _ID_KEY, "network.people_rows"), set(contacts.ids)
    cells, names = [sheet.column(at) for at in range(table.width)], [words(name) for name in table.header]
    held = [len(known.intersection(column)) for column in cells]
    own = [at for at, name in enumerate(names) if name in _ID_NAMES or (name[-1:] == ["id"] and ["id"] not in names)]
    full = [at for at, count in enumerate(held) if count == len(known)]
    # Ages and row numbers can match ids by chance.
    if ["id"] in names and held[names.index(["id"])]:
        full = [at for at in full if at in own]
    full = [at for at in full if names[at]] or full
    candidates = [(at,) for at in full if all(cells[at] != cells[other] for other in full if other < at)]
    found = only_or_own(candidates, lambda part: any(cells[at] == cells[part[0]] for at in own))
    if len(found) > 1:
        answers = [(sheet.described(part), {_ID_KEY: as_setting(sheet.names, part)}) for part in found]
        problem = f"{table.name}: several columns hold all the ids of {contacts.name}, in different rows. Say which:"
        raise Question(problem, answers)
    position = found[0][0] if found else max(own or range(table.width), key=held.__getitem__)
    if position and names[position] != ["id"]:
        contacts.notes.append(f"{table.name}: the ids are in column {shown(table.names[position])}.")
    return position


def _require_everybody(contacts: Contacts, table: Table, listed: list[str]) -> None:
    present = set(listed)
    missing = [person for person in contacts.ids if person not in present]
    if not missing:
        return
    known = set(contacts.ids)
    unused = [person for person in listed if person and person not in known]
    by_form = {loose_form(person): person for person in unused}
    near = next((person for person in missing if loose_form(person) in by_form), None)
    hint = f" {table.name} has ids that the contacts don't, such as {examples(unused, 3)}." if unused else ""
    if near is not None:
        hint = f" {shown(near)} is spelt {shown(by_form[loose_form(near)])} there."
    raise InputError(
        f"{table.name} lacks {len(missing):,} of the {counted(len(known), 'person', 'people')} in {contacts.name}: "
        f"{examples(missing)}.{hint} Give everybody a row, with the same id in both files. "
        "network.id_column says which column has the ids."
    )


def _match_rows(contacts: Contacts, table: Table, rows: list[Row], positions: Part, known: dict[str, int]) -> Matched:
    matched, with_contacts = [], len(known)
    shapes = {shape(person) for person in contacts.ids[:1000]}
    for line, cells in rows:
        person = _id_in(cells, positions)
        if person not in known:
            require_calculated(person, f"{table.name}, line {line}")
            is_remark = sum(map(bool, cells)) == 1 < len(cells) and shape(person) == "sentence" not in shapes
            is_sum = line == rows[-1][0] and is_total(cells[0]) and all(is_number(cell or "0") for cell in cells[1:])
            if is_remark or is_sum:
                contacts.notes.append(f"{table.name}: skipped line {line} ({shown(cells[0])}), which is not a person.")
                continue
            if not person:
                raise InputError(f"{table.name}, line {line}: the row has no id. Give it one, or remove it.")
            known[person] = len(contacts.ids)
            contacts.ids.append(person)
        matched.append((known[person], cells))
    if added := contacts.ids[with_contacts:]:
        contacts.notes.append(
            f"{table.name} adds {counted(len(added), 'person', 'people')} with no contacts: {examples(added)}."
        )
    return matched
