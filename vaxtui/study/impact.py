"""The `impact` order: one ranking over everybody, by the harm that a dose prevents.

No single rule finds it. Counting harm downstream works where routes are few, and cutting a group off where they are
many. So several rankings are proposed, and the exact engine races them on epidemics used for nothing else.
"""

import contextlib
import hashlib
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from vaxtui.chance import Stream, stream_key
from vaxtui.engine.batch import Queue, Strategies
from vaxtui.files.atomic import WriteError, write_atomically
from vaxtui.files.home import home
from vaxtui.jit import kernel_digest
from vaxtui.network.network import Network
from vaxtui.scenario.scenario import Scenario
from vaxtui.strategy.doses import Supply, schedule_of, split
from vaxtui.strategy.queues import NOBODY, by_priority, make_queues, uses_impact
from vaxtui.study.scores import Indices, Race, Scorer, objective_weights, race
from vaxtui.study.tracing import Recipe, Tracer
from vaxtui.study.work import Work

Order = NDArray[np.int64]
PHASE = "Ranking people by impact"
PRECISION = 0.003
# Up to this many people, single exchanges matter and are cheap to try on the engine.
SMALL_NETWORK = 500
EXCHANGES, EXCHANGE_PASSES = 250, 12
REMEMBERED = 16

_remembered: dict[str, Order] = {}


@dataclass(frozen=True)
class Ranking:
    people: np.ndarray


def queues_for(work: Work, scenario: Scenario) -> tuple[Queue, Queue]:
    network = work.network(scenario)
    return make_queues(
        scenario, network, work.sources, impact_ranking(work, scenario, network) if uses_impact(scenario) else None
    )


def impact_ranking(work: Work, scenario: Scenario, network: Network) -> Order:
    """Everybody, best first. It is computed once: this process, the run's journal and the user's cache all keep it."""
    supply = work.supply(scenario)
    name = _fingerprint(scenario, network, supply)
    if kept := work.journal.recall(f"impact {name}", Ranking):
        return kept.people
    order = _remembered[name] if name in _remembered else _read_cache(name, network.people)
    if order is None:
        phase = work.progress.phase
        work.show(PHASE)
        with work.part(0, 1, f"impact {name}"):
            order = _rank(work, scenario, network, supply)
        work.journal.forget(work.named(f"impact {name}/"))
        work.journal.keep(f"impact {name}", Ranking(order))
        _write_cache(name, order)
        work.show(phase, 1)
    _remembered[name] = order
    for oldest in list(_remembered)[:-REMEMBERED]:
        _remembered.pop(oldest, None)
    return order


