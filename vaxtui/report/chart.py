"""A chart as plain data, which the terminal and matplotlib both draw."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

# Okabe and Ito's colours, which colour-blind readers can tell apart. Each series has its own marker as well.
ON_DARK = ("#56b4e9", "#e69f00", "#00be8c", "#e08cbc", "#f0e442", "#f06a10", "#bbbbbb")
ON_LIGHT = ("#0072b2", "#b87400", "#008560", "#b0508a", "#7a7000", "#d55e00", "#555555")
MARKERS = "●■▲◆×○+"


@dataclass(frozen=True, eq=False)
class Series:
    label: str
    x: np.ndarray
    y: np.ndarray
    style: Literal["line", "points", "bars"] = "line"
    band: tuple[np.ndarray, np.ndarray] | None = None


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    is_log: bool = False
    y_range: tuple[float, float] | None = None
    # A terminal has room for one band only: this series'.
    emphasis: int = 0


def round_ticks(low: float, high: float, most: int, *, whole: bool = False) -> list[float]:
    """At most `most` steps of 1, 2 or 5 times a power of ten, from at or below `low` to at or above `high`."""
    high = high if high - low > 1e-9 * max(abs(high), 1e-3) else low + 1
    power = 10.0 ** math.floor(math.log10((high - low) / max(most, 2)))
    for factor in (1, 2, 5, 10, 20, 50):
        step = max(factor * power, whole)
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        if last - first <= max(most, 2):
            break
    return [round(index * step, 12) for index in range(first, last + 1)]


def tick_label(value: float) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if abs(value) >= 10 * size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"
