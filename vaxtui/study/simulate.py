"""One scenario."""

from vaxtui.chance import Stream
from vaxtui.scenario.scenario import Scenario
from vaxtui.study.inputs import check_inputs
from vaxtui.study.measure import measure
from vaxtui.study.results import Outcome, Simulation
from vaxtui.study.words import with_interval
from vaxtui.study.work import Work


def simulate(work: Work, scenario: Scenario) -> Simulation:
    notes = check_inputs(work, [scenario])
    measured = measure(work, "Simulating", [scenario], Stream.REPORTING, scenario.replicates)
    outcome = measured.outcomes[0]
    return Simulation(outcome, _answer(outcome, scenario.disease.days), notes + measured.notes)


def _answer(outcome: Outcome, days: int) -> str:
    victims = f"On average {with_interval(outcome.victims)} people die by day {days}"
    if outcome.averted_per_100_doses is None:
        return f"{victims}, with no vaccine."
    if outcome.averted.low <= 0:
        return f"{victims}; the campaign saves {with_interval(outcome.averted)}, which is no clear gain."
    return f"{victims}; the campaign saves {with_interval(outcome.averted)}."
