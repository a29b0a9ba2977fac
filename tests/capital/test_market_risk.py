"""The curve's shape, spreads and concentration, from files of holdings. Each figure is worked again here."""

import math
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cauce.capital.asset_risk import Position, parallel, revalue, shapes
from cauce.capital.blocks import AT_995
from cauce.capital.debt import Debt
from cauce.catalog.parameters import Parameters
from cauce.core.errors import CauceError
from cauce.pensions.bonds import Bond
from cauce.reports.cusf_details import cusf_details, key_of
from cauce.reports.results import Results
from cauce.warehouse import Warehouse
from tests.capital.cusf_companies import COMPANIES, SMALL, Published, write
from tests.folder import Folder

Z = stats.norm.ppf(0.995)
HEAD = "holding,asset_class,value,currency,issuer,issuer_group,issuer_kind,rating,maturity,rate,duration,"
HEAD += "security_type\n"
# The small company's net payments, at half a year and at one and a half.
FIRST, SECOND = 0.8 * (7000 - 1200 * 0.9995) + 450 - 90 * 0.9995, 0.2 * (7000 - 1200 * 0.9995)
HOLDINGS = {
    "matched": f"a,government,{FIRST},MXN,,,,,,,0.5,\nb,government,{SECOND},MXN,,,,,,,1.5,",
    # Its duration is that of the reserves, and all of it comes from a little of one long bond.
    "barbell": f"a,cash,6000,MXN,,,,,,,,\nb,government,{(0.5 * FIRST + 1.5 * SECOND) / 25},MXN,,,,,,,25,",
    "issuers": """cash,cash,5700,MXN,Banco Uno,,,,,,,
bono,government,1000,MXN,Gobierno Federal,,,AAA,,,1,
a1,corporate,600,MXN,"Acme, S.A. de C.V.",Grupo A,,A,,,2,
a2,equity,200,MXN,ACME,,,,,,,
a3,bank,200,MXN,Banco A,Grupo A,,BBB,,,2,
oil,government,500,MXN,Petrolera,,state_entity,BB,,,4,
small,corporate,300,MXN,Pequeña,,,AA,,,2,
fund,equity,500,MXN,Fondo Uno,,,,,,,52
shares,equity,600,MXN,,,,,,,,
note,corporate,400,MXN,,,,AAA,2020-12-30,0,,""",
    "spread_out": "\n".join(f"b{n},corporate,200,MXN,Emisor {n},,,A,,,2," for n in range(50)),
    "spreads": """frn,corporate,1000,MXN,X,,,BBB,2023-12-30,0.1,0.08,
ums,government,100,USD,,,,BBB,,,6,
treasury,government,100,USD,,,,AA,,,6,
bondes,government,5000,MXN,,,,BBB,2023-12-30,0.1,0.08,""",
}


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    companies = {name: SMALL | {"holdings": HEAD + rows} for name, rows in HOLDINGS.items()}
    folder = Folder(tmp_path_factory.mktemp("market"))
    return Published(write(folder, companies, companies=COMPANIES | companies).run())


def test_a_book_matched_by_duration_still_loses_when_the_curve_turns(published):
    place = math.log(1.5) / math.log(5) - 1
    bond = (0.5 * FIRST + 1.5 * SECOND) / 25
    # Each term's move under slope and curvature, and the loss for each point by which its rate rises.
    moves = np.array([[-0.005, 0.0025], [0.005 * place, 0.0025 * (2 * place**2 - 1)], [0.005, 0.0025]])
    small = np.array([-0.5 * FIRST, -1.5 * SECOND, 25 * bond]) @ moves
    first, second, long = Z * moves @ small / math.hypot(*small)
    owed = FIRST * ((1 + first) ** -0.5 - 1) + SECOND * ((1 + second) ** -1.5 - 1)
    barbell, matched = published.blocks("barbell"), published.blocks("matched")
    assert barbell["assets", "curve_mxn"] == pytest.approx(owed - bond * math.expm1(-25 * long))
    assert published.detail("barbell", "curve", "slope") == pytest.approx({"MXN": Z * small[0]})
    assert barbell["assets", "curve_mxn"] > 90
    assert abs(barbell["assets", "rates_mxn"]) < 1
    assert abs(matched.get(("assets", "curve_mxn"), 0)) + abs(matched["assets", "rates_mxn"]) < 3
    assert published.amounts("barbell")["rc_tyfs"] > published.amounts("matched")["rc_tyfs"] + 90


