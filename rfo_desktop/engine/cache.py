"""Where compiled kernels are kept. Importing this does not import numba."""

from __future__ import annotations

import hashlib
import os
import platform
import sys
from functools import cache
from pathlib import Path

from rfo_desktop.model.folders import kernel_folder


@cache
def cache_folder() -> Path:
    """Named after every kernel's source, because numba misses a change to a callee in another file."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).with_name("kernels").rglob("*.py")):
        digest.update(source.read_bytes())
    surroundings = (sys.version, platform.machine(), __file__, os.environ.get("NUMBA_BOUNDSCHECK", ""))
    digest.update(repr(surroundings).encode())
    return kernel_folder() / digest.hexdigest()[:16]


def ready_marker() -> Path:
    return cache_folder() / "ready"


def is_compiled() -> bool:
    return ready_marker().exists()


def compile_into_cache() -> None:
    """Afterwards every kernel is loaded in this process too."""
    from rfo_desktop.engine.warmup import warm_up

    warm_up()
