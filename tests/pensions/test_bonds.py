"""Duration, convexity and value at risk."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from cauce.pensions import Bond, bonds, currency_call
from tests.pensions.cases import MONTH, PARAMETERS, case

VAR = case("var_input", "solvency-one").iloc[0]
MOVES = case("var_migration_input", "solvency-one").merge(case("var_migration_recomputed", "solvency-one"))
CORRECTED = case("var_results_recomputed", "solvency-one").set_index("quantity")["corrected"]


@pytest.mark.parametrize("column", ["coupon_2_78", "coupon_unrounded"])
def test_duration_and_convexity(column):
    terms = case("bond_input", "solvency-one").iloc[0]
    period, rate, shift = (
        terms["coupon_days"] / terms["day_basis"],
        terms["market_yield"],
        terms["yield_shift"],
    )
    coupon = terms["coupon_amount_used"] / 100 / period if column == "coupon_2_78" else terms["coupon_rate"]
    bond = Bond(int(terms["days_to_maturity"]), coupon, int(terms["coupon_days"]))
    price, modified, bend = (
        bond.price(rate),
        bond.modified_duration(rate),
        bond.convexity(rate) * shift**2 / 2,
    )
    results = {
        "price": price,
        "macaulay_duration": bond.macaulay_duration(rate),
        "modified_duration": modified,
    }
    results |= {"convexity_periods": bond.convexity(rate) / period**2, "convexity_adjustment_pct": 100 * bend}
    for way, move in (("down", -shift), ("up", shift)):
        results[f"price_{way}_exact"] = bond.price(rate + move)
        results[f"price_{way}_duration"] = price * (1 - modified * move)
        results[f"price_{way}_convexity"] = price * (1 - modified * move + bend)
    expected = case("bond_results_recomputed", "solvency-one").set_index("quantity")[column]
    assert results == pytest.approx(expected.to_dict(), abs=1e-6)


def test_between_coupons_the_measures_are_the_prices_derivatives():
    bond, step = Bond(1_000, 0.08), 1e-4
    low, middle, high = (bond.price(0.07 + move) for move in (-step, 0, step))
    assert middle == pytest.approx(Bond(1_092, 0.08).price(0.07) * (1 + 0.07 * 182 / 360) ** (92 / 182))
    assert bond.modified_duration(0.07) == pytest.approx((low - high) / (2 * step * middle), rel=1e-6)
    assert bond.convexity(0.07) == pytest.approx((low - 2 * middle + high) / (step**2 * middle), rel=1e-5)
    assert bond.coupons_within(365) == pytest.approx(2 * 8 * 182 / 360)


def test_value_at_risk():
    bond = Bond(int(VAR["days_to_maturity"]), VAR["coupon_rate"], int(VAR["coupon_days"]))
    base, spread = VAR["base_yield"], VAR["rating_spread"]
    yields, price = base + MOVES["spread"], bond.price(base + spread)
    assert [bond.price(one) for one in yields] == pytest.approx(MOVES["corrected_price"].tolist(), abs=1e-6)
    loss, deviation = bonds.migration_losses(bond, base + spread, yields, MOVES["corrected_probability"])
    stressed = bonds.stressed_yield(base, VAR["yield_vol_annual"], PARAMETERS)
    risks = {
        "credit_var": bonds.credit_var(loss, deviation, PARAMETERS),
        "market_var": bonds.market_var(bond, base, spread, VAR["yield_vol_annual"], PARAMETERS),
        "liquidity_var": bonds.liquidity_var(
            VAR["bid_price"], VAR["ask_price"], VAR["spread_vol_daily"], PARAMETERS
        ),
    }
    risks["total_var"] = sum(risks.values())
    results = risks | {f"{name}_pct": 100 * points / price for name, points in risks.items()}
    results |= {
        "weighted_mean_price": price - loss,
        "variance_centre": price - loss,
        "variance": deviation**2,
    }
    results |= {"std_dev": deviation, "expected_loss": loss, "unexpected_loss": risks["credit_var"] - loss}
    results |= {"stressed_yield_pct": 100 * stressed, "stressed_price": bond.price(stressed + spread)}
    results["liquidation_value"] = price - risks["market_var"] - risks["liquidity_var"]
    assert results == pytest.approx(CORRECTED.to_dict(), abs=1e-6)
    with pytest.raises(ValueError, match="add up to 1"):
        bonds.migration_losses(bond, base + spread, yields, MOVES["probability"])


@pytest.mark.slow
def test_from_input_files(folder):
    terms = {
        "company": "a",
        "asset_class": "corporate",
        "rating": "AA",
        "value": 987_941.0653,
        "rate": 0.0615,
    }
    terms |= {
        "maturity": MONTH + timedelta(720),
        "coupon_rate": 0.055,
        "coupon_days": 180,
        "yield_volatility": 0.112,
    }
    terms |= {"bid": VAR["bid_price"], "ask": VAR["ask_price"], "spread_volatility": 0.002}
    rows = [
        terms | {"holding": "case"},
        terms | {"holding": "federal", "asset_class": "government", "rating": None},
        terms | {"company": "b", "holding": "misprinted", "rating": "A", "spread": 0.0075},
        terms | {"company": "b", "holding": "crossed", "bid": 99},
        terms | {"company": "b", "holding": "bare", "coupon_rate": None},
    ]
    folder.put("holdings", pd.DataFrame(rows))
    moves = MOVES[["to_rating", "spread", "probability"]].assign(rating="AA")
    folder.put(
        "rating_migrations",
        pd.concat([moves.assign(probability=MOVES["corrected_probability"]), moves.assign(rating="A")]),
    )
    folder.run()
    held = folder.query("FROM holding_risks").set_index("holding")
    names = ["credit_var", "market_var", "liquidity_var", "total_var"]
    assert held.loc["case", names].tolist() == pytest.approx((CORRECTED[names] * 10_000).tolist(), abs=0.01)
    assert held.loc["federal", "credit_var"] == 0
    assert held.loc["misprinted", names].isna().tolist() == [True, False, False, True]
    assert held.loc[["crossed", "bare"], "missing"].tolist() == ["an ask not below the bid", "coupon_rate"]
    whole = folder.query("FROM portfolio_risks ORDER BY company")
    assert whole["status"].tolist() == ["complete", "incomplete"]
    assert whole["total_var"][0] == pytest.approx(held.loc[["case", "federal"], "total_var"].sum())
    assert whole["modified_duration"][0] == pytest.approx(held.loc["case", "modified_duration"])
    assert "0.9462" in folder.value("SELECT message FROM findings WHERE rule = 'migration_probabilities'")


@pytest.mark.parametrize(
    ("strike", "years", "volatility"), [(21, 0.5, 0.15), (15, 3, 0.3), (19, 2, 0), (19, 0, 0.2)]
)
def test_a_currency_call_is_its_discounted_expected_payoff(strike, years, volatility):
    z = np.linspace(-9, 9, 200_001)
    rate = 20 * np.exp((0.08 - 0.03 - volatility**2 / 2) * years + volatility * years**0.5 * z)
    payoff = np.average(np.maximum(rate - strike, 0), weights=np.exp(-(z**2) / 2))
    assert currency_call(20, strike, years, volatility, 0.08, 0.03) == pytest.approx(
        payoff * np.exp(-0.08 * years)
    )
