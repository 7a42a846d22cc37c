"""The tables in which a plan is typed."""
