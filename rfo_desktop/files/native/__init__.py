"""The benchmark libraries' own files: PSPLIB, MMLIB and MISTA."""
