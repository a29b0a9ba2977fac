"""What holds of any portfolio, on a seeded one with every curve, plan and currency."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import binom

from cauce.catalog.tables.reserves import ESTIMATES, POLICY_RESERVES, RESERVES
from cauce.core.distributions import generator
from cauce.reserves.accumulating import simulated_pml
from cauce.reserves.one_policy import policy_figure
from cauce.sample import non_life
from cauce.sample.part import NON_LIFE, SURETY
from tests.folder import Folder
from tests.reserves.book import CURVES, SERIES, value

MONEY = ["amount", "exposure", "premium", "sum_insured", "bonded_amount", "collateral", "claimed"]
RESULTS = ["best_estimate", "deviation", "capital_base", "risk_margin", "total", "recoverable"]
RCS = {SURETY: 77e6, NON_LIFE: 150e6}


def valued(root, change=lambda rows: rows, settings=""):
    folder = Folder(root)
    for name, rows in non_life.PART.files(generator(1, "properties")).items():
        lines = ("caucion", "credit", "motor", "bonds_administrative")
        folder.put(name, change(rows[rows["line"].isin(lines) | rows["line"].isna()]))
    folder.put("series", SERIES)
    folder.put("curves", CURVES)
    folder.settings(settings)
    reserves, estimates, policies, _ = value(folder, RESERVES, ESTIMATES, POLICY_RESERVES)
    return reserves[reserves["company"].isin(RCS)], estimates, policies


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return valued(tmp_path_factory.mktemp("plain"))


def test_capital_bases_add_up_to_the_rcs(plain):
    reserves = plain[0]
    assert reserves.groupby("company")["capital_base"].sum().to_dict() == approx(RCS)
    assert set(reserves["status"]) == {"complete"}


def test_the_order_of_rows_changes_no_bit(plain, tmp_path):
    reserves, _, policies = valued(tmp_path, lambda rows: rows.sample(frac=1, random_state=3))
    pd.testing.assert_frame_equal(reserves, plain[0], check_exact=True)
    pd.testing.assert_frame_equal(
        policies.drop(columns="row"), plain[2].drop(columns="row"), check_exact=True
    )


def test_scaling_every_amount_scales_every_result(plain, tmp_path):
    reserves, _, _ = valued(
        tmp_path, lambda rows: rows.assign(**{c: rows[c] * 7 for c in MONEY if c in rows})
    )
    np.testing.assert_allclose(reserves[RESULTS], plain[0][RESULTS] * 7, rtol=1e-8)
    np.testing.assert_allclose(reserves["duration"], plain[0]["duration"], rtol=1e-8)


def test_other_choices_of_method_still_add_up(plain, tmp_path):
    settings = """
        reserves.bonds_dilute = true
        booking = [
            {method = "blended"}, {method = "mack", line = "motor"}, {method = "statutory", line = "caucion"}
        ]
    """
    reserves, _, policies = valued(tmp_path, settings=settings)
    methods = reserves.groupby(["line", "reserve"])["method"].first()
    assert methods["motor"].to_dict() == {"rrc": "blended", "sonr": "mack", "known_claims": "reported"}
    assert (methods["caucion", "rrc"], methods["credit", "sonr"]) == ("statutory", "statutory")
    assert reserves.groupby("company")["capital_base"].sum().to_dict() == approx(RCS)
    bonds = reserves[reserves["reserve"] == "bonds_in_force"]
    assert bonds["capital_base"].min() > 0 == bonds["risk_margin"].max()
    shared = policies.groupby(list(RESERVES.key))[["best_estimate", "risk_margin"]].sum()
    np.testing.assert_allclose(
        shared, reserves.set_index(list(RESERVES.key)).loc[shared.index, shared.columns]
    )


def test_flows_add_up_to_each_estimate(plain):
    rows = plain[1].query("method in ['statutory', 'blended']")
    assert len(rows) > 10
    assert rows["flows"].map(sum).tolist() == approx(rows["best_estimate"].tolist())


def test_each_policy_is_explained_to_its_published_total(plain):
    reserves, estimates, policies = plain
    booked = estimates.merge(reserves[[*RESERVES.key, "method"]]).set_index(list(RESERVES.key))
    lines = reserves.set_index(list(RESERVES.key))
    for policy in policies.drop_duplicates(["line", "currency", "state", "earning"]).to_dict("records"):
        key = tuple(policy[name] for name in RESERVES.key)
        figure = policy_figure(policy | {"month": "2018-12-31"}, booked.loc[key], lines.loc[key])
        assert figure.value == approx(policy["best_estimate"] + policy["risk_margin"]), policy


@pytest.mark.parametrize("named", [2000, 1000])
def test_equal_principals_default_binomially(named):
    rest = (2000 - named) * 0.02, (2000 - named) * 0.02 * 0.98
    terms = {"level": 0.995, "scenarios": 20_000, "rng": generator(1, "pml")}
    point = simulated_pml(np.ones(named), np.full(named, 0.02), rest, **terms)
    assert point == approx(binom.ppf(0.995, 2000, 0.02), abs=1)
