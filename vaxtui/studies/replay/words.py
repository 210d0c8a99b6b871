"""What is said of one epidemic."""

from vaxtui.scenario.scenario import Scenario
from vaxtui.studies.replay.record import DEAD, INFECTIOUS, LATENT, History
from vaxtui.text.cells import counted


def typical(epidemic: int, took_off: int, tried: int) -> str:
    if not took_off:
        return f"Epidemic {epidemic}, a typical one. None of the {tried} tried takes off."
    return f"Epidemic {epidemic}, typical of those that take off (without vaccine {took_off} of {tried} did)."


def as_it_comes(epidemic: int, replicates: int) -> str:
    return f"Epidemic {epidemic:,} of {replicates:,}, as it comes."


def drawn(scenario: Scenario, draw: Scenario) -> str:
    values = ", ".join(f"{key} = {draw[key]:.3g}" for key, _ in scenario.uncertain)
    return f"This epidemic has one draw of what is in doubt: {values or 'the unseen contacts'}."


def answer(without: History, with_: History) -> str:
    """One epidemic is no estimate, so nothing here is called saved."""
    dead, last_day = counted(int(without.counts[-1, DEAD]), "person dies", "people die"), len(without.counts) - 1
    answer = f"In this one epidemic {dead} by day {last_day} without vaccine, and {with_.counts[-1, DEAD]:,} with it."
    left = [int(history.counts[-1, [LATENT, INFECTIOUS]].sum()) for history in (without, with_)]
    return f"{answer} It isn't over: {left[0]:,} and {left[1]:,} are still infected." if any(left) else answer
