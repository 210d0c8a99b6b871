"""The draws of a source's contacts, made at once for all the days until it next moves on.

A draw depends on nothing that happens, so it can be made early. The contacts are then fetched from memory once, and
not on each day. Whether a hit infects is settled on its own day.
"""

from typing import Any

from numba import int64, uint64

from vaxtui.base.chance import Word
from vaxtui.base.jit import inlined, step
from vaxtui.base.limits import MAX_DAYS
from vaxtui.base.prefetch import prefetch
from vaxtui.engine.bits import ONE, day_key
from vaxtui.engine.instructions import (
    HANDFUL,
    SCALE_BITS,
    handful,
    handful_of,
    lowest_bit,
    lucky_handful,
    maybe_lucky,
    rarely_lucky,
)
from vaxtui.engine.layout import ALIKE, CONTACT, HORIZON, PROGRESS, SOURCES, Ahead, Graph, Meetings, Rules, States

LOOK_AHEAD = 6
NOTE, SLOTS_A_NOTE = 3, 32
# Above this level the ceiling doesn't fit `maybe_lucky`, and the contacts are drawn inwards.
MOST_LEVEL = 60_000

# In registers: the slots whose draws they are, and their thresholds.
Contacts = tuple[Any, Any]

half_handful = handful_of(HANDFUL // 2)


@inlined
def meetings_on(graph: Graph, rules: Rules, epidemic: Word, day: int) -> Meetings:
    """A chance grows more slowly than its hazard. So it rises by less than the level does, and falls by less too."""
    known = min(day, MAX_DAYS)  # The horizon may lie beyond the last day that there can be.
    level, first_place = rules.levels[known] if rules.levels.size else 1.0, ALIKE
    if rules.place_levels.size:
        level = rules.place_levels[known * graph.places]
        for place in range(known * graph.places, (known + 1) * graph.places):
            first_place = first_place if rules.place_levels[place] == level else known * graph.places
            level = max(level, rules.place_levels[place])
    ceiling = level if level >= 1 else min(level * graph.saturation, 1.0)
    return Meetings(day_key(epidemic, CONTACT, day), level, first_place, ceiling)


@inlined
def forget_ahead(ahead: Ahead) -> None:
    for person in range(ahead.drawn_until.size):
        ahead.drawn_until[person] = 0


@step
def foresee(graph: Graph, rules: Rules, ahead: Ahead, epidemic: Word, today: int) -> None:
    """Bring the horizon a day on. Yesterday's page serves the new day."""
    for day in range(today + HORIZON - 1 if today else 0, today + HORIZON):
        meetings = meetings_on(graph, rules, epidemic, day)
        ahead.contact_keys[day] = meetings.key
        ahead.progress_keys[day] = day_key(epidemic, PROGRESS, day)
        ahead.ceilings[day] = int64(min(meetings.ceiling, MOST_LEVEL) * 2**SCALE_BITS) + 2
        ahead.page_ends[page_of(day)] = page_of(day) * ahead.page_size


@step
def draw_ahead(graph: Graph, rules: Rules, states: States, today: int) -> None:
    """For each source whose draws have run out."""
    ahead, due, count = states.ahead, states.scratch, 0
    for entry in range(states.lengths[SOURCES]):
        due[count] = states.sources[entry]
        count += ahead.drawn_until[states.sources[entry]] < today
    progress_keys, horizon = handful(ahead.progress_keys, today), ONE << uint64(graph.horizon - 1)
    for entry in range(count):
        prefetch(graph.offsets, due[min(entry + 2 * LOOK_AHEAD, count - 1)])
        coming = graph.offsets[due[min(entry + LOOK_AHEAD, count - 1)]]
        for part in range(0, 3 * HANDFUL, HANDFUL):
            prefetch(graph.reverse, coming + part)
            prefetch(graph.outward_infection, coming * graph.chances_differ + part)
        source = due[entry]
        last_days = lucky_handful(progress_keys, source, rules.infectious_progress) | horizon
        ahead.drawn_until[source] = today + int64(lowest_bit(last_days))
        end = int64(graph.offsets[source + 1])
        for first in range(int64(graph.offsets[source]), end, SLOTS_A_NOTE):
            # Where all chances are alike, those at the start of the array serve, and stay in the cache.
            limits = first * graph.chances_differ
            near = handful(graph.reverse, first), handful(graph.outward_infection, limits)
            rest = graph, rules, ahead, source, first, end, today, last_days
            slots, limits = first + HANDFUL, limits + HANDFUL
            if end - first <= HANDFUL:
                _note_hits(near, None, *rest)
            elif end - first <= HANDFUL + HANDFUL // 2:
                far_half = half_handful(graph.reverse, slots), half_handful(graph.outward_infection, limits)
                _note_hits(near, far_half, *rest)
            else:
                _note_hits(near, (handful(graph.reverse, slots), handful(graph.outward_infection, limits)), *rest)


@inlined
def are_hits_exact(graph: Graph, rules: Rules) -> bool:
    """If not, they are only sifted, and each must be held against its own chance."""
    return graph.is_rare and not rules.levels.size


@inlined
def _note_hits(
    near: Contacts,
    far: Contacts | None,
    graph: Graph,
    rules: Rules,
    ahead: Ahead,
    source: Word,
    first: int,
    end: int,
    day: int,
    last_days: Word,
) -> None:
    """From this day up to the first that has a bit in `last_days`."""
    own, is_exact = (ONE << uint64(min(end - first, SLOTS_A_NOTE))) - ONE, are_hits_exact(graph, rules)
    while True:
        hits = _hits(near, ahead, day, is_exact)
        if far is not None:
            hits |= _hits(far, ahead, day, is_exact) << uint64(HANDFUL)
        # The note is written either way, and kept only if it has a hit.
        note = ahead.page_ends[page_of(day)]
        ahead.notes[note] = source
        ahead.notes[note + 1] = first
        ahead.notes[note + 2] = hits & own
        ahead.page_ends[page_of(day)] = note + NOTE * (hits & own != 0)
        if last_days & ONE:
            return
        last_days >>= ONE
        day += 1


@inlined
def _hits(contacts: Contacts, ahead: Ahead, day: int, is_exact: bool) -> Word:
    if is_exact:
        return rarely_lucky(ahead.contact_keys[day], contacts[0], contacts[1])
    return maybe_lucky(ahead.contact_keys[day], contacts[0], contacts[1], ahead.ceilings[day])


@inlined
def page_of(day: int) -> int:
    return day & (HORIZON - 1)
