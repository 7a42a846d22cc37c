"""The parts of the window that show figures and messages."""
