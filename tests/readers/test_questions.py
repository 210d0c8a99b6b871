"""Tables with more than one reading are asked about, and each answer can be pasted."""

import pickle
import shlex
from datetime import date, timedelta

import pytest

from tests.readers.samples import CONTACTS, PAIRS, elderly, pairs
from tests.readers.test_populations import AGES, MATRIX
from tests.readers.test_populations import pairs as in_rows
from vaxtui.compute.inputs import Inputs
from vaxtui.errors import InputError
from vaxtui.readers.deliveries.table import read_delivery_table
from vaxtui.readers.networks.read import read_network
from vaxtui.readers.populations.read import read_population
from vaxtui.readers.tables.sheet import Question
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.toml import apply_options

CONTACTS_A_DAY = [[8.125, 4, 0.5], [1.25, 6, 1], [1, 3.5, 3]]
SHARES = [0.2, 0.65, 0.15]


def answered(read, options, *picks):
    """The reading after pasting, for each question in turn, the answer that has the next of `picks`."""
    for pick in picks:
        with pytest.raises(Question) as raised:
            read(apply_options(Scenario(), options))
        lines = str(pickle.loads(pickle.dumps(raised.value))).splitlines()
        at = next(at for at, line in enumerate(lines) if line.startswith(f"  {pick}"))
        options = [*options, *shlex.split(lines[at + 1])[1::2]]
    return read(apply_options(Scenario(), options))


def doses(path, *picks, options=()):
    table = answered(Inputs().table_as_read, [f"campaign.delivery={path}", *options], *picks)
    return sum(count for _, count in table.batches)


def population(save, *picks, matrix=MATRIX, ages=AGES, options=()):
    files = [f"network.matrix={save(matrix, 'matrix.csv')}", f"network.ages={save(ages, 'ages.csv')}"]
    return answered(lambda scenario: read_population(scenario.network), [*files, *options], *picks)


def weekly(header, *lines):
    """Each line for four weeks. {n[5]} is 5 times 3, 1, 4 and 2 in turn, and {up[5]} the running total of that."""
    rows = []
    for week, times in enumerate((3, 1, 4, 2), 1):
        values = {
            "n": range(0, 9999 * times, times),
            "up": range(0, 9999 * (so_far := sum((3, 1, 4, 2)[:week])), so_far),
        }
        rows += [line.format(date=date(2021, 2, 1) + timedelta(7 * week), week=week, **values) for line in lines]
    return "\n".join([header, *rows])


DELIVERIES = {
    "areas, their sums, and two measures": (
        weekly(
            "date,geoRegion,pop,type,entries,sumTotal,per100PersonsTotal",
            *(
                f"{{date}},{area},{size}000,Doses{kind},{{n[{size * share}]}},{{up[{size * share}]}},0.5"
                for area, size in (("CHFL", 100), ("CH", 97), ("FL", 3), ("ZH", 50), ("BE", 30), ("GE", 17))
                for kind, share in (("Delivered", 2), ("Received", 1))
            ),
        ),
        ['"entries"', '"CHFL"', '"DosesDelivered"'],
        2000,
    ),
    "countries, with running totals by maker": (
        weekly(
            "location,date,vaccine,total_vaccinations",
            "Italy,{date},mRNA,{up[70]}",
            "Italy,{date},vector,{up[13]}",
            "Chile,{date},mRNA,{up[29]}",
        ),
        ['"Italy"', "a running total"],
        830,
    ),
    "weeks by country, region and target group": (
        weekly(
            "YearWeekISO,ReportingCountry,NumberDosesReceived,NumberDosesExported,FirstDose,SecondDose,Region,TargetGroup",
            "2021-W0{week},AT,{n[90]},0,{n[40]},{n[9]},AT,ALL",
            "2021-W0{week},AT,,,{n[30]},{n[7]},AT,Age80+",
            "2021-W0{week},FI,{n[50]},0,{n[20]},{n[2]},FI,ALL",
        ),
        ['"FI"'],
        500,
    ),
    "a nation beside only some of its regions": (
        weekly("date,area,doses", "{date},Italy,{n[100]}", "{date},Lazio,{n[11]}", "{date},Veneto,{n[8]}"),
        ['"Italy"'],
        1000,
    ),
    "a total that its parts don't reach": (
        weekly("date,area,doses", "{date},Total,{n[100]}", "{date},N,{n[11]}", "{date},S,{n[8]}"),
        ['"Total"'],
        1000,
    ),
    "a measure in each row": (
        weekly("date,metric,value", "{date},supply,{n[100]}", "{date},uptake,{n[70]}"),
        ['"supply"'],
        1000,
    ),
    "two columns of deliveries": (
        weekly("date,allocated,received", "{date},{n[100]},{n[90]}"),
        ['"received" (270, 90, 360, …)'],
        900,
    ),
    "first and second doses": (
        weekly("date,first doses,second doses", "{date},{n[10]},{n[3]}"),
        ['"first doses" + "second doses"'],
        130,
    ),
    "two dates": (
        "ordered,sent,doses\n2021-02-01,2021-03-01,5\n2021-02-02,2021-03-08,2\n",
        ['"sent"'],
        7,
    ),
    "a long rise under any heading": (
        "day,entries\n" + "".join(f"{day},{10 * day + 10}\n" for day in range(40)),
        ["a running total"],
        400,
    ),
    "a country beside most of its cantons": (
        weekly(
            "date,canton,doses", "{date},CH,{n[100]}", "{date},ZH,{n[40]}", "{date},BE,{n[31]}", "{date},GE,{n[25]}"
        ),
        ['"CH"'],
        1000,
    ),
    "two running totals, of which one holds the other": (
        weekly("date,area,cumulative", "{date},CH,{up[97]}", "{date},CHFL,{up[100]}"),
        ['"CHFL"'],
        1000,
    ),
    "fixed shares, of which one is two others by chance": (
        weekly("date,area,doses", "{date},N,{n[13]}", "{date},S,{n[11]}", "{date},W,{n[4]}", "{date},E,{n[2]}"),
        [],
        300,
    ),
    "fixed shares with two totals": (
        weekly(
            "date,area,doses",
            *(f"{{date}},{area},{{n[{n}]}}" for area, n in zip("UMNSI", (12, 10, 7, 3, 2), strict=True)),
        ),
        ['"U"'],
        120,
    ),
    "remarks": ("day,doses,note\n0,9,delivered late\n7,5,received damaged\n9,7,ok\n", [], 21),
    "regions": (weekly("date,area,doses", "{date},N,{n[11]}", "{date},S,{n[8]}", "{date},W,{n[5]}"), [], 240),
    "donors": (weekly("date,donor country,doses", "{date},Spain,{n[11]}", "{date},Japan,{n[8]}"), [], 190),
    "doses beside stock": (weekly("date,doses in stock,delivered,temp", "{date},{n[3]},{n[8]},5"), [], 80),
    "a running total in one word": (weekly("date,ncumul_delivered", "{date},{up[8]}"), [], 80),
}


