"""What it takes to compare any two strategies epidemic by epidemic, in memory that doesn't grow with replicates."""

from dataclasses import dataclass

import numpy as np

from vaxtui.compute.runner import LONGEST_BLOCK
from vaxtui.outcomes.counting import ROWS

# Years lost are not whole numbers, so their sums depend on how they are cut up. These cuts are always the same,
# as no block of epidemics is longer than a chunk.
CHUNK = LONGEST_BLOCK
# Small blocks are joined up to this many epidemics: few enough pieces to read quickly, and none dear to copy.
PIECE = 100


@dataclass(frozen=True)
class Folded:
    totals: np.ndarray  # by measure and strategy
    products: np.ndarray  # by measure, strategy and strategy

    @classmethod
    def of(cls, rows: np.ndarray) -> "Folded":
        by_measure = np.ascontiguousarray(rows.transpose(1, 0, 2))
        products = by_measure.transpose(0, 2, 1) @ by_measure
        # A strategy's own squares must not depend on how many others there are, as a matrix product's may.
        np.einsum("qii->qi", products)[:] = (rows * rows).sum(axis=0)
        return cls(rows.sum(axis=0), products)

    def __add__(self, later: "Folded") -> "Folded":
        return Folded(self.totals + later.totals, self.products + later.products)


@dataclass(frozen=True)
class Pairing:
    """The latest epidemics as they are, and the earlier ones folded into sums."""

    latest: tuple[np.ndarray, ...]  # each by epidemic, measure and strategy
    folded: Folded | None = None

    def __add__(self, later: "Pairing") -> "Pairing":
        latest, folded = self.latest + later.latest, self.folded
        if len(latest) > 1 and len(latest[-2]) < PIECE:
            latest = (*latest[:-2], np.concatenate(latest[-2:]))
        while sum(map(len, latest)) > CHUNK:
            rows = np.concatenate(latest, dtype=float)
            folded = Folded.of(rows[:CHUNK]) if folded is None else folded + Folded.of(rows[:CHUNK])
            latest = (rows[CHUNK:].copy(),)
        return Pairing(latest, folded)

    def sums(self, factors: dict[int, float], key: str) -> tuple[float, float]:
        """The total and the sum of squares of a weighted sum of strategies."""
        row, columns, vector = ROWS[key], list(factors), np.array(list(factors.values()), float)
        values = self.latest_values(factors, key)
        total, squares = values.sum(), (values * values).sum()
        if self.folded:
            total += (self.folded.totals[row, columns] * vector).sum()
            squares += (self.folded.products[row][np.ix_(columns, columns)] * np.outer(vector, vector)).sum()
        return total, squares

    def rows(self, strategies: slice) -> np.ndarray:
        """The latest epidemics, for some of the strategies."""
        return np.concatenate([piece[:, :, strategies] for piece in self.latest])

    def latest_values(self, factors: dict[int, float], key: str) -> np.ndarray:
        """Under doubt a row is a draw's sum, and there are never so many that they are folded."""
        rows = np.concatenate([piece[:, ROWS[key], list(factors)] for piece in self.latest])
        return (rows * list(factors.values())).sum(axis=1)
