"""Weeks of the year, and days with no year."""

from datetime import date, datetime

import pytest

from rfo_desktop.files.columns import DOWNTIME, PROJECTS
from rfo_desktop.files.values import kinds
from rfo_desktop.files.values.cell import CellError, Context
from rfo_desktop.model.plan import Settings
from tests.files.importing.books import book, sheet, told

JANUARY = Context(Settings(start=date(2027, 1, 4)))
DUE = PROJECTS.column("due")


@pytest.mark.parametrize(
    "text", ["KW 12/2027", "KW12/27", "12. KW 2027", "2027-W12", "cw 12", "Wk. 12", "S12", "2027年第12周", "第12周"]
)
def test_a_week_is_its_first_day_for_a_start_and_its_last_for_an_end(text):
    days = [column.read(text, JANUARY) for column in (PROJECTS.column("release"), DUE, DOWNTIME.column("stop"))]
    assert days == [date(2027, 3, 22), date(2027, 3, 26), date(2027, 3, 28)]


@pytest.mark.parametrize(
    "text", ["20 Mar", "20-Mar", "March 20th", "Sat 20 March", "20.03.", "3/20", "20/3", "3月20日"]
)
def test_a_day_with_no_year_is_near_the_plans_start(text):
    assert DUE.read(text, JANUARY) == date(2027, 3, 20)
    assert DUE.read(f"{text} 14:30", JANUARY) == datetime(2027, 3, 20, 14, 30)


def test_the_year_puts_a_date_from_four_months_back_to_eight_ahead():
    days = [DUE.read(text, JANUARY) for text in ("10 Sep", "30 Aug", "KW 53")]
    assert days == [date(2026, 9, 10), date(2027, 8, 30), date(2027, 1, 1)]
    later = Context(Settings(start=date(2026, 1, 5), status_date=date(2027, 1, 4)))
    assert DUE.read("8 Jan", later) == date(2027, 1, 8)


@pytest.mark.parametrize(
    ("text", "context", "words"),
    [
        ("KW 53/2027", JANUARY, "not a week"),
        ("8/1", JANUARY, "cannot be told apart"),
        ("29 Feb", JANUARY, "needs its year"),
        ("12.03.", Context(), "needs its year"),
        ("KW 12", Context(), "needs its year"),
    ],
)
def test_what_names_no_one_day_is_refused(text, context, words):
    with pytest.raises(CellError, match=words):
        DUE.read(text, context)


def test_a_field_that_is_neither_a_start_nor_an_end_refuses_a_week():
    with pytest.raises(CellError, match="whole week"):
        kinds.MOMENT.read("KW 12/2027", JANUARY)


def test_lengths_of_time_stay_offsets():
    assert [DUE.read("1/2", Context()), DUE.read("2 wk", JANUARY), DUE.read("12.5", JANUARY)] == [30, 4800, 750]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Liefertermin", "KW 12/2031", "KW14"),
        ("Liefertermin KW", "12/2031", "14"),
        ("Ship wk", "2031-W12", "W14"),
        ("Del. date", "21/03/2031", "4/4"),
    ],
)
def test_a_sheet_takes_a_missing_year_from_its_other_dates(header, first, second):
    loaded = sheet(f"Order|Op|Hours|{header}\nA|10|1|{first}\nB|10|1|{second}")
    assert [project.due for project in loaded.plan.projects] == [date(2031, 3, 21), date(2031, 4, 4)]
    assert "taken to be in 2031" in told(loaded)


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [("Due week", "12", "Not read: Due week"), ("Due", "12", "hours from the start"), ("交期", "12周", "write W12")],
)
def test_a_number_that_may_be_a_week_is_told(header, cell, words):
    assert words in told(sheet(f"Order|Op|Hours|Release|{header}\nA|10|1|2027-03-01|{cell}"))


def test_a_week_of_downtime_is_the_whole_week():
    loaded = book(Tasks="Task|Hours|Machine\nCut|1|Saw", Maintenance="Machine|From\nSaw|KW 12/2027")
    assert [(row.start, row.stop) for row in loaded.plan.downtime] == [(date(2027, 3, 22), date(2027, 3, 28))]
