"""What is said of the ranges of doubt. Each sentence has a space before it."""

from collections.abc import Callable, Sequence

from vaxtui.outcomes.record import Doubt, Turn
from vaxtui.report.words import OBJECTIVES, number, setting_name


def width_words(doubt: Doubt | None) -> str:
    if doubt is None:
        return ""
    cause = "doubt" if doubt.values else "unseen contacts"
    if doubt.low == doubt.high:
        return f" The {cause} made no difference that can be told from luck."
    when = " in the end" if doubt.in_the_end else " by the last day"
    words = f" From the {cause} alone, {number(doubt.low)} to {number(doubt.high)} {OBJECTIVES[doubt.quantity]}{when}"
    words += " are expected (9 draws in 10)"
    if doubt.matters_most and len(doubt.values) > 1:
        return f"{words}; {setting_name(doubt.matters_most)} matters most."
    return f"{words}."


def turn_words(turns: Sequence[Turn], leader: int, name: Callable[[int], str]) -> str:
    """ "It holds unless R0 is under 1.3: then 20-49 first." """
    exceptions = []
    for turn in turns:
        where = f"{setting_name(turn.setting)} is {'under' if turn.above == leader else 'over'} {turn.at:.3g}"
        if leader in (turn.below, turn.above):
            exceptions.append(f" That holds unless {where}: then {name(turn.below + turn.above - leader)}.")
        else:
            exceptions.append(f" Where {where}, {name(turn.above)} overtakes {name(turn.below)}.")
    return "".join(exceptions)
