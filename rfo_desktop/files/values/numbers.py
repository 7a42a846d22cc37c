"""Amounts and prices."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from fractions import Fraction

from rfo_desktop.files.values.cell import Cell, CellError, Context, as_text
from rfo_desktop.model.plan import Amount, exact

_NUMBER = re.compile(r"[+-]?(?:\d{1,30}(?:[.,]\d{0,30})?|[.,]\d{1,30})")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SURE_DIGITS = 13  # a spreadsheet keeps 15, and sums of decimals spoil the last ones


def meant_by(value: float) -> Amount:
    """The number that someone meant by a float: 3/10 for 0.1 + 0.2, and 1/3 for 0.3333333333333333."""
    if not math.isfinite(value):
        raise CellError(f"'{value}' is not a number.")
    if value == int(value):
        return int(value)
    short = f"{value:.{_SURE_DIGITS}g}"
    if not math.isclose(float(short), value, rel_tol=2e-15):
        simple = Fraction(value).limit_denominator(10**6)
        return exact(simple if math.isclose(simple, value, rel_tol=2e-15) else Fraction(repr(value)))
    return exact(Fraction(short))


def plain_number(text: str) -> Amount:
    """A number with either decimal mark and no thousands separators."""
    if not _NUMBER.fullmatch(text):
        raise CellError(f"'{text}' is not a number.")
    return meant_by(float(text.replace(",", ".")))


def read_number(cell: Cell, context: Context) -> Amount:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return meant_by(cell)
    text = as_text(cell)
    if _MAYBE_THOUSANDS.fullmatch(text):
        whole = text[:-4] + text[-3:]
        if context.decimal is None:
            raise CellError(f"'{text}' could be {whole} or a number with three decimals. Type it as a number.")
        if text[-4] != context.decimal:
            return int(whole)
    return plain_number(text)


def write_number(value: Amount, context: Context) -> Cell:
    return value if isinstance(value, int) else float(value)


def number_text(value: Amount | float, context: Context) -> str:
    """Every digit that is needed to read the number back, and never an exponent."""
    text = str(int(value)) if value == int(value) else f"{Decimal(repr(float(value))):f}"
    return text.replace(".", context.decimal or ".")
