"""The evidence and the rules behind `guess_columns`."""
