"""Guesses the role of each column of a table, from its header and its first cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from dataclasses import replace
from datetime import date

from rfo_desktop.files.formats.sheet import Sheet
from rfo_desktop.files.importing import roles
from rfo_desktop.files.importing.finding import sample_columns
from rfo_desktop.files.importing.headers import Header, header_of
from rfo_desktop.files.importing.layout import Layout, TableKind
from rfo_desktop.files.values.cell import Broken, Cell, as_text, is_blank
from rfo_desktop.files.values.durations import unit_written
from rfo_desktop.files.values.quoting import means_nothing
from rfo_desktop.files.values.spelled_dates import spelled_date
from rfo_desktop.files.values.words import is_one_of, loose, meaning

_NUMBER = re.compile(r"[-+]?\d[\d.,' ]*%?")
_CODE = re.compile(r"\S{0,12}\d\S{0,4}|[A-Z]{1,3}")
_LINK_TOKEN = re.compile(r"\s*(.+?)\s*(?:[A-Z]{2})?\s*(?:[+-]\s*[\d.]+\s*[^\W\d_]*)?\s*")
_LARGEST_CREW = 20
_CORE_HEADERS = {"project", "activity", "predecessors", "mode", "duration", "resources"}


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and bool(_NUMBER.fullmatch(cell.strip())))


def _is_date(cell: Cell) -> bool:
    return (isinstance(cell, date) and cell.year > 1900) or (isinstance(cell, str) and bool(spelled_date(cell)))


def _is_amount(cell: Cell) -> bool:
    return _is_number(cell) or meaning("answers", as_text(cell)) is not None


def _word_of(topic: str) -> Callable[[Cell], bool]:
    return lambda cell: meaning(topic, as_text(cell)) is not None


def _starts_with_digit(cell: Cell) -> bool:
    return as_text(cell)[:1].isdigit()


# Most cells of a column must pass the test of its role. Other roles take any cell, and report those that are wrong.
_TESTS: dict[str, Callable[[Cell], bool]] = {
    "link_kind": _word_of("links"),
    "time_unit": _word_of("units"),
    "kind": _word_of("resource_kinds"),
    "summary": _word_of("answers"),
    "milestone": _word_of("answers"),
    "active": _word_of("answers"),
    "level": _is_number,
    "amount": _is_number,
    "unit_names": lambda cell: not _is_number(cell),
}
# And these, where the header alone does not settle it.
_DOUBTFUL_TESTS: dict[str, Callable[[Cell], bool]] = {
    "duration": lambda cell: unit_written(cell) is not None or (_is_number(cell) and not _is_date(cell)),
    "run": _starts_with_digit,
    "setup": _starts_with_digit,
    "lag": lambda cell: as_text(cell).lstrip("+-")[:1].isdigit(),
    "capacity": _is_number,
    "quantity": _is_number,
    "mode": lambda cell: len(as_text(cell)) < 30,
    "alternative": lambda cell: not _is_amount(cell),
    "machine": lambda cell: not _is_amount(cell),
    "start": _is_date,
    "finish": _is_date,
    "due": _is_date,
}


class _Column:
    def __init__(self, index: int, header: Header, cells: list[Cell], kind: TableKind) -> None:
        self.index, self.header, self.cells = index, header, cells
        self.values = [c for c in cells if not (is_blank(c) or isinstance(c, Broken) or means_nothing(as_text(c)))]
        self.candidates = {role: sure for role, sure in header.roles(kind).items() if self._bears_out(role, sure)}
        self.role = ""

    def mostly(self, test: Callable[[Cell], bool], share: float = 0.6) -> bool:
        return sum(map(test, self.values)) >= share * len(self.values)

    def _bears_out(self, role: str, sure: bool) -> bool:
        settled = sure or (role == "duration" and self.header.unit)
        test = _TESTS.get(role) or (None if settled else _DOUBTFUL_TESTS.get(role))
        return test is None or self.mostly(test)

    @property
    def holds_codes(self) -> bool:
        return self.mostly(lambda cell: bool(_CODE.fullmatch(as_text(cell))), 0.8)

    @property
    def lists_twins(self) -> bool:
        """Whether every cell that holds a list names things that differ only in their number."""
        lists = [names for cell in self.values if len(names := re.split("[,;/]", as_text(cell)[:200])) > 1]
        return bool(lists) and all(len({loose(name).rstrip("0123456789") for name in names}) == 1 for names in lists)

    @property
    def holds_amounts(self) -> bool:
        return bool(self.values) and self.mostly(_is_amount, 0.85)

    @property
    def holds_small_amounts(self) -> bool:
        wholes = [re.match(r"\d*", as_text(cell)) for cell in self.values if not as_text(cell).endswith("%")]
        return self.holds_amounts and all(int(whole[0][:9] or 0) <= _LARGEST_CREW for whole in wholes if whole)


def _without_headings(columns: list[list[Cell]]) -> list[list[Cell]]:
    """A cell that is alone in its row heads the rows below, and says nothing of a column that holds other things."""
    alone = [sum(not is_blank(cell) for cell in row) == 1 for row in zip(*columns, strict=True)]
    others = [[None if lone else cell for cell, lone in zip(cells, alone, strict=True)] for cells in columns]
    return [cells if all(map(is_blank, rest)) else rest for cells, rest in zip(columns, others, strict=True)]


class _Guess:
    def __init__(self, sheet: Sheet, layout: Layout, resources: Container[str]) -> None:
        self.kind, self.resources = layout.kind, resources
        samples = enumerate(zip(layout.headers, _without_headings(sample_columns(sheet, layout)), strict=True))
        self.columns = [_Column(i, header_of(text), cells, self.kind) for i, (text, cells) in samples][layout.left :]

    def having(self, *wanted: str) -> list[_Column]:
        return [column for column in self.columns if column.role in wanted]

    def free(self, role: str | None = None) -> list[_Column]:
        return [column for column in self.columns if not column.role and (role is None or role in column.candidates)]

    def give(self, role: str, columns: list[_Column]) -> None:
        if role in roles.ROLES[self.kind] and (role in roles.REPEATABLE or not self.having(role)):
            for column in columns if role in roles.REPEATABLE else columns[:1]:
                column.role = role

    def clean_headers(self, titled: bool) -> None:
        """The clean workbook's headers mean what they say, whatever the cells hold."""
        known = roles.CLEAN_HEADERS.get(self.kind, {})
        texts = {column.header.text.casefold() for column in self.columns} - {""}
        if (titled and texts <= known.keys()) or (self.kind is TableKind.ACTIVITIES and texts >= _CORE_HEADERS):
            for column in self.columns:
                if (role := known.get(column.header.text.casefold())) and not self.having(role):
                    column.role = role

    def by_header(self, sure: bool, but: Container[str] = ()) -> None:
        for role in roles.ROLES[self.kind]:
            if role not in but and (sure or not self.having(role) or role in roles.LINKS):
                named = [column for column in self.free(role) if column.candidates[role] == sure]
                self.give(role, sorted(named, key=self._likeliness, reverse=True))

    def _likeliness(self, column: _Column) -> tuple[bool, ...]:
        """Of two columns for one role, the one meant is filled in, names listed resources, or states its unit."""
        listed = any(loose(as_text(cell)) in self.resources for cell in column.values)
        return bool(column.values), listed, bool(column.header.unit) and not any(column.candidates.values())

    def activity_roles(self) -> None:
        self._times_headed_as_resources()
        self.give("need", [c for c in self.free() if self._heads_a_resource(c) and not self._has_unit_beside(c)])
        self.by_header(sure=True, but=("id",))
        self._continued_links()
        self._identity()
        if self.having("quantity") and self.having("setup") and not self.having("run", "duration"):
            self.give("run", self.free("run"))
        # Beside a machine, an Owner or a Department is who answers for the work, and not who does it.
        settled = ["id", "name", *(("resources", "machine") if self.having(*roles.NEEDS) else ())]
        self.by_header(sure=False, but=[*settled, "run"] if self.free("duration") else settled)
        self.give("time_unit", [column for column in self.free("time_unit") if column.values])
        self._unnamed_time()
        self._counts_of_resources()
        self._stand_ins()
        self._alternatives()
        self._unheaded_links()
        self._resource_columns()
        self._drop_unusable()

    def _next_to(self, column: _Column) -> list[_Column]:
        return [other for other in self.columns if other.index == column.index + 1]

    def _has_unit_beside(self, column: _Column) -> bool:
        return any("time_unit" in other.candidates and other.values for other in self._next_to(column))

    def _times_headed_as_resources(self) -> None:
        """Beside a work centre, Machine and Labor over numbers with a unit are times."""
        named = [column for column in self.free() if column.candidates.keys() & {"resources", "machine"}]
        timed = [column for column in named if column.holds_amounts and self._has_unit_beside(column)]
        for column in timed if len(timed) < len(named) else ():
            column.candidates = {}

    def _unnamed_time(self) -> None:
        """Beside a setup, or alone, numbers with a unit of time are the work itself: Production (h)."""
        if self.having("duration", "run", "output", "work") or self.free("duration"):
            return
        timed = [c for c in self.free() if c.header.unit or self._has_unit_beside(c)]
        timed = [c for c in timed if c.values and c.mostly(_starts_with_digit) and not c.header.has_word("not_work")]
        if self.having("setup"):
            self.give("run" if self.having("quantity") else "duration", timed)
        elif len(timed) == 1 and self.having("machine", "resources") and not self.having("finish"):
            self.give("duration", timed)

    def _counts_of_resources(self) -> None:
        """Resource 1, Qty 1, Resource 2, Qty 2."""
        lists = [column for column in self.having("resources") if column.header.numbered]
        beside = [other for column in lists for other in self._next_to(column) if other.header.numbered]
        self.give("amount", [column for column in beside if column.candidates.keys() & {"quantity", "amount"}])

    def _heads_a_resource(self, column: _Column) -> bool:
        header, names_resources = column.header, bool(column.candidates.keys() & {"resources", "machine"})
        if loose(header.text) in self.resources and not any(column.candidates.values()):
            return column.holds_amounts or not column.values
        listed = loose(header.text) in self.resources and names_resources
        counts = listed or header.has_word("people") or (header.numbered and names_resources and self._sparse(column))
        # No. of operators is a crew, and Operator no. is one person's number.
        excluded = header_of(header.counted).has_word("not_a_resource")
        return counts and column.holds_small_amounts and not header.unit and not excluded

    def _sparse(self, column: _Column) -> bool:
        """Machine 2 over noughts and ones is a resource. Over 3, 1, 4 it lists machines by number."""
        return column.mostly(lambda cell: as_text(cell).lower() in ("0", "1", "x"), 0.7)

    def _continued_links(self) -> None:
        """A header that is merged over several columns stands only in the first."""
        for before, column in zip(self.columns, self.columns[1:], strict=False):
            if before.role in roles.LINKS and not column.header.text and column.values:
                column.role = before.role

    def _link_tokens(self) -> list[str]:
        cells = (as_text(cell) for column in self.having(*roles.LINKS) for cell in column.values)
        return [token for cell in cells for token in re.split(r"[;,\n]", cell[:200]) if token.strip()]

    def _identity(self) -> None:
        self.give("project", [column for column in self.free("project") if self._groups_rows(column)])
        tokens = self._link_tokens()

        def fitness(column: _Column) -> tuple[int, ...]:
            ids = {as_text(cell).lstrip("0") for cell in column.values}
            found = sum(t.strip().lstrip("0") in ids or _linked_id(t).lstrip("0") in ids for t in tokens)
            numbers_operations = column.header.is_among("routing") and column.holds_codes
            return found if column.holds_codes else 0, numbers_operations, column.candidates["id"], column.holds_codes

        ids = [column for column in self.free("id") if self._may_be_ids(column, set(map(str.strip, tokens)))]
        self.give("id", sorted(ids, key=fitness, reverse=True))
        names = [column for column in self.free("name") if "project" not in column.candidates] or self.free("name")
        self.give("name", sorted(names, key=lambda column: ("id" not in column.candidates, column.holds_codes)))

    def _may_be_ids(self, column: _Column, linked: set[str]) -> bool:
        """Under a header such as Task or Phase, codes are ids. Words are only where links use them."""
        if not column.values:
            return not any(other.values for other in self.columns)
        linked = linked & set(map(as_text, column.values))
        if column.candidates["id"] or column.holds_codes or any(text[0].isdigit() for text in linked):
            return True
        named_elsewhere = any(other is not column for other in self.having("name") + self.free("name"))
        return bool(linked) if named_elsewhere else "name" not in column.candidates

    def _groups_rows(self, column: _Column) -> bool:
        """A Job is an order where it has several rows, and else an activity."""
        others = any(other is not column for other in self.free("id") + self.free("name") + self.having("name"))
        distinct = len(set(map(as_text, column.values)))
        if others:
            return distinct < len(column.cells) or len(column.cells) < 2
        return distinct < 0.75 * len(column.cells) and not self.having("mode", *roles.LINKS)

    def _stand_ins(self) -> None:
        for role, stand_in in (("project", "part"), ("id", "wbs")):
            if not self.having(role) and (role == "project" or not self.having("name")):
                self.give(role, self.having(stand_in))
        if not self.having("id", "name") and self.having(*roles.LINKS) and self.kind is not TableKind.LINKS:
            self.give("id", self.having("project"))

    def _alternatives(self) -> None:
        """Machine 1, Time 1, Machine 2, Time 2."""
        if self.having("machine"):
            self.give("alternative", [column for column in self.free("machine") if column.header.numbered])
        numbered = [column for column in self.free("duration") + self.free("run") if column.header.numbered]
        lists = self.having("resources")
        if numbered and not self.having("machine") and len(lists) == len(set(numbered)) + 1:
            self.give("machine", lists[:1])
            self.give("alternative", lists[1:])
        if self.having("alternative"):
            self.give("alternative_time", numbered)
        # A routing's Resource is its machine, where there is a column of others or it lists VMC 1, VMC 2.
        routing = any(column.header.is_among("routing") for column in self.having("id"))
        self.give(
            "machine",
            [c for c in self.having("resources")[:1] if self.having("alternative") or (routing and c.lists_twins)],
        )

    def _unheaded_links(self) -> None:
        """A column under an unknown header that names only earlier rows holds predecessors."""
        ids = self.having("id") or self.having("name")
        if not ids or self.having(*roles.LINKS) or "predecessors" not in roles.ROLES[self.kind]:
            return
        rows = {as_text(cell): row for row, cell in reversed(list(enumerate(ids[0].cells))) if not is_blank(cell)}
        for column in self.free():
            cells = [(row, as_text(cell)) for row, cell in enumerate(column.cells) if cell in column.values]
            tokens = [(row, _linked_id(token)) for row, text in cells for token in re.split("[;,]", text[:200])]
            varied = len({token for _, token in tokens}) > 2 and not column.header.has_word("not_a_resource")
            if varied and not column.candidates and all(rows.get(token, row) < row for row, token in tokens):
                column.role = "predecessors"
                return

    def _resource_columns(self) -> None:
        """Columns of small numbers under unknown headers are resources, where nothing else names any."""
        unknown = [
            column
            for column in self.free()
            if column.header.text
            and not (column.header.roles(TableKind.ACTIVITIES) and not column.header.numbered)
            and not column.header.has_word("not_a_resource")
            and not (column.header.text[0].isdigit() and not column.header.text[-1].isalpha())
            and "%" not in column.header.text
        ]
        if not self.having(*roles.TIMES, "start") and self.having("id", "name"):
            timed = [column for column in unknown if column.values and column.mostly(_starts_with_digit)]
            listed = self.having("need")
            if self.having("project") and len(timed + listed) > 1 and not self.having("machine", "resources"):
                self.give("time_on", timed + listed)
        elif not self.having("resources", "machine"):
            unknown = [column for column in unknown if not column.header.unit]
            counts = [column for column in unknown if column.holds_small_amounts]
            if len(counts) + len(self.having("need")) > 1:
                self.give("need", counts)
        if self.having("need"):
            self.give("material", [c for c in unknown if c.holds_amounts and _heads_a_material(c.header)])

    def _drop_unusable(self) -> None:
        """A role that needs another column is no use without it."""
        needs = {
            "quantity": ("run", "output"),
            "base_quantity": ("run",),
            "amount": ("resources", "machine"),
            "link_kind": roles.LINKS,
            "lag": roles.LINKS,
            "constraint_kind": ("constraint_date",),
            "alternative_time": ("alternative",),
        }
        for column in self.columns:
            if column.role in needs and not self.having(*needs[column.role]):
                column.role = ""
            if column.role == "work" and self.having("duration", "run"):
                column.role = ""

    def resource_roles(self) -> None:
        for column in self.free("name"):
            if "capacity" in column.candidates and column.holds_amounts:
                del column.candidates["name"]
        self.by_header(sure=True, but=("code",))
        self.by_header(sure=False, but=("code",))
        # Beside a work centre's code, its description is another name for it.
        self.give("code", self.free("name") + self.free("code"))
        if not self.having("name"):
            self.give("name", self.having("code"))


