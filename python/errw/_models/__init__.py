"""The models, one to a file."""

from errw._base.pickles import public_name

# Pickles of the first release look for `TriggeredWalk` and its functions here.
__getattr__ = public_name
