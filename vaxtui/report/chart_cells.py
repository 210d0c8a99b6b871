"""Bands and upright bars, painted on a plot cell by cell, which plotext does only to the nearest whole cell."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from rich.text import Text

from vaxtui.report.chart import Series, Shade
from vaxtui.report.looks import GREY, blended

_EIGHTHS = " ▁▂▃▄▅▆▇█"
# How much of a band's colour a wholly covered cell gets, and in how many steps a partly covered one gets there.
BAND_TINT, BAND_STEPS = 0.26, 3
SHADE_TINT, SHADE_MARK = 0.2, "═"


@dataclass(frozen=True)
class Plot:
    """Lines of text with the data from column `left` on. `x` and `y` are the values in the middle of the cells."""

    lines: list[Text]
    left: int
    x: np.ndarray
    y: np.ndarray  # from the top

    @property
    def row_height(self) -> float:
        return float(self.y[0] - self.y[1])

    def put(self, row: int, column: int, symbol: str, style: str) -> None:
        line, at = self.lines[row], self.left + column
        line.plain = line.plain[:at] + symbol + line.plain[at + 1 :]
        line.stylize(style, at, at + 1)


def shade_bands(plot: Plot, bands: list[tuple[Series, str]], shades: Sequence[Shade], background: str) -> None:
    """In the cells' backgrounds, so that lines pass over them. A cell is as strongly tinted as it is covered."""
    tints: dict[tuple[int, int], str] = {}
    for shade in shades:
        for row, column in itertools.product(range(len(plot.y)), _columns_of(plot, shade)):
            tints[row, column] = blended(tints.get((row, column), background), GREY.on_dark, SHADE_TINT)
    for series, colour in bands:
        steps = np.round(_covered(plot, series) * BAND_STEPS)
        for row, column in np.argwhere(steps).tolist():
            under = tints.get((row, column), background)
            tints[row, column] = blended(under, colour, BAND_TINT * steps[row, column] / BAND_STEPS)
    for (row, column), tint in tints.items():
        plot.lines[row].stylize(f"on {tint}", plot.left + column, plot.left + column + 1)


def mark_shades(plot: Plot, shades: Sequence[Shade]) -> None:
    """On the axis, so that they show without colour too."""
    axis = len(plot.y)
    for column in {column for shade in shades for column in _columns_of(plot, shade)}:
        is_tick = plot.lines[axis].plain[plot.left + column] == "┬"
        plot.put(axis, column, "╤" if is_tick else SHADE_MARK, "not dim")


def _columns_of(plot: Plot, shade: Shade) -> range:
    """At least one, if any of its days is on the chart."""
    if not (days := shade.within(plot.x[0], plot.x[-1])):
        return range(0)
    first, last = (int(np.abs(plot.x - day).argmin()) for day in days)
    return range(first, last + 1)


def hatch_band(plot: Plot, series: Series, colour: str) -> None:
    """For terminals with too few colours for a tint."""
    for row, column in np.argwhere(_covered(plot, series) >= 0.5).tolist():
        if plot.lines[row].plain[plot.left + column] == " ":
            plot.put(row, column, "░", f"dim {colour}")


def raise_bars(plot: Plot, series: Series, colour: str) -> None:
    """From the foot of the lowest row, to an eighth of a cell. A bar above 0 always shows."""
    bars = (np.searchsorted(series.x, plot.x, "right") - 1).clip(min=0)
    heights = series.y[bars]
    # Where bars are narrower than a column, it shows the tallest of them.
    np.maximum.at(heights, np.abs(plot.x[:, None] - (series.x + bar_width(series) / 2)).argmin(axis=0), series.y)
    eighths = np.maximum(np.round(8 * (heights - plot.y[-1]) / plot.row_height), heights > 0).astype(int)
    for row in range(len(plot.y)):
        in_row = (eighths - 8 * (len(plot.y) - 1 - row)).clip(0, 8)
        for column in np.flatnonzero(in_row).tolist():
            plot.put(row, column, _EIGHTHS[in_row[column]], colour)


def underline_ticks(plot: Plot) -> None:
    """Bars are measured from the foot of a row, so that is where a tick must be, and not in its middle."""
    for row in range(len(plot.y)):
        if plot.lines[row].plain[plot.left - 1] == "┤":
            plot.put(row, -1, "│", "none")
            plot.lines[row].stylize("underline", 0, plot.left)


def bar_width(series: Series) -> float:
    return float(series.x[1] - series.x[0]) if len(series.x) > 1 else 1.0


def _covered(plot: Plot, series: Series) -> np.ndarray:
    """By row and column: the share of the cell's height that lies in the band."""
    assert series.band is not None
    low, high = (np.interp(plot.x, series.x, edge, left=0, right=0) for edge in series.band)
    middle, half = plot.y[:, None], plot.row_height / 2
    return (np.minimum(high, middle + half) - np.maximum(low, middle - half)).clip(min=0) / plot.row_height
