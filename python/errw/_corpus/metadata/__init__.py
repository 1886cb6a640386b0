"""The columns of `Corpus.metadata` that are kept as raw cells, and parsed only when they are asked for."""
