"""Lines of text that know where they stand, so that every fault can name its place."""

from __future__ import annotations

import re
from typing import NamedTuple

from rfo_desktop.files.formats.text import decoded
from rfo_desktop.model.problems import InputError

_WHOLE = re.compile(r"-?[0-9]{1,15}")
_SHOWN = 30


class Line(NamedTuple):
    file: str
    number: int
    text: str

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.file}, line {self.number}: {cause}")

    def numbers(self, least: int = 0) -> list[int]:
        words = self.text.split()
        for word in words:
            if not _WHOLE.fullmatch(word) or int(word) < least:
                raise self.fault(f"'{word[:_SHOWN]}' is not a whole number of {least} or more.")
        return [int(word) for word in words]

    def one_number(self, what: str, least: int = 0) -> int:
        if len(self.text.split()) != 1:
            raise self.fault(f"this line should hold one number, {what}.")
        return self.numbers(least)[0]


def lines_of(content: bytes, name: str) -> list[Line]:
    """Without the blank ones."""
    text, _ = decoded(content, name, lambda _: 0)
    parts = re.split(r"\r*\n|\r", text.lstrip("\ufeff").rstrip("\x1a"))
    return [Line(name, number, part.strip()) for number, part in enumerate(parts, 1) if part.strip()]
