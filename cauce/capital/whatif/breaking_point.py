"""The rise in claims at which each company's cover falls to 1."""

from collections.abc import Callable, Mapping

import pandas as pd

_FIRST_TRY, _LEAST, _MOST = 0.5, -1.0, 1000.0
_TOLERANCE, _ROUNDS = 1e-4, 12


def breaking_points(
    capital: pd.DataFrame, value: Callable[[Mapping[str, float]], pd.DataFrame]
) -> dict[str, float]:
    """By the secant method on own funds less the RCS, which is nearly linear in claims. Companies do not
    affect each other, so one valuation tries a point for them all. A company is left out if its claims do
    not move its cover, or no change in them brings it to 1."""
    last = {company: (0.0, surplus) for company, (surplus, _) in _surpluses(capital).items()}
    trying, found = dict.fromkeys(last, _FIRST_TRY), {}
    for _ in range(_ROUNDS):
        if not trying:
            break
        results, following = _surpluses(value(trying)), {}
        for company in trying.keys() & results.keys():
            rise, (surplus, required), (before, earlier) = trying[company], results[company], last[company]
            if abs(surplus) <= _TOLERANCE * required:
                found[company] = rise
            elif surplus != earlier:
                guess = min(max(rise - surplus * (rise - before) / (surplus - earlier), _LEAST), _MOST)
                if guess != rise:
                    following[company], last[company] = guess, (rise, surplus)
        trying = following
    return found


def _surpluses(capital: pd.DataFrame) -> dict[str, tuple[float, float]]:
    rows = capital[capital["regime"] == "cusf"].dropna(subset=["own_funds", "requirement"])
    pairs = zip(rows["own_funds"] - rows["requirement"], rows["requirement"], strict=True)
    return dict(zip(rows["company"], pairs, strict=True))
