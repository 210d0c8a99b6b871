"""What the screens share: one scenario, and the work that is going on."""

from collections.abc import Callable
from dataclasses import dataclass, field

from vaxtui.scenario.scenario import Scenario
from vaxtui.store.stored import StoredTask
from vaxtui.store.task import Resources
from vaxtui.tui.drafts import Draft


@dataclass
class Session:
    scenario: Scenario
    saved: Scenario
    resources: Resources
    on_change: Callable[[], None]
    draft: Draft = field(default_factory=Draft)
    tasks: list[StoredTask] = field(default_factory=list)

    @property
    def is_edited(self) -> bool:
        return self.scenario != self.saved

    @property
    def running(self) -> list[StoredTask]:
        return [task for task in self.tasks if task.is_running and not task.control.stop.is_set()]

    def change(self, scenario: Scenario, *, is_saved: bool = False) -> None:
        self.scenario, self.saved = scenario, scenario if is_saved else self.saved
        if self.is_edited:
            self.draft.keep(scenario)
        else:
            self.draft.discard()
        self.on_change()

    def start(self, task: StoredTask) -> None:
        self.tasks = [*(each for each in self.tasks if each.is_running), task]
        task.start()