def _rank(work: Work, scenario: Scenario, network: Network, supply: Supply) -> Order:
    if not supply.by_day.any():
        return by_priority(network.degrees, scenario.seed)
    tracer, grown = Tracer(work, scenario, network, supply), []
    recipes = list(_recipes(scenario, network, supply))
    for number, recipe in enumerate(recipes):
        with work.part(0.85 * number / len(recipes), 0.85 * (number + 1) / len(recipes)):
            grown.append(tracer.grow(f"recipe {number}", recipe))

    def run_race(name: int, orders: Sequence[Order], stays: Sequence[int] = ()) -> Race:
        scorer = Scorer(work, scenario, network, objective_weights(scenario))
        quotas = split(supply.by_day, schedule_of("auto", scenario.disease.days)[None])
        key = stream_key(scenario.seed, Stream.RANKING_CHOICE, name)

        def score(left: Indices, epidemics: range) -> np.ndarray:
            strategies = Strategies(quotas.repeat(len(left), axis=0), [(Queue(orders[at]), NOBODY) for at in left])
            return scorer(f"race {name} {epidemics}", strategies, key, epidemics)

        most = int(np.clip(2e7 / network.people, 64, 4096))
        rounds = [(most // 16, len(orders)), (most // 4, 63), (most, 63)]
        return race(work, score, np.zeros(len(orders)), rounds, PRECISION, stays)

    with work.part(0.85, 0.95):
        candidates = [*grown, *_paper_rankings(scenario, network, grown[0])]
        best = work.journal.recall(work.named("best"), Ranking)
        best = best or work.journal.keep(work.named("best"), Ranking(candidates[run_race(0, candidates).finishers[0]]))
    for attempt in range(1, 1 + EXCHANGE_PASSES * (network.people <= SMALL_NETWORK)):
        with work.part(0.95, 0.95):
            improved = work.journal.recall(work.named(f"pass {attempt}"), Ranking)
            if improved is None:
                candidates = [best.people, *_exchanges(best.people, int(supply.by_day.sum()), scenario.seed, attempt)]
                result = run_race(attempt, candidates, stays=[0])
                gap, error = result.gap(result.finishers[0], 0)
                winner = candidates[result.finishers[0] if -gap > 2.5 * error else 0]
                improved = work.journal.keep(work.named(f"pass {attempt}"), Ranking(winner))
        if (improved.people == best.people).all():
            break
        best = improved
    return best.people


def _recipes(scenario: Scenario, network: Network, supply: Supply) -> Iterator[Recipe]:
    nobody = np.empty(0, np.int64)
    if scenario.disease.contact == "one":
        yield Recipe(shared_blame=0.8, effort=400, opening=nobody)
        yield Recipe(shared_blame=0.2, effort=100, opening=nobody)
    else:
        yield Recipe(shared_blame=0.0, effort=60, opening=nobody)
        yield Recipe(shared_blame=0.3, effort=40, opening=nobody)
    # No one dose gains much until the last route to the elderly is shut, so growing one at a time never finds this.
    bridges = by_priority(network.elderly_degrees, scenario.seed)
    bridges = bridges[~network.is_elderly[bridges] & (network.elderly_degrees[bridges] > 0)]
    if 0 < len(bridges) <= supply.by_day.sum():
        yield Recipe(shared_blame=0.8 * (scenario.disease.contact == "one"), effort=60, opening=bridges)


def _paper_rankings(scenario: Scenario, network: Network, grown: Order) -> Iterator[Order]:
    """The paper's modes and splits as rankings over everybody, so that the winner is never behind them."""
    is_elderly = network.is_elderly
    shuffled = by_priority(np.zeros(network.people), scenario.seed)
    for priorities in (network.degrees, network.elderly_degrees):
        young = by_priority(priorities, scenario.seed)
        young = young[~is_elderly[young]]
        for elderly in (grown[is_elderly[grown]], shuffled[is_elderly[shuffled]]):
            for psi in (1e-9, 0.25, 0.5, 0.75, 1 - 1e-9):
                turns = np.concatenate(
                    [(np.arange(len(young)) + 0.5) / (1 - psi), (np.arange(len(elderly)) + 0.5) / psi]
                )
                yield np.concatenate([young, elderly])[np.argsort(turns, kind="stable")]


def _exchanges(order: Order, doses: int, seed: int, attempt: int) -> Iterator[Order]:
    """Rankings in which somebody the doses reach has changed places with somebody further back."""
    pairs = np.argwhere(np.arange(min(doses, len(order)))[:, None] < np.arange(len(order)))
    rng = np.random.default_rng(int(stream_key(seed, Stream.BREEDING, 0, attempt)))
    for pair in rng.permutation(pairs)[:EXCHANGES]:
        exchanged = order.copy()
        exchanged[pair] = order[pair[::-1]]
        yield exchanged


def _fingerprint(scenario: Scenario, network: Network, supply: Supply) -> str:
    objective = scenario.optimizer.objective
    inputs = (network.checksum, scenario.disease, scenario.vaccine, supply.by_day.tolist(), objective, scenario.seed)
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:32]


def _cache_file(name: str) -> Path:
    """Named after the code as well, which can change in a checkout without a new version."""
    code = b"".join(
        Path(__file__).with_name(module).read_bytes() for module in ("impact.py", "tracing.py", "scores.py")
    )
    return home() / "cache" / f"impact-{kernel_digest()}-{hashlib.sha256(code).hexdigest()[:8]}-{name}.npy"


def _read_cache(name: str, people: int) -> Order | None:
    try:
        order = np.load(_cache_file(name), allow_pickle=False)
    except (OSError, ValueError, EOFError):
        return None
    return order if order.dtype == np.int64 and np.array_equal(np.sort(order), np.arange(people)) else None


def _write_cache(name: str, order: Order) -> None:
    content = io.BytesIO()
    np.save(content, order, allow_pickle=False)
    with contextlib.suppress(WriteError):  # Without the cache it is only slower.
        write_atomically(_cache_file(name), content.getvalue())
