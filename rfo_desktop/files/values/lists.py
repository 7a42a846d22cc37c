"""Cells that hold several things: predecessors, resources and names.

A name that holds a separator stands in double quotes, with its own quotes doubled: "Mill; large"[2].
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from rfo_desktop.files.values.cell import Cell, CellError, Context, as_text
from rfo_desktop.files.values.durations import duration_text, read_duration
from rfo_desktop.files.values.numbers import number_text, plain_number
from rfo_desktop.model.plan import Key, Link, LinkKind, Need

_QUOTED = r'"(?:[^"]|"")*"'
_ITEM = re.compile(rf"\s*((?:{_QUOTED})?(?:!{_QUOTED}|[^;\n])*)(?:[;\n]|\Z)")
_NEEDS_QUOTES = re.compile(r'[;,!\[\]"\n]')
_PROJECT = re.compile(rf"({_QUOTED}|[^!]+?)\s*!\s*(.+)", re.DOTALL)
_LINK_SUFFIX = re.compile(r"(FS|SS|FF|SF)?\s*(?:([+-])\s*([\d.,:]+\s*[^\W\d_]*))?\Z", re.IGNORECASE)
_NEED = re.compile(r"(.+?)\s*\[\s*([^\[\]]*?)\s*\]", re.DOTALL)


def quoted(name: str, always: bool = False) -> str:
    return '"' + name.replace('"', '""') + '"' if always or _NEEDS_QUOTES.search(name) else name


def _unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text


def _items(cell: Cell) -> list[str]:
    return [item for match in _ITEM.finditer(as_text(cell)) if (item := match[1].strip())]


def read_names(cell: Cell, context: Context) -> tuple[str, ...]:
    return tuple(map(_unquoted, _items(cell)))


def write_names(names: tuple[str, ...], context: Context) -> str:
    return "; ".join(map(quoted, names))


def read_needs(cell: Cell, context: Context) -> tuple[Need, ...]:
    return tuple(_need(item, context) for item in _items(cell))


def _need(item: str, context: Context) -> Need:
    match = _NEED.fullmatch(item)
    if match is None or (item in context.resources and not item.startswith('"')):
        return Need(_unquoted(item))
    return Need(_unquoted(match[1]), plain_number(match[2]))


def write_needs(needs: tuple[Need, ...], context: Context) -> str:
    def text(name: str, amount: str) -> str:
        suffix = "" if amount == "1" else f"[{amount}]"
        return quoted(name, always=bool(suffix) and name + suffix in context.resources) + suffix

    return "; ".join(text(name, number_text(amount, context)) for name, amount in needs)


def read_links(cell: Cell, context: Context) -> tuple[Link, ...]:
    return tuple(_link(item, context) for item in _items(cell))


def _link(item: str, context: Context) -> Link:
    """An existing id wins over a reading as an id plus a link type. An unknown one is left for validation."""
    readings = list(_link_readings(item, context))
    return next((link for link in readings if link.predecessor in context.activities), readings[-1])


def _link_readings(item: str, context: Context) -> Iterator[Link]:
    places = [(context.project, item)]
    if (match := _PROJECT.fullmatch(item)) and not re.fullmatch(rf"{_QUOTED}[^!]*", item):
        places.append((_unquoted(match[1]), match[2]))
    for project, text in places:
        yield Link(Key(project, _unquoted(text)))
        suffix = _LINK_SUFFIX.search(text, 1)
        if suffix and suffix[0]:
            with suppress(CellError):
                lag = read_duration(suffix[2] + suffix[3], context) if suffix[2] else 0
                before = Key(project, _unquoted(text[: suffix.start()].strip()))
                yield Link(before, LinkKind((suffix[1] or "FS").upper()), lag)


def write_links(links: tuple[Link, ...], context: Context) -> str:
    return "; ".join(_link_text(link, context) for link in links)


def _link_text(link: Link, context: Context) -> str:
    (project, activity), kind, lag = link
    suffix = "" if kind is LinkKind.FS and not lag else str(kind)
    if lag:
        suffix += ("+" if lag > 0 else "") + duration_text(lag, context)
    prefix = "" if project == context.project else quoted(project) + "!"
    text = prefix + quoted(activity) + suffix
    if (suffix or prefix) and _link(text, context) != link:
        return prefix + quoted(activity, always=True) + suffix
    return text
