"""Choosing a population on the Network screen, and going from one source to another."""

from pathlib import Path

from tests.readers.test_populations import AGES, MATRIX, workbook
from tests.support import small
from tests.tui.driver import using
from vaxtui.scenario.sections import NetworkSettings


def kenya(**settings):
    return small().with_settings({"network.country": "Kenya", "network.people": 1000, **settings})


async def on_the_screen(user):
    await user.press("1")
    await user.sees("near those they meet")


async def test_a_country_replaces_a_generated_network_and_its_axes():
    async with using(small(**{"grid.network.cross_degree": [1, 2], "grid.network.seed": [1, 2]})) as user:
        await user.press("1", "c", "u", "k")
        await user.sees("United Kingdom", "Ukraine")
        await user.press("enter")
        await user.sees("A country's population", "Dropped from the grid")
        await user.sees("age decade", "50,000")
        assert "Cross contacts" not in user.screen
        assert user.scenario.network == NetworkSettings(country="United Kingdom")
        assert [key for key, _ in user.scenario.grid if key.startswith("network.")] == ["network.seed"]
        await user.press("v")
        await user.sees("Who meets whom", "70-79")
        await user.press("v")
        await user.sees("People by age")


async def test_a_matrix_and_ages_from_one_workbook_keep_the_size():
    Path("town.xlsx").write_bytes(workbook(Contacts=MATRIX, Ages=AGES))
    async with using(kenya(), size=(160, 45)) as user:
        await on_the_screen(user)
        for sheets in (("Ages", "Ages"), ("Contacts", "Ages")):
            assert user.scenario.network.country == "Kenya"
            await user.press("m")
            for sheet in sheets:
                await user.type(str(Path("town.xlsx").absolute()))
                await user.sees("holds several tables")
                await user.type(sheet)
            await user.sees("is not square" if sheets[0] == "Ages" else "A row is read as the person")
            await user.press("escape" if sheets[0] == "Ages" else "o")
        await user.sees("A population from")
        await user.press("v")
        await user.sees("850 young, 150 elderly", "People by age", "Who meets whom")
        assert (user.scenario.network.country, user.scenario.network.people) == (None, 1000)


async def test_groups_and_lists_that_no_longer_fit_are_named_and_can_be_dropped():
    named = {
        "groups.60+.lethality": 0.1,
        "campaign.priority": ["60+"],
        "disease.start_in": "20-29",
        "grid.campaign.priority": [["60+"], ["elderly"]],
        "grid.groups.60+.lethality": [0.1, 0.2],
    }
    async with using(kenya(**named), size=(160, 45)) as user:
        await on_the_screen(user)
        assert "don't fit" not in user.screen
        await user.press("a", "y")
        await user.sees("don't fit this network: groups.60+, campaign.priority, disease.start_in and 2 more", "5,000")
        await user.press("x")
        await user.sees("Dropped groups.60+")
        scenario = user.scenario
        assert (scenario.groups, scenario.campaign.priority, scenario.disease.start_in) == ((), (), "everybody")
        assert scenario.grid[3:] == (("campaign.priority", (("elderly",),)),)


async def test_emptying_the_country_clears_its_settings():
    async with using(kenya()) as user:
        await on_the_screen(user)
        await user.fill("Country", "")
        await user.sees("A generated network")
        assert user.scenario.network == NetworkSettings()
