"""The books against the valuation, and the journal."""

import shutil

import openpyxl
import pytest

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.solvency import JOURNAL, RECONCILIATION
from tests.folder import CASES, Folder
from tests.reserves.book import value

PATTERNS = "[reserves.patterns]\n" + "".join(
    f"{line} = [70, 30]\n" for line in ("motor", "fire", "liability", "medical_expenses")
)
SMALL = "[capital]\nscenarios = 200\n"


def post(path, entries):
    """Debits and credits, to each account and to its parent."""
    book = openpyxl.load_workbook(path)
    for code, _, nature, _, debits, credits, closing in book.active.iter_rows(min_row=6, max_col=7):
        for account, amount in entries:
            if code.value in (account, account[:5] + "00"):
                (debits if amount > 0 else credits).value += abs(amount)
                closing.value += amount if nature.value == "D" else -amount
    book.save(path)


def test_a_real_close_reconciles_and_its_journal_clears_the_reserves(tmp_path):
    folder = Folder(shutil.copytree(CASES / "company-close/2018-12", tmp_path / "home"))
    folder.settings(PATTERNS + SMALL)
    before, journal, capital, findings = value(folder, RECONCILIATION, JOURNAL, CAPITAL)
    facts = before[~before.concept.isin(["rrc", "sonr", "recoverable"])]
    assert (len(facts), set(facts.verdict), set(facts.status)) == (16, {"agrees"}, {"complete"})
    assert facts.difference.abs().max() < 0.02
    assert findings.query("asset == 'reconciliation' and severity != 'info'").empty
    assert {"rrc", "sonr", "recoverable"} <= set(journal.concept)
    assert not journal.groupby("entry").amount.sum().any()

    planted = [("4100-03", -50_000), ("1400-01", 50_000)]
    entries = [*zip(journal.account, journal.amount, strict=True), *planted]
    post(folder.home.inputs / "financials/Balanza_201812.xlsx", entries)
    after, journal, reported, findings = value(folder, RECONCILIATION, JOURNAL, FINANCIALS)
    assert journal.empty
    # Own funds are the equity of books that hold the valuation. The planted premium is the only other change.
    (funds,) = capital.query("regime == 'cusf'").own_funds
    assert reported.set_index("item").amount["book_equity"] == pytest.approx(funds + 50_000, abs=0.1)
    # These books have no account for the SONR's change, so the journal put it in the cost of claims.
    claims, after = after.query("concept == 'claims_cost'"), after.query("concept != 'claims_cost'")
    assert set(claims.query("verdict != 'agrees'").missing) == {"[[accounts]] for sonr_change"}
    assert "claims_cost_differs" not in set(findings.rule)
    (row,) = after[after.difference.abs().fillna(1) > 0.02].itertuples()
    assert (row.concept, row.line, row.verdict) == ("written_premium", "fire", "excess")
    (found,) = findings.query("rule == 'books_differ'").itertuples()
    assert (found.line, found.amount) == ("fire", pytest.approx(50_000, abs=0.02))
    assert "4100-03" in found.message


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("books"))
    folder.put(
        "financials",
        "company,month,item,amount,line\n"
        + "".join(
            f"{company},2018-12,known_claims,600,motor\n{company},2018-12,known_claims,200,fire\n"
            for company in ("example", "wider", "unknown", "mapped", "late", "no_books")
        ),
    )
    odd = "1100,Bancos,800\n{0},2210,Siniestros pendientes autos,-600\n{0},2290,Reserva 7,-200"
    folder.put(
        "trial_balance",
        f"""company,month,account,name,amount
example,2018-12,1100,Bancos,700
example,2018-12,2210,Siniestros pendientes de pago,-800
example,2018-12,2210-01,Automóviles,-602
example,2018-12,2210-02,Incendio,-198
example,2018-12,5400,Costo de siniestralidad,100
wider,2018-12,1100,Bancos,850
wider,2018-12,2200,Reserva para obligaciones pendientes de cumplir,-850
wider,2018-12,2200-01,Por siniestros pendientes de pago de daños,-800
wider,2018-12,2200-02,Por primas en depósito,-20
wider,2018-12,2200-03,Por siniestros ocurridos y no reportados,-30
unknown,2018-12,{odd.format("unknown,2018-12")}
mapped,2018-12,{odd.format("mapped,2018-12")}
late,2018-11,{odd.format("late,2018-11")}
""",
    )
    rule = '[[accounts]]\naccount = "229*"\nconcept = "known_claims"\nline = "incendio"\ncompany = "mapped"\n'
    folder.settings(rule + SMALL)
    return value(folder, RECONCILIATION, JOURNAL)


def known(small, company):
    rows = small[0].query("company == @company and concept == 'known_claims'")
    return {row.line: (row.difference, row.verdict, row.status) for row in rows.itertuples()}


def test_lines_are_never_netted(small):
    assert known(small, "example") == {
        "motor": (2, "agrees", "complete"),
        "fire": (-2, "deficit", "complete"),
    }
    journal = small[1].query("company == 'example'")
    assert journal[["account", "debit", "credit"]].values.tolist() == [
        ["2210-02", 0, 2],
        ["5400", 2, 0],
        ["2210-01", 2, 0],
        ["5400", 0, 2],
    ]


def test_books_kept_by_operation_and_a_reserve_that_was_not_valued(small):
    assert known(small, "wider") == {"damage": (0, "agrees", "complete")}
    (sonr,) = small[0].query("company == 'wider' and booked == 30").itertuples()
    assert (sonr.concept, sonr.verdict, sonr.status) == ("sonr", "not_assessed", "incomplete")
    assert "wider" not in set(small[1].company)


def test_an_unknown_reserve_leaves_a_difference_incomplete_until_it_is_mapped(small):
    agrees = (0, "agrees", "complete")
    assert known(small, "unknown") == {"motor": agrees, "fire": (-200, "deficit", "incomplete")}
    assert known(small, "mapped") == {"motor": agrees, "fire": agrees}


def test_only_the_months_own_books_are_compared(small):
    assert {"late", "no_books"}.isdisjoint(small[0].company)
    assert small[2].query("asset == 'reconciliation'").company.tolist() == ["example"]