@pytest.mark.parametrize("kind", DELIVERIES)
def test_deliveries(save, kind):
    text, picks, total = DELIVERIES[kind]
    assert doses(save(text), *picks) == total


REGIONS = "day,area,doses\n0,North,5\n0,France,3\n7,North,4\n7,France,1\n"


@pytest.mark.parametrize("last", ["7,Total,900", "8,Total,900", "8,Total,13", "7,Total EU,900", "8,Total EU,900"])
def test_a_total_is_not_added_to_its_parts(save, last):
    with pytest.raises(Question, match='in "area", "Total'):
        read_delivery_table(save(REGIONS + last))


def test_a_total_stands_in_for_the_parts_of_its_own_day(save):
    assert read_delivery_table(save(REGIONS + "7,Total,5\n14,Total,6")).batches == ((0, 8), (7, 5), (14, 6))


def test_chosen_rows_add_up_and_are_named(save):
    path = save(weekly("date,area,doses", "{date},UK,{n[19]}", "{date},N,{n[11]}", "{date},S,{n[8]}"))
    assert doses(path, options=['campaign.delivery_rows={ area = "*" }']) == 380
    table = answered(Inputs().table_as_read, [f"campaign.delivery={path}", "campaign.delivery_rows=Area=[n, s]"])
    assert '190 doses from "doses", on 4 days from "date", in the rows { Area = ["n", "s"] }' in table.notes[0]
    assert 'added up, on 4 days; they differ in "area"' in table.notes[1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("area=Nort", r'no row of .* has "Nort" in "area". It has "North", "South". Did you mean North\?'),
        ("zone=North", 'has no column "zone"'),
        ("area=North, doses=8", "has all these values at once"),
    ],
)
def test_rows_that_are_not_there(save, rows, message):
    with pytest.raises(InputError, match=message):
        doses(save("day,area,doses\n0,North,5\n0,South,8\n"), options=[f"campaign.delivery_rows={rows}"])


def test_a_chosen_value_is_found_however_it_is_typed(save):
    path = save("day,area,doses\n0,North,1\n1, NORTH.,2\n2,\uff2eorth,4\n3,Northeast,8\n")
    assert doses(path, options=["campaign.delivery_rows=area=north"]) == 7


def test_the_date_of_day_0(save):
    for text, first in (("date,doses\n2021-03-08,5\n2021-03-01,9\n", date(2021, 3, 1)), ("0,5\n7,3\n", None)):
        assert answered(Inputs().table_as_read, [f"campaign.delivery={save(text)}"]).first_date == first


