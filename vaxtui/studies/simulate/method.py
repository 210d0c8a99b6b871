"""One scenario."""

from vaxtui.base.chance import Stream
from vaxtui.compute.runner import Runner
from vaxtui.outcomes import ending
from vaxtui.outcomes.measurement import Following
from vaxtui.scenario.scenario import Scenario
from vaxtui.studies.campaigns import compare
from vaxtui.studies.checks import check_inputs
from vaxtui.studies.pasts.anchoring import from_today
from vaxtui.studies.simulate import words
from vaxtui.studies.simulate.record import Simulation


def simulate(runner: Runner, scenario: Scenario) -> Simulation:
    scenario = from_today(runner, scenario)
    notes = check_inputs(runner, [scenario])
    with runner.part(1 - ending.SHARE, phase="Simulating"):
        measured = compare(runner, [scenario], Stream.REPORTING, scenario.replicates, following=Following.THE_FIRST)
    (so_far,), notes = measured.outcomes, notes + measured.notes
    runner.show(ending.PHASE, now=True, so_far=Simulation(so_far, notes=notes, **words.so_far(so_far).as_fields))
    (outcome,) = ending.follow_to_the_end(runner, measured).outcomes
    return Simulation(outcome, notes=notes, **words.answer(outcome, scenario.optimizer.objective).as_fields)
