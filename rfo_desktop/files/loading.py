"""Opens any file that the product reads."""

from __future__ import annotations

from pathlib import Path

from rfo_desktop.files import atomic, document
from rfo_desktop.files.example import example_plan
from rfo_desktop.files.grid import read_sheets
from rfo_desktop.files.loaded import Loaded
from rfo_desktop.files.workbook_in import read_workbook
from rfo_desktop.model.problems import InputError

EXAMPLE = "example"
# The endings of the files that can be imported, for file dialogs and drops.
SHEET_SUFFIXES = (".xlsx",)


def is_document(path: Path) -> bool:
    return path.name.lower().endswith((".rfo", ".rfo.bak"))


def load(source: str | Path) -> Loaded:
    """Raises InputError when the file as a whole cannot be read. Faults in single cells stay in the plan."""
    if source == EXAMPLE:
        return Loaded(example_plan())
    path = Path(source)
    content = atomic.read_bytes(path)
    return (
        _load_document(path, content)
        if is_document(path)
        else read_workbook(read_sheets(content, path.name), path.name)
    )


def _load_document(path: Path, content: bytes) -> Loaded:
    try:
        saved = document.decode(content, path.name)
    except InputError as fault:
        backup = atomic.backup_of(path)
        hint = [f"The version saved before it is in {backup.name}."] if backup.is_file() else []
        raise InputError(*fault.messages, *hint) from None
    return Loaded(saved.plan, saved.schedule)
