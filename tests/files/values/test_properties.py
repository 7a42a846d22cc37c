from contextlib import suppress
from datetime import date, datetime
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rfo_desktop.files.values import kinds
from rfo_desktop.files.values.cell import CellError, Context, is_blank
from rfo_desktop.model.plan import Key, Link, LinkKind, Need, Settings, TimeUnit, exact

KINDS = {name: kind for name, kind in vars(kinds).items() if isinstance(kind, kinds.Kind)}
PIECES = [
    *"0123456789 .,;:-+/![]()\"'%?€\n、；²٣½",
    *(
        "FS",
        "SS",
        "EA",
        "10",
        "2027",
        "31",
        "000",
        "1e99",
        "h",
        "min",
        "d",
        "Mar",
        "pm",
        "x",
        "A",
        "none",
        " or ",
        "年",
    ),
]
jumbles = st.lists(st.sampled_from(PIECES), min_size=1, max_size=7).map("".join)
names = jumbles.map(str.strip).filter(bool)
cells = st.one_of(jumbles, jumbles, st.text(), st.floats(), st.booleans(), st.datetimes(), st.times(), st.timedeltas())
amounts = st.builds(Fraction, st.integers(0, 10**7), st.sampled_from([1, 3, 10, 480, 1000])).map(exact)
minutes = st.integers(-(10**6), 10**6)
conventions = st.fixed_dictionaries(
    {
        "settings": st.builds(Settings, unit=st.sampled_from(TimeUnit), day_minutes=st.sampled_from([450, 480])),
        "decimal": st.sampled_from([None, ".", ","]),
        "day_first": st.sampled_from([None, True, False]),
    }
)
moments = st.one_of(
    minutes,
    st.dates(date(1900, 1, 1), date(9000, 1, 1)),
    st.datetimes(datetime(1900, 1, 1), datetime(9000, 1, 1)).map(lambda when: when.replace(second=0, microsecond=0)),
)


@settings(max_examples=1000)
@given(cells, conventions)
def test_any_cell_gives_a_value_that_can_be_shown_or_our_own_error(cell, convention):
    context = Context(**convention, project="A", activities={Key("A", "1"), Key("A", "10")}, resources={"A"})
    for kind in () if is_blank(cell) else KINDS.values():
        with suppress(CellError):
            assert isinstance(kind.text(kind.read(cell, context), context), str)


@pytest.mark.parametrize(
    ("name", "values"), [("AMOUNT", amounts), ("RATE", amounts), ("DURATION", minutes), ("MOMENT", moments)]
)
@given(data=st.data(), convention=conventions)
def test_shown_text_reads_back(name, values, data, convention):
    kind, value, context = KINDS[name], data.draw(values), Context(**convention)
    assert kind.read(kind.text(value, context), context) == value


@settings(max_examples=300)
@given(st.data(), st.lists(names, min_size=1, max_size=5, unique=True), conventions)
def test_lists_read_back_whatever_the_names(data, known, convention):
    keys = [Key(project, activity) for project in known[:2] for activity in known]
    context = Context(**convention, project=known[0], activities=set(keys), resources=set(known))
    links = st.builds(Link, st.sampled_from(keys), st.sampled_from(LinkKind), st.sampled_from([0, 0, 90, -600, 7]))
    needs = st.builds(Need, st.sampled_from(known), st.just(1) | amounts)
    for kind, parts in ((kinds.LINKS, links), (kinds.NEEDS, needs), (kinds.NAMES, st.sampled_from(known))):
        value = tuple(data.draw(st.lists(parts, min_size=1, max_size=3)))
        assert kind.read(kind.text(value, context), context) == value
