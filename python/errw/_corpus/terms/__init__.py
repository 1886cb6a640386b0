"""Terms: the names that a field itself uses.

`texts` numbers and keys the words, `find` counts candidates and chooses among them, `thesaurus` applies the
user's corrections, and `result` holds the outcome.
"""