def test_concentration_is_by_group_and_spares_the_state_funds_cash_and_totals(published):
    group = (1000 - (0.75 * 0.03 + 0.25 * 0.015) * 10_000) * (0.75 * 0.21 + 0.25 * 0.27)
    charges = {"Grupo A": group, "Petrolera": (500 - 150) * 0.73, "note": (400 - 300) * 0.12}
    assert published.detail("issuers", "market", "issuer") == pytest.approx(charges)
    assert published.blocks("issuers")["assets", "concentration"] == pytest.approx(
        math.hypot(*charges.values())
    )
    assert ("assets", "concentration") not in published.blocks("spread_out")
    assert set(published.capital.status) == {"complete"}


def test_spreads_reach_floating_notes_to_their_maturity_and_weaker_governments(published):
    annuity = sum(1.1**-year for year in range(1, 6))
    expected = 1000 * -math.expm1(-annuity * 0.025) + 2000 * -math.expm1(-6 * 0.025)
    assert published.blocks("spreads")["assets", "spreads"] == pytest.approx(expected)
    debt = [(600, 2, 0.014), (200, 2, 0.025), (500, 4, 0.045), (300, 2, 0.011), (400, 2, 0.009)]
    assert published.detail("issuers", "market", "spreads") == pytest.approx(
        sum(value * -math.expm1(-years * widening) for value, years, widening in debt)
    )


def test_the_workings_and_the_report_name_the_move_and_the_issuer(published):
    steps = published.folder.query("FROM workings WHERE subject = 'capital/cusf'")
    assert steps.query("name == 'held (Petrolera)'").value.tolist() == [500]
    notes = steps.query("company == 'barbell' and name == 'rise of assets (MXN)'").note
    assert notes.str.contains("at year 25").sum() == 1
    warehouse = Warehouse(published.folder.home)
    revision = warehouse.revision(date(2018, 12, 31))
    with warehouse.reading() as db:
        shown = {
            (key_of(row), row.line) for row in cusf_details(Results(db, revision, "es", None), "issuers")
        }
    assert {("market/issuer", "Grupo A"), ("market/curve", "MXN"), ("market/spreads", None)} <= shown


def test_a_bond_is_discounted_again_payment_by_payment():
    today, nan = pd.Timestamp("2018-12-31"), math.nan
    rows = pd.DataFrame(
        {"duration": [nan, 5.9, 0.2], "maturity": today + pd.Timedelta(days=3300), "rate": 0.09}
    ).assign(asset_class="government", coupon_rate=0.07, coupon_days=182)
    debt, bond = Debt(rows, today), Bond(3300, 0.07)
    assert debt.years == pytest.approx([bond.modified_duration(0.09), 5.9, 0.2])
    assert list(debt.by_payments) == [True, True, False]

    def change(holding):
        paid, none = debt.payments, np.zeros(0)
        own = paid.holding == holding
        position = Position(none, none, paid.share[own], paid.terms[own], paid.rates[own])
        return position.change(parallel(0.02), np.ones(1)).item()

    effective = (1 + 0.09 * 182 / 360) ** (365 / 182) + 0.02
    higher = (effective ** (182 / 365) - 1) * 360 / 182
    assert change(0) == pytest.approx(bond.price(higher) / bond.price(0.09) - 1)
    assert change(1) / change(0) == pytest.approx(5.9 / debt.years[0])


def test_assets_and_liabilities_move_together():
    none, move = np.zeros(0), 0.01 * Z
    nothing, by_duration = (
        Position(*[none] * 5),
        Position(np.array([100.0]), np.array([4.0]), none, none, none),
    )
    payment = Position(none, none, np.array([100 / 1.08**5]), np.array([5.0]), np.array([0.08]))
    assert revalue(by_duration, nothing, parallel(0.01)).losses[AT_995] == pytest.approx(
        100 - 100 / math.exp(4 * move)
    )
    owed = revalue(nothing, payment, parallel(0.01))
    assert (owed.losses[AT_995], owed.way) == pytest.approx((100 / (1.08 - move) ** 5 - 100 / 1.08**5, -1))
    assert not revalue(payment, payment, parallel(0.01)).losses.any()


def test_the_shapes_pivot_on_five_years_and_are_flat_beyond_their_terms():
    moves, terms = shapes(0.01, Parameters()), np.array([0.1, 1, 5, 25, 40])
    assert moves["slope"](terms) == pytest.approx([-0.005, -0.005, 0, 0.005, 0.005])
    assert moves["curvature"](terms) == pytest.approx([0.0025, 0.0025, -0.0025, 0.0025, 0.0025])
    with pytest.raises(CauceError, match="below its long"):
        shapes(0.01, Parameters(overrides={"cusf.curve_terms.short": 30}))
