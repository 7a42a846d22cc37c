"""Sorts a table's rows into activities, further modes, headings and totals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from rfo_desktop.files.importing import roles
from rfo_desktop.files.importing.building import Names, beside_total, is_total, loose_id
from rfo_desktop.files.importing.finding import filled_rows
from rfo_desktop.files.importing.headers import header_of
from rfo_desktop.files.importing.journal import Journal
from rfo_desktop.files.importing.labels import label_role
from rfo_desktop.files.importing.layout import TableKind
from rfo_desktop.files.importing.sizes import refuse_if_too_large
from rfo_desktop.files.importing.source import Entry, EntryError, Record, Source
from rfo_desktop.files.values.cell import Broken, as_text, is_blank
from rfo_desktop.files.values.durations import exact_minutes
from rfo_desktop.files.values.words import loose, meaning
from rfo_desktop.model.limits import MAX_MODES
from rfo_desktop.model.plan import Key, Link, Mode, Need

_WORK = (*roles.TIMES, *roles.NEEDS, *roles.LINKS, "mode")
_LONGEST_SUM = 2_000  # rows; adding up more for each unlabelled row would take too long


@dataclass(eq=False, slots=True)
class Draft:
    """An activity while it is being read. An empty project is named later."""

    project: str
    id: str
    records: list[Record]
    part: str = ""
    quantity: Entry | None = None  # the last one given for its order
    terms: list[Entry] = field(default_factory=list)  # what headings above it say of its order
    mode_records: list[Record] = field(default_factory=list)  # from a sheet of modes
    assigned: list[Need] = field(default_factory=list)
    children: list[Draft] = field(default_factory=list)
    summary: bool = False
    active: bool = True
    modes: tuple[Mode, ...] = ()
    links: list[Link] = field(default_factory=list)
    link_entry: Entry | None = None  # the cell to blame for its links
    faults: dict[str, EntryError] = field(default_factory=dict)  # by field of Activity

    @property
    def key(self) -> Key:
        return Key(self.project, self.id)

    @property
    def first(self) -> Record:
        return self.records[0]

    @property
    def name(self) -> str:
        return self.first.text("name")

    @property
    def scheduled(self) -> bool:
        return self.active and not self.summary


@dataclass(slots=True)
class _Line:
    record: Record
    project: str
    part: str
    band: str  # the last heading above it
    id: str
    quantity: Entry | None
    terms: list[Entry]


def is_timed(record: Record) -> bool:
    return bool(record.all(*roles.TIMES) or (record.get("start") and record.get("finish")))


class _Lines:
    """Walks down a table, and carries what is written once to the rows below it."""

    def __init__(self, source: Source, journal: Journal) -> None:
        self.source, self.journal = source, journal
        self.project = self.part = self.band = ""
        self.quantity: Entry | None = None
        self.terms: list[Entry] = []
        self.lines: list[_Line] = []
        # Where an order stands on its first operation's row, a lone cell in that column is a heading or a footnote.
        self.orders_stand_alone = not any(r.get("project") and r.all(*_WORK) for r in source.records)

    def read(self) -> list[_Line]:
        self.band = self._title()
        self._begin_order(self.source.above_header())
        for record in self.source.records:
            if labelled := self.source.labelled.get(record.row):
                self._begin_order(labelled)
            elif self.source.clean and record.get("id") and record.get("duration"):
                self._add(record)
            elif self._is_capacities(record):
                self.source.capacities += record.all("need", "material")
                self.journal.skip(record.spot(), "a row of capacities is not an activity")
            elif self._is_total(record):
                self.journal.skip(record.spot(), "totals are skipped")
            elif self._is_heading(record):
                self._heading(record)
            else:
                self._add(record)
        return self.lines

    def _title(self) -> str:
        sheet, header_row = self.source.sheet, self.source.layout.header_row
        above = list(filled_rows(sheet, max(0, header_row - 3), header_row))
        return next((as_text(cell) for row in above[-1:] for cell in sheet.rows[row] if not is_blank(cell)), "")

    def _begin_order(self, labelled: dict[str, Entry]) -> None:
        if self.source.layout.has("project"):
            return
        self.project = labelled["project"].text if "project" in labelled else self.project
        self.quantity = labelled.get("quantity")
        self.terms = [entry for role, entry in labelled.items() if role in roles.ORDER_TERMS]

    def _carry(self, record: Record) -> None:
        project, part = record.text("project"), record.text("part")
        if project and project != self.project:
            self.project, self.part, self.quantity, self.terms = project, "", None, []
        if part and part != self.part:
            self.part, self.quantity = part, None if self.part else self.quantity
        self.quantity = record.get("quantity") or self.quantity

    def _add(self, record: Record) -> None:
        self._carry(record)
        if not record.get("project") and self.project and self.source.layout.has("project"):
            self.journal.note("An order that is written once holds for the rows below it", self.source.sheet.name)
        line = _Line(record, self.project, self.part, self.band, record.text("id"), self.quantity, self.terms)
        self.lines.append(line)
        self.terms = []

    def _is_capacities(self, record: Record) -> bool:
        """Under a column for each resource, a row such as Available: 2, 1, 3."""
        if not record.all("need", "material") or record.all(*roles.LINKS):
            return False
        labels = (header_of(cell.strip()) for cell in self.source.sheet.rows[record.row] if isinstance(cell, str))
        return not is_timed(record) and any("capacity" in label.roles(TableKind.RESOURCES) for label in labels)

    def _is_total(self, record: Record) -> bool:
        # A sum may have been filled right across the row, over ids and links too.
        words = [entry.text for entry in record.all("project", "id", "name", "resources", "machine")]
        words = [word for word in words if not word.replace(".", "").isdecimal()]
        if words and all(map(is_total, words)) and is_total(record.filled()[0].text):
            return True
        if record.all(*roles.LINKS, "mode") or any(not is_total(e.text) for e in record.all("resources", "machine")):
            return False
        own_id = record.text("id")
        if own_id and beside_total(own_id) is None:
            return False
        labels = (cell.strip() for cell in self.source.sheet.rows[record.row] if isinstance(cell, str))
        rests = [rest for label in labels if (rest := beside_total(label)) is not None]
        if not rests:
            return not own_id and not record.all("name", "project", "resources", "machine") and self._is_sum(record)
        # In a list with neither ids nor resources, Total station survey is a task.
        sure = self.source.layout.has("id", "resources", "machine") and not (own_id and record.get("name"))
        return sure or any(not rest or meaning("units", rest) or rest == self.project for rest in rests)

    def _is_sum(self, record: Record) -> bool:
        """A total with no label equals the rows above it: all of them, or its order's."""
        own = list(takewhile(lambda line: line.project == self.project, reversed(self.lines)))
        return any(_adds_up(entry, lines) for entry in record.all(*roles.TIMES)[:1] for lines in (own, self.lines))

    def _is_heading(self, record: Record) -> bool:
        filled = record.filled()
        if record.all(*_WORK) or is_timed(record) or any(isinstance(entry.cell, Broken) for entry in filled):
            return False
        if not self.source.layout.has(*roles.TIMES, "finish"):  # the durations are on another sheet
            return not record.all("id") if self.source.layout.has("id") else not record.all("name")
        if record.all("level", "order_level", "wbs") or meaning("answers", record.text("milestone")) == "yes":
            return False
        if self.source.clean and record.get("id") and record.get("project"):
            return False
        return not record.get("id") or len(filled) == 1

    def _heading(self, record: Record) -> None:
        filled = record.filled()
        if record.all("project", "part") and (self.orders_stand_alone or len(filled) > 1 or record.get("part")):
            self._carry(record)
            self.terms = [*self.terms, *record.all(*roles.ORDER_TERMS)]
            self.journal.skip(record.spot(), "rows that head an order are not activities")
        else:
            self.band = filled[0].text
            self.journal.skip(record.spot(), "headings and other rows with no duration are skipped")


