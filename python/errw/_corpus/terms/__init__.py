"""Terms: the names that a field itself uses.

`texts` numbers and keys the words, `find` counts the candidates, `choose` judges them, and `thesaurus`
applies the user's corrections. `run` joins those into a `result`.
"""
