"""Tools > Compare solvers and Tools > Tune RFO."""
