"""The study of Bubar et al. (Science 2021) on a network, beside equations like theirs: `literature [FOLDER]`.

FOLDER has their United States: usa_contacts.csv, and usa_groups.csv with the columns age, people, u and ifr.
Without it, the preset `bubar` runs as it is.
"""

import csv
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

import vaxtui
from benchmarks.common import table
from vaxtui.population.groups import members, named_groups
from vaxtui.scenario.scenario import grid_cells

OLDEST_FIRST = ("80+", "70-79", "60-69")


@dataclass(frozen=True)
class Row:
    """Percentages: of the people without vaccine, and of deaths cut by each priority list."""

    infected: float
    dead: float
    cuts: dict[tuple[str, ...], float]
    margin: float = 0  # the widest half of a cut's 95% interval

    @property
    def winner(self) -> tuple[str, ...]:
        """Of the lists that they compared."""
        return max((each for each in self.cuts if each != OLDEST_FIRST), key=self.cuts.__getitem__)


def their_study(folder: Path, people: int, replicates: int) -> vaxtui.Scenario:
    settings = {
        "network": {"country": "", "matrix": folder / "usa_contacts.csv", "ages": folder / "usa_groups.csv"},
        "network.people": people,
        "disease.initial_cases": people // 200,
        "replicates": replicates,
    }
    with (folder / "usa_groups.csv").open(newline="") as file:
        groups = {row["age"]: {"susceptibility": row["u"], "lethality": row["ifr"]} for row in csv.DictReader(file)}
    return vaxtui.load_preset("bubar").with_settings(settings | {"groups": groups})


def on_the_network(scenario: vaxtui.Scenario) -> dict[float, Row]:
    """By R0."""
    found = vaxtui.grid(scenario.with_settings({"grid.campaign.supply": [0, scenario.campaign.supply]}))
    rows, percent = {}, 100 / scenario.network.people
    for r0 in dict(scenario.grid)["disease.r0"]:
        cells = [cell for cell in found.cells if cell.settings["disease.r0"] == r0]
        without = next(cell.outcome for cell in cells if not cell.settings["campaign.supply"])
        dosed = (cell for cell in cells if cell.settings["campaign.supply"])
        averted = {tuple(cell.settings["campaign.priority"]): cell.outcome.averted for cell in dosed}
        scale = 100 / without.victims.mean
        cuts = {priority: scale * each.mean for priority, each in averted.items()}
        margin = scale * max(each.high - each.mean for each in averted.values())
        rows[r0] = Row(percent * without.infected.mean, percent * without.victims.mean, cuts, margin)
    return rows


def by_equations(scenario: vaxtui.Scenario) -> dict[float, Row]:
    rows: dict[float, Row] = {}
    for settings, cell in grid_cells(scenario):
        if (r0 := settings["disease.r0"]) not in rows:
            rows[r0] = Row(*_solved(cell.with_settings({"campaign.supply": 0})), {})
        rows[r0].cuts[cell.campaign.priority] = 100 * (1 - _solved(cell)[1] / rows[r0].dead)
    return rows


def _solved(scenario: vaxtui.Scenario) -> tuple[float, float]:
    """The percentages infected and dead in an SEIR model with the network's groups and mean contacts.

    Nobody is screened, so having had a dose is independent of having escaped infection so far.
    """
    disease, vaccine, campaign = scenario.disease, scenario.vaccine.young, scenario.campaign
    network, groups = vaxtui.build_network(scenario), scenario.groups
    labels = named_groups(network, groups)
    shares, seeded = labels.sizes / network.people, disease.initial_cases / network.people
    rates = np.array([[group.susceptibility] for group in groups]) * vaxtui.describe_network(scenario).mixing
    rates *= disease.r0 / disease.duration / np.abs(np.linalg.eigvals(rates)).max()
    tier = np.full(len(groups), len(campaign.priority))
    for place, name in reversed(list(enumerate(campaign.priority))):
        tier[labels.codes[members(network, groups, name, "campaign.priority")]] = place
    tier_share, ahead = ((shares * compare(tier, tier[:, None])).sum(axis=1) for compare in (np.equal, np.less))

    def change(day: float, state: np.ndarray) -> np.ndarray:
        escaped, latent, infectious, _ = state.reshape(4, -1)
        # Their doses come at the start of each day from day 0, so on average half a day ahead of a steady flow.
        given = min(campaign.pace * (day + 0.5), campaign.supply)
        dosed = np.clip((given - vaccine.uptake * ahead) / tier_share, 0, vaccine.uptake)
        exposed = escaped * (rates @ infectious)
        onset, end = latent / disease.latent, infectious / disease.duration
        return np.concatenate([-exposed, exposed * (1 - vaccine.efficacy * dosed) - onset, onset - end, end])

    start = np.repeat([1 - seeded, seeded / 2, seeded / 2, 0], len(groups))
    _, *infected = solve_ivp(change, (0, disease.days), start, rtol=1e-6, atol=1e-9).y[:, -1].reshape(4, -1)
    return 100 * shares @ sum(infected), 100 * shares @ (infected[-1] * [group.lethality for group in groups])


def main() -> None:
    scenario = their_study(Path(sys.argv[1]), 50_000, 1000) if sys.argv[1:] else vaxtui.load_preset("bubar")
    lists = [*dict(scenario.grid)["campaign.priority"], OLDEST_FIRST]
    scenario = scenario.with_settings({"grid.campaign.priority": lists})
    network, equations = on_the_network(scenario), by_equations(scenario)
    table(
        ("R0", "Model", "Infected", "Dead", *(", ".join(each) for each in lists)),
        (
            (
                r0,
                model,
                f"{row.infected:.1f}%",
                f"{row.dead:.3f}%",
                *(f"**{row.cuts[each]:.1f}**" if each == row.winner else f"{row.cuts[each]:.1f}" for each in lists),
            )
            for r0 in network
            for model, row in (("network", network[r0]), ("equations", equations[r0]))
        ),
    )
    gap = max(abs(network[r0].cuts[each] - equations[r0].cuts[each]) for r0 in network for each in lists)
    margin = max(row.margin for row in network.values())
    print(f"\nThe largest gap is {gap:.1f} points. The network's cuts are good to about ±{margin:.1f} (95%).")


if __name__ == "__main__":
    main()
