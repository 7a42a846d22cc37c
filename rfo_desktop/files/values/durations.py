"""Lengths of time, and prices per length of time."""

from __future__ import annotations

import math
import re
from datetime import time, timedelta
from fractions import Fraction

from rfo_desktop.files.values.cell import Cell, CellError, Context, as_text
from rfo_desktop.files.values.numbers import number_text, read_number
from rfo_desktop.model.plan import Amount, exact

_WITH_UNIT = re.compile(r"([+-]?[\d.,]+)\s*([^\W\d_]+)?")
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)")


def unit_minutes(word: str, context: Context) -> int:
    day = context.settings.day_minutes
    units = {
        "m min mins minute minutes": 1,
        "h hr hrs hour hours": 60,
        "d day days": day,
        "w wk wks week weeks": 5 * day,
    }
    for words, minutes in units.items():
        if word.casefold() in words.split():
            return minutes
    raise CellError(f"'{word}' is not a unit of time. Use min, h, days or weeks.")


def whole_minutes(minutes: Amount | float) -> int:
    """A part of a minute rounds up, once float noise is dropped."""
    return minutes if isinstance(minutes, int) else math.ceil(round(float(minutes), 6))


def read_duration(cell: Cell, context: Context) -> int:
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        return whole_minutes(cell / timedelta(minutes=1))
    if isinstance(cell, int | float):
        return whole_minutes(read_number(cell, context) * context.settings.unit_minutes)
    text = as_text(cell)
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) * 60 + int(clock[2])
    if not (match := _WITH_UNIT.fullmatch(text)):
        raise CellError(f"'{text}' is not a length of time. Type a number, or for example 90 min, 2 h or 3 days.")
    unit = unit_minutes(match[2], context) if match[2] else context.settings.unit_minutes
    return whole_minutes(read_number(match[1], context) * unit)


def write_duration(minutes: int, context: Context) -> Cell:
    whole, rest = divmod(minutes, context.settings.unit_minutes)
    return minutes / context.settings.unit_minutes if rest else whole


def duration_text(minutes: int, context: Context) -> str:
    """In the plan's unit where two decimals hold it exactly, else in minutes."""
    if minutes * 100 % context.settings.unit_minutes:
        return f"{minutes}min"
    return number_text(Fraction(minutes, context.settings.unit_minutes), context)


def read_rate(cell: Cell, context: Context) -> Amount:
    """A price per time unit of the plan. `45/h` names another unit."""
    if not isinstance(cell, str) or "/" not in cell:
        return read_number(cell, context)
    if context.material:
        raise CellError(f"'{cell}' is a price per length of time, but a material is priced per unit used.")
    price, _, per = cell.rpartition("/")
    scale = Fraction(context.settings.unit_minutes, unit_minutes(per.strip(), context))
    return exact(read_number(price, context) * scale)
