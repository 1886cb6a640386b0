"""Trends: which terms have risen, fallen, lately emerged or had a burst.

`scores` tests each term, `fold` gives each idea one row, `run` makes the tables, and `result` holds them.
"""
