"""Contributors: the authors, sources and countries of a corpus, and the terms that they pioneered.

`names` lists each paper's names, `pioneers` finds each term's first papers, `chance` says what any papers
would get, `run` makes the tables, and `result` holds those of a study.
"""
