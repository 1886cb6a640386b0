"""Combinations: which new pairs of terms caught on, and which are likeliest to meet next.

`wording` judges terms and pairs by their words, `predict` scores the unmet pairs, `backtest` tries that on
the corpus's own past, `caught_on` tests the new pairs, `run` makes the tables, and `result` holds them.
"""
