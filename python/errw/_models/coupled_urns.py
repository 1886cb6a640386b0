"""Urns with triggering that are coupled through a network."""

from dataclasses import dataclass, field

from errw import _core
from errw._base.parameters import Real, Whole
from errw._graph.base import BaseGraph, require_graph, unwrap
from errw._models.model import Group, Traits, parameter


@dataclass(frozen=True, kw_only=True, repr=False)
class CoupledUrns(Group):
    """An explorer with an urn on each node of a network (Iacopini, Di Bona, Ubaldi, Loreto and Latora, 2020).

    In a round, each explorer draws from its own urn joined with one ball of each colour in each neighbour's
    urn, as the urns stood when the round began. One that has no neighbour is an `Urn` with the same `n0`.

    Item t, counted from 0, is the colour that node t mod `network.n_nodes` draws. Colours are numbered in
    the order of their first draw.

    Args:
        network: A `Graph`, or a `DiGraph` in which an explorer's neighbours are those that it points to. It
            may be disconnected, or have no edge. Its weights play no part.
        rho: An explorer puts this many balls of the colour that it drew into its own urn.
        nu: If it had never drawn that colour, it also adds nu + 1 colours that no urn has had.
        n0: All urns start with the same n0 colours, one ball of each. By default, nu + 1.

    Examples:
        >>> urns = errw.models.CoupledUrns(errw.DiGraph.from_edges([(0, 1)]), rho=6, nu=3)
        >>> follower, loner = urns.explorers(1000, realizations=20, rng=1).filter(t=1000)["distinct"]
        >>> follower > loner
        True
    """

    _traits = Traits(
        name="coupled_urns",
        title="network of coupled urns",
        items="colours",
        on_graph=True,
        nodes_are_explorers=True,
        is_rival=False,
    )

    network: BaseGraph = field(kw_only=False)
    rho: float = field(metadata=parameter(Real(), "what a draw adds to the weight of its colour", usual=10.0))
    nu: int = field(metadata=parameter(Whole(), "a novelty adds nu + 1 new colours", usual=5))
    n0: int | None = field(
        default=None,
        metadata=parameter(Whole(1), "the colours at the start, where none means nu + 1", is_optional=True),
    )

    def __post_init__(self) -> None:
        if require_graph(self.network).n_nodes == 0:
            raise ValueError("network must have at least one node, got an empty graph")
        super().__post_init__()

    @property
    def _size(self) -> int:
        return self.network.n_nodes

    def _engine(self) -> _core.Model:
        return _core.Model.coupled_urns(unwrap(self.network), self.rho, self.nu, self.n0)
