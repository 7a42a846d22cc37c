"""The search for a profitable schedule: a plan as arrays, compiled kernels, solvers and their threads."""
