"""One scenario."""

from vaxtui.base.chance import Stream
from vaxtui.compute.runner import Runner
from vaxtui.outcomes import ending
from vaxtui.outcomes.record import Estimate, Outcome, Simulation
from vaxtui.report.words import with_interval
from vaxtui.results.doubt_words import width_words
from vaxtui.results.ending_words import end_matters, endless, still_going
from vaxtui.scenario.scenario import Scenario
from vaxtui.studies.campaigns import compare
from vaxtui.studies.checks import check_inputs


def simulate(runner: Runner, scenario: Scenario) -> Simulation:
    notes, days = check_inputs(runner, [scenario]), scenario.disease.days
    with runner.part(1 - ending.SHARE, phase="Simulating"):
        measured = compare(runner, [scenario], Stream.REPORTING, scenario.replicates)
    (so_far,), notes = measured.outcomes, notes + measured.notes
    runner.show(ending.PHASE, now=True, simulation=Simulation(so_far, f"{_dead_by(so_far, days)}.", notes))
    (outcome,) = ending.follow_to_the_end(runner, measured).outcomes
    return Simulation(outcome, _answer(outcome, days) + width_words(outcome.doubt), notes)


def _dead_by(outcome: Outcome, days: int) -> str:
    return f"On average {with_interval(outcome.victims)} people die by day {days}"


def _answer(outcome: Outcome, days: int) -> str:
    """Only a death that never comes is "saved". By the last day it may merely be put off."""
    dead, has_doses = _dead_by(outcome, days), outcome.averted_per_100_doses is not None
    if outcome.victims_in_the_end is None or outcome.averted_in_the_end is None:
        gain = f"; the campaign averts {_gain(outcome.averted, ' by then')}" if has_doses else ", with no vaccine"
        return f"{dead}{gain}.{endless(outcome)}"
    is_late = end_matters(outcome)
    if is_late and outcome.still_going:
        dead += f", when {still_going(outcome)}. In the end {with_interval(outcome.victims_in_the_end)} die"
    if not has_doses:
        return f"{dead}, with no vaccine."
    when = " in the end" if is_late and not outcome.still_going else ""
    return f"{dead}; the campaign saves {_gain(outcome.averted_in_the_end, when)}."


def _gain(averted: Estimate, when: str) -> str:
    return f"{with_interval(averted)}{when}" if averted.low > 0 else f"{with_interval(averted)}{when}, no clear gain"
