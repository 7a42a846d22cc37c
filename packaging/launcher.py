"""What both executables run."""

import ctypes
import os
import sys

# The installer ships kernels compiled for this processor. Any other compiles its own, once.
SHIPPED_PROCESSOR = {"NUMBA_CPU_NAME": "x86-64-v2", "NUMBA_CPU_FEATURES": "+avx,+avx2"}
_HAS_AVX2 = 40

if __name__ == "__main__":
    if sys.platform == "win32" and ctypes.windll.kernel32.IsProcessorFeaturePresent(_HAS_AVX2):
        os.environ.update(SHIPPED_PROCESSOR)

    from rfo_desktop.__main__ import main

    sys.exit(main())
