"""The models of discovery. Each is a frozen object that holds its parameters, and all have the same methods.

`model.sample` draws one sequence, and `model.simulate` the curves S(t) of many. `errw.sweep` takes a model or
its class, and `errw.compare` ranks those of a single explorer. The groups, `Walkers` and `CoupledUrns`,
also have `explorers`, for each one's own curve.
"""

from errw._models.coupled_urns import CoupledUrns
from errw._models.model import Model
from errw._models.open_walk import OpenWalk
from errw._models.reinforced_walk import ReinforcedWalk
from errw._models.urn_with_triggering import Urn
from errw._models.walk_with_triggering import WalkWithTriggering
from errw._models.walkers import Walkers

__all__ = ["CoupledUrns", "Model", "OpenWalk", "ReinforcedWalk", "Urn", "WalkWithTriggering", "Walkers"]
