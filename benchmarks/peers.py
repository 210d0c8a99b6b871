"""Other simulators on our network. Each gives a function that runs one epidemic and returns the number infected by day.

They have one group, so all use the young's β. What can be set up once is left out of the function.
"""

from collections.abc import Callable

import networkx as nx
import numba
import numpy as np

import vaxtui

DAYS, BETA, REMOVAL = 100, 2.4 / 18, 1 / 18
Runner = Callable[[int], np.ndarray]


def epiworld(network: vaxtui.Network) -> Runner:
    from epiworldpy.epimodels import ModelSIR

    model = ModelSIR("disease", 1.5 / network.people, BETA, REMOVAL)  # It rounds down, to one case.
    model.agents_from_edgelist(*(end.tolist() for end in network.edge_ends()), network.people, False)
    model.verbose_off()

    def run(seed: int) -> np.ndarray:
        model.run(DAYS, seed)
        return model.get_db().get_hist_total()["counts"].reshape(-1, 3)[:, 1:].sum(axis=1)

    return run


def ndlib(network: vaxtui.Network) -> Runner:
    from ndlib.models.epidemics import SIRModel
    from ndlib.models.ModelConfig import Configuration

    graph = _graph(network)

    def run(seed: int) -> np.ndarray:
        model, settings = SIRModel(graph, seed=seed), Configuration()
        settings.add_model_parameter("beta", BETA)
        settings.add_model_parameter("gamma", REMOVAL)
        settings.add_model_initial_configuration("Infected", [int(np.random.default_rng(seed).integers(len(graph)))])
        model.set_initial_status(settings)
        return np.array([len(graph) - day["node_count"][0] for day in model.iteration_bunch(DAYS + 1, False)])

    return run


def eon(network: vaxtui.Network) -> Runner:
    """In continuous time, with the rates of our daily chances: its discrete model has infections of one day only."""
    import EoN

    graph, rates = _graph(network), -np.log1p([-BETA, -REMOVAL])

    def run(seed: int) -> np.ndarray:
        times, susceptible, _, _ = EoN.fast_SIR(graph, *rates, tmax=DAYS, rng=np.random.default_rng(seed))
        return len(graph) - susceptible[np.searchsorted(times, np.arange(DAYS + 1), "right") - 1]

    return run


def starsim(network: vaxtui.Network) -> Runner:
    """A simulation runs only once, so its set-up is part of each run. Arrays set up far quicker than a graph does."""
    import starsim as ss

    static = type("Static", (ss.Network,), {"step": lambda self: None})
    ends = [end.astype(np.int64) for end in network.edge_ends()]

    def run(seed: int) -> np.ndarray:
        first = ss.bernoulli(p=lambda self, sim, uids: 1.0 * (uids == seed % network.people))
        disease = ss.SIR(beta=ss.probperday(BETA), init_prev=first, dur_inf=ss.expon(ss.days(1 / REMOVAL)), p_death=0)
        contacts = static(p1=ends[0], p2=ends[1], beta=np.ones(network.edges))
        options = {"start": 0, "dur": ss.days(DAYS), "dt": ss.days(1), "rand_seed": seed, "verbose": 0}
        sim = ss.Sim(n_agents=network.people, networks=contacts, diseases=disease, copy_inputs=False, **options)
        return network.people - np.asarray(sim.run().results.sir.n_susceptible)

    return run


def plain_numba(network: vaxtui.Network) -> Runner:
    """`contact = "one"` as anybody would first write it, with both groups."""
    beta = np.where(network.is_elderly, 2 * BETA, BETA)
    offsets, neighbours = network.offsets.astype(np.int64), network.neighbours.astype(np.int64)
    return lambda seed: _meet_one(offsets, neighbours, beta, network.group_sizes[0], seed)


@numba.njit
def _meet_one(offsets: np.ndarray, neighbours: np.ndarray, beta: np.ndarray, young: int, seed: int) -> np.ndarray:
    np.random.seed(seed)
    susceptible, infected, removed = 0, 1, 2
    state, total = np.zeros(len(beta), np.int8), np.ones(DAYS + 1, np.int64)
    state[np.random.randint(young)] = infected
    for day in range(1, DAYS + 1):
        before = state.copy()
        total[day] = total[day - 1]
        for person in range(len(beta)):
            degree = offsets[person + 1] - offsets[person]
            if before[person] == susceptible and degree:
                met = neighbours[offsets[person] + int(np.random.random() * degree)]
                if before[met] == infected and np.random.random() < beta[person]:
                    state[person] = infected
                    total[day] += 1
            elif before[person] == infected and np.random.random() < REMOVAL:
                state[person] = removed
    return total


def _graph(network: vaxtui.Network) -> nx.Graph:
    return nx.relabel_nodes(vaxtui.to_networkx(network), int)
