"""Every model. Sweeps, comparisons and the command offer what is listed here."""

from errw._models.coupled_urns import CoupledUrns
from errw._models.model import Model, Variant, traits_of
from errw._models.open_walk import OpenWalk
from errw._models.reinforced_walk import ReinforcedWalk
from errw._models.urn_with_triggering import Urn
from errw._models.walk_with_triggering import WalkWithTriggering
from errw._models.walkers import Walkers

_ALL: tuple[type[Model], ...] = (
    ReinforcedWalk,
    Urn,
    WalkWithTriggering,
    OpenWalk,
    Walkers,
    CoupledUrns,
)

#: Each class of models, by name.
MODELS = {traits_of(kind).name: kind for kind in _ALL}


def model_named(name: str) -> type[Model] | None:
    """The class that has this name or short name, written with underscores or with hyphens."""
    for kind in MODELS.values():
        if name.replace("-", "_") in (traits_of(kind).name, traits_of(kind).short_name):
            return kind
    return None


def variants_of(kind: type[Model]) -> tuple[Variant, ...]:
    """The forms in which `compare` ranks a model, if it does."""
    traits = traits_of(kind)
    if not traits.is_rival:
        return ()
    return traits.variants or (Variant(traits.name, traits.title),)


def variant_titles() -> dict[str, str]:
    """How a sentence calls each variant of each model, by name."""
    return {variant.name: variant.title for kind in MODELS.values() for variant in variants_of(kind)}
