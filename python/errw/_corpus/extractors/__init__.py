"""The ways to find the concepts of a document. `registry` chooses one."""
