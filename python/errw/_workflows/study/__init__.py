"""From abstracts to a study.

`material` reads what the sections work on, `registry` lists the sections, and `run` runs them into a
`result`. The other modules declare sections.
"""
