import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from cauce.capital.assal import non_life_charge
from cauce.capital.assessment import steps
from cauce.capital.factors import loading
from cauce.capital.solvency_i import line_requirement, reinsurance_weights
from cauce.capital.solvency_i.matching import mismatch_losses, release_shares
from cauce.capital.standard_formula import basic_scr, minimum_capital
from cauce.capital.standard_formula.requirement import MODULES
from cauce.catalog.parameters import Parameters

amounts, shares = st.floats(1, 1e9), st.floats(0, 0.45)


def technical(premium, claims, market, good, poor=0.0):
    """Both regimes' charges on a line that cedes these shares to good and to poor reinsurers."""
    retention = 1 - sum(good) - poor
    weights = reinsurance_weights({str(n): (share * premium, 1.0) for n, share in enumerate(good)})
    kept = {"retention": retention, "market_retention": market}
    irenr = loading("irenr", poor, retention)
    one = line_requirement(
        premium, claims, 0.14, 0.22, **kept, irenr=irenr, ceded=sum(good) * premium, weights=weights
    )
    other = non_life_charge(premium, claims, 0.14, 0.22, **kept, ceded_low_quality=poor, retained=retention)
    return np.array([one.value, other.value])


@given(amounts, amounts, st.floats(0, 1), shares, shares)
def test_more_good_reinsurance_never_raises_the_technical_requirement(premium, claims, market, first, more):
    before, after = (technical(premium, claims, market, good) for good in ([first], [first, more]))
    assert (after <= before * (1 + 1e-12)).all()


@given(amounts, amounts, shares, shares)
def test_nor_beside_poor_reinsurers_while_the_companys_own_retention_counts(premium, claims, poor, more):
    assert (
        technical(premium, claims, 0, [more], poor) <= technical(premium, claims, 0, [], poor) * (1 + 1e-12)
    ).all()


def test_below_the_markets_retention_it_does_raise_the_loading_for_poor_reinsurers():
    assert technical(1000, 0, 0.9, [], poor=0.1) == approx(140)
    assert technical(1000, 0, 0.9, [0.4], poor=0.1) == approx(140 * 0.9 * 1.2)


@given(amounts, st.floats(0, 2), st.floats(0.3, 1))
def test_claims_govern_exactly_when_they_exceed_the_risk_premium(premium, ratio, share):
    found = steps(non_life_charge(premium, ratio * premium, 0.1, 0.1 / share))
    governs = found["claims_basis"].value > found["premium_basis"].value
    assert governs == (ratio > share) or ratio == approx(share)


@given(st.dictionaries(st.sampled_from(MODULES), amounts, min_size=1))
def test_the_basic_scr_lies_between_independence_and_the_sum(modules):
    charges = np.array(list(modules.values()))
    assert np.linalg.norm(charges) * (1 - 1e-12) <= basic_scr(modules).value <= charges.sum() * (1 + 1e-12)
    together = dict.fromkeys(
        (f"standard_formula.correlation.{k}" for k in Parameters().table("standard_formula.correlation")), 1
    )
    assert basic_scr(modules, Parameters(overrides=together)).value == approx(charges.sum())


@given(amounts, amounts)
def test_the_minimum_stays_in_its_corridor(linear, scr):
    assert 0.25 * scr <= minimum_capital(linear, scr, 0).value <= 0.45 * scr


@given(st.lists(amounts, min_size=1, max_size=12), st.floats(0, 0.08))
def test_a_run_off_releases_everything_and_loses_nothing_at_its_own_rate(liability, rate):
    released = release_shares([*liability, 0], rate)
    assert (released >= 0).all()
    assert released.sum() == approx(1)
    growth = (1 + rate) ** np.arange(len(liability) + 1)
    assert mismatch_losses({rate: [*liability, 0]}, growth, 0.055) == approx(0)
