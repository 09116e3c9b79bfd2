"""One answer from chains that may disagree."""

from statistics import NormalDist

import numpy as np

from prefloc.arrays import Floats


def draws_worth(firsts: Floats) -> float:
    """By how much more each chain agrees with itself than with the others.

    Chains that have nothing in common are worth no draw: each shows only where it began.
    """
    count, seen = len(firsts), firsts[:, firsts.any(axis=0)]
    if count < 2:
        return 0.0
    within = np.sum(seen**2) / count
    between = max(np.sum(seen.sum(axis=0) ** 2) / count - within, 0) / (count - 1)
    return float(count * between / (within - between + 0.01 * within))


def stacked(firsts: Floats, earlies: Floats, guess: Floats, draws: float) -> Floats:
    """The mixture of three estimates that best foretells each chain's sources from the others'.

    They are the chains' sources, their early cases, and the first guess, which also counts as one
    draw of its own. So the answer is that of the chains where they agree, and wider where not.
    """
    count = len(firsts)
    if count < 2 or len(earlies) != count:
        return np.asarray((firsts.sum(axis=0) + guess) / (count + 1))
    chain, node = np.nonzero(firsts)
    others = [
        (rows.sum(axis=0)[node] - rows[chain, node]) / (count - 1) for rows in (firsts, earlies)
    ]
    foretold, seen = np.array([*others, guess[node]]), firsts[chain, node] / count
    shares = np.full(3, 1 / 3)
    for _ in range(100):
        shares *= foretold @ (seen / (shares @ foretold + 1e-300))
    shares = (shares * (count + draws) + [0, 0, 1]) / (count + draws + 1)
    return np.asarray(shares @ [firsts.mean(axis=0), earlies.mean(axis=0), guess])


def interval(chains: list[Floats], share: float) -> Floats:
    """The ends between which one more draw falls with this chance.

    Chains that differ are worth few independent draws, and so the ends lie as far out as Student's
    law puts them for so small a sample.
    """
    pooled, tail = np.sort(np.concatenate(chains)), (1 - share) / 2
    places = [np.searchsorted(pooled, draws) / len(pooled) for draws in chains]
    between = np.var([own.mean() for own in places], ddof=1) if len(chains) > 1 else 0
    if between:
        worth = max(len(chains) * np.concatenate(places).var() / between, 2)
        tail = NormalDist().cdf(_student_quantile(tail, worth - 1) * np.sqrt(1 + 1 / worth))
    return np.quantile(pooled, [tail, 1 - tail])


def _student_quantile(chance: float, freedom: float) -> float:
    """By Fisher's expansion, since importing SciPy's would add a tenth to the command's time."""
    z = NormalDist().inv_cdf(chance)
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
    )
    return z + sum(term / freedom**power for power, term in enumerate(terms, 1))
