"""Changes and the season beside the daily equations of a well-mixed population: `python -m benchmarks.equations`."""

import math
from typing import Any

import numpy as np

import vaxtui
from benchmarks.common import table
from benchmarks.curves import infected_by_day

PEOPLE, CONTACTS, EPIDEMICS = 50_000, 500, 100
R0, LATENT, DURATION, DAYS = 1.8, 3, 5, 300
CASES: dict[str, dict[str, Any]] = {
    "No change": {},
    "A lockdown": {"changes.lockdown": {"from": 20, "until": 60, "factor": 0.4}},
    "The season": {"disease.season": 0.4, "disease.season_peak": 200},
    "Both, and a variant": {
        "changes.lockdown": {"from": 20, "until": 60, "factor": 0.4},
        "changes.variant": {"from": 120, "factor": 1.6},
        "disease.season": 0.4,
        "disease.season_peak": 200,
    },
}


def well_mixed(people: int, contacts: int) -> vaxtui.Scenario:
    """Everybody is alike, and has so many contacts that a case hardly uses them up."""
    return vaxtui.Scenario().with_settings(
        {
            "network": {"young": {"people": people, "degree": contacts}, "elderly.people": 0},
            "disease": {"contact": "one", "r0": R0, "latent": LATENT, "duration": DURATION, "days": DAYS},
            "disease.initial_cases": people // 100,
        }
    )


def infected_by_equations(scenario: vaxtui.Scenario) -> np.ndarray:
    """The share infected so far, by day. The level is worked out here, from settings that give days by number."""
    disease = scenario.disease
    hazard = -math.log(1 - R0 / DURATION)
    infectious = disease.initial_cases / scenario.network.young.people
    susceptible, latent = 1 - infectious, 0.0
    infected = [infectious]
    for day in range(1, DAYS + 1):
        level = 1 + disease.season * math.cos(2 * math.pi * (day - scenario["disease.season_peak"]) / 365)
        for change in scenario.changes:
            if change.from_ <= day <= (change.until or DAYS):
                level *= change.factor
        new = susceptible * infectious * (1 - math.exp(-hazard * level))
        infectious += latent / LATENT - infectious / DURATION
        latent += new - latent / LATENT
        susceptible -= new
        infected.append(1 - susceptible)
    return np.array(infected)


def main() -> None:
    def row(case: str) -> list[str]:
        scenario = well_mixed(PEOPLE, CONTACTS).with_settings(CASES[case])
        ours, theirs = infected_by_day(scenario, EPIDEMICS).mean(axis=0) / PEOPLE, infected_by_equations(scenario)
        shares = (f"{ours[day]:.1%} / {theirs[day]:.1%}" for day in (60, 120, DAYS))
        peaks = " / ".join(str(np.diff(curve).argmax() + 1) for curve in (ours, theirs))
        return [case, *shares, peaks, f"{100 * np.abs(ours - theirs).max():.1f}"]

    columns = ["Case", "Infected by day 60", "By day 120", f"By day {DAYS}", "Day of most cases", "Largest gap, points"]
    table(columns, map(row, CASES))


if __name__ == "__main__":
    main()
