"""The scenario: every setting of one question, read and changed by dotted key."""

import itertools
import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import reduce
from operator import attrgetter
from pathlib import Path
from typing import Any

from vaxtui.base.limits import MAX_CELLS, MAX_DRAWS, MAX_GROUPS, MAX_REPLICATES
from vaxtui.errors import SettingError, suggestion
from vaxtui.scenario import keys
from vaxtui.scenario.consistency import check_disease, check_groups, check_network
from vaxtui.scenario.keys import GROUP_VALUES, group_key, normal_key, split_group_key
from vaxtui.scenario.kinds import Choice, Kind, Text, Whole, write_typed
from vaxtui.scenario.ranges import Range, read_range, require_range, takes_range, value_at
from vaxtui.scenario.sections import SEED, Campaign, Disease, Group, NetworkSettings, Optimizer, Role, Vaccine, setting
from vaxtui.text.spelling import AmbiguousNumber

FORMAT = 1
GROUPS = ("young", "elderly")
Axes = tuple[tuple[str, tuple[Any, ...]], ...]


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Every setting, frozen. `Scenario()` has the defaults; `with_settings` gives a changed copy."""

    name: str = setting("", Text(), "Name", "What to call this scenario.", rare=True, role=Role.LABEL)
    description: str = setting("", Text(), "Description", "A note on what it is for.", rare=True, role=Role.LABEL)
    seed: int = setting(1, SEED, "Seed", "Another seed gives other epidemics and another search.", rare=True)
    replicates: int = setting(
        1000,
        Whole(1, MAX_REPLICATES),
        "Replicates",
        "Epidemics behind each reported figure.",
        "epidemics",
        role=Role.EFFORT,
    )
    draws: int = setting(
        64, Whole(8, MAX_DRAWS), "Draws", "Points taken from the ranges of doubt. They share the replicates.", rare=True
    )
    network: NetworkSettings = NetworkSettings()
    disease: Disease = Disease()
    vaccine: Vaccine = Vaccine()
    campaign: Campaign = field(default=Campaign(), metadata={"role": Role.SUPPLY})
    optimizer: Optimizer = field(default=Optimizer(), metadata={"role": Role.SEARCH})
    groups: tuple[Group, ...] = ()
    uncertain: tuple[tuple[str, Range], ...] = ()
    grid: Axes = field(
        default=(
            ("campaign.supply", (0.05, 0.1, 0.2)),
            ("campaign.psi", (0.0, 0.25, 0.5, 0.75, 1.0)),
            ("campaign.mode", ("popular", "connected")),
        ),
        metadata={"role": Role.EFFORT},
    )

    @property
    def has_doubt(self) -> bool:
        return bool(self.uncertain or self.network.unseen)

    def __getitem__(self, key: str) -> Any:
        """The value of a setting, such as `scenario["campaign.psi"]`."""
        key = find_setting(key).key
        if parts := split_group_key(key):
            return next((getattr(group, parts[1]) for group in self.groups if group.name == parts[0]), None)
        return reduce(getattr, key.split("."), self)

    def with_settings(self, settings: Mapping[str, Any]) -> "Scenario":
        """A checked copy with these changes, as `--set` makes them.

        Args:
            settings: Values by dotted key, or in nested dictionaries. A setting that is an axis of the grid is pinned
                to its new value. `grid.KEY` replaces or adds an axis, `uncertain.KEY` a range, and an empty list
                removes either.

        Returns:
            The new `Scenario`. A bad key or value raises `InputError`.

        Example:
            >>> vaxtui.Scenario().with_settings({"campaign.supply": "10%"}).campaign.supply
            0.1
        """
        return check(edit(self, settings, pin=True))


@dataclass(frozen=True)
class Setting:
    """The declaration of a setting, with its place in the scenario."""

    key: str
    default: Any
    kind: Kind
    label: str
    help: str
    unit: str
    rare: bool
    role: Role

    @property
    def title(self) -> str:
        """The label, with the group where there is one for each."""
        parts = split_group_key(self.key)
        group = parts[0] if parts else next((part for part in self.key.split(".") if part in GROUPS), None)
        return f"{self.label}, {group}" if group else self.label

    def parse(self, value: Any, folder: Path = Path()) -> Any:
        """The value in its stored form. Paths are taken from `folder`."""
        if hasattr(value, "tolist"):  # numpy arrays and scalars
            value = value.tolist()
        if self.default is None and (value is None or value == ""):
            return None
        try:
            return self.kind.parse(value, folder)
        except AmbiguousNumber as error:
            raise SettingError(self.key, f"{error}. Write the one you mean.") from None
        except ValueError:
            typed = write_typed(value)
            shown = (typed if len(typed) <= 40 else typed[:40] + "…") or "nothing"
            near = suggestion(typed, self.kind.options) if isinstance(self.kind, Choice) else ""
            raise SettingError(self.key, f"must be {self.kind.allowed}, not {shown}.{near}") from None


def _declarations(section: Any, prefix: str = "", role: Role = Role.WORLD) -> Iterator[dict[str, Any]]:
    for declared in fields(section):
        key, value = prefix + declared.name, getattr(section, declared.name)
        found = {"key": key, "default": value, "role": role, **declared.metadata}
        yield from _declarations(value, f"{key}.", found["role"]) if is_dataclass(value) else [found]


SETTINGS = {found["key"]: Setting(**found) for found in _declarations(Scenario()) if "kind" in found}
# Of all that a scenario holds: its settings, and its groups, ranges and grid.
ROLES: dict[str, Role] = {found["key"]: found["role"] for found in _declarations(Scenario())}


def keys_with(*roles: Role) -> list[str]:
    return [key for key, role in ROLES.items() if role in roles]


# All but the choice of who gets doses and when. Scenarios of one world run side by side in the engine.
world_of: Callable[[Scenario], Hashable] = attrgetter(*keys_with(Role.WORLD))


def usual_key(value: str, age_group: str) -> str:
    """The young's or the elderly's setting that stands in where a group leaves this value out."""
    return next(key for key in (f"disease.{age_group}.{value}", f"vaccine.{age_group}.{value}") if key in SETTINGS)


def find_setting(key: str) -> Setting:
    """The setting with this key, whatever its letter case and spacing."""
    if key in SETTINGS or (key := normal_key(key)) in SETTINGS:
        return SETTINGS[key]
    if parts := split_group_key(key):
        return replace(SETTINGS[usual_key(parts[1], "young")], key=key, default=None)
    if key.partition(".")[0] == "groups":
        near = suggestion(key.rpartition(".")[2], GROUP_VALUES)
        raise SettingError(key, f"must be groups.NAME.VALUE, with VALUE one of {', '.join(GROUP_VALUES)}.{near}")
    inside = [known for known in SETTINGS if known.startswith(f"{key}.")]
    if inside:
        raise SettingError(key, f"is a table of settings, not a value. It has {', '.join(inside)}.")
    last = key.rpartition(".")[2]
    same_name = [known for known in SETTINGS if known.rpartition(".")[2] == last]
    near = suggestion(key, same_name) or (f" Did you mean {' or '.join(same_name)}?" if same_name else "")
    raise SettingError(key, f"there is no such setting.{near or suggestion(key, SETTINGS)}")


def flatten(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The values of nested tables under their dotted keys."""
    return keys.flatten(table, SETTINGS)