def by_age(header, *lines):
    """Each line for three bands, with {age}, and {n[2]} for twice their people."""
    rows = zip(("0-19", "20-64", "65+"), (20, 65, 15), (7, 3, 90), strict=True)
    return "\n".join(
        [
            header,
            *(line.format(age=age, n=range(0, 99 * n, n), other=other) for age, n, other in rows for line in lines),
        ]
    )


AGE_TABLES = {
    "doses": (by_age("Age group,Population,Total doses", "{age},{n[1]},{other}"), []),
    "people vaccinated": (by_age("age,N,people vaccinated", "{age},{n[1]},{other}"), []),
    "deaths by sex": (by_age("age,male deaths,female deaths,residents", "{age},{other},{other},{n[1]}"), []),
    "something unknown by sex": (
        by_age("age,population,male smokers,female smokers", "{age},{n[1]},{other},{other}"),
        ['"population"'],
    ),
    "shares and lethality": (by_age("age,ifr,share", "{age},0.{other},0.{n[1]}"), []),
    "counts and shares": (by_age("age,%,count", "{age},{other},{n[9]}"), []),
    "town and country": (by_age("age,pop urban,pop rural,pop total", "{age},{n[1]},{n[2]},{n[3]}"), []),
    "only doses": (by_age("age,doses", "{age},{n[1]}"), ['"doses"']),
    "two years": (by_age("age,2010,2020", "{age},{other},{n[1]}"), ['"2020"']),
    "two populations": (by_age("age,population 2010,population 2020", "{age},{other},{n[1]}"), ['"population 2020"']),
    "years in rows": (by_age("year,age,value", "2010,{age},{other}", "2020,{age},{n[1]}"), ['"2020"']),
    "countries, years and sexes": (
        by_age(
            "geo,TIME_PERIOD,sex,age,OBS_VALUE",
            *(
                f"{geo},{year},{sex},{{age}},{value if (geo, year) == ('IT', 2020) else '{other}'}"
                for geo in ("IT", "FR")
                for year in (2019, 2020)
                for sex, value in (("M", "{n[1]}"), ("F", "{n[2]}"), ("T", "{n[3]}"))
            ),
        ),
        ['"IT"', '"2020"'],
    ),
    "sexes by code": (by_age("SEX,AGE,POP", "0,{age},{n[3]}", "1,{age},{n[1]}", "2,{age},{n[2]}"), ['"0"']),
    "districts": (by_age("district,age,people", "East,{age},{n[1]}", "West,{age},{n[4]}"), []),
    "districts and their town": (
        by_age("district,age,people", "East,{age},{n[1]}", "West,{age},{n[4]}", "Leeds,{age},{n[5]}"),
        ['"Leeds"'],
    ),
    "countries along the top": (",0-19,20-64,65+\nItaly,20,65,15\nKenya,5,4,1", ['"Italy"']),
    "starts beside the bands": (
        "AgeGrp,AgeGrpStart,AgeGrpSpan,PopTotal\n0-19,0,20,20\n20-64,20,45,65\n65+,65,-1,15",
        [],
    ),
    "from and to": ("age_from,age_to,n\n0,19,20\n20,64,65\n65,120,15", []),
    "a code for all ages": ("SEX,AGE,POPESTIMATE2021\n0,0,200\n0,20,650\n0,65,150\n0,999,1000", []),
    "sums among the bands": ("age,n\nAll ages,100\n0-19,20\n20+,80\n20-64,65\n0-64,85\n65+,15\n85+,2", []),
    "a row for each person": (
        "id,age\n" + "".join(f"p{at},{a}\n" for at, a in enumerate(["0-19"] * 4 + ["20-64"] * 13 + ["65+"] * 3)),
        [],
    ),
}


@pytest.mark.parametrize("kind", AGE_TABLES)
def test_age_tables(save, kind):
    text, picks = AGE_TABLES[kind]
    found = population(save, *picks, ages=text)
    assert found.age_bands == (0, 20, 65)
    assert found.counts / found.counts.sum() == pytest.approx(SHARES)


@pytest.mark.parametrize("columns", ['["age", "a", "b"]', "[1, 3+4]", "age, 2020"])
def test_named_columns_of_people_add_up(save, columns):
    ages = by_age("age,people,a,b,2020", "{age},{other},{n[1]},{n[2]},{n[3]}")
    assert population(save, ages=ages, options=[f"network.ages_columns={columns}"]).counts.tolist() == [60, 195, 45]


def test_people_with_a_room_each_are_asked_about(save):
    found = population(save, "no column", ages="age,room\n70,101\n70,102\n85,104\n91,107\n")
    assert "4 people aged 70 to 91, one a row" in " ".join(found.notes)
    found = population(save, "each row is a person", ages="age,room\n70,101\n70,102\n91,104\n91,107\n")
    assert "4 people aged 70 to 91, one a row" in " ".join(found.notes)


