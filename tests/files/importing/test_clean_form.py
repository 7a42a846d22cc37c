import pytest

from tests.files.importing.books import book, errors, read, told, work

HEADER = "Project|Activity|Name|Predecessors|Mode|Duration|Resources"


def test_names_that_look_like_something_else_are_taken_at_their_word():
    loaded = book(
        Projects="Project\nTotal\ntotal",
        Resources="Resource|Capacity\n-|1\nA or B|1\nTotal|1",
        Activities=f"{HEADER}\nTotal|Total|Total||-|1|-\nTotal|0010|||1|1|A or B\n"
        "Total|10|-|0010|1|1\ntotal|-|||1|1|Total",
    )
    assert work(loaded) == ["Total/Total: 60 -", "Total/0010: 60 A or B", "Total/10 <0010: 60", "total/-: 60 Total"]
    assert (loaded.untidy, loaded.notes[1:]) == (False, ())


def test_nothing_is_chained_and_equal_modes_stay():
    loaded = book(Activities=f"{HEADER}\nA|10||||1|Mill\nA|20||||1|Mill\nA|20||||1|Mill")
    assert work(loaded) == ["A/10: 60 Mill", "A/20: 60 Mill or 60 Mill"]


def test_a_planners_edits_are_understood():
    loaded = book(
        Activities=f"Week 9\n{HEADER}|Notes\nA|10|Cut||1|2h|Saw|rush\n|20|Mill|cut|1|1,5|saw, Fitter\nTotal|||||3.5"
    )
    assert work(loaded) == ["A/10: 120 Saw", "A/20 <10: 90 Saw Fitter"]
    assert "Notes (H)" in told(loaded)


def test_settings_are_found_by_their_headers_whatever_they_hold():
    settings = "Value|Setting|Help\nDue:|Name\nminutes|Time unit\n|Start|When it begins"
    found = book(Settings=settings, Activities=f"{HEADER}\nA|10||||1").plan.settings
    assert (found.name, found.unit, found.start, found.unread) == ("Due:", "minutes", None, ())


def test_its_activities_sheet_saved_as_csv():
    text = f'{HEADER.replace("|", ",")}\nA,10,,,1,2,"Mill; Steel[0.125]"\n'
    assert work(read(text.encode(), "plan.csv")) == ["A/10: 120 Mill Steel*0.125"]


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ("A|10|Cut|||1\nA|10|Mill|||2", "B3: A has two activities called 10"),
        ("A|10|||1|1\nA|10|||1|2", "two modes called 1"),
        ("A|10|||1|1\nB|20||10|1|1", "D3: B / 20 follows B / 10"),
        ("A|10|||1|1||2\nA|10|||2|1||3", "H3: The rows of A / 10 disagree"),
        ("A|10|||1", "F2: The duration is missing"),
        ("A||Cut||1|1", "B2: The activity needs an id"),
    ],
)
def test_mistakes_are_not_guessed_away(rows, complaint):
    assert complaint in errors(book(Activities=f"{HEADER}|Pinned start\n{rows}"))
