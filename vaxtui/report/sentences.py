"""Sentences that several studies say: of epidemics that outlast the last day, and of the ranges of doubt."""

from collections.abc import Mapping

from vaxtui.outcomes.record import Doubt, Estimate, Outcome, Overtaker, Turn
from vaxtui.report.words import number, percent, setting_name, with_interval
from vaxtui.scenario.measures import MEASURES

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
    """A sentence on epidemics that have no end."""
    if not outcome.still_going:
        return ""
    return f"On the last day {still_going(outcome)}, and as immunity is lost they have no end."


def overtaken(best: str, overtaker: Overtaker, name: str) -> str:
    return f"It is not the {best} in the end: there are {with_interval(overtaker.lead)} fewer with {name}."


def width_words(doubt: Doubt | None) -> str:
    if doubt is None:
        return ""
    cause = "doubt" if doubt.values else "unseen contacts"
    if doubt.low == doubt.high:
        return f"The {cause} made no difference that can be told from luck."
    when = "in the end" if doubt.in_the_end else "by the last day"
    width = f"{number(doubt.low)} to {number(doubt.high)} {MEASURES[doubt.quantity].words} {when}"
    chief = f"; {setting_name(doubt.matters_most)} matters most" if doubt.matters_most and len(doubt.values) > 1 else ""
    return f"From the {cause} alone, {width} are expected (9 draws in 10){chief}."


def turn_words(turn: Turn, leader: int, names: Mapping[int, str]) -> str:
    """ "That holds unless R0 is under 1.3: then 20-49 first." """
    setting, at = setting_name(turn.setting), f"{turn.at:.3g}"
    if leader == turn.above:
        return f"That holds unless {setting} is under {at}: then {names[turn.below]}."
    if leader == turn.below:
        return f"That holds unless {setting} is over {at}: then {names[turn.above]}."
    return f"Where {setting} is over {at}, {names[turn.above]} overtakes {names[turn.below]}."


def paragraph(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
