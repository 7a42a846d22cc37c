"""Cells that hold one of a few words."""

from __future__ import annotations

from rfo_desktop.files.values.cell import Cell, CellError, Context, as_text
from rfo_desktop.model.plan import ResourceKind, TimeUnit

_YES_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def read_yes_no(cell: Cell, context: Context) -> bool:
    try:
        return _YES_NO[as_text(cell).casefold()]
    except KeyError:
        raise CellError(f"'{as_text(cell)}' is neither yes nor no.") from None


def read_resource_kind(cell: Cell, context: Context) -> ResourceKind:
    try:
        return ResourceKind(as_text(cell).casefold())
    except ValueError:
        raise CellError(f"'{as_text(cell)}' is not a type of resource. Use renewable or material.") from None


def read_time_unit(cell: Cell, context: Context) -> TimeUnit:
    try:
        return TimeUnit(as_text(cell).casefold().removesuffix("s") + "s")
    except ValueError:
        raise CellError(f"'{as_text(cell)}' is not a time unit. Use minutes, hours or days.") from None
