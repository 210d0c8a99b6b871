"""The course of a search: generations, checks on unseen epidemics along the way, and the final validation."""

from dataclasses import dataclass, replace

from vaxtui.chance import Stream
from vaxtui.limits import require_memory
from vaxtui.scenario.scenario import Scenario, as_searched
from vaxtui.study.inputs import check_inputs
from vaxtui.study.results import Generation, SearchResult, SearchView
from vaxtui.study.search import genetic, robust
from vaxtui.study.search.baselines import Simple, constants, genes_of, switches
from vaxtui.study.search.problem import Genes, Population, Problem
from vaxtui.study.search.validate import validate
from vaxtui.study.work import Work

MONITORING_EPIDEMICS = 400
# The paper's generations are quick, so its leader is checked only now and then.
MONITOR_EVERY = {"paper": 25, "robust": 1}
SEARCH_SHARE = {"paper": 0.7, "robust": 0.65}


@dataclass(frozen=True)
class SearchState:
    population: Population
    view: SearchView


def optimize(work: Work, scenario: Scenario, least_generations: int = 0) -> SearchResult:
    """`least_generations` makes a search that has converged go on."""
    scenario = as_searched(scenario)
    settings, notes = scenario.optimizer, check_inputs(work, [scenario])
    require_memory(60 * settings.population * scenario.disease.days, "This population")
    method = robust if settings.method == "robust" else genetic
    with work.part(0, 0):
        problem = Problem(work, scenario)
        rival = _best_baseline(problem)

    def has_converged(state: SearchState) -> bool:
        return state.population.generations_unimproved >= robust.PATIENCE

    record_name = work.named("search")
    state = work.journal.recall(record_name, SearchState)
    generation = len(state.view.history) if state else 0
    while state is None or (
        generation < settings.generations and (generation < least_generations or not has_converged(state))
    ):
        generation += 1
        expected_last = settings.generations
        if method is robust:
            unimproved = state.population.generations_unimproved if state else 0
            expected_last = min(expected_last, max(least_generations, generation + robust.PATIENCE - 1 - unimproved))
        start, end = (SEARCH_SHARE[settings.method] * done / expected_last for done in (generation - 1, generation))
        with work.part(start, end, f"generation {generation}"):
            work.show(f"Generation {generation} of {'at most ' * (method is robust)}{settings.generations}")
            population = method.advance(problem, state.population if state else None, generation)
            view = _view(problem, population, method.decode(population.codes[0]), rival, state.view if state else None)
            state = work.journal.keep(record_name, SearchState(population, view))
            work.show(work.progress.phase, 1, search=view)

    # Named after its generation, so that a search which is given more of them chooses afresh.
    with work.part(SEARCH_SHARE[settings.method], 1, f"after {generation}"):
        finalists = method.decode(state.population.codes)
        return validate(problem, finalists, state.view.history, converged=has_converged(state), notes=notes)


def _best_baseline(problem: Problem) -> Simple:
    """The yardstick on the live screen. It plays no part in the result."""
    work = problem.work
    simple = constants(problem) + switches(problem)
    best = work.journal.recall(work.named("yardstick"), int)
    if best is None:
        work.show("Scoring the baselines")
        table = problem.score(genes_of(simple), (Stream.MONITORING, 0), _monitoring_epidemics(problem))
        best = work.journal.keep(work.named("yardstick"), int(table.sum(axis=0, dtype=float).argmin()))
    return simple[best]


def _view(
    problem: Problem, population: Population, leader: Genes, rival: Simple, last: SearchView | None
) -> SearchView:
    history, schedule = last.history if last else (), problem.schedule(leader)
    entry = Generation(len(history) + 1, float(population.scores[0]), population.mean)
    settings = problem.scenario.optimizer
    if last and entry.generation % MONITOR_EVERY[settings.method]:
        outcome = last.outcome
    elif last and settings.method == "robust" and (schedule == last.schedule).all():
        outcome, entry = last.outcome, replace(entry, validated=history[-1].validated, baseline=history[-1].baseline)
    else:
        count = len(_monitoring_epidemics(problem))
        with problem.work.part(1, 1):
            measured = problem.measure(problem.work.progress.phase, [leader, rival.genes], Stream.MONITORING, count)
        validated, baseline = (getattr(each, settings.objective) for each in measured.outcomes)
        outcome, entry = measured.outcomes[0], replace(entry, validated=validated, baseline=baseline)
    return SearchView(schedule, problem.trend(leader), outcome, rival.name, (*history, entry))


def _monitoring_epidemics(problem: Problem) -> range:
    return range(min(problem.scenario.replicates, MONITORING_EPIDEMICS))
