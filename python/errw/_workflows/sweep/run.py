"""`errw.sweep`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from errw._base import checks
from errw._base.errors import warn
from errw._base.fork import fork_safe
from errw._base.memory import require_memory
from errw._base.paths import PathLike, as_path
from errw._base.progress import Update, progress
from errw._base.seeds import Rng, seed_from
from errw._graph.base import BaseGraph
from errw._graph.graph import nodes_within_reach
from errw._io.saved.claim import claimed
from errw._io.saved.sweep import CellResult, SweepFolder, saved_plan
from errw._models.model import Model
from errw._models.reinforced_walk import MOSTLY_CONNECTED, ReinforcedWalk
from errw._statistics.heaps_fit import Window
from errw._workflows.run_length import runs_out
from errw._workflows.sweep.arguments import make_plan, subject_of
from errw._workflows.sweep.local import run_locally
from errw._workflows.sweep.plan import Plan
from errw._workflows.sweep.table import TableBuilder

if TYPE_CHECKING:
    from distributed import Client

# A graph keeps two node numbers for each edge.
_LEAST_BYTES_PER_EDGE = 8


@fork_safe
def sweep(
    graph: BaseGraph | Model | Callable[..., object] | str,
    *,
    grid: Mapping[str, object] | None = None,
    dw: float | Iterable[float] | None = None,
    model: type[Model] | str | None = None,
    steps: int | Iterable[int],
    realizations: int,
    graphs: int = 1,
    window: Window = None,
    rng: Rng = None,
    threads: int | None = None,
    client: Client | None = None,
    folder: PathLike | None = None,
) -> pl.DataFrame:
    """Measure the exponent β for every combination of some parameters.

    A row depends only on its own parameters and the seed: not on the rest of the grid, the threads, the
    cluster, or whether the sweep was interrupted.

    Args:
        graph: What to sweep. For a model on a graph: a graph, or one of errw's generators, such as
            `errw.watts_strogatz`. For a model that needs no graph: its class, such as `errw.models.Urn`.
            A name serves for either. A model object serves too, and keeps its values where none are given.
        grid: For each parameter of the generator or model, a value or a list of values.
        dw: The reinforcement, or a list of them, for a model that has one.
        model: The class or the name of the model to run on a graph. By default, `models.ReinforcedWalk`.
        steps: The number of steps, or a list of them. Those of a group are its explorers' together.
        realizations: How many for each row, over all of its graphs.
        graphs: Spread the realizations evenly over this many graphs from a random generator. Rows that
            differ only in `dw` and `steps` use the same graphs.
        window: The first and last t of the fit. By default, the last two decades.
        rng: A seed, a NumPy generator, or None: then the seed saved in `folder`, or else a drawn one.
        threads: How many to use, by default every core. With a `client`, for each task, by default 1.
        client: A `distributed.Client`, to run on its Dask cluster.
        folder: Save the work here as it finishes. The same call resumes, and `errw.load` reads the result.

    Returns:
        One row for each combination: its parameters, `steps` and `dw`; `beta`, its 95% interval from
            `beta_low` to `beta_high` and its window from `window_start` to `window_end`; `distinct`, the mean
            final S; and `realizations`, `graphs` and `seed`. With several graphs the interval covers the
            variation between them. With one realization it is null.

    Raises:
        ValueError: An argument is wrong, or `folder` holds something other than this sweep.
        FormatError: A file in `folder` is damaged, or in a newer format.

    Examples:
        >>> grid = {"n": 1000, "p": [0.02, 0.2]}
        >>> table = errw.sweep(errw.small_world, grid=grid, dw=[0.1, 10], steps=300, realizations=20, rng=1)
        >>> table.select("p", "dw").rows()
        [(0.02, 0.1), (0.02, 10.0), (0.2, 0.1), (0.2, 10.0)]
    """
    path = None if folder is None else as_path(folder, "folder")
    subject = subject_of(graph, model)
    plan = make_plan(
        subject,
        grid=grid,
        dw=dw,
        steps=steps,
        realizations=realizations,
        graphs=graphs,
        window=window,
        seed=sweep_seed(rng, path),
    )
    return run_sweep(plan, subject.graph, threads=threads, client=client, folder=path).table


@dataclass(frozen=True)
class SweepResult:
    """A sweep's table, and for each row how many nodes its walks could visit, if there is a limit."""

    plan: Plan
    table: pl.DataFrame
    reach: list[int | None]

    @property
    def exhausted_shares(self) -> list[float]:
        """For each row whose walks run out of new nodes, the share of those within reach that they see."""
        rows = zip(self.table["distinct"], self.reach, strict=True)
        return [distinct / reach for distinct, reach in rows if runs_out(distinct, reach)]


