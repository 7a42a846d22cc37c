from datetime import date

import pytest

from rfo_desktop.files.workbook_in import NeedsAnswerError
from rfo_desktop.model.plan import TimeUnit
from tests.files.importing.books import errors, read, sheet, told, work


def csv(text, **answers):
    return read(text.encode(), "plan.csv", **answers)


def dues(*cells, **answers):
    rows = "".join(f"O{number};10;1;{cell}\n" for number, cell in enumerate(cells))
    return csv(f"Order;Op;Hours;Due;Release\n{rows}", **answers)


@pytest.mark.parametrize(
    ("cells", "answers", "first"),
    [
        (["03/06/2027", "25/06/2027"], {}, date(2027, 6, 3)),
        (["03/06/2027", "06/25/2027"], {}, date(2027, 3, 6)),
        (["03/06/2027", "06/25/2027"], {"day_first": True}, date(2027, 3, 6)),
        (["03/06/2027"], {"day_first": False}, date(2027, 3, 6)),
        (["03/06/2027;02/25/2027"], {}, date(2027, 3, 6)),
        (["03.06.2027"], {}, date(2027, 6, 3)),
        (["03/03/2027"], {}, date(2027, 3, 3)),
    ],
)
def test_the_column_decides_day_or_month(cells, answers, first):
    assert dues(*cells, **answers).plan.projects[0].due == first


def test_a_column_with_both_orders_is_an_error():
    assert "D3: '06/25/2027' is not a day of the calendar" in errors(dues("25/06/2027", "06/25/2027"))


@pytest.mark.parametrize(
    ("cells", "answers", "minutes"),
    [
        (["1.200", "2,5"], {}, 1200),
        (["1.200", "2.5"], {}, 2),
        (["1,200", "1,234,567"], {}, 1200),
        (["1.200"], {"decimal": ","}, 1200),
        (["1.200;€ 3,50"], {}, 1200),
    ],
)
def test_the_column_decides_the_decimal_mark(cells, answers, minutes):
    rows = "".join(f"t{number};{cell}\n" for number, cell in enumerate(cells))
    assert csv(f"Task;Minutes;Revenue\n{rows}", **answers).plan.activities[0].modes[0].duration == minutes


def test_every_open_question_is_asked_at_once_with_its_cell_and_its_flag():
    with pytest.raises(NeedsAnswerError) as asked:
        csv("Order;Op;Duration;Due\nA;10;1.200;03/06/2027\n")
    for words in ("C2: '1.200' could be 1200", "--decimal", "D2: In '03/06/2027'", "--day-first", "--unit"):
        assert words in str(asked.value)


def test_a_column_that_does_not_matter_raises_no_question():
    assert work(csv("Task;Hours;Finish;Weight\na;1;03/06/2027;1.200\n")) == ["a: 60"]


def test_among_bare_numbers_the_unit_is_a_default_that_is_told():
    loaded = sheet("Task|Duration\na|2")
    assert work(loaded) == ["a: 120"]
    assert "taken as hours" in told(loaded)
    assert work(sheet("Task|Duration\na|2", unit=TimeUnit.DAYS)) == ["a: 960"]


@pytest.mark.parametrize(
    "table",
    [
        "Task|Duration\na|2\nb|90 min",
        "ID|Duration|Pred\n1|2\n2|1|1FS+1d",
        "Op|Setup (min)|Run\n10|5|2",
        "Task|Duration|Due\na|2|2027-03-01",
    ],
)
def test_beside_a_date_or_another_unit_it_is_asked(table):
    with pytest.raises(NeedsAnswerError, match="--unit"):
        sheet(table)


def test_a_header_wins_over_the_answer():
    assert work(sheet("Task|Duration (min)\na|2", unit=TimeUnit.DAYS)) == ["a: 2"]