def _linked_id(token: str) -> str:
    match = _LINK_TOKEN.fullmatch(token)
    return match[1] if match else token


def _heads_a_material(header: Header) -> bool:
    return header.has_word("materials") or any(is_one_of("measures", word) for word in header.words[1:])


def _is_routing(layout: Layout, guess: _Guess) -> bool:
    """Whether each of an order's rows follows the one before, for want of any link."""
    if any(column.values for column in guess.having(*roles.LINKS)):
        return False
    numbered_operations = any(header_of(layout.header(role)).is_among("routing") for role in ("id", "name"))
    if numbered_operations or layout.has("run", "setup", "output"):
        return True
    if layout.has("level", "start"):
        return False
    orders = layout.has("project") and not header_of(layout.header("project")).is_among("not_an_order")
    return not layout.has(*roles.LINKS) and (orders or (layout.has("project") and layout.has("machine", "time_on")))


def with_roles(sheet: Sheet, layout: Layout, kind: TableKind, resources: Container[str] = ()) -> Layout:
    """The layout as a table of this kind. `resources` holds the listed resources' names, as `loose` gives them."""
    layout = replace(layout, kind=kind, roles=("",) * len(layout.headers), chained=False)
    if kind not in roles.ROLES:
        return layout
    guess = _Guess(sheet, layout, resources)
    guess.clean_headers(titled=sheet.name.strip().casefold() == kind)
    if "id" in roles.ROLES[kind]:
        guess.activity_roles()
    elif kind is TableKind.RESOURCES:
        guess.resource_roles()
    else:
        guess.by_header(sure=True)
        guess.by_header(sure=False)
    layout = replace(layout, roles=("",) * layout.left + tuple(column.role for column in guess.columns))
    return replace(layout, chained=kind is TableKind.ACTIVITIES and not is_clean(layout) and _is_routing(layout, guess))


def is_clean(layout: Layout) -> bool:
    """Whether the table is one of the clean workbook's, whose cells are taken at their word."""
    known = roles.CLEAN_HEADERS.get(layout.kind)
    if known is None or any(
        r and known.get(h.casefold()) != r for h, r in zip(layout.headers, layout.roles, strict=True)
    ):
        return False
    texts = {header.casefold() for header in layout.headers}
    if layout.kind is TableKind.ACTIVITIES and "id" not in layout.roles:
        return False
    return layout.sheet.strip().casefold() == layout.kind or texts >= _CORE_HEADERS