def sweep_seed(rng: Rng, folder: Path | None) -> int:
    """The seed that `rng` gives or, without one, that of the sweep in `folder`."""
    if rng is None and folder is not None and (saved := saved_plan(folder)):
        return int(saved["seed"])
    return seed_from(rng)


def _with_sampler(plan: Plan, folder: Path | None) -> Plan:
    """The plan with today's sampler, unless `folder` holds a sweep that began with an earlier one."""
    saved = None if folder is None else saved_plan(folder)
    if plan.model is not ReinforcedWalk or (saved is not None and "sampler" not in saved):
        return plan
    return replace(plan, sampler="auto")


def run_sweep(
    plan: Plan, graph: BaseGraph | None, *, threads: int | None, client: Client | None, folder: Path | None
) -> SweepResult:
    """Run the cells of `plan` that `folder` does not hold yet. `graph` is the user's, if there is one."""
    threads = checks.threads(threads)
    if client is None:
        edges = plan.most_edges()
        require_memory(f"a graph of {edges:,.0f} edges", edges * _LEAST_BYTES_PER_EDGE)
        run_cells = run_locally
    else:
        from errw._workflows.sweep.cluster import check_client, run_on_cluster

        check_client(client)
        run_cells = partial(run_on_cluster, client)

    if folder is not None and folder.exists() and not folder.is_dir():
        raise ValueError(f"folder must be a folder, got the file {folder}")
    with nullcontext() if folder is None else claimed(folder, shared=True):
        plan = _with_sampler(plan, folder)
        store = None if folder is None else SweepFolder(folder, plan.description)
        with progress("Sweeping") as update:
            collector = _Collector(plan, store, update)
            if store is not None and store.table is not None:
                return SweepResult(plan, store.table, collector.reach(graph))
            try:
                if collector.missing:
                    run_cells(plan, graph, collector.missing, threads, collector.receive, collector.report)
            except ValueError:  # The engine has refused the work, as it would again.
                if store is not None:
                    store.give_up_if_unused()
                raise
            finally:
                if store is not None:
                    store.save()
        table = collector.table.frame()
        if store is not None:
            store.finish(table)
    if (share := collector.least_share_within_reach) < MOSTLY_CONNECTED:
        warn(
            "walks start in the largest component, which on one graph of this sweep holds only "
            f"{share:.1%} of the nodes"
        )
    return SweepResult(plan, table, collector.reach(graph))


class _Collector:
    """Passes finished cells to the folder, the table and the progress bar.

    Attributes:
        missing: The cells that the folder did not hold, those that share a graph together.
        least_share_within_reach: The smallest share of a graph that the walks so far could reach.
    """

    def __init__(self, plan: Plan, store: SweepFolder | None, update: Update) -> None:
        self._plan, self._store, self._update = plan, store, update
        self.table = TableBuilder(plan)
        self.least_share_within_reach = 1.0
        # For each row, the mean over its graphs of the share that is out of reach.
        self._out_of_reach = [0.0] * len(plan.rows)
        self._steps = plan.realizations * sum(row["steps"] for row in plan.rows)
        self._steps_done = 0
        saved = set()
        for finished in () if store is None else store.saved():
            if finished.cell not in saved:
                saved.add(finished.cell)
                self._count(finished)
        batches = ([cell for cell in batch if cell not in saved] for batch in plan.batches())
        self.missing = [batch for batch in batches if batch]

    def receive(self, finished: CellResult) -> None:
        if self._store is not None:
            self._store.add(finished)
        self._count(finished)

    def report(self, steps_under_way: float) -> None:
        """Called after cells arrive, and several times a second while none does."""
        if self._store is not None:
            self._store.save_if_due()
        self._update((self._steps_done + steps_under_way) / self._steps)

    def reach(self, graph: BaseGraph | None) -> list[int | None]:
        """`SweepResult.reach`."""
        counts: list[int | None] = []
        for row, out_of_reach in enumerate(self._out_of_reach):
            if not self._plan.walks_on_graph:
                counts.append(None)
            elif graph is not None:
                counts.append(nodes_within_reach(graph))
            elif size := self._plan.graph_size(row):
                counts.append(round(size.nodes * (1 - out_of_reach)))
            else:
                counts.append(None)
        return counts

    def _count(self, finished: CellResult) -> None:
        self.table.add(finished)
        self.least_share_within_reach = min(self.least_share_within_reach, finished.share_within_reach)
        self._out_of_reach[finished.cell.row] += (1 - finished.share_within_reach) / self._plan.graphs
        self._steps_done += self._plan.cost(finished.cell)
