"""Routings that run across the sheet: a row for each job or part, and columns for its steps."""

from __future__ import annotations

import math
from itertools import groupby

from rfo_desktop.files.importing import roles
from rfo_desktop.files.importing.guess.column import SampledColumn, starts_with_digit
from rfo_desktop.files.importing.guess.table import Guess
from rfo_desktop.files.importing.headers import hints
from rfo_desktop.files.importing.layout import TableKind
from rfo_desktop.files.values.cell import as_text, is_blank
from rfo_desktop.files.values.words import fold, is_one_of, loose

_TIMES = {"duration", "run"}


def find_steps(guess: Guess) -> None:
    """The same columns offer a choice of machines where each row is one operation."""
    owners = [column for column in guess.free() if column.candidates.keys() & {"project", "part"}]
    if guess.kind is not TableKind.ACTIVITIES or not owners:
        return
    if any(column.values and _shows_rows_are_operations(column) for column in guess.columns):
        return
    if pairs := _numbered_pairs(guess, owners):
        guess.give("step_machine", [machine for machine, _ in pairs])
        guess.give("step", [time for _, time in pairs])
    else:
        guess.give("step", _times_under_machines(guess))
    if guess.having("step"):
        guess.give("project", sorted(guess.free("project"), key=lambda column: not column.candidates["project"]))
        for column in guess.free():  # a total, or what else is known of a step
            if column.candidates.keys() & _TIMES or column.header.numbered:
                column.candidates = {}


def _shows_rows_are_operations(column: SampledColumn) -> bool:
    header = column.header
    if header.numbered:
        return False
    names_work = column.candidates.keys() & {"id", "name"} and (header.is_among("routing") or header.has_word("work"))
    return bool(names_work or column.candidates.keys() & {"mode", "machine", *roles.LINKS})


def _numbered_pairs(guess: Guess, owners: list[SampledColumn]) -> list[tuple[SampledColumn, SampledColumn]]:
    """Op 1, Hours 1, Op 2, Hours 2. Machine 1 and Machine 2 are steps only where no job has a second row."""
    rows = list(zip(*(map(as_text, owner.cells) for owner in owners), strict=True))
    row_each = all(map(any, rows)) and len(set(rows)) == len(rows)
    pairs = [
        (column, time)
        for column in guess.free()
        if column.header.numbered
        and (column.header.is_among("routing") or (row_each and column.candidates.keys() & {"machine", "name"}))
        for time in guess.next_to(column)
        if time.candidates.keys() & _TIMES or (time.header.unit and not time.candidates)
    ]
    return pairs if len(pairs) > 1 else []


def _times_under_machines(guess: Guess) -> list[SampledColumn]:
    """Saw, Mill and Grind over numbers. Mill 1 and Mill 2 alone are a choice, and beside a duration they are counts."""
    runs = [list(run) for fits, run in groupby(guess.columns, _may_hold_times) if fits]
    steps = [column for run in runs if any(_is_process(guess, column) for column in run) for column in run]
    steps = [column for column in steps if column.values]
    kinds = {fold(column.header.text).rstrip("0123456789") for column in steps if _is_process(guess, column)}
    if len(kinds) < 2 or all(as_text(cell) in ("0", "1") for column in steps for cell in column.values):
        return []
    durations = [column for column in guess.free() if column.candidates.keys() & _TIMES and column.values]
    return steps if all(_is_total_of(column, steps) for column in durations) else []


def _may_hold_times(column: SampledColumn) -> bool:
    header = column.header
    other = header.has_word("not_a_resource") or header.has_word("people") or header.has_word("materials")
    if column.candidates or other or not header.text or "%" in header.text or is_one_of("totals", header.text):
        return False
    return column.mostly(starts_with_digit)


def _is_process(guess: Guess, column: SampledColumn) -> bool:
    header = column.header
    in_chinese = any(word in fold(header.text) for word in hints("processes") if word >= "\u3000")
    return in_chinese or header.has_word("processes") or loose(header.text) in guess.resources


def _is_total_of(total: SampledColumn, steps: list[SampledColumn]) -> bool:
    """By its header, or by its numbers."""
    rows = zip(total.cells, *(column.cells for column in steps), strict=True)
    return total.header.has_word("sums") or all(
        isinstance(whole, int | float) and math.isclose(whole, sum(p for p in parts if isinstance(p, int | float)))
        for whole, *parts in rows
        if not is_blank(whole)
    )
