"""The command line. Each subcommand is the module of that name."""

COMMANDS = ("solve", "check", "convert", "explain", "quote", "risk", "compare", "tune")