def _adds_up(total: Entry, lines: list[_Line]) -> bool:
    if not 1 < len(lines) <= _LONGEST_SUM:
        return False
    cells = total.field.cells
    try:
        above = sum(total._replace(cell=cells.get(line.record.row, 0)).read(exact_minutes) for line in lines)
        return bool(abs(above - total.read(exact_minutes)) < 0.01)
    except EntryError:
        return False


def _without_label(band: str) -> str:
    label, _, rest = band.partition(" ")
    return rest if label_role(label) == "project" and any(map(str.isdigit, rest)) and " " not in rest else band


def _bands_as_projects(lines: list[_Line], journal: Journal) -> None:
    """Headings name orders where the ids start again under each, or where each says so: Order A-100."""
    bands = dict.fromkeys(line.band for line in lines)
    if len(bands) < 2 or any(line.project for line in lines):
        return
    pairs = {(line.band, line.id) for line in lines if line.id}
    ids_restart = len({own_id for _, own_id in pairs}) < len(pairs)
    if ids_restart or all(label_role(band.partition(" ")[0]) == "project" for band in bands):
        journal.note("Each heading is taken as the name of an order", lines[0].record.source.sheet.name)
        for line in lines:
            line.project = _without_label(line.band)


def _number_by_part(lines: list[_Line], journal: Journal) -> None:
    """Where each part of an order has its own operations 10, 20 and 30, the part is added to the id."""
    triples = {(line.project, line.id, line.part) for line in lines if line.id}
    counts = Counter(triple[:2] for triple in triples)
    several = {project for (project, _), count in counts.items() if count > 1}
    for line in lines:
        if line.project not in several:
            line.part = ""
        elif line.id and line.part:
            line.id = f"{line.part} {line.id}"
            journal.note("Each part has its own operations, so its name is put before their ids", line.project)


