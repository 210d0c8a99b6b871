"""How many people have each age: by bands or single years, down the page or across it, or a row for each person."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vaxtui.errors import InputError
from vaxtui.population.population import END_OF_LIFE
from vaxtui.readers.populations.age_columns import AGE_WORDS, MEN, WOMEN, age_ways
from vaxtui.readers.populations.bands import (
    MOST_BANDS,
    OLDEST,
    SINGLE_YEARS_FROM,
    Labelling,
    count_from_1,
    is_band,
    read_bands,
    unlabelled,
)
from vaxtui.readers.populations.opening import as_sheet, label_columns, means_all
from vaxtui.readers.tables.archive import load
from vaxtui.readers.tables.numbers import number_or_nan, read_amounts
from vaxtui.readers.tables.series import distinct_rows, parting_columns, settle_rows
from vaxtui.readers.tables.sheet import Part, Question, Sheet
from vaxtui.readers.tables.table import read_table
from vaxtui.scenario.kinds import RowChoice
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import any_of, counted, folded, has_word, is_number, shown

_UNKNOWN = ("unknown", "not stated", "unk", "age unknown", "na", "n/a", "nan", "unbekannt")
# The rows of one age add up only if they differ in something that divides a population.
_PARTS = any_of(
    """sex gender geschlecht sexe sesso sexo region district area county province canton municipality commune ward town
    borough tract postcode zip neighbourhood neighborhood site home ethnicity ethnic race marital citizenship urban"""
)
_SEXES = MEN | WOMEN
_FEWEST_ACROSS = 3


@dataclass(frozen=True, eq=False)
class AgeTable:
    name: str
    counts: NDArray[np.float64]  # in the file's order
    labelling: Labelling | None
    source: str  # where the people are from, to follow their number in a sentence
    notes: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()  # those read, as the setting would name them
    is_list: bool = False  # of people, and not of counts


def read_age_table(path: str, columns: Sequence[Column] | None = None, rows: RowChoice | None = None) -> AgeTable:
    sheet = open_ages(path, [*(columns or ()), *(rows or ())])
    sheet.keep(rows)
    if len(sheet.header) == 1 and not columns and not has_word(sheet.header[0], AGE_WORDS):
        if all(map(is_number, sheet.column(0))):
            return counts_alone(sheet)
        columns = (1,)
    (ages,), *parts = sheet.assign(("the ages", "the people"), columns, age_ways)
    counts = tuple(at for part in parts for at in part)
    if counts:
        _require_few(len(set(sheet.column(ages))), sheet)
    _drop_sums_and_unknowns(sheet, ages)
    table = _from_counts(sheet, ages, counts) if counts else _from_people(sheet, ages)
    return replace(table, notes=tuple(sheet.notes), columns=sheet.taken)


def open_ages(path: str, names: Sequence[Column] = ()) -> Sheet:
    """With its ages down the page. `names` are columns that the user has named."""
    sheet, _ = as_sheet(read_table(load(path)), "network.ages", names, _is_data)
    top, *below = [(0, sheet.header), *sheet.rows] if any(sheet.header) else sheet.rows
    bands = [at for at, cell in enumerate(top[1]) if is_band(cell)]
    if not below and all(map(is_number, top[1])):
        return replace(sheet, header=[""], rows=[(top[0], [cell]) for cell in top[1]])
    if not below or len(bands) < _FEWEST_ACROSS or (len(below) >= len(bands) and all(map(is_number, top[1]))):
        return sheet
    side, across = bands[0], range(bands[0], len(top[1]))
    turned = [(line, [*cells[:side], top[1][at], cells[at]]) for line, cells in below for at in across if top[1][at]]
    return replace(sheet, header=[*top[1][:side], "age", "people"], rows=turned)


def counts_alone(sheet: Sheet) -> AgeTable:
    _require_few(len(sheet.rows), sheet)
    counts = _amounts(sheet, (0,))
    labelling = read_bands(list(map(str, range(len(counts)))), sheet.name)
    return AgeTable(sheet.name, counts, labelling, "", tuple(sheet.notes))


def _is_data(row: list[str]) -> bool:
    """A column may be named after its year, or be numbered from 0 by a data frame."""
    return (any(map(is_band, row)) or all(map(is_number, row))) and row != ["0", "1"]


def _require_few(ages: int, sheet: Sheet) -> None:
    # Single years may have wider bands among them.
    if ages > 2 * MOST_BANDS:
        raise InputError(f"{sheet.name} has {ages:,} different ages. The limit is one for each year up to {OLDEST}.")


def _drop_sums_and_unknowns(sheet: Sheet, ages: int) -> None:
    if unknown := [(line, cells[ages]) for line, cells in sheet.rows if folded(cells[ages]) in _UNKNOWN]:
        line, age = unknown[0]
        sheet.notes.append(f"left out {counted(len(unknown), 'row')} whose age is {shown(age)}, from line {line}.")
    dropped = {age for age in set(sheet.column(ages)) if folded(age) in _UNKNOWN or means_all(age)}
    sheet.rows = [
        row for row in sheet.rows if row[1][ages] not in dropped and (row[1][ages] or not means_all(row[1][0]))
    ]
    if not sheet.rows:
        raise InputError(f"{sheet.name} has no rows of ages.")


def _from_counts(sheet: Sheet, ages: int, columns: Part) -> AgeTable:
    if len(set(sheet.column(ages))) < len(sheet.rows):
        _settle_repeats(sheet, ages, columns)
    labels = {label: at for at, label in enumerate(dict.fromkeys(sheet.column(ages)))}
    counts = np.bincount([labels[label] for label in sheet.column(ages)], _amounts(sheet, columns)).astype(float)
    are_row_names = not sheet.header[ages] and any(sheet.header) and not any(map(is_number, sheet.header))
    if not are_row_names and len(labels) >= SINGLE_YEARS_FROM and count_from_1(list(labels)):
        raise InputError(f"{sheet.name} has single years of age from 1. Add age 0, or say what they are: 0, 1, 2, …")
    labelling = read_bands(list(labels), sheet.name, may_nest=True)
    return AgeTable(sheet.name, counts, labelling, f" from {sheet.title(columns)}{sheet.where}")


def _settle_repeats(sheet: Sheet, ages: int, columns: Part) -> None:
    """Leaves only rows that add up."""
    labels = label_columns(sheet, [ages, *columns])
    sexes = [at for at in labels if _are_sexes(set(sheet.column(at)))]
    for at in sexes:
        sheet.rows = [row for row in sheet.rows if has_word(row[1][at], _SEXES) or not (means_all(row[1][at] or "all"))]
    parting = parting_columns(sheet, sheet.column(ages), labels)
    if distinct_rows(sheet, sheet.column(ages), parting) < len(sheet.rows):
        problem = f"{sheet.name}: its ages repeat, and no column tells those rows apart. Mend it, or say:"
        raise Question(problem, [("each row is a person", {sheet.columns_key: sheet.taken[:1]})])
    parts = [at for at in labels if at in sexes or has_word(sheet.header[at], _PARTS)]
    settle_rows(sheet, sheet.column(ages), _amounts(sheet, columns).tolist(), labels, parts)
    for at in sexes:
        pairs = {(cells[ages], cells[at]) for _, cells in sheet.rows if has_word(cells[at], _SEXES)}
        if len(set(Counter(age for age, _ in pairs).values())) > 1:
            raise InputError(f"{sheet.name} has a row for each sex at some ages, but not at all. Add those it lacks.")
    apart = " and ".join(sheet.title([at]) for at in parting)
    sheet.notes.append(f"rows of the same age are added up; they differ in {apart}.")


def _are_sexes(values: set[str]) -> bool:
    return all(sum(has_word(value, sex) for value in values) == 1 for sex in (MEN, WOMEN))


def _amounts(sheet: Sheet, columns: Part) -> NDArray[np.float64]:
    amounts: NDArray[np.float64] = read_amounts(sheet, sheet.cells(columns), are_people=True).sum(axis=1)
    if not amounts.any():
        raise InputError(f"{sheet.name} has no people: its counts add up to 0.")
    return amounts


def _from_people(sheet: Sheet, ages: int) -> AgeTable:
    people = Counter(sheet.column(ages))
    if 2 * sum(map(is_number, people)) <= len(people):
        _require_few(len(people), sheet)
        counts, source = np.array(list(people.values()), float), f", one a row{sheet.where}"
        return AgeTable(sheet.name, counts, read_bands(list(people), sheet.name), source, is_list=True)
    # The oldest may be listed as 90+.
    years = [number_or_nan(cell.removesuffix("+")) for cell in sheet.column(ages)]
    for (line, cells), age in zip(sheet.rows, years, strict=True):
        if not 0 <= age <= OLDEST:
            raise InputError(
                f"{sheet.name}, line {line}: {shown(cells[ages])} is not an age in years, and each row is read as a "
                f"person. If a column counts the people, name it after the ages in {sheet.columns_key}."
            )
    youngest, oldest = int(min(years)), int(max(years))
    last = oldest if f"{oldest}+" in people else max(END_OF_LIFE, oldest)
    counts = np.bincount(np.array(years, int), minlength=last + 1)[youngest:].astype(float)
    bands = unlabelled(tuple(range(youngest, last + 1)))
    return AgeTable(sheet.name, counts, bands, f" aged {youngest} to {oldest}, one a row{sheet.where}", is_list=True)
