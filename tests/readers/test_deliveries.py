from datetime import date

import pytest

from tests.readers.samples import with_stored, workbook
from vaxtui.compute.inputs import Inputs
from vaxtui.errors import InputError
from vaxtui.readers.deliveries.table import read_delivery_table
from vaxtui.scenario.scenario import Scenario
from vaxtui.scenario.toml import apply_options

BATCHES = ((0, 1500), (7, 250), (25, 12000))


def table(header, days=("2021-03-01", "2021-03-08", "2021-03-26"), doses=(1500, 250, 12000)):
    return f"{header}\n" + "".join(f"{day};{count}\n" for day, count in zip(days, doses, strict=True))


SPELLINGS = {
    "days": "day,doses\n0,1500\n7,250\n25,12000\n",
    "no header": "25 12000\n0 1500\n7 250\n",
    "doses first": "Doses,Day\n1500,Day 0\n250,Day 7\n12000,Day 25\n",
    "day first": table("date;doses", ("01/03/2021", "08/03/2021", "26/03/2021")),
    "month first": table("date;doses", ("3/1/21", "3/8/21", "3/26/21")),
    "month names": table("date;doses", ("1 Mar 2021", "March 8, 2021", "Friday, 26th March 2021")),
    "spaces in dates": "week ending,doses received\n1 Mar 2021,1500\n8 Mar 2021,250\n26 Mar 2021,12000\n",
    "no dashes": table("date;doses", ("20210301", "20210308", "20210326")),
    "serial dates": table("date;doses", (44256, 44263, 44281)),
    "german": table("Datum;Impfdosen", ("01.03.2021", "08.03.2021", "26.03.2021"), ("1.500", "250", "12.000")),
    "thousands": table("date;doses", doses=("1,500", "250", "12 000")),
    "ministry": "Ministry of Health\nUpdated:;2021-04-01\n\n"
    + table("Date;Doses delivered")
    + "Total;13750\nSource: us\n",
    "cumulative": table("date;Cumulative doses", doses=(1500, 1750, 13750)),
    "both": table("date;total;new", doses=("1500;1500", "1750;250", "13750;12000")),
    "makers": table("date;Pfizer;Moderna;Total", doses=("1000;500;1500", "250;-;250", "0;12000;12000")),
    "extra columns": table("date;week;administered doses;delivered", doses=("9;3;1500", "10;4;250", "12;9;12000")),
    "only totals": table("date;area;doses", doses=("Total;1500", "Total;250", "Total;12000")),
    "doses given too": table("date;given;cumulative;delivered", doses=("1;1;1500", "2;3;250", "4;7;12000")),
    "a sheet of notes": workbook(notes=[["From the ministry"]], doses=[["day", "doses"], *BATCHES]),
    "regions": "date,region,doses\n2021-03-01,N,1000\n2021-03-01,S,500\n2021-03-01,Total,1500\n"
    "2021-03-08,N,250\n2021-03-26,S,12000\n",
    "rounding errors": table("date;doses", doses=("1500.0000000000002", "249.99999999999997", "1.2E+04")),
    "cumulative beside people": table(
        "date;cumulative doses;people_vaccinated;people_fully_vaccinated", doses=("1500;9;1", "1750;12;2", "13750;30;8")
    ),
    "cumulative makers": table(
        "date;cum A;cum B;cum all", doses=("1000;500;1500", "1250;500;1750", "1250;12500;13750")
    ),
    "a return": table(
        "date;doses", ("2021-03-01", "2021-03-08", "2021-03-08", "2021-03-26"), (1500, 300, "(50)", 12000)
    ),
    "a formula that isn't used": workbook(doses=[["day", "doses", "cost"], *([*batch, "=B2*9"] for batch in BATCHES)]),
    "a calculated formula": with_stored(workbook(doses=[["day", "doses"], [0, 1500], [7, "=B2/6"], [25, 12000]]), 250),
    "japanese": table("date;doses;備考").encode("cp932"),
    "xlsx": workbook(
        doses=[["Deliveries"], [], ["Date", "Doses"], *([date(2021, 3, 1 + day), doses] for day, doses in BATCHES)]
    ),
}
REFUSED = {
    'line 2: "03/04/2021" could be 3 April or 4 March.*year-month-day': "date,doses\n03/04/2021,5\n05/04/2021,6\n",
    "line 2.*day first.*line 3.*month first": "date,doses\n25/04/2021,5\n04/26/2021,6\n",
    "line 3.*not a date": "date,doses\n2021-02-01,5\n2021-02-30,6\n",
    "(?s)running total. Say which:.*--set campaign.delivery_counts=cumulative": table(
        "date;Total doses", doses=(1500, 1750, 13750)
    ),
    "line 5: the total equals the last row": table("date;doses", doses=(1500, 1750, 13750)) + "Total;13750\n",
    "line 3: the running total falls": table("date;cumulative"),
    "which column holds the doses": table("date;first doses;second doses", doses=("1;2", "3;4", "5;1")),
    "which column holds the day": "when,doses\n1,5\n2,6\n",
    '"week" doesn.t count days': "week,doses\n1,5\n2,6\n",
    "line 2: there are more numbers than headings": "day,doses\n0,1,500\n7,2,500\n",
    "line 3: 4 more doses go back than had come": "day,doses\n0,1\n7,-5\n",
    'line 3: "soon" is not a number of doses': "day,doses\n0,1\n7,soon\n",
    'line 2: "1.234" is not a number of doses': workbook(doses=[["day", "doses"], [0, 1.234]]),
    "the limit is 3,650": "day,doses\n4000,1\n",
    "on each day one row is the sum": "day,doses\n0,1\n0,2\n0,3\n1,4\n1,2\n1,6\n",
    '"UK" is the sum': "day,area,doses\n0,N,1\n0,S,2\n0,UK,3\n1,N,4\n1,S,2\n1,UK,6\n",
    'line 2: "#REF!" is neither': "day,doses\n#REF!,1\n7,5\n",
    '"doses" is empty': "day,doses\n0,\n7,\n",
    "line 2: 1,500 could be one number": "day,doses,note\n0,1,500\n7,250,late\n",
    '(?s)"first doses" .5, 4.*"boosters" .3, 2': "day,first doses,boosters\n0,5,3\n1,4,2\n",
    "is not a count of single doses": "day,doses (thousands)\n0,5\n7,6\n",
    "line 3: a formula has no stored value": workbook(doses=[["day", "doses"], [0, 5], [7, "=B2*2"]]),
    "line 4: a formula has no stored value": workbook(doses=[["day", "doses"], [0, 5], [1, 5], ["=A3+7", "=B2"]]),
    "line 2: a formula has no stored value": with_stored(workbook(doses=[["day", "doses"], [0, "=2+3"]]), 0),
    "line 3: a second running total for one day": "day,cumulative\n0,90\n0,7\n5,95\n5,9\n",
    'one for the whole table, or one for each "kind"': "day,kind,cumulative\n0,A,1\n0,B,2\n5,A,3\n5,B,4\n",
    "line 4: the running total falls": "day,cumulative,remark\n0,50,\n1,80,\n2,9,late\n3,95,\n",
    'in "vaccine", "All" is the sum': "day,area,vaccine,doses\n"
    + "".join(
        f"{day},{area},{row}\n" for day in (0, 7) for area in "NS" for row in ("A,5", f"B,{day}", f"All,{day + 5}")
    ),
    "no deliveries": "day,doses\n",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_batches(save, spelling):
    assert read_delivery_table(save(SPELLINGS[spelling])).batches == BATCHES


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_unclear_is_refused(save, message):
    with pytest.raises(InputError, match=message):
        read_delivery_table(save(REFUSED[message]))


def test_notes_say_how_the_table_was_read(save):
    notes = read_delivery_table(save(table("date;doses", doses=(10, 20, 30)))).notes
    assert "the first date is 2021-03-01" in " ".join(notes)
    assert "If they are a running total" in " ".join(notes)


BY_PRODUCT = "day,product,{}\n0,mRNA,300\n0,vector,20\n7,mRNA,450\n7,vector,\n14,mRNA,700\n14,vector,90\n"
RUNNING = {
    "with a gap": ("day,{}\n0,320\n7,470\n9,\n14,790\n", ((0, 320), (7, 150), (9, 0), (14, 320))),
    "for each product": (BY_PRODUCT, ((0, 320), (7, 150), (14, 320))),
    "for each code": (
        BY_PRODUCT.replace("product", "region").replace("mRNA", "11").replace("vector", "24"),
        ((0, 320), (7, 150), (14, 320)),
    ),
    "for each product in each region": (
        "day,area,product,{}\n0,N,A,9\n0,N,B,2\n0,S,A,6\n0,S,B,1\n7,S,B,3\n7,S,A,8\n7,N,B,2\n7,N,A,19\n",
        ((0, 18), (7, 14)),
    ),
    "on different days": ("day,product,{}\n0,A,90\n1,B,5\n7,A,100\n8,B,9\n", ((0, 90), (1, 5), (7, 10), (8, 4))),
    "with a correction": (
        "day,{}\n" + "".join(f"{day},{100 * day + 100}\n" for day in range(11)) + "11,1070\n",
        (*((day, 100) for day in range(10)), (10, 70), (11, 0)),
    ),
}


def with_advice(path, advice):
    campaign = apply_options(Scenario(), [f"campaign.delivery={path}", *advice])
    return Inputs().delivery_table(campaign).batches


@pytest.mark.parametrize("case", RUNNING)
def test_a_running_total_is_never_summed(save, case):
    text, batches = RUNNING[case]
    assert read_delivery_table(save(text.format("cumulative doses"))).batches == batches
    assert "campaign.delivery_counts=cumulative" in " ".join(read_delivery_table(save(text.format("doses"))).notes)
    path = save(text.format("total_vaccinations"))
    with pytest.raises(InputError, match=r"(?s)--set campaign\.delivery_counts=cumulative.*delivery_counts=new"):
        read_delivery_table(path)
    assert with_advice(path, ["campaign.delivery_counts=cumulative"]) == batches


def test_rising_totals_can_be_declared_new(save):
    path = save(BY_PRODUCT.format("total"))
    assert with_advice(path, ["campaign.delivery_counts=new"]) == ((0, 320), (7, 450), (14, 790))


def test_a_total_of_makers_is_doubted_only_if_it_keeps_rising(save):
    assert read_delivery_table(save("day,A,B,total\n0,1,2,3\n7,1,2,3\n9,1,2,3\n")).batches == ((0, 3), (7, 3), (9, 3))
    with pytest.raises(InputError, match="keeps rising"):
        read_delivery_table(save("day,A,B,total\n0,1,2,3\n7,4,2,6\n9,5,3,8\n"))


def test_a_small_regions_correction_is_a_return(save):
    text = "day,area,cumulative\n0,city,9000\n0,isle,40\n7,city,12000\n7,isle,10\n"
    assert read_delivery_table(save(text)).batches == ((0, 9040), (7, 2970))


def test_returns_come_off_the_latest_earlier_deliveries(save):
    found = read_delivery_table(save("day,area,doses\n0,N,500\n3,N,40\n7,N,-100\n7,S,30\n9,S,200\n"))
    assert found.batches == ((0, 470), (3, 0), (7, 0), (9, 200))
    assert "100 doses went back in 1 row, from line 4" in " ".join(found.notes)


@pytest.mark.parametrize("columns", ["[sent,first+second]", "[2,3+4]", "[sent,Всего за день]"])
def test_named_columns_settle_a_table(save, columns):
    text = "ordered,sent,first,second,Всего за день\n2021-02-01,2021-03-01,5,1,6\n2021-02-02,2021-03-08,2,2,4\n"
    path = save(text.encode("cp1251"))
    with pytest.raises(InputError, match=r"campaign\.delivery_columns"):
        read_delivery_table(path)
    assert with_advice(path, [f"campaign.delivery_columns={columns}"]) == ((0, 6), (7, 4))


def test_iso_weeks_are_their_mondays(save):
    assert read_delivery_table(save("week,doses\n2020-W53,9\n2021-W02,5\n")).batches == ((0, 9), (14, 5))
