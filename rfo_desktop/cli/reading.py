"""How every subcommand reads its plan."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from rfo_desktop.files.loaded import Loaded
from rfo_desktop.files.loading import load


def add_reading_options(parser: ArgumentParser) -> None:
    """The flags that settle an ambiguous file."""


def read_plan(source: str, arguments: Namespace) -> Loaded:
    return load(source)
