"""What a trial balance supplies to `financials`, and the books against a ledger and a life listing."""

import pytest

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.warehouse import Warehouse
from cauce.warehouse.explanations import Explanations
from tests.folder import Folder

# As another system prints them: a plain list, with its own words. Equity is 2,000 - 700.
BOOKS = {
    "10100": ("Bancos", 100),
    "11000": ("Inversiones en valores", 1500),
    "13000": ("Primas por cobrar", 250),
    "15100": ("Equipo de cómputo", 60),
    "15200": ("ISR diferido", 50),
    "15300": ("Software", 40),
    "21000": ("Siniestros pendientes de pago autos", -500),
    "22000": ("Primas en depósito", -80),
    "23000": ("Acreedores diversos", -120),
    "31000": ("Capital social", -1100),
    "31100": ("Capital no exhibido", 100),
    "32000": ("Aportaciones para futuros aumentos de capital", -70),
    "33000": ("Reserva para adquisición de acciones propias", -30),
    "41000": ("Primas emitidas autos", -1000),
    "51000": ("Primas cedidas autos", 200),
    "52000": ("Siniestros autos", 570),
    "52100": ("Gastos de ajuste autos", 30),
}
VARIANTS = {
    "plain": {},
    "cash_listed": {},
    "reports": {},
    "fewer_holdings": {},
    "unbalanced": {"23000": ("Acreedores diversos", -20)},
    "odd_reserve": {"23000": ("Reserva 7", -120)},
    "not_valued": {"23000": ("Reserva de contingencia", -120)},
    "ledger": {"23000": ("Siniestros ocurridos y no reportados autos", -120)},
    "life": {"41000": ("Primas emitidas vida", -1000), "51000": ("Primas cedidas vida", 200)},
}
CLAIMS = """
    company,line,claim,start,occurred,booked,kind,amount
    ledger,motor,old,2017-01-01,2017-05-01,2017-05-02,estimate,300
    ledger,motor,old,2017-01-01,2017-05-01,2018-03-01,payment,300
    ledger,motor,new,2018-01-01,2018-05-01,2018-05-02,estimate,560
    ledger,motor,new,2018-01-01,2018-05-01,2018-06-02,payment,60
    ledger,motor,new,2018-01-01,2018-05-01,2018-06-02,expense,30
    ledger,motor,new,2018-01-01,2018-05-01,2018-07-02,salvage,15
"""
LIFE = """
    company,policy,product,start,issue_age,term_years,premium_years,sum_assured,premium,retention,cancelled
    life,renewed,term,2015-03-01,40,10,10,9000,600,1,
    life,new,term,2018-12-31,40,10,1,9000,300,0.5,
    life,lapsed_after,term,2016-02-29,40,10,10,9000,100,0.5,2018-06-01
    life,lapsed_before,term,2016-09-01,40,10,10,9000,7,1,2018-06-01
    life,paid_up,term,2015-03-01,40,10,3,9000,70,1,
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("supplied"))
    folder.settings("[capital]\nscenarios = 200")
    rows = [
        f"{company},2018-12,{code},{name},{amount}"
        for company, changed in VARIANTS.items()
        for code, (name, amount) in (BOOKS | changed).items()
    ]
    folder.put("trial_balance", "\n".join(["company,month,account,name,amount", *rows]))
    held = [f"{one},CETES,government,{1000 if one == 'fewer_holdings' else 1500},1" for one in VARIANTS]
    held.append("cash_listed,Chequera,cash,70,")
    folder.put("holdings", "\n".join(["company,holding,asset_class,value,duration", *held]))
    said = [f"{one},2018-12,rcs,1000" for one in VARIANTS]
    said += ["reports,2018-12,other_liabilities,10", "reports,2018-12,paid_in_capital,5"]
    folder.put("financials", "\n".join(["company,month,item,amount", *said]))
    folder.put("claims", CLAIMS)
    folder.put("life_policies", LIFE)
    folder.put("life_products", "company,product,cover,mortality_table\nlife,term,term,CNSF_2000_I")
    return folder.run()


def items(folder, company):
    rows = folder.query("FROM financials WHERE company = ? AND item <> 'rcs'", company)
    return dict(zip(rows["item"], rows.amount, strict=True))


def funds(folder, company):
    return folder.query("FROM capital WHERE regime = 'cusf' AND company = ?", company).iloc[0]


def test_each_item_is_the_sum_of_its_accounts(folder):
    assert items(folder, "plain") == {
        **{"book_equity": 1300, "paid_in_capital": 1000, "own_share_reserve": 30},
        **{"other_assets": 500, "weak_assets": 60, "deferred_tax_assets": 50, "intangible_assets": 40},
        **{"other_liabilities": 200, "premiums_on_deposit": 80, "known_claims": 500},
        **{"written_premium": 1000, "retained_premium": 800, "incurred_claims": 600},
    }


def test_twelve_months_within_a_year_take_three_trial_balances(tmp_path):
    rows = ["company,month,account,name,amount"]
    for company, months in {
        "three": ("2018-03", "2018-12", "2019-03"),
        "two": ("2018-12", "2019-03"),
    }.items():
        for month in months:
            written = {"2018-03": 100, "2018-12": 400, "2019-03": 130}[month]
            rows += [
                f"{company},{month},1100,Bancos,{written}",
                f"{company},{month},4100,Primas emitidas autos,-{written}",
            ]
    folder = Folder(tmp_path)
    folder.put("trial_balance", "\n".join(rows))
    supplied = folder.compute(FINANCIALS, "2019-03").query("item == 'written_premium'")
    assert supplied[["company", "line", "amount"]].to_numpy().tolist() == [
        ["three", "motor", 130 + 400 - 100]
    ]


def test_cash_that_the_holdings_list_counts_once(folder):
    assert items(folder, "cash_listed")["other_assets"] == 430
    assert funds(folder, "cash_listed").own_funds == funds(folder, "plain").own_funds


def test_what_is_reported_or_listed_prevails(folder):
    reported = items(folder, "reports")
    assert (reported["other_liabilities"], reported["paid_in_capital"]) == (10, 5)
    assert reported.keys().isdisjoint({"other_assets", "deferred_tax_assets"})
    assert "known_claims" not in items(folder, "ledger")


@pytest.mark.parametrize(
    ("company", "lacks"),
    [
        ("fewer_holdings", "other_assets, or a sound trial balance"),
        ("unbalanced", "other_liabilities, or a sound trial balance"),
        ("odd_reserve", "other_liabilities, or a sound trial balance"),
        ("not_valued", "a valuation of the contingency in account 23000"),
        ("plain", "[[accounts]] for recoverable"),
    ],
)
def test_books_that_could_give_wrong_funds_give_incomplete_ones(folder, company, lacks):
    assert funds(folder, company).status == "incomplete"
    assert lacks in funds(folder, company).missing


def compared(folder, company, concept):
    return folder.query("FROM reconciliation WHERE company = ? AND concept = ?", company, concept).iloc[0]


def test_the_books_do_not_vouch_for_what_they_supplied(folder):
    assert compared(folder, "plain", "known_claims").verdict == "not_assessed"
    assert compared(folder, "ledger", "known_claims").verdict == "agrees"


def test_the_years_claims_are_net_payments_and_the_change_in_case_reserves(folder):
    row = compared(folder, "ledger", "claims_cost")
    assert (row.computed, row.booked, row.verdict) == (560 + 30 - 15, 600, "excess")
    assert folder.value("SELECT amount FROM findings WHERE rule = 'claims_cost_differs'") == 25


def test_life_premium_is_what_fell_due_in_the_year(folder):
    for concept, amount in {"written_premium": 600 + 300 + 100, "ceded_premium": 150 + 50}.items():
        row = compared(folder, "life", concept)
        assert (row.line, row.computed, row.verdict, row.status) == ("life", amount, "agrees", "complete")


def test_an_item_is_explained_down_to_its_accounts(folder):
    warehouse = Warehouse(folder.home)
    with warehouse.reading() as db:
        stored = Explanations(db, warehouse.revisions()[0], "plain")
        (root,) = stored.find("books/other_liabilities")
        terms = [(term.name, term.value, term.source.partition(", ")[2]) for term in stored.terms(root)]
    assert terms == [("22000 Primas en depósito", 80, "row 9"), ("23000 Acreedores diversos", 120, "row 10")]
