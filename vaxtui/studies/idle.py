"""Notes on settings that can have no effect, so that equal figures don't pass for a finding.

`scenario/relevance.py` has the reasons that the settings alone give. Those here need the people or the doses.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxtui.compute.inputs import Inputs
from vaxtui.disease.transmission import Values
from vaxtui.scenario.keys import split_group_key
from vaxtui.scenario.presets import BUNDLED, read_preset
from vaxtui.scenario.relevance import highest, ineffective, overridden
from vaxtui.scenario.scenario import GROUPS, Scenario, at_point, find_setting, keys_with, setting_keys
from vaxtui.scenario.sections import Role

Flags = NDArray[np.bool_]

VACCINE_VALUES = ("efficacy", "death_efficacy", "uptake")
NEED_DOSES = (*keys_with(Role.STRATEGY), "campaign.screening", "campaign.impact_until", "vaccine.kind", "vaccine.delay")
# More settings than this with one reason share a note.
MOST_APART = 2


class Reach:
    """Whom each setting of one scenario reaches, and what can happen to them anywhere in the ranges."""

    def __init__(self, inputs: Inputs, scenario: Scenario) -> None:
        self.inputs, self.scenario = inputs, scenario
        self.model = inputs.model(scenario)
        self.cohorts = self.model.cohorts
        self._values: dict[tuple[str, int], Values] = {}

    def least(self, name: str) -> Values:
        return self._at_end(name, 0)

    def most(self, name: str) -> Values:
        return self._at_end(name, 1)

    def of(self, key: str) -> Flags:
        """The cohorts that take their value from this setting of a group, of the young or of the elderly."""
        if parts := split_group_key(key):
            return self._in_groups([parts[0]])
        name = _value_name(key)
        with_own = [group.name for group in self.scenario.groups if getattr(group, name, None) is not None]
        return self._on_side(key) & ~self._in_groups(with_own)

    def is_replaced(self, key: str) -> bool:
        """Whether it is a value of the young or the elderly, all of whom have one from their group instead."""
        return bool(_side(key)) and bool(self._on_side(key).any()) and not self.of(key).any()

    def why_idle(self, key: str) -> str | None:
        if reason := overridden(self.scenario, key) or ineffective(self.scenario, key):
            return reason
        if (key in NEED_DOSES or _value_name(key) in VACCINE_VALUES) and not self.has_doses:
            return "no dose comes by the last day"
        if key == "campaign.elderly_mode" and not self.cohorts.is_elderly.any():
            return "nobody is elderly"
        if key in ("vaccine.kind", "vaccine.delay"):
            return self._why_unaffected(key.removeprefix("vaccine."), np.ones(len(self.cohorts), bool))
        if not _side(key) and not split_group_key(key):
            return None
        if self.is_replaced(key):
            return f"each of the {_side(key)} is in a group with its own {_value_name(key)}"
        if not self.of(key).any():
            return f"nobody is {_side(key) or 'in that group'}"
        return self._why_unaffected(_value_name(key), self.of(key))

    @cached_property
    def has_doses(self) -> bool:
        is_in_doubt = any(key.startswith("campaign.") for key, _ in self.scenario.uncertain)
        return is_in_doubt or bool(self.inputs.supply(self.scenario).by_day.any())

    def _at_end(self, name: str, end: int) -> Values:
        if (name, end) not in self._values:
            point = at_point(self.scenario, [end] * len(self.scenario.uncertain))
            self._values[name, end] = self.cohorts.values(point, name)
        return self._values[name, end]

    def _why_unaffected(self, name: str, reached: Flags) -> str | None:
        """Why a value of this name does nothing for these cohorts."""

        def always(value: str, number: float) -> bool:
            return bool(((self.least(value) == number) & (self.most(value) == number))[reached].all())

        if name in ("efficacy", "death_efficacy", "kind", "delay") and always("uptake", 0):
            return "at uptake 0 nobody takes a dose"
        if name in ("lethality", "years_lost", "efficacy", "death_efficacy") and self._are_safe[reached].all():
            return "nobody whom it is for can be infected"
        if name in ("years_lost", "death_efficacy") and always("lethality", 0):
            return "at lethality 0 nobody dies"
        if name == "death_efficacy" and always("efficacy", 1):
            return "at efficacy 1 nobody who is protected is infected"
        if name == "kind" and always("efficacy", 1):
            return "at efficacy 1 both kinds are the perfect vaccine"
        if name in ("kind", "delay") and always("efficacy", 0) and (name == "kind" or always("death_efficacy", 0)):
            return "at efficacy 0 a dose stops no infection"
        if name == "immunity_loss" and always("lethality", 1) and always("immune", 0):
            return "at lethality 1 nobody recovers"
        return None

    @cached_property
    def _are_safe(self) -> Flags:
        stay_immune = (self.least("immune") == 1) & (self.most("immunity_loss") == 0)
        can_start = np.bincount(self.cohorts.of_person[self.model.rules.starters], minlength=len(self.cohorts)) > 0
        safe: Flags = stay_immune | ((self.most("susceptibility") == 0) & ~can_start)
        return safe

    def _on_side(self, key: str) -> Flags:
        return self.cohorts.is_elderly if _side(key) == "elderly" else ~self.cohorts.is_elderly

    def _in_groups(self, names: Sequence[str]) -> Flags:
        return np.array([self.cohorts.group_names[group] in names for group in self.cohorts.group.tolist()])


def idle_notes(inputs: Inputs, scenarios: Sequence[Scenario]) -> Iterator[str]:
    """On the settings that were changed but count in none of the scenarios, and on doses that can do nothing."""
    reaches = [Reach(inputs, scenario) for scenario in scenarios]
    keys = setting_keys(scenarios[0])
    if inputs.given_network is not None:
        keys = [key for key in keys if not key.startswith("network.")]
    by_reason: dict[str, list[str]] = {}
    for key in keys:
        reason = reaches[0].why_idle(key)
        if reason and _is_chosen(key, reaches) and all(reach.why_idle(key) for reach in reaches[1:]):
            by_reason.setdefault(reason, []).append(key)
    for reason, idle in by_reason.items():
        if len(idle) > MOST_APART:
            yield f"{', '.join(idle[:-1])} and {idle[-1]} change nothing: {reason}."
        else:
            yield from (f"{key} changes nothing: {reason}." for key in idle)
    for key in keys:
        if _value_name(key) in ("uptake", "efficacy") and all(_is_zero(key, reach) for reach in reaches):
            yield _zero_note(key, reaches)


def _is_chosen(key: str, reaches: Sequence[Reach]) -> bool:
    """Whether somebody meant it to count. A bundled preset has values for networks on which its groups fit nobody."""
    if any(key in dict(reach.scenario.uncertain) for reach in reaches):
        return True
    values = {reach.scenario[key] for reach in reaches}
    if values == {find_setting(key).default}:
        return False
    return len(values) > 1 or not reaches[0].is_replaced(key) or values.isdisjoint(_bundled_values(key))


@cache
def _bundled_values(key: str) -> set[Any]:
    return {preset[key] for preset in _bundled_presets() if preset.groups}


@cache
def _bundled_presets() -> list[Scenario]:
    return [read_preset(path) for path in BUNDLED.glob("*.toml")]


def _is_zero(key: str, reach: Reach) -> bool:
    return highest(reach.scenario, key) == 0 and not reach.why_idle(key)


def _zero_note(key: str, reaches: Sequence[Reach]) -> str:
    if _value_name(key) == "uptake":
        return f"{key} is 0, so none of those people takes a dose."
    if any(reach.most("death_efficacy")[reach.of(key)].any() for reach in reaches):
        return f"{key} is 0, so a dose stops no infection of those people. It only makes one milder."
    return f"{key} is 0, so a dose does nothing for those people."


def _side(key: str) -> str | None:
    """Young or elderly, for a key such as `disease.young.lethality`."""
    section, side, *_ = f"{key}.".split(".")
    return side if section in ("disease", "vaccine") and side in GROUPS else None


def _value_name(key: str) -> str:
    return key.rpartition(".")[2]
