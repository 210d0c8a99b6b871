from pathlib import Path

from tests.readers.samples import PAIRS
from tests.readers.test_populations import MATRIX, pairs
from tests.readers.test_questions import by_age, weekly
from tests.support import small
from tests.tui.driver import using


async def test_a_matrix_and_ages_that_ask_are_settled_with_the_arrows():
    Path("matrix.csv").write_text(pairs("setting,from,to,contacts", "home,{0},{1},1\nall,{0},{1},{2}"))
    Path("ages.csv").write_text(by_age("age,then,now", "{age},{other},{n[2]}"))
    async with using() as user:
        await user.press("1", "m")
        await user.type("matrix.csv")
        await user.type(str(Path("ages.csv").absolute()))
        await user.sees("matrix.csv: contact matrix", "Say which rows", "contacts inferred", "then or now")
        await user.press("o")
        await user.go_to("setting")
        await user.press("right", "right")
        await user.sees("can't tell which column holds the people")
        await user.press("up")
        await user.sees("ages.csv: age table")
        await user.press("right", "right")
        await user.sees('200 people from "now", 15% of them 65 or over')
        await user.press("o")
        await user.sees("A population from matrix.csv and")
        network = user.scenario.network
        assert (network.matrix_rows, network.ages_columns) == ({"setting": "all"}, ("age", "now"))


async def test_the_columns_of_a_population_can_be_changed_later():
    Path("matrix.csv").write_text(MATRIX)
    Path("ages.csv").write_text(by_age("age,people,beds", "{age},{n[3]},{other}"))
    async with using() as user:
        files = {"network.matrix": "matrix.csv", "network.ages": "ages.csv", "network.people": 400}
        user.app.session.change(user.scenario.with_settings(files))
        await user.press("1", "f")
        await user.sees("people inferred", '300 people from "people"')
        await user.fill("People", "beds")
        await user.press("o")
        await user.sees("40 young, 360 elderly")


async def test_rows_of_a_contact_list():
    Path("waves.csv").write_text("wave,source,target\nB,1,9\n" + "".join(f"A,{a},{b}\n" for a, b in PAIRS))
    async with using() as user:
        await user.press("1", "o")
        await user.type("waves.csv")
        await user.sees("6 people with 6 contacts")
        await user.fill("wave", "A")
        await user.sees("5 people with 5 contacts")
        await user.press("o")
        await user.sees("From waves.csv")
        assert user.scenario.network.rows == {"wave": "A"}


async def test_a_delivery_table_with_a_total_among_its_rows():
    lines = ("{date},Union,{up[19]}", "{date},N,{up[11]}", "{date},S,{up[8]}")
    Path("doses.csv").write_text(weekly("date,area,total", *lines))
    async with using(small(campaign__delivery="doses.csv")) as user:
        await user.sees("Press f")
        await user.press("f")
        await user.sees('"Union" is the sum of other rows')
        await user.fill("area", "Union")
        await user.sees("keeps rising")
        await user.fill("Table's doses", "cumulative")
        await user.sees('190 doses from "total"')
        await user.press("o")
        await user.sees("Key 6")
        campaign = user.scenario.campaign
        assert (Path(campaign.delivery).name, campaign.delivery_rows) == ("doses.csv", {"area": "Union"})
