"""The people of a network as a picture of characters, each with the look of their group or their state."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from rich.text import Text

from vaxtui.report.looks import Look, group_looks
from vaxtui.report.terminal_chart import flowed
from vaxtui.text.cells import shortened
from vaxtui.text.encoding import printable

if TYPE_CHECKING:
    from vaxtui.population.placing import Placement

HUB, BRIDGE = "H", "B"
LONGEST_NAME, MOST_LEGEND_LINES = 12, 4
# Lines of contacts are drawn until they would cross this share of the cells. More would be a haze.
INK = 0.45
FAINT_ON_DARK, FAINT_ON_LIGHT = "#4e4e4e", "#b2b2b2"
BLANK_BRAILLE = 0x2800
BRAILLE_DOTS = np.array([[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]])  # by column and row within a cell


def network_picture(placement: "Placement", width: int, height: int, dark: bool) -> list[Text]:
    """By group, over a legend that says what is left out."""
    by_group = group_looks(placement.group_names)
    entries = [
        Text.assemble((look.marker, look.colour(dark)), " ", shortened(printable(name), LONGEST_NAME))
        for name, look in zip(placement.group_names, by_group, strict=True)
    ]
    if all(look.marker.isdigit() for look in by_group):
        decades = {look.marker: look.colour(dark) for look in by_group}
        entries = [Text.assemble(*sorted(decades.items()), " age decade")]
    looks = [by_group[group] for group in placement.groups]
    for marker, name, people in ((BRIDGE, "bridge", placement.is_bridge), (HUB, "hub", placement.is_hub)):
        if people.any():
            entries.append(Text.assemble((marker, "reverse"), " ", name))
            looks = [
                replace(look, marker=marker) if is_one else look for look, is_one in zip(looks, people, strict=True)
            ]
    legend = flowed(entries, width)
    if len(legend) > MOST_LEGEND_LINES:
        legend[MOST_LEGEND_LINES - 1 :] = [Text("and more groups", "dim")]
    if (rows := height - len(legend) - 1) < 1:
        return [Text("No room for the picture.", "dim")]
    is_notable = placement.is_hub | placement.is_bridge
    lines = people_lines(placement, looks, width, rows, dark, with_contacts=True, notable=is_notable)
    caption, (_, drawn, among) = sample_words(placement, width, rows), _contact_lines(placement, width, rows)
    endings = (
        (f"; lines are {drawn:,} of the {among:,} contacts among them", "; some contacts") if drawn < among else ()
    )
    caption += next((ending for ending in endings if len(caption + ending) <= width), "")
    return [*lines, *legend, Text(caption, "dim")]


def sample_words(placement: "Placement", width: int, height: int) -> str:
    shown, people = len(placement.seats(width, height)), placement.population
    return f"All {people:,} people" if shown == people else f"A fair sample: {shown:,} of {people:,} people"


def people_lines(
    placement: "Placement",
    looks: Sequence[Look],
    width: int,
    height: int,
    dark: bool,
    *,
    with_contacts: bool = False,
    notable: np.ndarray | None = None,
) -> list[Text]:
    """`looks` and `notable` are by person shown."""
    faint = f"dim {FAINT_ON_DARK if dark else FAINT_ON_LIGHT}"
    dots = _contact_lines(placement, width, height)[0] if with_contacts else np.zeros((height, width), int)
    cells = [[(chr(BLANK_BRAILLE + dot), faint) if dot else (" ", "") for dot in row] for row in dots.tolist()]
    for at, (column, row) in enumerate(placement.seats(width, height).tolist()):
        colour = looks[at].colour(dark)
        cells[row][column] = looks[at].marker, f"reverse {colour}" if notable is not None and notable[at] else colour
    return [Text.assemble(*row) for row in cells]


@lru_cache(maxsize=4)
def _contact_lines(placement: "Placement", width: int, height: int) -> tuple[np.ndarray, int, int]:
    """The braille dots of each cell; how many contacts they are, and how many there are among those seated."""
    seats, dots = placement.seats(width, height), np.zeros((height, width), int)
    ends = seats[placement.contacts[(placement.contacts < len(seats)).all(axis=1)]]
    lengths = np.abs(ends[:, 0] - ends[:, 1]).max(axis=1)
    drawn = int(np.searchsorted(lengths.cumsum(), INK * width * height, "right"))
    for (first, second), length in zip(ends[:drawn], lengths, strict=False):
        x, y = ((np.linspace(first, second, 4 * length) + 0.5) * BRAILLE_DOTS.shape).astype(int).T
        np.bitwise_or.at(dots, (y // 4, x // 2), BRAILLE_DOTS[x % 2, y % 4])
    return dots, drawn, len(ends)
