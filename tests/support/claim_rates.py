"""How often a claim is made on data without its signal, and on data with it.

`pytest tests/claims -s` prints the rows of the table in docs/claims.md.
"""

DATA_SETS = 40
MOST_WITHOUT_SIGNAL, FEWEST_WITH_SIGNAL = 5, 32


def check_rate(claim, data, *, has_signal, made):
    """`made` has a truth value for each of the `DATA_SETS` seeds: whether the product made the claim."""
    made = [bool(one) for one in made]
    assert len(made) == DATA_SETS
    print(f"\n| {claim} | {data} | {'yes' if has_signal else 'no'} | {sum(made)} |")
    assert sum(made) >= FEWEST_WITH_SIGNAL if has_signal else sum(made) <= MOST_WITHOUT_SIGNAL
