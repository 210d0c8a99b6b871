"""Which columns of an age table could hold the ages, and which the people."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence

from vaxtui.errors import InputError
from vaxtui.readers.populations.bands import band_of, count_from_1, is_band
from vaxtui.readers.tables.numbers import number_or_nan, whole
from vaxtui.readers.tables.sheet import Part, Sheet, only_or_own
from vaxtui.text.cells import any_of, has_word, is_number, words

MEN = any_of("m male males men man maschi hommes hombres männlich männer mannen")
WOMEN = any_of("f w female females women woman femmine femmes mujeres weiblich frauen vrouwen")
AGE_WORDS = any_of("age ages agegroup agegrp alter altersgruppe âge età eta edad leeftijd")
_NOT_A_START = any_of("to end max upper span width mean median mid midpoint")
_PEOPLE = re.compile(r"\b(people|pop|persons|resident|inhabitants|einwohner|bevölkerung|poblaci|habitant)")
# These are the people's own words only if the heading has no others.
_COUNT = any_of("total totale both all gesamt insgesamt count counts number value n size estimate freq anzahl")
_SHARE = any_of("% percent percentage pct share proportion prop fraction")
_FILLERS = any_of("of in the sexes obs thousands millions")
_NOT_PEOPLE = any_of("year time id code ratio") | AGE_WORDS
_OTHER_THING = re.compile(
    r"dose|vaccin|case|death|infect|hospital|\b(ifr|cfr|rate|life|cum|density|growth|change|error|moe)|cumul"
)
_NEARLY = 0.05
_SAMPLE = 500


def age_ways(sheet: Sheet) -> list[tuple[Part, ...]]:
    """Each column that could have the ages, with each that could then have the people."""
    ways: list[tuple[Part, ...]] = []
    for ages in only_or_own(_age_candidates(sheet), lambda part: has_word(sheet.header[part[0]], AGE_WORDS)):
        counts = _count_candidates(sheet, ages[0])
        ways += [(ages, part) for part in counts]
        headings = [sheet.header[part[0]] for part in counts]
        # A table of counts has as many rows for one age as for another, and a list of people doesn't.
        repeats = {times for age, times in Counter(sheet.column(ages[0])).items() if is_band(age)}
        is_like_list = len(repeats) > 1 and not any(map(_names_people, headings))
        if is_like_list or all(_OTHER_THING.search(heading.casefold()) for heading in headings):
            ways.append((ages,))
    if not ways:
        raise InputError(f"{sheet.name} has no column of ages, such as 7, 0-4 or 75+. Name it in {sheet.columns_key}.")
    return ways


def _age_candidates(sheet: Sheet) -> list[Part]:
    cells = {at: list(dict.fromkeys(sheet.column(at)))[:_SAMPLE] for at in range(len(sheet.header))}
    named = [
        at for at, name in enumerate(sheet.header) if has_word(name, AGE_WORDS) and not has_word(name, _NOT_A_START)
    ]
    aged = [at for at, held in cells.items() if len(held) > 1 and 2 * sum(map(is_band, held)) > len(held)]
    banded = [at for at in aged if not all(map(is_number, cells[at]))]
    # Plain numbers are ages only by their heading, or if nothing else could be: then the people come after them.
    plain = [at for at in aged if at < len(cells) - 1]
    plain = [at for at in plain if not count_from_1(cells[at])] or plain
    found = banded + [at for at in aged if at in named and at not in banded] or named or plain[:1]
    # A column of each band's youngest age beside the bands says the same.
    starts = {tuple((span := band_of(cell)) and span.youngest for cell in cells[at]): at for at in found[::-1]}
    found = [at for at in found if at in starts.values() and not (banded and count_from_1(cells[at]))]
    return [(0,)] if not found and len(cells) == 2 else [(at,) for at in found]


def _count_candidates(sheet: Sheet, ages: int) -> list[Part]:
    """None where each row is a person."""
    cells = {at: sheet.column(at) for at in range(len(sheet.header)) if at != ages}
    named = {at: _words_of(sheet.header[at]) for at in cells}
    numeric = [at for at in cells if any(map(is_number, cells[at]))]
    own = [at for at in numeric if _names_people(sheet.header[at])]
    numeric = [at for at in numeric if at in own or not count_from_1(cells[at], first=(0, 1))]
    usable = [at for at in numeric if at in own or not named[at] & _NOT_PEOPLE]
    usable = usable or [at for at in numeric if "id" not in named[at]]
    usable = [at for at in usable if at in own or len(set(cells[at])) > 1] or usable
    usable = [at for at in usable if not named[at] & _SHARE or set(own) <= {at}] or usable
    men, women = (
        [at for at in usable if named[at] & sex and not _OTHER_THING.search(sheet.header[at].casefold())]
        for sex in (MEN, WOMEN)
    )
    own = [at for at in own if at in usable and at not in men + women]
    sexes = (*men, *women) if len(men) == len(women) == 1 and men != women else ()
    if len(usable) == 1 and (usable[0] in men) != (usable[0] in women):
        raise InputError(
            f"{sheet.name}: can't tell which column counts the people, as {sheet.described((usable[0],))} is of one "
            f"sex. Add the other, or name it in {sheet.columns_key} if it is everybody."
        )
    # A total and its parts are one reading.
    total = [at for at in own if _is_sum(sheet, at, [other for other in own if other != at])]
    own_parts: list[Part] = [(at,) for at in total or own]
    if sexes and not any(_is_sum(sheet, at, sexes) for at in own):
        own_parts.append(sexes)
    others = [(at,) for at in usable if at not in sexes and (at,) not in own_parts]
    return only_or_own([*own_parts, *others], own_parts.__contains__)


def _words_of(heading: str) -> set[str]:
    return {*words(heading), *({"%"} & set(heading))}


def _names_people(heading: str) -> bool:
    plain, named = " ".join(words(heading)), _words_of(heading)
    is_bare = bool(named & (_COUNT | _SHARE)) and all(
        word.isdigit() or word in _COUNT | _SHARE | _FILLERS for word in named
    )
    return is_bare or bool(_PEOPLE.search(plain) and not _OTHER_THING.search(plain))


def _is_sum(sheet: Sheet, total: int, parts: Sequence[int]) -> bool:
    """Marks of thousands are not yet told from decimal ones, so either reading of a row will do."""

    def adds_up(cells: list[str], read: Callable[[str], float | None]) -> bool:
        return math.isclose(read(cells[total]) or math.nan, sum(read(cells[at]) or 0 for at in parts), rel_tol=_NEARLY)

    rows = [cells for _, cells in sheet.rows[:_SAMPLE] if cells[total] != "0"]
    agreeing = sum(adds_up(cells, whole) or adds_up(cells, number_or_nan) for cells in rows)
    return len(parts) > 1 and 2 * agreeing > len(rows)
