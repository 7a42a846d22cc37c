"""The paper's experiments: comparing solvers, and tuning RFO."""
