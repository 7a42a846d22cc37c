"""Compiled code. Nothing here allocates memory, takes the GIL or knows of the plan except as arrays."""
