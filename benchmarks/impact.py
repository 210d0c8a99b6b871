"""The impact order against simpler ones on the paper's graphs, on epidemics that the ranking never saw."""

import itertools
import os
import tempfile
from collections.abc import Iterator
from typing import Any

import numpy as np

import vaxtui
from benchmarks.common import table
from vaxtui.base.chance import Stream
from vaxtui.compute.pool import Threads
from vaxtui.compute.runner import Runner
from vaxtui.outcomes.ending import follow_to_the_end
from vaxtui.population.network import from_edges
from vaxtui.scenario.graphs import PAPER_GRAPHS
from vaxtui.studies import campaigns
from vaxtui.studies.impact.ranking import impact_ranking

EPIDEMICS = {"one": 6000, "all": 1000}
MISSING = 0.2
COLUMNS = ("Paper's, day 100", "Paper's, end", "Counts, day 100", "Counts, end", "Unaware", "Aware")


def splits(mode: str, elderly_mode: str) -> list[dict[str, Any]]:
    return [{"psi": psi, "mode": mode, "elderly_mode": elderly_mode} for psi in (0, 0.25, 0.5, 0.75, 1)]


def register_orders_of_a_thinned_map(scenario: vaxtui.Scenario) -> None:
    network = vaxtui.build_network(scenario)
    is_known = np.random.default_rng(1).random(network.edges) >= MISSING
    thinned = from_edges(*np.array(network.edge_ends())[:, is_known], network.is_elderly)
    vaxtui.register_order("mapped", lambda _: thinned.degrees)
    for name, unseen in (("unaware", 0), ("aware", MISSING)):
        ranking = impact_ranking(Runner(Threads(), network=thinned), scenario.with_settings({"network.unseen": unseen}))
        vaxtui.register_order(name, lambda _, ranking=ranking: -np.argsort(ranking))


def shares(scenario: vaxtui.Scenario) -> list[float]:
    """Victims under `impact`, as a share of those under the best of each family of rivals."""
    register_orders_of_a_thinned_map(scenario)
    families = {
        **{mode: [{"psi": "auto", "mode": mode}] for mode in ("impact", "unaware", "aware")},
        "for the end": [{"psi": "auto", "mode": "impact", "impact_until": "end"}],
        "paper": splits("popular", "random") + splits("connected", "random"),
        "counts": splits("popular", "popular"),
        "mapped": splits("mapped", "mapped"),
    }
    names, plans = zip(*((name, plan) for name, family in families.items() for plan in family), strict=True)
    runner, cells = Runner(Threads()), [scenario.with_settings({"campaign": plan}) for plan in plans]
    measured = campaigns.compare(runner, cells, Stream.REPORTING, EPIDEMICS[scenario.disease.contact])
    outcomes = follow_to_the_end(runner, measured, every_epidemic=True).outcomes

    def least(family: str, figure: str = "victims") -> float:
        return min(getattr(each, figure).mean for name, each in zip(names, outcomes, strict=True) if name == family)

    whole = (
        share
        for rival in ("paper", "counts")
        for share in (
            least("impact") / least(rival),
            least("for the end", "victims_in_the_end") / least(rival, "victims_in_the_end"),
        )
    )
    return [*whole, least("unaware") / least("mapped"), least("aware") / least("mapped")]


def rows(contact: str) -> Iterator[tuple[str, ...]]:
    found = []
    for graph, supply in itertools.product(PAPER_GRAPHS, (0.05, 0.1)):
        settings = {**graph.settings, "disease.contact": contact, "campaign.supply": supply}
        found.append(shares(vaxtui.Scenario().with_settings(settings)))
        yield f"{graph.name}, {supply:.0%}", *(f"{share:.2f}" for share in found[-1])
    yield "Geometric mean", *(f"**{share:.2f}**" for share in np.exp(np.log(found).mean(axis=0)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["VAXTUI_HOME"] = home  # No ranking may come from the cache.
        for rule in EPIDEMICS:
            table((f'`"{rule}"`', *COLUMNS), rows(rule))
