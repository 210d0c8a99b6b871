"""The rows of the dialog for a network file: each offers what the file has."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from vaxtui.errors import SettingError
from vaxtui.scenario.scenario import GROUPS, Scenario, edit
from vaxtui.scenario.sections import Column
from vaxtui.text.cells import comparable, counted, shortened
from vaxtui.text.encoding import printable
from vaxtui.tui.widgets.fields import Field
from vaxtui.tui.widgets.form import LABEL_WIDTH

YOUNG, ELDERLY = GROUPS


@dataclass(frozen=True)
class PersonColumn(Field):
    """One of the two in `network.columns`. `suggested` may be several columns, such as 1+2."""

    end: int
    names: tuple[str, ...]
    suggested: Column | None

    @property
    def label(self) -> str:
        return ("One person", "The other person")[self.end]

    def help(self, scenario: Scenario) -> str:
        return (
            "The column with this end of a contact (← →). Type 1+2 for an id made of two columns, or 2.. for a contact "
            "in each column from the second."
        )

    def typed(self, scenario: Scenario) -> str:
        columns = scenario.network.columns
        return self._name(columns[self.end]) if columns else ""

    shown = typed

    def options(self, scenario: Scenario) -> Sequence[str]:
        return (*self.names, self.suggested) if isinstance(self.suggested, str) else self.names

    def apply(self, scenario: Scenario, text: str) -> Scenario:
        if text not in self.names and "+" not in text and ".." not in text:
            raise SettingError(self.key, f"must be one of {', '.join(self.names)}.")
        columns = list(scenario.network.columns or (1, 2))
        columns[self.end] = self.names.index(text) + 1 if text in self.names else text
        # The two may be the same on the way to another pair. That is refused when the file is opened.
        return replace(scenario, network=replace(scenario.network, columns=(columns[0], columns[1])))

    def _name(self, column: Column) -> str:
        return self.names[column - 1] if isinstance(column, int) and column <= len(self.names) else str(column)


@dataclass(frozen=True)
class Chooser(Field):
    """A setting whose likely values the arrow keys step through. `empty` is what no value means."""

    choices: tuple[str, ...]
    empty: str
    advice: str

    def help(self, scenario: Scenario) -> str:
        return self.advice

    def shown(self, scenario: Scenario) -> str:
        return self.typed(scenario) or self.empty

    def aside(self, scenario: Scenario) -> str:
        others = [choice for choice in self.choices if choice and choice != self.typed(scenario)]
        return f"or {', '.join(others)}" if others else ""

    def options(self, scenario: Scenario) -> Sequence[str]:
        return ("", *self.choices)


@dataclass(frozen=True)
class GroupValue(Field):
    """A value of `network.group`, which is in `network.elderly_values` or not."""

    value: str
    people: int

    @property
    def label(self) -> str:
        return shortened(f"  {printable(self.value)}", LABEL_WIDTH)

    def help(self, scenario: Scenario) -> str:
        return "Whether the people with this value count as young or elderly (← →)."

    def typed(self, scenario: Scenario) -> str:
        return ELDERLY if comparable(self.value) in map(comparable, scenario.network.elderly_values) else YOUNG

    def shown(self, scenario: Scenario) -> str:
        return self.typed(scenario).ljust(len(ELDERLY))

    def aside(self, scenario: Scenario) -> str:
        return counted(self.people, "person", "people")

    def options(self, scenario: Scenario) -> Sequence[str]:
        return GROUPS

    def apply(self, scenario: Scenario, text: str) -> Scenario:
        if (choice := text.strip().lower()) not in GROUPS:
            raise SettingError(self.key, f"must be {YOUNG} or {ELDERLY}.")
        others = [value for value in scenario.network.elderly_values if comparable(value) != comparable(self.value)]
        return edit(scenario, {self.key: [*others, self.value] if choice == ELDERLY else others})
