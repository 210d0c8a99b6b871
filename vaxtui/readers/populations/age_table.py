"""How many people have each age: by bands or single years, by sex or not, down the page or across it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.readers.populations.amounts import read_amounts
from vaxtui.readers.populations.bands import SINGLE_YEARS_FROM, Labelling, are_positions, is_band, read_bands
from vaxtui.readers.populations.sheet import Sheet, means_all, read_sheet, several_in_one
from vaxtui.text.cells import examples, folded, is_number, shown, words


def _any_of(text: str) -> frozenset[str]:
    return frozenset(text.split())


_MEN = _any_of("m male males men man maschi hommes hombres männlich männer")
_WOMEN = _any_of("f w female females women woman femmine femmes mujeres weiblich frauen")
_TOTAL = _any_of("total totale both all persons gesamt insgesamt")
_PEOPLE = _any_of("people population pop count number value n size residents inhabitants")
_SHARE = _any_of("percent percentage pct share proportion fraction")
_NOT_PEOPLE = _any_of("age ages year time id code ratio")
_UNKNOWN = ("unknown", "not stated", "unk", "age unknown")
_FEWEST_ACROSS = 3


@dataclass(frozen=True, eq=False)
class AgeTable:
    name: str
    counts: NDArray[np.float64]  # in the file's order
    labelling: Labelling | None
    notes: tuple[str, ...]


def read_age_table(path: str) -> AgeTable:
    sheet = _ages_downwards(read_sheet(path))
    top = sheet.rows[0][1]
    first_row = int(_is_header(top))
    header = top if first_row else [""] * len(top)
    if len(sheet.rows) == first_row:
        raise InputError(f"{sheet.name} has no rows of ages.")
    ages = _age_column(sheet, header, first_row)
    if ages is not None:
        sheet = _each_person_once(sheet, ages, first_row)
    labels = sheet.column(ages, first_row) if ages is not None else list(map(str, range(len(sheet.rows) - first_row)))
    others = [at for at in range(len(header)) if at != ages]
    sexes = _sex_column(sheet, first_row)
    keys = list(zip(labels, labels if sexes is None else sheet.column(sexes, first_row), strict=True))
    if len(set(keys)) < len(keys):
        raise several_in_one(sheet, "ages", [at for at in others if at != sexes], first_row)
    distinct = list(dict.fromkeys(labels))
    if len(keys) % len(distinct) or len(keys) > 2 * len(distinct):
        raise InputError(f"{sheet.name} has a row for each sex at some ages, but not at all. Add those that it lacks.")
    columns = _count_columns(sheet, header, others, first_row)
    rows = [(line, [cells[at] for at in columns]) for line, cells in sheet.rows[first_row:]]
    amounts, notes = read_amounts(rows, sheet.source, are_people=True)
    counts = np.bincount([distinct.index(label) for label in labels], amounts.sum(axis=1)).astype(float)
    if not 0 < counts.sum() < np.inf:
        raise InputError(f"{sheet.name} has no people: its counts add up to {counts.sum():g}.")
    if len(others) > 1:
        named = " + ".join(shown(header[at]) if header[at] else f"column {at + 1}" for at in columns)
        notes.append(f"People are counted from {named}{'' if sexes is None else ', for both sexes'}.")
    are_row_names = ages is None or (not header[ages] and not any(map(is_number, header)))
    if not are_row_names and len(distinct) >= SINGLE_YEARS_FROM and _count_from_1(distinct):
        raise InputError(f"{sheet.name} has single years of age from 1. Add age 0, or say what they are: 0, 1, 2, …")
    return AgeTable(sheet.name, counts, read_bands(distinct, sheet.name), (*sheet.notes, *notes))


def _is_header(row: Sequence[str]) -> bool:
    """A column may be named after its year, or be numbered from 0 by a data frame."""
    if len(row) == 1:
        return not is_number(row[0])
    return not any(map(is_band, row)) or row == ["0", "1"]


def _ages_downwards(sheet: Sheet) -> Sheet:
    """A table with the ages along its top, or just one row of counts, is turned."""
    (line, top), below = sheet.rows[0], sheet.rows[1:]
    bands = [at for at, cell in enumerate(top) if is_band(cell)]
    is_numeric = all(is_number(top[at]) for at in bands)
    if below and (len(bands) < _FEWEST_ACROSS or (is_numeric and len(below) >= len(bands))):
        return sheet
    if not below:
        return replace(sheet, rows=[(line, [cell]) for cell in top]) if all(map(is_number, top)) else sheet
    names = [" ".join(cells[: bands[0]]) for _, cells in below]
    if len(below) > 1 and not all((_MEN | _WOMEN | _TOTAL).intersection(words(name)) for name in names):
        raise InputError(
            f"{sheet.name} has the ages along its top and {len(below):,} rows ({examples(names, 3)}), so it seems to "
            "hold several countries or years, or to be a contact matrix. Keep one row of people."
        )
    turned = [(below[0][0], [cells[at] for _, cells in sheet.rows]) for at in range(bands[0], len(top))]
    return replace(sheet, rows=[(line, ["age", *(names if len(below) > 1 else ["people"])]), *turned])


def _age_column(sheet: Sheet, header: Sequence[str], first_row: int) -> int | None:
    def merit(at: int) -> tuple[bool, ...]:
        cells = sheet.column(at, first_row)
        has_ages = 2 * sum(map(is_band, cells)) > len(cells) and len(set(cells)) > 1
        is_named = not {"age", "ages"}.isdisjoint(words(header[at]))
        return has_ages, not all(map(is_number, cells)), is_named, at < len(header) - 1, not _count_from_1(cells)

    return max(range(len(header)), key=merit) if len(header) > 1 else None


def _count_from_1(cells: Sequence[str]) -> bool:
    return are_positions(["0", *cells])


def _sex_column(sheet: Sheet, first_row: int) -> int | None:
    for at in range(len(sheet.rows[0][1])):
        values = {folded(cell) for cell in sheet.column(at, first_row) if cell and not means_all(cell)}
        if values & _MEN and values & _WOMEN and values <= _MEN | _WOMEN:
            return at
    return None


def _each_person_once(sheet: Sheet, ages: int, first_row: int) -> Sheet:
    """Without the rows that sum others, or that have people of no known age."""
    sexes, rows, notes = _sex_column(sheet, first_row), list(sheet.rows[:first_row]), list(sheet.notes)
    for line, cells in sheet.rows[first_row:]:
        if folded(cells[ages]) in _UNKNOWN:
            notes.append(f"Left out line {line}, as its age is {shown(cells[ages])}.")
        elif not means_all(cells[ages] or cells[0]) and (sexes is None or folded(cells[sexes]) in _MEN | _WOMEN):
            rows.append((line, cells))
    if len(rows) == first_row:
        raise InputError(f"{sheet.name} has no rows of ages.")
    return replace(sheet, rows=rows, notes=tuple(notes))


def _count_columns(sheet: Sheet, header: Sequence[str], others: Sequence[int], first_row: int) -> list[int]:
    names = {at: set(words(header[at])) | ({"percent"} if "%" in header[at] else set()) for at in others}
    numeric = [at for at in others if any(map(is_number, sheet.column(at, first_row)))]
    numeric = [at for at in numeric if not are_positions(sheet.column(at, first_row))]
    usable = [at for at in numeric if names[at] & (_PEOPLE - {"value"}) or not names[at] & _NOT_PEOPLE] or numeric
    usable = [at for at in usable if not names[at] & _SHARE] or usable
    men, women, totals, people = ([at for at in usable if names[at] & kind] for kind in (_MEN, _WOMEN, _TOTAL, _PEOPLE))
    if len(totals := [at for at in totals if at not in men + women]) == 1:
        return totals
    if len(men) == len(women) == 1 and men != women:
        return men + women
    if len(chosen := people or usable) == 1 and (chosen[0] in men) == (chosen[0] in women):
        return chosen
    listed = examples([header[at] or f"column {at + 1}" for at in usable], 6)
    raise InputError(
        f"{sheet.name}: can't tell which column counts the people{f', of {listed}' if listed else ''}. If they are "
        'several countries or years, keep one. Head it "people", or head two columns "male" and "female".'
    )
