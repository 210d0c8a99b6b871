"""The guided start, finding a setting, undoing, and the rough figure."""

import threading
from pathlib import Path

import pytest

import vaxtui
from tests.support import CASES, same, small
from tests.tui.driver import using
from vaxtui.compute.journal import Journal
from vaxtui.store.task import Resources, Task
from vaxtui.tui import sharpening


async def test_five_questions_with_a_way_back_lose_no_edit_and_start_the_advice(monkeypatch):
    seen, keep = threading.Event(), Journal.keep  # The advice would be over before it could be seen running.
    monkeypatch.setattr(Journal, "keep", lambda *args: seen.wait(30) and keep(*args))
    async with using() as user:
        await user.press("right", "0")
        edited = user.scenario
        await user.sees("1 of 5", "Keep the made-up town")
        await user.press("enter", "down", "enter", "escape")
        await user.sees("2 of 5")
        await user.press("enter", "enter")
        await user.sees("4 of 5", "Influenza · just beginning")
        await user.press("enter")
        await user.type("900")
        await user.sees("5 of 5", "more than a whole course")
        await user.press("backspace", "escape", "enter")
        await user.sees("90 doses, or 45 for each 100")
        await user.press("enter")
        await user.sees("What is assumed", "have no ages")
        await user.press("enter")
        await user.sees("Unsaved edits", "campaign.supply")
        await user.press("escape")
        await user.sees("What is assumed")
        assert user.scenario == edited
        await user.press("enter", "d")
        await user.sees("x Stop", "(edited)")
        assert (user.scenario.disease.name, user.scenario.campaign.supply) == ("influenza", 0.45)
        assert user.app.session.running[0].scenario.campaign.supply == 0.45
        seen.set()
        await user.press("x", "q")
        await user.sees("that the guided start made is not saved")


@pytest.mark.slow
async def test_own_contacts_and_counts_come_through_their_dialogs():
    Path("log.csv").write_text("a,b\n" + "".join(f"{n},{(n + k) % 150}\n" for n in range(150) for k in (1, 2, 7)))
    async with using() as user:
        before = user.scenario
        await user.press("0", "escape")
        assert user.scenario == before and "1 of 5" not in user.screen
        await user.press("0", "down", "down", "enter")
        await user.type("log.csv")
        await user.sees("150 people with 450 contacts")
        await user.press("o")
        await user.sees("2 of 5")
        await user.press("enter", "down", "enter")
        await user.type(str(CASES))
        await user.sees("Now give")
        await user.fill("Reported", "0.5")
        await user.press("o")
        await user.sees("4 of 5", "cases from made_up_cases.csv")
        await user.press("down", "enter", "enter")
        await user.sees("What is assumed", "fitted to the cases")
        await user.press("e")
        await user.sees("Supply  ")
        made = vaxtui.scenario_for(
            "covid", contacts="log.csv", counts=CASES, vaccine="BNT162b2", settings={"counts.reported": 0.5}
        )
        assert (user.scenario.campaign, user.scenario.vaccine) == (made.campaign, made.vaccine)
        assert user.scenario.counts.reported == 0.5 and not user.app.session.running
        user.app.page.latest.cancel()


async def test_a_setting_is_found_marked_and_undone():
    async with using() as user:
        before = user.scenario
        await user.press("slash")
        await user.type("vacc delay")
        await user.sees("Delay                    0")
        await user.press("right")
        await user.sees("Delay                   •1", "was 0", "^z Undo")
        await user.go_to("More")
        await user.press("enter")
        await user.sees("More settings   •1 changed")
        await user.press("slash")
        await user.type("cross contacts")
        await user.press("right")
        assert (user.app.page.TITLE, user.scenario.network.cross_degree) == ("Network", 2.1)
        await user.press("slash")
        await user.type("waned")
        await user.sees("it has no effect")
        await user.type("0.5")
        after = user.scenario
        assert after.vaccine.waned == 0.5
        await user.press("ctrl+z", "ctrl+z", "ctrl+z", "ctrl+z")
        assert user.scenario == before and "(edited)" not in user.screen
        await user.press("ctrl+y", "ctrl+y", "ctrl+y")
        assert user.scenario == after


async def test_a_form_has_to_hand_what_the_preset_uses_and_no_symbols_for_a_real_disease():
    async with using(small(disease__name="mumps", vaccine__delay=9), size=(160, 45)) as user:
        await user.sees("Supply             0.2", "To the elderly", "Delay              9")
        assert "Supply F" not in user.screen and "Uptake" not in user.screen


def test_a_rough_figure_comes_first_and_the_final_one_is_the_studys(monkeypatch):
    monkeypatch.setattr(sharpening, "LEAST_PERSON_DAYS", 0)
    scenario, shown = small(uncertain={"disease.duration": [5, 7]}), []
    task = Task(lambda runner: sharpening.simulate(scenario, runner), Resources(1))
    task._observe = lambda progress: shown.append(progress.so_far)
    task.start()
    task.ended.wait()
    first = next(filter(None, shown))
    assert isinstance(first, sharpening.Rough) and first.outcome.epidemics == 8
    assert same(task.result, vaxtui.simulate(scenario))
