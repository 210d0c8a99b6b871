import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vaxtui
from tests.support import network_of, small
from vaxtui.base import limits
from vaxtui.population.describe import describe, fit_gamma


@given(st.integers(1, 300), st.integers(0, 80), st.floats(0, 1), st.floats(0, 1), st.floats(0, 1), st.integers(0, 99))
def test_any_sizes_and_degrees_with_no_loops_or_repeats(young, elderly, young_share, elderly_share, cross_share, seed):
    wanted = (young_share**3 * (young - 1), elderly_share**2 * max(elderly - 1, 0), cross_share**3 * young)
    groups = {"young": {"people": young, "degree": wanted[0]}, "elderly": {"people": elderly, "degree": wanted[1]}}
    network = vaxtui.build_network(small(network=groups | {"cross_degree": wanted[2], "seed": seed}))
    found = describe(network)
    # Any loop or repeat would have been dropped, and counted.
    assert not any(vars(found.cleaning).values())
    assert found.young_degree == pytest.approx(wanted[0], abs=1.001 / young)
    if elderly:
        assert found.elderly_degree == pytest.approx(wanted[1], abs=1.001 / elderly)
        assert found.cross_edges == int(elderly * wanted[2] + 0.5)
    assert found.components == nx.number_connected_components(vaxtui.to_networkx(network))


def test_attachment_is_preferential_within_and_across_groups():
    network = vaxtui.build_network(vaxtui.Scenario().with_settings({"network.young.degree": 16}))
    young = ~network.is_elderly
    within = (network.degrees - network.elderly_degrees)[young]
    # Barabási and Albert: a share 2 / (q + 2) stay at q links. A Pólya urn leaves 1 / (1 + mean) with no cross edge.
    assert np.mean(within == 8) == pytest.approx(2 / 10, abs=0.02)
    assert np.mean(network.elderly_degrees[young] == 0) == pytest.approx(1 / 1.75, abs=0.02)


def test_the_fit_gives_the_papers_gamma_on_the_papers_own_algorithm():
    """There a newcomer draws 20 times and may draw the same person again."""
    rng, tickets, edges = np.random.default_rng(1), [0], set()
    for newcomer in range(1, 4000):
        drawn = [tickets[at] for at in rng.integers(len(tickets), size=20)]
        edges |= {(newcomer, other) for other in drawn}
        tickets += drawn + [newcomer] * 20
    assert describe(network_of(list(edges), 4000)).gamma == pytest.approx(1.77, abs=0.1)
    assert fit_gamma(np.array([5, 1600, 400, 0, 100])) == pytest.approx(2)


def test_the_description():
    found = describe(network_of([(0, 1), (1, 2), (2, 3), (4, 5)], 7, [2, 3]))
    assert (found.young_degree, found.elderly_degree, found.cross_degree) == (0.8, 1, 0.5)
    assert (found.isolated, found.components, found.largest_component) == (1, 3, 4)


def test_a_network_past_a_limit_or_the_memory_is_refused_at_once(monkeypatch):
    with pytest.raises(vaxtui.InputError, match="the limit is 200,000,000"):
        vaxtui.build_network(small(network__young={"people": 10**7, "degree": 100}))
    monkeypatch.setattr(limits, "usable_memory", lambda: 10**8)
    with pytest.raises(vaxtui.InputError, match="GB of memory"):
        vaxtui.build_network(small(network__young__people=10**7))
