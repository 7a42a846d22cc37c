"""Writes a file whole or not at all."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from rfo_desktop.model.problems import InputError

_CAUSES = {
    errno.EACCES: "it is open in another program, such as Excel, or it or its folder is read-only",
    errno.EPERM: "it is open in another program, such as Excel, or it or its folder is read-only",
    errno.EROFS: "the disk is read-only",
    errno.ENOSPC: "the disk is full",
    errno.ENOENT: "there is no such file or folder",
    errno.ENOTDIR: "there is no such folder",
    errno.EISDIR: "it is a folder",
}


def cause(fault: OSError) -> str:
    return _CAUSES.get(fault.errno or 0) or fault.strerror or str(fault)


def backup_of(path: Path) -> Path:
    return path.with_name(path.name + ".bak")


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as fault:
        raise InputError(f"Cannot read {path}: {cause(fault)}.") from None


def write_bytes(path: Path, content: bytes, backup: bool = False) -> None:
    """At every moment the path holds either the old file or the new one."""
    try:
        target = path.resolve()  # a link stays a link
        if target.is_file():
            if not target.stat().st_mode & 0o222:
                raise PermissionError(errno.EACCES, "read-only")
            if backup:
                _replace(backup_of(target), target.read_bytes())
        _replace(target, content)
    except OSError as fault:
        raise InputError(f"Cannot write {path}: {cause(fault)}.") from None


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".rfo-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, draft)
        draft.replace(path)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise
    _flush_folder(path.parent)


def _flush_folder(folder: Path) -> None:
    """Makes the rename itself durable. Windows cannot open a folder, and journals renames anyway."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
