"""Dates, moments and opening hours."""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta

from rfo_desktop.files.values.cell import Cell, CellError, Context, as_text
from rfo_desktop.files.values.durations import duration_text, read_duration, write_duration
from rfo_desktop.model.calendar import DAY, WEEKDAYS
from rfo_desktop.model.plan import Moment, Shift
from rfo_desktop.model.wording import clock_time

_ISO = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?):(\d\d)(?::00)?)?")
_SHIFT = re.compile(r"(\d\d?):([0-5]\d)\s*[-–]\s*(\d\d?):([0-5]\d)")


def read_date(cell: Cell, context: Context) -> date:
    if isinstance(cell, datetime):
        return (cell + timedelta(seconds=30)).replace(second=0, microsecond=0)
    if isinstance(cell, date):
        return cell
    text = as_text(cell)
    if match := _ISO.fullmatch(text):
        try:
            day = date(int(match[1]), int(match[2]), int(match[3]))
            return datetime.combine(day, time(int(match[4]), int(match[5]))) if match[4] else day
        except ValueError:
            raise CellError(f"'{text}' is not a day of the calendar.") from None
    raise CellError(f"'{text}' is not a date. Type it as 2027-03-01 or 2027-03-01 14:30.")


def write_date(when: date, context: Context) -> Cell:
    """A date cell cannot tell midnight from a whole day, so midnight is spelled out."""
    return as_text(when) if isinstance(when, datetime) and when.time() == time() else when


def read_moment(cell: Cell, context: Context) -> Moment:
    if isinstance(cell, date) or _ISO.fullmatch(as_text(cell)):
        return read_date(cell, context)
    try:
        return read_duration(cell, context)
    except CellError:
        unit = context.settings.unit
        raise CellError(f"'{as_text(cell)}' is neither a date nor a number of {unit} from the start.") from None


def write_moment(moment: Moment, context: Context) -> Cell:
    return write_duration(moment, context) if isinstance(moment, int) else write_date(moment, context)


def moment_text(moment: Moment, context: Context) -> str:
    return duration_text(moment, context) if isinstance(moment, int) else as_text(moment)


def read_day(cell: Cell, context: Context) -> int | date:
    """A weekday's number, or a date."""
    text = as_text(cell).casefold()
    for number, name in enumerate(WEEKDAYS):
        if text in (name.casefold(), name[:3].casefold()):
            return number
    try:
        when = read_date(cell, context)
    except CellError:
        raise CellError(f"'{as_text(cell)}' is neither a weekday nor a date.") from None
    return when.date() if isinstance(when, datetime) else when


def write_day(day: int | date, context: Context) -> Cell:
    return WEEKDAYS[day] if isinstance(day, int) else day


def read_shifts(cell: Cell, context: Context) -> tuple[Shift, ...]:
    text = as_text(cell)
    if text.casefold() in ("off", "closed"):
        return ()
    shifts = []
    for part in re.split(r"[;,]", text):
        match = _SHIFT.fullmatch(part.strip())
        opens, closes = (int(match[1]) * 60 + int(match[2]), int(match[3]) * 60 + int(match[4])) if match else (DAY, 0)
        if opens >= DAY or closes > DAY:
            raise CellError(f"'{text}' is not opening hours. Type them as 08:00-12:00; 13:00-17:00, or off.")
        shifts.append(Shift(opens, closes if closes > opens else closes + DAY))
    return tuple(shifts)


def write_shifts(shifts: tuple[Shift, ...], context: Context) -> str:
    return "; ".join(f"{clock_time(opens)}-{clock_time(closes)}" for opens, closes in shifts) or "off"
