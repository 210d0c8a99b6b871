"""The replay, and the picture of the network that it is played on."""

import re

import vaxtui
from tests.support import small
from tests.tui.driver import using
from vaxtui.report.looks import THINGS
from vaxtui.studies.replay.views import replay_csv


def counts_on_screen(screen, side):
    row = re.search(rf"(?m)^ *{side}((?: +[\d,]+)+)$", screen)
    return [int(count) for count in row[1].split()]


async def test_it_plays_steps_scrubs_and_exports_the_recorded_epidemic(tmp_path):
    scenario = small(name="small", disease__latent=2)
    found = vaxtui.replay(scenario)
    async with using(scenario, (120, 40)) as user:
        await user.press("y")
        await user.sees("▶ Day", f"Epidemic {found.epidemic}, typical", "All 200 people")
        await user.press("home", "pagedown", "pagedown", "left")
        await user.sees("‖ Day 19 of 30")
        assert counts_on_screen(user.screen, "No vaccine") == found.no_vaccine.counts[19].tolist()
        assert counts_on_screen(user.screen, "Campaign") == found.campaign.counts[19].tolist()
        for picture, history in zip(
            user.app.screen.query("OutbreakPicture"), (found.no_vaccine, found.campaign), strict=True
        ):
            drawn = "".join(line.plain for line in picture.lines())
            assert [drawn.count(THINGS[state].marker) for state in found.states] == history.counts[19].tolist()

        await user.pilot.click("Timeline", offset=(117, 0))
        await user.sees("Day 30 of 30", "In this one epidemic")
        await user.press("e")
        await user.type(str(tmp_path / "replay.csv"))
        await user.sees("Wrote")
        assert (tmp_path / "replay.csv").read_text() == replay_csv(found)
        await user.press("n")
        await user.sees(f"Epidemic {found.epidemic + 1} of 120", "▶ Day")
        await user.press("escape")
        await user.sees("Supply F")


async def test_a_scenario_that_cannot_run_says_why():
    async with using(small(disease__r0=500)) as user:
        await user.press("1", "y", "space", "n", "e", "end")
        await user.sees("can't be 500", "Esc Close")
