"""Valued policies added up. They come in the order of their key, so the sums never move."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cauce.life.records import COMPONENTS
from cauce.life.statutory import ADJUSTMENTS

KEY = ["line", "currency", "segment", "term", "product", "statutory"]
_WHOLE = (*COMPONENTS, *ADJUSTMENTS, "ceded", "instalments_due", "capital_at_risk", "best_estimate")
_WHOLE_LOSSES = ("disability_loss", "lapse_up_loss", "lapse_down_loss", "expense_loss", "revision_loss")
# A shock to death rates counts only the policies that it costs.
_LOSSES_ONLY = ("mortality_loss", "longevity_loss", "catastrophe_loss")


def totals_of(valued: pd.DataFrame) -> pd.DataFrame:
    """Rows of `life_policy_reserves`, by `KEY`. A policy is `statutory` if it has a deviation of its own."""
    best, benefit, deviation, strain = (
        valued[name].to_numpy() for name in ("best_estimate", "death_benefit", "deviation", "strain")
    )
    non_retail, key = valued["non_retail"].to_numpy(bool), np.zeros(len(valued), np.int64)
    for name in KEY[:-1]:
        key = key * len(valued[name].cat.categories) + valued[name].cat.codes.to_numpy()
    codes, kinds = pd.factorize(2 * key + np.isnan(deviation))
    amounts = {name: valued[name].to_numpy() for name in (*_WHOLE, *_WHOLE_LOSSES)}
    amounts |= {name: np.maximum(valued[name].to_numpy(), 0) for name in _LOSSES_ONLY}
    amounts |= {
        "statutory_deviation": np.where(np.isnan(deviation), 0, deviation),
        "gross_at_risk": np.maximum(benefit - best, 0) * (benefit > 0),
        "sum_assured": benefit,
        "annuities_in_payment": (best - amounts["ceded"]) * valued["in_payment"].to_numpy(bool),
        "below_surrender_value": np.maximum(valued["surrender_value"].to_numpy() - best, 0),
        "retail_strain": strain * ~non_retail,
        "non_retail_strain": strain * non_retail,
    }
    one = np.empty(len(kinds), np.int64)
    one[codes] = np.arange(len(codes))
    named = {name: valued[name].array.take(one).astype(object) for name in KEY[:-1]}
    sums = {name: np.bincount(codes, values) if values.any() else 0.0 for name, values in amounts.items()}
    return pd.DataFrame(named | {"statutory": kinds % 2 == 0, "policies": np.bincount(codes)} | sums)


def together(pieces: Sequence[pd.DataFrame]) -> pd.DataFrame:
    if not pieces:
        return pd.DataFrame(columns=[*KEY, "policies", "ceded"])
    return (
        pieces[0].sort_values(KEY)
        if len(pieces) == 1
        else pd.concat(pieces).groupby(KEY, as_index=False).sum()
    )
