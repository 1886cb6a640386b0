"""`errw.explain`."""

import polars as pl

from errw import _core
from errw._base import checks
from errw._base.fork import fork_safe
from errw._base.memory import require_memory_for_items
from errw._base.progress import progress
from errw._base.seeds import Rng, seed_for, seed_from
from errw._base.threads import in_background
from errw._estimation.beside import Measured
from errw._estimation.explain import check
from errw._estimation.explain.fit import Fitter
from errw._estimation.explain.gains import gain_table, held_out_bits
from errw._estimation.explain.halves import Halves
from errw._estimation.explain.order import order_table
from errw._estimation.explain.result import Explanation
from errw._estimation.explain.verdict import Nouns, verdict
from errw._models.open_walk_data import parts_of
from errw._sequences.parse import Items
from errw._sequences.sequences import HoldsDocuments
from errw._statistics.statistic import Floats

# Beside the counts, which the engine checks.
_BYTES_PER_ITEM = 100


@fork_safe
def explain(
    data: Items, *, grouped: bool = False, rng: Rng = None, threads: int | None = None
) -> Explanation:
    """Measure how much frequency, recency and links each help to predict some data.

    The open walk is fitted to the first half by maximum likelihood, with one mechanism after another. Each
    fit is scored on the second half, and the walk's continuations of the first half are set beside that.
    Each gain is measured again with the order in time shuffled: that of whole documents, or that of the items
    within each sequence.

    Args:
        data: One sequence, or `Concepts`. Or several sequences: each starts afresh and is cut in its own
            middle, and they share the parameters.
        grouped: Whether the several sequences are the documents of one corpus, in order, as `Concepts` are.
        rng: A seed, a NumPy generator, or None to draw a seed.
        threads: How many threads to use. It never changes the result.

    Returns:
        The bits that each mechanism saves with and without the order in time, the
        fitted model, and its check.

    Raises:
        ValueError: A half would have fewer than 50 items, the first has fewer than 10 repeats, or a document
            repeats an item.

    Examples:
        >>> nodes = errw.walk(errw.small_world(5000, m=2, p=0.1, rng=1), steps=2000, dw=0.1, rng=1)
        >>> errw.explain(nodes, rng=1).table["needs_order"][-1]  # A node tells which comes next.
        True
    """
    times = data._dates() if isinstance(data, HoldsDocuments) else None
    return explain_in_time(data, times, grouped=grouped, rng=rng, threads=threads)


def explain_in_time(
    data: Items, times: pl.Series | None, *, grouped: bool = False, rng: Rng, threads: int | None
) -> Explanation:
    """`explain`, given the time of each document, or of each item of the sequences end to end."""
    seed, threads = seed_from(rng), checks.threads(threads)
    parts, is_grouped = parts_of(data, checks.flag("grouped", grouped))
    require_memory_for_items("explaining", int(parts.lengths.sum()), _BYTES_PER_ITEM)
    halves = Halves.of(parts, is_grouped)
    with progress("Explaining") as update:
        # Each model is scored and checked while the next is fitted.
        real = in_background(lambda: check.measure_real(halves, seed), threads=threads)
        fitter = Fitter(halves, threads)
        frequency = fitter.add_frequency()
        update(0.15)
        recency = fitter.add_recency()
        update(0.2)

        def of_simpler_models() -> tuple[Measured, dict[str, Floats], list[Measured]]:
            measured = real()
            bits = {"frequency": held_out_bits(halves, frequency), "recency": held_out_bits(halves, recency)}
            return (
                measured,
                bits,
                check.measure_model(halves, frequency, seed_for(seed, "frequency")),
            )

        simpler = in_background(of_simpler_models, threads=threads)
        whole = fitter.add_links()
        update(0.4)
        scored = in_background(lambda: (simpler(), held_out_bits(halves, whole)), threads=threads)
        by_whole = check.measure_model(halves, whole, seed_for(seed, "edges"))
        update(0.6)
        (measured, bits, by_frequency), bits_of_whole = scored()
        bits["edges"] = bits_of_whole
        update(0.7)
        table = gain_table(bits).hstack(order_table(halves, bits, times, threads))

    if isinstance(data, HoldsDocuments):
        nouns = Nouns("concept", "papers", "date")
    else:
        nouns = Nouns("item", "documents" if is_grouped else "items")
    checked = check.table(measured, {"model": by_whole, "frequency": by_frequency})
    return Explanation(
        table=table.drop("tie_shuffled_gain"),
        parameters=fitter.parameters(),
        check=checked,
        verdict=verdict(table, checked, nouns, is_grouped=is_grouped),
        fitted=int(halves.first_lengths.sum()),
        held_out=int(halves.second_lengths.sum()),
        continuations=check.continuation_count(halves),
        seed=seed,
        version=_core.__version__,
    )