def _give_ids(lines: list[_Line], source: Source, journal: Journal) -> None:
    """For a table with no column of ids: the WBS codes, or the names if they can serve, or else numbers."""
    links = [entry.text for line in lines for entry in line.record.all(*roles.LINKS)]
    names = {line.record.text("name") for line in lines}
    by_number = any(text[:1].isdigit() and text not in names for text in links)
    codes = [line.record.text("wbs") for line in lines]
    named = Counter((line.project, line.record.text("name")) for line in lines if line.record.get("name"))
    # A name that comes again is a further mode only in a table that has modes.
    distinct = source.layout.has("mode") or max(named.values(), default=0) == 1
    if all(codes) and (not by_number or any("." in text for text in links) or "." not in "".join(codes)):
        ids = codes
    elif named and distinct and not by_number:
        ids = [line.record.text("name") for line in lines]
    else:
        journal.note("There is no column of ids, so activities are numbered from 1 in their order", source.sheet.name)
        ids = list(_numbers(lines, whole_sheet=by_number))
    for line, own_id in zip(lines, ids, strict=True):
        line.id = own_id


def _numbers(lines: list[_Line], whole_sheet: bool) -> Iterator[str]:
    counts: Counter[str] = Counter()
    previous = ""
    for line in lines:
        record, scope = line.record, "" if whole_sheet else line.project
        name = record.text("name")
        further = record.get("mode") and record.source.layout.has("name") and name in ("", previous)
        counts[scope] += not further
        previous = name or previous
        yield str(counts[scope])


def _cells(record: Record, *wanted: str) -> list[tuple[int, str]]:
    return [(entry.field.column, loose(entry.text)) for entry in record.all(*wanted)]


def _is_further_row(record: Record, draft: Draft, adjacent: bool) -> bool:
    """Whether a row with an id that was seen before plainly belongs to the same activity."""
    name, mode = record.text("name"), record.text("mode")
    if mode and all(other.text("mode") not in ("", mode) for other in draft.records):
        return True
    if name and loose(name) != loose(draft.name):
        return False
    if record.source.clean:
        return True
    adds = all(
        _cells(record, *roles.NEEDS, *roles.LINKS) != _cells(r, *roles.NEEDS, *roles.LINKS) for r in draft.records
    )
    return (adjacent or bool(name)) and adds and bool(record.all(*roles.NEEDS, *roles.LINKS))


def _continues(line: _Line, project: str, last: Draft | None) -> bool:
    """Whether a row with no id goes on from the row above."""
    record = line.record
    if last is None or last.project != project or record.text("name") not in ("", last.name):
        return False
    return bool(record.all(*roles.NEEDS, *roles.LINKS, "mode"))


def read_drafts(source: Source, projects: Names, journal: Journal) -> list[Draft]:
    lines = _Lines(source, journal).read()
    if not source.layout.has("project"):
        _bands_as_projects(lines, journal)
    if source.layout.has("part"):
        _number_by_part(lines, journal)
    if not source.layout.has("id"):
        _give_ids(lines, source, journal)
    drafts: list[Draft] = []
    by_key: dict[tuple[str, str], Draft] = {}
    last: Draft | None = None
    for line in lines:
        record, project = line.record, line.project and projects.use(line.project)
        if not line.id and not source.clean and not _continues(line, project, last) and record.get("name"):
            line.id = record.text("name")
            journal.note("Activities with no id have their name as one", record.spot("id"))
        key = project, line.id if source.clean or not line.id.isdecimal() else loose_id(line.id)
        known = by_key.get(key) if line.id else last if _continues(line, project, last) else None
        if known and (not line.id or len(known.records) > MAX_MODES or _is_further_row(record, known, known is last)):
            known.records.append(record)
            known.terms = [*known.terms, *line.terms]
            last = known
        else:
            last = Draft(project, known.id if known else line.id, [record], line.part, line.quantity, line.terms)
            by_key.setdefault(key, last)
            drafts.append(last)
            refuse_if_too_large(len(drafts))
    return drafts
