"""A regime that is declared outside Cauce, on tables in memory."""

from datetime import date

import pytest

from cauce.capital import regime
from cauce.capital.assessment import Assessment
from cauce.capital.regime import Regime
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.items.general import OWN_FUNDS, PML, WRITTEN_PREMIUM
from cauce.catalog.tables.capital import CAPITAL, CAPITAL_COMPONENTS
from cauce.catalog.tables.run import FINDINGS, MISSING_INPUTS, WORKINGS
from cauce.core.errors import CauceError
from cauce.core.figures import given
from cauce.core.findings import Phrase, doubt
from cauce.valuation import Valuation

MONTH = date(2018, 12, 31)
REPORTED = {
    "whole": {"written_premium": 100, "pml": 30, "own_funds": 75},
    "short": {"written_premium": 100, "own_funds": 75},
    "doubted": {"written_premium": 100, "pml": 30, "own_funds": 75},
    "idle": {"own_funds": 75},
}


def assess(company):
    charges = [(0.2 * company.item(WRITTEN_PREMIUM)).named("premium"), company.item(PML).named("events")]
    return Assessment.of(charges, company.item(OWN_FUNDS))


BOARD = Regime("board", "internal", Phrase("the board's target", "la meta del consejo"), assess)


@pytest.fixture(scope="module")
def valued():
    rows = [
        {"company": company, "month": MONTH, "item": item, "amount": amount}
        for company, items in REPORTED.items()
        for item, amount in items.items()
    ]
    valuation = Valuation(MONTH, {FINANCIALS: rows})
    valuation.report(doubt("odd", "Odd.", "Raro.").found(company="doubted", amount=9.0), asset="financials")
    BOARD.run(valuation)
    return valuation


def test_its_result_is_written_as_any_other(valued):
    assert valued.read(CAPITAL)[["company", "requirement", "cover_ratio", "status"]].values.tolist() == [
        ["doubted", 50, 1.5, "incomplete"],
        ["short", 20, 3.75, "incomplete"],
        ["whole", 50, 1.5, "complete"],
    ]
    parts = valued.read(CAPITAL_COMPONENTS).query("company == 'short'")
    assert parts.set_index("component").source.to_dict() == {"events": "not_assessed", "premium": "computed"}
    assert set(valued.read(WORKINGS).subject) == {"capital/board", "own_funds/board"}


def test_what_it_lacks_is_listed_and_told(valued):
    gaps = valued.read(MISSING_INPUTS).fillna({"part": "", "amount": 0})
    assert gaps[["company", "result", "part", "kind", "name", "amount"]].values.tolist() == [
        ["doubted", "board", "", "rows", "financials", 9],
        ["short", "board", "events", "item", "pml", 0],
    ]
    told = valued.read(FINDINGS).query("company == 'short'").message_es.item()
    assert told.startswith(
        "Bajo la meta del consejo, el resultado de short está incompleto. Proporcione: pérdida máxima probable (`pml`)."
    )


@pytest.mark.parametrize("parts", [[given("a", 1) * 2], [given("a", 1), given("a", 2)]])
def test_components_need_names_of_their_own(parts):
    with pytest.raises(ValueError, match="name of its own"):
        Assessment.of(parts, given("own_funds", 1))


def test_a_plug_in_cannot_take_a_name_in_use(monkeypatch):
    found = [*regime.regimes().values(), Regime("cusf", "internal", BOARD.title, assess)]
    monkeypatch.setattr(regime, "declared", lambda *_, **__: found)
    with pytest.raises(CauceError, match="named 'cusf'"):
        regime.regimes.__wrapped__()
