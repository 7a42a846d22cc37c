"""The plan, its calendar, the scheduling rules and the money: immutable data and plain Python."""
