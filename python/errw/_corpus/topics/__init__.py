"""Topics: groups of papers that use the same terms, and a map of those terms.

`features` describes each paper, `cluster` groups the papers, `names` names the groups, `term_map` lays out
the terms, `run` makes the tables, and `result` holds them.
"""
