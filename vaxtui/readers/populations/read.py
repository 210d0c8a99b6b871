"""The population that a scenario names: a country's, or a matrix and an age table matched to each other."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from vaxtui.errors import InputError
from vaxtui.population.population import Bands, Population, band_names
from vaxtui.readers.populations.age_table import AgeTable, read_age_table
from vaxtui.readers.populations.bands import OLDEST, SINGLE_YEARS_FROM, Labelling, unlabelled
from vaxtui.readers.populations.countries import YEAR, country_name, read_country
from vaxtui.readers.populations.matrix import Matrix, read_matrix
from vaxtui.scenario.sections import NetworkSettings

PREM_BANDS = tuple(range(0, 80, 5))
USUAL_CONTACTS = (1, 100)  # a person a day
FAR_FROM_RECIPROCAL = 0.25
NEARLY_RECIPROCAL = 0.005
# A transpose fits much better if it is at most this fraction as far from reciprocal.
MUCH_BETTER = 0.75
# The share of the people who may be older than a matrix whose last band has an end.
MOST_PAST_THE_END = 0.15


def read_population(settings: NetworkSettings) -> Population:
    """Whatever had to be inferred is in its notes."""
    if settings.country:
        name, country = country_name(settings.country), read_country(settings.country)
        if not settings.ages:
            said = (*country.notes, f"Ages of {YEAR} from the UN.", _reciprocity(country))
            return replace(country, notes=(f"{name}: {' '.join(said)}",))
        matrix = Matrix(name, country.contacts, unlabelled(country.contact_bands), country.notes)
    elif settings.matrix:
        matrix = read_matrix(settings.matrix)
    if not settings.ages or settings.source != "population":
        raise InputError("A population needs network.country, or both network.matrix and network.ages.")
    return _matched(matrix, read_age_table(settings.ages), is_own=not settings.country)


def _matched(matrix: Matrix, table: AgeTable, *, is_own: bool) -> Population:
    of_matrix, of_table = _labellings(matrix, table)
    population = Population(of_matrix.bands, matrix.contacts, of_table.bands, table.counts[list(of_table.order)])
    _require_same_ages(population, of_matrix, matrix, table)
    on_matrix = (*matrix.notes, *of_matrix.notes, *_open_end(of_matrix), _reciprocity(population))
    on_table = (*table.notes, *of_table.notes, *_open_end(of_table), *_divided_end(population))
    warnings = ((matrix.name, (doubt,)) for doubt in _doubts(population) if is_own)
    said = (*warnings, (matrix.name, on_matrix), (table.name, on_table))
    return replace(population, notes=tuple(f"{Path(name).name}: {' '.join(notes)}" for name, notes in said if notes))


def _labellings(matrix: Matrix, table: AgeTable) -> tuple[Labelling, Labelling]:
    """A file without labels takes the other's bands if it has as many, or else those that its size is known for."""
    of_matrix = matrix.labelling or _inferred(len(matrix.contacts), table.labelling, matrix.name)
    return of_matrix, table.labelling or _inferred(len(table.counts), of_matrix, table.name)


def _inferred(count: int, other: Labelling | None, name: str) -> Labelling:
    if other and len(other.bands) == count:
        bands, reason = other.bands, "as in the other file"
    elif count == len(PREM_BANDS):
        bands, reason = PREM_BANDS, "as in the matrices of Prem et al."
    elif SINGLE_YEARS_FROM <= count <= OLDEST:
        bands, reason = tuple(range(count)), "single years"
    else:
        beside = f", and the other file has {len(other.bands)}" if other else ""
        raise InputError(
            f"{name} doesn't say which ages its {count} bands are{beside}, so they can't be matched. "
            "Label them, such as 0-4, 5-9, …, 75+."
        )
    return replace(unlabelled(bands), notes=(f"It names no ages, so they are read as {_listed(bands)} ({reason}).",))


def _require_same_ages(population: Population, of_matrix: Labelling, matrix: Matrix, table: AgeTable) -> None:
    if population.contact_bands[0] != population.age_bands[0]:
        problem = f"starts at age {population.contact_bands[0]}, and {table.name} at {population.age_bands[0]}"
    elif (past := population.by_year[int(min(of_matrix.last_age, OLDEST)) + 1 :].sum()) > MOST_PAST_THE_END:
        problem = f"ends at age {of_matrix.last_age:g}, and {past:.0%} of the people in {table.name} are older"
    else:
        return
    raise InputError(f"The bands can't be matched: {matrix.name} {problem}. Give both for the same ages.")


def _listed(bands: Bands) -> str:
    names = band_names(bands)
    return ", ".join(names if len(names) < 5 else [*names[:2], "…", names[-1]])


def _open_end(labelling: Labelling) -> Iterator[str]:
    if labelling.last_age < math.inf:
        yield f"Its last band is read as {labelling.bands[-1]}+."


def _divided_end(population: Population) -> Iterator[str]:
    if population.age_bands[-1] < population.contact_bands[-1]:
        yield (
            f"It ends with {population.age_bands[-1]}+, which the matrix divides, so those people are shared among the "
            "matrix's bands as if their number fell evenly with age. A finer table would be better."
        )


def _reciprocity(population: Population) -> str:
    share = population.one_sidedness()
    if share < NEARLY_RECIPROCAL:
        return "It is reciprocal."
    far = ", which is a poor fit to these ages" if share > FAR_FROM_RECIPROCAL else ""
    return f"The matrix was {share:.0%} from reciprocal{far}, and has been made so."


def _doubts(population: Population) -> Iterator[str]:
    as_read, turned = population.one_sidedness(), population.one_sidedness(transposed=True)
    if as_read > NEARLY_RECIPROCAL and turned < MUCH_BETTER * as_read:
        yield (
            f"Warning: it may be the wrong way round. Its transpose fits the ages much better ({turned:.0%} from "
            f"reciprocal, not {as_read:.0%}). If its columns are the person, transpose it: results depend on this."
        )
    elif as_read > NEARLY_RECIPROCAL and np.allclose(population.contacts, population.contacts.T):
        yield "Warning: it is symmetric, as totals or rates per pair are. It must give one person's contacts a day."
    if not USUAL_CONTACTS[0] <= population.mean_contacts <= USUAL_CONTACTS[1]:
        yield f"Warning: it gives a person {population.mean_contacts:.3g} contacts a day. Check its units."