def test_a_list_of_people_with_bands_keeps_its_header(save):
    ages = "name,age,carer's age\nAnn,65+,20-64\nBo,0-19,65+\nCy,65+,20-64\nDi,20-64,0-19\n"
    assert population(save, '"age"', ages=ages).counts.tolist() == [1, 1, 2]


MATRICES = {
    "a spread": (in_rows("part_age,cnt_age,median,sd_contacts", "{0},{1},{2},1{2}"), []),
    "a sample size": (in_rows("age.group,contact.age.group,contacts,participants", "{0},{1},{2},1{2}"), []),
    "two averages": (in_rows("a,b,mean,median", "{0},{1},{2},1{2}"), ['"mean"']),
    "no own word": (in_rows("a,b,home,work", "{0},{1},1{2},{2}"), ['"work"']),
    "settings": (in_rows("setting,from,to,contacts", "home,{0},{1},1\nall,{0},{1},{2}"), ['"all"']),
    "countries and settings": (
        in_rows(
            "iso3c,setting,age_contactor,age_cotactee,mean_number_of_contacts",
            "ITA,rural,{0},{1},1{2}\nITA,overall,{0},{1},{2}\nKEN,rural,{0},{1},2\nKEN,overall,{0},{1},3",
        ),
        ['"ITA"', '"overall"'],
    ),
    "squares stacked": (
        "country,age,0-19,20-64,65+\n"
        + "\n".join(f"{name},{row}{end}" for name, end in (("A", "1"), ("B", "")) for row in MATRIX.split("\n")[1:]),
        ['"B"'],
    ),
    "contacts of unknown age": (in_rows("a,b,n", "{0},{1},{2}") + "\n0-19,NA,3\n65+,NA,1", []),
    "a column of unknown age": (
        MATRIX.replace("\n", ",NA\n", 1).replace("5\n", "5,9\n").replace("1\n", "1,9\n") + ",9",
        [],
    ),
    "the person on top": (
        ",,Age of respondent,,\nAge of contact,,0-19,20-64,65+\n,0-19,8.125,1.25,1\n,20-64,4,6,3.5\n,65+,0.5,1,3",
        [],
    ),
    "a corner for both": ("contact\\participant,0-19,20-64,65+\n0-19,8.125,1.25,1\n20-64,4,6,3.5\n65+,0.5,1,3", []),
    "a corner that is a title": (MATRIX.replace("age,", "Contacts,"), []),
    "printed by R": (
        "$matrix\n  contact.age.group\nage.group [0,20) [20,65) 65+\n"
        " [0,20) 8.125 4 0.5\n [20,65) 1.25 6 1\n 65+ 1 3.5 3",
        [],
    ),
    "printed by R without names": ("     [,1] [,2] [,3]\n[1,] 8.125 4 0.5\n[2,] 1.25 6 1\n[3,] 1 3.5 3", []),
}


@pytest.mark.parametrize("kind", MATRICES)
def test_matrices(save, kind):
    text, picks = MATRICES[kind]
    assert population(save, *picks, matrix=text).contacts.tolist() == CONTACTS_A_DAY


def test_settings_of_a_matrix_add_up_when_listed(save):
    matrix = in_rows("setting,a,b,n", "home,{0},{1},1\nwork,{0},{1},{2}\nschool,{0},{1},9")
    options = ["network.matrix_rows=setting=[home, work]", "network.matrix_columns=[b, a, n]"]
    assert (population(save, matrix=matrix, options=options).contacts.T - 1).tolist() == CONTACTS_A_DAY


def test_rows_of_contacts_and_of_people(save):
    contacts = "wave,source,target\n2,1,5\n" + "".join(f"1,{one},{other}\n" for one, other in PAIRS)
    people = "wave,no,role\n" + "".join(
        f"{wave},{n},{'elderly' if n == wave else 'young'}\n" for wave in (1, 2) for n in range(1, 6)
    )
    options = [f"network.file={save(contacts)}", f"network.people_file={save(people, 'people.csv')}"]
    options += ["network.rows=wave=1", "network.people_rows=wave=2", "network.people_columns=[no, role]"]
    network = answered(lambda scenario: read_network(scenario.network), options)
    assert (pairs(network), elderly(network)) == (PAIRS, ["2"])


def test_two_columns_that_hold_every_id(save):
    people = "bed,rank,group\n1,5,elderly\n2,4,young\n3,3,young\n4,2,young\n5,1,young\n"
    options = [f"network.file={save(CONTACTS)}", f"network.people_file={save(people, 'people.csv')}"]
    assert elderly(answered(lambda scenario: read_network(scenario.network), options, '"rank" (5, 4, 3, …)')) == ["5"]
