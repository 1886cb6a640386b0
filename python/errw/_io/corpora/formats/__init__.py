"""The kinds of corpus file: a module for each, what they share, and the `registry` that lists them."""