def setting_keys(scenario: Scenario) -> list[str]:
    """Every setting that the scenario has, with those of its groups."""
    return [*SETTINGS, *(group_key(group.name, value) for group in scenario.groups for value in GROUP_VALUES)]


def edit(scenario: Scenario, settings: Mapping[str, Any], folder: Path = Path(), *, pin: bool = False) -> Scenario:
    """A copy with these values, each within its range. Whether they fit together is for `check`."""
    axes, ranges = dict(scenario.grid), dict(scenario.uncertain)
    for key, value in flatten(settings):
        if key.startswith("grid."):
            axis = key.removeprefix("grid.")
            axes[axis] = _axis_values(axis, value, folder)
        elif key.startswith("uncertain."):
            declared = _ranged_setting(key)
            ends = ranges[declared.key] = _range(declared, value)
            # So that what depends on whether the setting is given sees that it is.
            if ends and scenario[declared.key] is None:
                scenario = _with_value(scenario, declared.key, value_at(ends, 0.5, declared.kind))
            if ends and pin:
                axes.pop(declared.key, None)
        elif key == "format":
            _require_known_format(value)
        elif key.partition(".")[0] == "groups" and (value is False or (isinstance(value, Mapping) and not value)):
            scenario = replace(scenario, groups=_added_or_removed(scenario.groups, key, is_added=value is not False))
        else:
            parsed = find_setting(key).parse(value, folder)
            scenario = _with_value(scenario, key, parsed)
            if pin and key in axes:
                axes[key] = () if parsed is None else (parsed,)
            if pin:
                ranges.pop(key, None)
    grid, uncertain = (tuple((key, values) for key, values in each.items() if values) for each in (axes, ranges))
    return replace(scenario, grid=grid, uncertain=uncertain)


