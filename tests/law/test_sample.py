"""The sample exercises each rule of the law in force, and each obligation around the valuation."""

import pytest

from cauce.sample.part import SPECIAL


def step(name):
    return f"workings WHERE name LIKE '{name}' AND value <> 0"


def provision(number):
    return f"workings WHERE provision LIKE 'CUSF {number}' AND value <> 0"


def detail(item, line=None):
    where = f"capital_details WHERE regime = 'cusf' AND item = '{item}' AND amount <> 0"
    return where + (f" AND line = '{line}'" if line else "")


WITH_A_PML = ("agricultural", "mortgage", "financial_guarantee", "hurricane", "earthquake")
# For each rule, rows that exist only where it made a difference.
EXERCISED = {
    **{item: detail(item) for item in ("deductions", "never_count", "weak_backed", "eligible_tier_3")},
    "unregistered reinsurers": step("unregistered_recoverables"),
    **{f"PML of {line}": detail("charge", line) for line in WITH_A_PML},
    "relief by a reserve": detail("charge") + " AND amount < 0",
    "operational risk on the gross surety module": step("gross_rc_tyff"),
    "operational risk of funds": step("administered_fund_expenses"),
    "operational risk of buffer reserves": step("op_buffers"),
    **{kind: step(f"exposures ({kind}%") for kind in ("unsecured_loan", "housing", "development_bank")},
    "premium in advance": "policy_reserves WHERE reserve = 'rrc' AND start > month AND best_estimate > 0",
    "multi-year": "policy_reserves WHERE reserve = 'rrc' AND earning LIKE 'multi_year%' AND best_estimate > 0",
    "recoverables of bonds": provision("5.15.4"),
    "bond contingency": "reserves WHERE line = 'bonds' AND method = 'rolled_forward'",
    "assumed bonds": "policy_reserves WHERE earning LIKE '%assumed=at_premium%' AND best_estimate > 0",
    **{
        name: step(f"{name}%")
        for name in ("r1", "net_p995", "r2_assumed", "without_collateral", "bad_record")
    },
    **{
        f"catastrophe reserve of {line}": "reserves WHERE reserve = 'catastrophe' AND method = 'rolled_forward' "
        f"AND line = '{line}' AND status = 'complete'"
        for line in WITH_A_PML
    },
    **{
        f"contribution under {n}": provision(n) + " AND name = 'contribution'"
        for n in ("5.6.1", "5.6.3", "5.6.4")
    },
    "risk premium": "policy_reserves WHERE line = 'hurricane' AND earning LIKE '%risk_premium%'",
    "an own RRC": "applied_methods WHERE reserve = 'rrc' AND method = 'reported' AND statutory > 0",
    "a registered SONR": "applied_methods WHERE method = 'mack' AND technical_note IS NOT NULL",
    "discounting": step("discount_factor%") + " AND value < 1",
    "a mutual's margin": "workings WHERE provision = 'CUSF 5.4.8'",
    "the offered rate": "family_reserves WHERE scheme = 'new' AND technical_rate < 0.035",
    "pensions' underwriting": "pension_requirement WHERE underwriting_old > 0 AND underwriting_new > 0",
    **{name: f"reserves WHERE reserve = '{name}' AND total > 0" for name in ("special", "fluctuation")},
    **{
        name: f"life_policy_reserves WHERE {name} <> 0"
        for name in ("dividends", "fund_floor", "expense_floor")
    },
    "treaties": "recoverables WHERE kind = 'quota_share' AND status = 'complete'",
    "an excess of loss": "excess_claims",
    "items from the books": "financials WHERE item = 'other_assets' AND file LIKE 'trial_balance/%'",
    "the cost of claims": "reconciliation WHERE concept = 'claims_cost' AND verdict = 'agrees'",
    "the journal": "journal WHERE status = 'complete'",
    "a limit from scenarios": "retention_limits WHERE supported > 0 AND status = 'complete'",
    "a bond over its limit": "retention_excesses",
}


def test_each_rule_makes_a_difference_somewhere(sample):
    counts = (f"SELECT $r${rule}$r$ AS rule, count(*) AS n FROM {rows}" for rule, rows in EXERCISED.items())
    assert list(sample.query(" UNION ALL ".join(counts)).query("n == 0").rule) == []


def test_the_back_test_finds_the_ratios_that_were_planted(sample):
    rows = sample.query("FROM booked_backtest WHERE month = '2018-12-31' AND reserve = 'rrc' ORDER BY year")
    assert (set(rows.company), set(rows.verdict)) == ({SPECIAL}, {"consistent"})
    assert rows.ratio.tolist() == pytest.approx([0.94, 1.06, 0.97, 1.03, 0.95])


def test_every_company_is_solvent_and_its_books_agree_with_its_files(sample):
    verdicts = sample.query("SELECT DISTINCT verdict, status FROM solvency_parameters")
    assert verdicts.to_numpy().tolist() == [["covered", "complete"]]
    found = "FROM findings WHERE severity <> 'info' AND waiver IS NULL AND company LIKE 'ficticia%'"
    assert set(sample.query(found).rule) == {"caucion_low_premium", "retention_over_limit"}
