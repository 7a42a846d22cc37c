"""Starts the window or a subcommand. Only what is needed is imported, so that either starts quickly."""

from __future__ import annotations

import multiprocessing
import sys
from pathlib import Path

from rfo_desktop.cli import COMMANDS


def opens_window(argv: list[str]) -> bool:
    """A lone word that is neither a file nor looks like one is more likely a mistyped subcommand."""
    if len(argv) != 1:
        return not argv
    path = Path(argv[0])
    return argv[0] not in COMMANDS and (argv[0] == "example" or bool(path.suffix) or path.is_file())


def main() -> int:
    multiprocessing.freeze_support()
    argv = sys.argv[1:]
    if opens_window(argv):
        from rfo_desktop.ui.app import run

        return run(argv[0] if argv else None)
    from rfo_desktop.cli import main as command_line

    return command_line.main(argv)


if __name__ == "__main__":
    sys.exit(main())