def check(scenario: Scenario) -> Scenario:
    """The scenario itself, if its settings fit together."""
    _check_latent_range(scenario)
    check_disease(central(scenario).disease)
    _check_ranges(scenario)
    check_network(scenario.network, scenario.disease.start_in)
    check_groups(scenario.groups)
    psi, days = scenario.campaign.psi, scenario.disease.days
    if isinstance(psi, tuple) and len(psi) != days:
        raise SettingError("campaign.psi", f"must list one value for each of the {days} days, not {len(psi)}.")
    if (cells := cell_count(scenario)) > MAX_CELLS:
        raise SettingError("grid", f"has {cells:,} cells; the limit is {MAX_CELLS:,}. Drop an axis or some values.")
    return scenario


def at_point(scenario: Scenario, shares: Sequence[float]) -> Scenario:
    """The scenario with no ranges, but each uncertain setting at that share of its own."""
    for (key, ends), share in zip(scenario.uncertain, shares, strict=True):
        scenario = _with_value(scenario, key, value_at(ends, share, find_setting(key).kind))
    return replace(scenario, uncertain=()) if scenario.uncertain else scenario


def central(scenario: Scenario) -> Scenario:
    """With each uncertain setting at its median."""
    return at_point(scenario, [0.5] * len(scenario.uncertain))


def cell_count(scenario: Scenario) -> int:
    return math.prod(len(values) for _, values in scenario.grid)


def grid_cells(scenario: Scenario) -> list[tuple[dict[str, Any], Scenario]]:
    """Each cell's values on the axes and its own checked scenario. The last axis changes fastest."""
    keys, base = [key for key, _ in scenario.grid], replace(scenario, grid=())
    corners = (dict(zip(keys, row, strict=True)) for row in itertools.product(*dict(scenario.grid).values()))
    return [(corner, check(edit(base, corner))) for corner in corners]


def as_searched(scenario: Scenario) -> Scenario:
    """The scenario as the optimiser takes it: it sets ψ, which replaces any list, and one-shot counts as daily."""
    delivery = "daily" if scenario.campaign.delivery == "one-shot" else scenario.campaign.delivery
    psi = scenario.campaign.psi if isinstance(scenario.campaign.psi, float) else 0.5
    return replace(scenario, campaign=replace(scenario.campaign, delivery=delivery, psi=psi, priority=()))


def as_advised(scenario: Scenario) -> Scenario:
    """Without the scenario's own strategy and grid, which play no part in the advice."""
    usual = {key: SETTINGS[key].default for key in (*keys_with(Role.STRATEGY), "campaign.impact_until")}
    return replace(edit(scenario, usual), grid=())


def with_schedule(scenario: Scenario, schedule: Any) -> Scenario:
    """The scenario following a ψ for each day, which takes doses on more days than one."""
    return check(edit(as_searched(scenario), {"campaign.psi": schedule}))


def differences(first: Scenario, second: Scenario) -> dict[str, tuple[Any, Any]]:
    """The settings and axes in which two scenarios differ, with both values."""
    pairs = {key: (first[key], second[key]) for key in setting_keys(first) + setting_keys(second)}
    pairs["groups"] = tuple(group.name for group in first.groups), tuple(group.name for group in second.groups)
    axes = dict(first.grid), dict(second.grid)
    pairs |= {f"grid.{key}": (axes[0].get(key), axes[1].get(key)) for key in axes[0] | axes[1]}
    ranges = dict(first.uncertain), dict(second.uncertain)
    pairs |= {f"uncertain.{key}": (ranges[0].get(key), ranges[1].get(key)) for key in ranges[0] | ranges[1]}
    return {key: pair for key, pair in pairs.items() if pair[0] != pair[1]}


