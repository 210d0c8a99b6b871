"""Every measure of an epidemic and every series by day, declared once.

The tallies, the objectives, the fields of a result, and the tables, charts and CSV files are all made from these.
"""

from dataclasses import dataclass

from vaxtui.base.events import INFECTIONS, ONSETS, REMOVALS, VICTIMS


@dataclass(frozen=True)
class Daily:
    """A series by day: how often one event has happened so far, less another, or how often on that day."""

    key: str
    words: str
    heading: str
    counts: int
    less: int | None = None
    is_new_each_day: bool = False


@dataclass(frozen=True)
class Total:
    """A sum over infections or over deaths. Each is worth 1, or the person's value of a group's setting."""

    counts: int
    worth: str | None = None


@dataclass(frozen=True)
class Peak:
    of: Daily


@dataclass(frozen=True)
class Measure:
    """One number for each epidemic."""

    key: str
    words: str  # in a sentence: "12 years of life lost"
    label: str  # of a row
    heading: str  # of a narrow column
    rule: Total | Peak


INFECTIOUS = Daily("infectious", "infectious", "Infectious", ONSETS, less=REMOVALS)

SERIES = {each.key: each for each in (Daily("new_cases", "new cases", "Cases", INFECTIONS, is_new_each_day=True),)}

MEASURES = {
    each.key: each
    for each in (
        Measure("victims", "victims", "Victims", "Victims", Total(VICTIMS)),
        Measure("infected", "infections", "Infected", "Infections", Total(INFECTIONS)),
        Measure("peak", "infectious at the peak", "Infectious at peak", "Peak", Peak(INFECTIOUS)),
        Measure("years_lost", "years of life lost", "Years of life lost", "Years lost", Total(VICTIMS, "years_lost")),
    )
}

# The measures that a study can be asked to keep low. They are also followed to the epidemic's end.
OBJECTIVES = {key: measure for key, measure in MEASURES.items() if isinstance(measure.rule, Total)}
PEAKS = {key: measure.rule.of for key, measure in MEASURES.items() if isinstance(measure.rule, Peak)}
