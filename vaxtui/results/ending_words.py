"""What is said of epidemics that outlast the last day."""

from vaxtui.outcomes.record import Estimate, Outcome
from vaxtui.report.words import percent

# What comes after the last day matters from this share of a figure on.
NOTICEABLE = 0.02


def differs(by_last_day: Estimate, in_the_end: Estimate | None) -> bool:
    return in_the_end is not None and abs(in_the_end.mean - by_last_day.mean) > NOTICEABLE * abs(by_last_day.mean)


def end_matters(outcome: Outcome) -> bool:
    """Whether the figures by the last day would mislead without those in the end."""
    return differs(outcome.victims, outcome.victims_in_the_end) or differs(outcome.averted, outcome.averted_in_the_end)


def still_going(outcome: Outcome) -> str:
    """ "41% of the epidemics are still going" """
    share = outcome.still_going or 0.0
    if share == 1:
        return "all the epidemics are still going"
    return f"{f'{share:.0%}' if 0.01 <= share <= 0.99 else percent(share)} of the epidemics are still going"


def endless(outcome: Outcome) -> str:
    """A sentence, with a space before it, on epidemics that have no end."""
    if not outcome.still_going:
        return ""
    return f" On the last day {still_going(outcome)}, and as immunity is lost they have no end."