def _ranged_setting(key: str) -> Setting:
    try:
        declared = find_setting(key.removeprefix("uncertain."))
    except SettingError as error:
        raise SettingError(key, error.problem) from None
    if not takes_range(declared.key, declared.kind):
        raise SettingError(
            key,
            "can't have a range: only numbers of the disease (but not its days), the vaccine, the groups and the "
            "supply can. Make it an axis of the grid instead.",
        )
    return declared


def _range(declared: Setting, value: Any) -> Range:
    key, value = f"uncertain.{declared.key}", value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, str):
        value = read_range(value) or value
    if value is None or value == "" or (isinstance(value, list | tuple) and not value):
        return ()
    try:
        ends = tuple(map(declared.parse, value if isinstance(value, list | tuple) else [value]))
    except SettingError as error:
        raise SettingError(key, error.problem) from None
    return require_range(key, ends)


def _check_latent_range(scenario: Scenario) -> None:
    latent = dict(scenario.uncertain).get("disease.latent", (0,))
    if latent[0] == 0 < latent[-1]:
        stages = scenario.disease.latent_stages
        raise SettingError(
            "uncertain.disease.latent",
            f"can't start at 0: a latent period is either 0 or at least disease.latent_stages ({stages}), as each "
            f"stage lasts a day or more. That rules out the values at an end of the ranges. Start it at {stages} "
            "or more.",
        )


def _check_ranges(scenario: Scenario) -> None:
    for key, _ in scenario.uncertain:
        if key in dict(scenario.grid):
            raise SettingError(f"uncertain.{key}", f"is an axis of the grid too. Drop one: --set 'grid.{key}=[]'")
    # Only the periods are harder to fit when they are low.
    worst = [0 if key in ("disease.duration", "disease.latent") else 1 for key, _ in scenario.uncertain]
    try:
        check_disease(at_point(scenario, worst).disease)
    except SettingError as error:
        raise SettingError(error.key, f"{error.problem} That is at an end of the ranges.") from None


def _added_or_removed(groups: tuple[Group, ...], key: str, *, is_added: bool) -> tuple[Group, ...]:
    """`groups.NAME = {}` adds a group with no values of its own, `false` removes it, and `groups = {}` removes all."""
    name = key.partition(".")[2]
    if not name:
        return ()
    if is_added:
        if len(groups) > MAX_GROUPS:  # At once, as each further group would cost more than the last.
            raise SettingError("groups", f"has over {MAX_GROUPS} groups; the limit is {MAX_GROUPS}.")
        return groups if any(group.name == name for group in groups) else (*groups, Group(Text().parse(name, Path())))
    if all(group.name != name for group in groups):
        raise SettingError(key, "is not one of the groups, so it can't be removed.")
    return tuple(group for group in groups if group.name != name)


def _with_value(scenario: Scenario, key: str, value: Any) -> Scenario:
    if not (parts := split_group_key(key)):
        return _replaced(scenario, key.split("."), value)
    name, own = parts
    groups = _added_or_removed(scenario.groups, f"groups.{name}", is_added=True)
    changed = (replace(group, **{own: value}) if group.name == name else group for group in groups)
    return replace(scenario, groups=tuple(changed))


def _axis_values(key: str, values: Any, folder: Path) -> tuple[Any, ...]:
    if hasattr(values, "tolist"):
        values = values.tolist()
    try:
        declared = find_setting(key)
        listed = values if isinstance(values, list | tuple | range) else [values]
        parsed = (declared.parse(value, folder) for value in listed)
        return tuple(dict.fromkeys(value for value in parsed if value is not None))
    except SettingError as error:
        raise SettingError(f"grid.{key}", error.problem) from None


def _require_known_format(value: Any) -> None:
    if str(value).strip() not in (str(FORMAT), f"{FORMAT}.0"):
        raise SettingError("format", f"must be {FORMAT}, not {value}. A later format needs a later vaxtui.")


def _replaced(section: Any, path: list[str], value: Any) -> Any:
    name, *rest = path
    return replace(section, **{name: _replaced(getattr(section, name), rest, value) if rest else value})
