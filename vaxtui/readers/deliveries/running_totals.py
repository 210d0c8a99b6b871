"""Running totals: one for the whole table, or one for each product or region."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise
from typing import NamedTuple

from vaxtui.errors import InputError
from vaxtui.readers.tables.series import which_rows
from vaxtui.readers.tables.sheet import Sheet
from vaxtui.text.cells import folded

KEY = "campaign.delivery_counts"
_LARGEST_CORRECTION = 0.1  # of the total so far
_NEGLIGIBLE = 0.01  # of the largest total
_FEW_FALLS = 0.1  # of the steps
_MOST_LABELS = 6

Step = tuple[int, int]  # two rows of one series, the earlier first


class Split(NamedTuple):
    """The rows as series, which these columns tell apart."""

    columns: tuple[int, ...]
    steps: list[Step]
    falls: list[Step]

    @property
    def seldom_falls(self) -> bool:
        return len(self.falls) <= _FEW_FALLS * len(self.steps)


@dataclass(frozen=True)
class Doses:
    """A column as written, in the order of the days."""

    sheet: Sheet
    days: Sequence[int]
    given: dict[int, int]  # by row, where it has any
    labels: Sequence[int]  # the columns that could say which product or region a row is for

    @cached_property
    def splits(self) -> list[Split]:
        """Those that leave a series at most one row a day, the simplest first."""
        return list(self._splits())

    def split(self, columns: tuple[int, ...], steps: list[Step]) -> Split:
        return Split(columns, steps, [(one, other) for one, other in steps if self.given[other] < self.given[one]])

    def large_falls(self, split: Split) -> list[Step]:
        """Too large for a correction. A small region's may be, and still not matter."""
        given, negligible = self.given, _NEGLIGIBLE * max(self.given.values(), default=0)
        return [(a, b) for a, b in split.falls if given[a] - given[b] > max(_LARGEST_CORRECTION * given[a], negligible)]

    def _splits(self) -> Iterator[Split]:
        days = {self.days[row] for row in self.given}
        labels = {at: list(map(folded, self.sheet.column(at))) for at in self.labels[:_MOST_LABELS]}
        for columns in (each for size in range(len(labels) + 1) for each in combinations(labels, size)):
            series = defaultdict(list)
            for row in self.given:
                series[tuple(labels[at][row] for at in columns)].append(row)
            steps = sorted(step for rows in series.values() for step in pairwise(rows))
            # Remarks would make a series of each row, which never falls.
            are_remarks = (len(days) > 1 and 3 * len(steps) < len(self.given)) or (
                len(days) == len(self.given) and any(len(rows) < 2 or not all(key) for key, rows in series.items())
            )
            if not (columns and are_remarks) and all(self.days[one] != self.days[other] for one, other in steps):
                yield self.split(columns, steps)


def could_be_running(doses: Doses, fewest_steps: int = 1) -> bool:
    """Whether it all but never falls: down the table, or within each product or region."""
    rising = [split for split in doses.splits if any(doses.given[a] < doses.given[b] for a, b in split.steps)]
    splits = [*rising, doses.split((), list(pairwise(doses.given)))]
    return any(len(split.steps) >= fewest_steps and split.seldom_falls for split in splits)


def rises(doses: Doses) -> dict[int, int]:
    """Each row's own doses. A small fall is a correction, and comes out negative."""
    split, sheet = _running_split(doses), doses.sheet
    before = {later: doses.given[earlier] for earlier, later in split.steps}
    within = f" for each {sheet.title(split.columns)}" if split.columns else ""
    sheet.notes.append(f"the doses are a running total{within}, so each delivery is its rise, from 0.")
    rivals = [each.columns for each in doses.splits if each.columns and any(b > a + 1 for a, b in each.steps)]
    if rivals and not split.columns:
        sheet.notes.append(
            f"the running total is taken to count every {sheet.title(rivals[0])} together, "
            "as it rises from one to the next."
        )
    return {row: total - before.get(row, 0) for row, total in doses.given.items()}


def _running_split(doses: Doses) -> Split:
    sheet, as_one = doses.sheet, doses.split((), list(pairwise(doses.given)))
    sound = [split for split in doses.splits if not doses.large_falls(split)]
    best = min(sound, key=lambda split: len(split.falls), default=None)
    repeats = [later for earlier, later in as_one.steps if doses.days[earlier] == doses.days[later]]
    if repeats and not as_one.falls:
        if best:
            doubt = f"the running total could be one for the whole table, or one for each {sheet.title(best.columns)}"
            firsts = {sheet.rows[row][1][best.columns[0]]: f"{total:,}" for row, total in reversed(doses.given.items())}
            raise which_rows(sheet, best.columns[0], doubt, firsts, adds=False)
        if len(set(doses.days)) > 1:
            return as_one
    if best:
        return best
    if not doses.splits:
        raise InputError(
            f"{sheet.name}, line {sheet.rows[repeats[0]][0]}: a second running total for one day, and no column "
            "says which product or region each is for. Add one, or keep one row a day with the total of them all."
        )
    closest = min(doses.splits, key=lambda split: len(doses.large_falls(split)))
    earlier, later = doses.large_falls(closest)[0]
    otherwise = "" if closest.seldom_falls else f" If the rows are separate deliveries: --set {KEY}=new"
    raise InputError(
        f"{sheet.name}, line {sheet.rows[later][0]}: the running total falls from {doses.given[earlier]:,} to "
        f"{doses.given[later]:,}. Mend or empty the cell that is wrong.{otherwise}"
    )
