"""From sheets of cells to a plan.

`guessing` finds the tables and gives each a `Layout`, which the user may correct. `reading` then follows the layouts.
"""
