import numpy as np

from vaxtui.population.network import MANY_PAIRS, from_edges


def test_many_contacts_give_the_same_network_as_sorting_them_would():
    people = 700
    first, second = np.random.default_rng(0).integers(0, people, (2, 2 * MANY_PAIRS))
    network = from_edges(first, second, np.zeros(people, bool))
    slots = np.unique(np.concatenate([first * people + second, second * people + first])[np.tile(first != second, 2)])
    assert (network.owners().astype(int) * people + network.neighbours).tolist() == slots.tolist()
