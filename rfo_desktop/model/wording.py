"""Numbers, money, durations and dates as a planner reads them."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime

from rfo_desktop.model.calendar import WEEKDAYS
from rfo_desktop.model.plan import Amount

# Spelled here because strftime follows the system's language, and the product's is English.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def number(value: Amount | float, places: int = 6) -> str:
    text = f"{float(value):.{places}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def money(value: float, places: int = 2, signed: bool = False) -> str:
    rounded = round(value, places) + 0.0  # adding zero turns -0.0 into 0.0
    return f"{rounded:{'+' if signed else ''},.{places}f}"


def count(amount: int, noun: str, plural: str = "") -> str:
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


def activities(amount: int) -> str:
    return count(amount, "activity", "activities")


def listing(names: Sequence[object], most: int = 4) -> str:
    shown = [str(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def day(when: date, year: bool = True) -> str:
    text = f"{WEEKDAYS[when.weekday()][:3]} {when.day} {MONTHS[when.month - 1]}"
    return f"{text} {when.year}" if year else text


def day_and_time(when: datetime, year: bool = True) -> str:
    return f"{day(when, year)} {when:%H:%M}"


def clock_time(minutes: int) -> str:
    """Minutes from midnight as 06:30. The midnight that ends a day is 24:00."""
    hours, rest = divmod(minutes if minutes <= 1440 else minutes - 1440, 60)
    return f"{hours:02}:{rest:02}"


def duration(minutes: int, day_minutes: int) -> str:
    """In the largest unit that fits: 45 min, 2.5 h, 1.2 days."""
    if abs(minutes) < min(60, day_minutes):
        return f"{minutes} min"
    if abs(minutes) < day_minutes:
        return f"{number(minutes / 60, 1)} h"
    days = number(minutes / day_minutes, 1)
    return f"{days} {'day' if days == '1' else 'days'}"
