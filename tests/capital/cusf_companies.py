"""Small companies for the regime `cusf`, one for each case, and a view of what is published for them."""

import io

import pandas as pd

SETTINGS = """
language = "es"
[reserves.patterns]
motor = [80, 20]
earthquake = [80, 20]
[capital]
"""
# The small company of docs/methods/cusf.md.
SMALL = {
    "policies": "line,policy,start,end,premium,retention\nmotor,1,2018-12-31,2019-12-31,10000,0.8",
    "holdings": """holding,asset_class,value,capital_factor
cash,cash,11000,
shares,equity,2000,
loan,loan,500,0.08""",
    "reinsurance": "reinsurer,ceded_premium,rating\nRe,2000,A",
    "financials": """item,amount,line
earned_premium,9000,motor
prior_earned_premium,8000,motor
has_credit_rating,1,
other_liabilities,1000,
tier_2,500,""",
    "yearbooks": "year,line,earned_premium,written_premium,retained_premium\n2018,motor,9000,10000,8000",
}
FACTORS = """line,mean,p995,admin_expense,sonr_mean,sonr_p995
motor,0.6,0.9,0.1,0.05,0.1
earthquake,0.2,0.2,0.1,0,0
bonds_credit,0.01,0.05,0,,
bonds_administrative,0.01,0.03,0,,
bonds_fidelity,0.01,0.01,0,,
"""
BONDS = """line,policy,start,end,bonded_amount,retention,principal,\
collateral,collateral_type,analysis_due,unsupported,claimed,released
bonds_credit,1,2018-01-01,,1000,0.5,A,400,mortgage,,,500,
bonds_credit,2,2018-01-01,,2000,1,A,2000,proven_solvency,2018-10-31,1,600,
bonds_administrative,3,2018-01-01,,1000,1,B,1000,proven_solvency,2018-05-31,,,
bonds_administrative,4,2018-01-01,,400,1,C,400,cash,,1,100,
bonds_administrative,5,2018-01-01,,9000,1,C,,none,,,50,2018-11-30
bonds_fidelity,6,2018-12-31,2019-12-31,300,1,,,,,,,
"""
SURETY = {
    "bonds": BONDS,
    "holdings": "holding,asset_class,value\ncash,cash,9000\noffice,property,1000",
    "reinsurance": "reinsurer,ceded_premium,default_probability\nRe,10,0",
    "financials": """item,amount,line
earned_premium,100,bonds
prior_earned_premium,100,bonds
has_credit_rating,1,
claim_payment_probability,0.5,
claim_payment_probability,0.1,bonds_administrative
principal_limit,1100,
contingency_reserve,200,
own_funds,8000,""",
}
MONEY = (
    "premium",
    "value",
    "ceded_premium",
    "amount",
    "earned_premium",
    "written_premium",
    "retained_premium",
)


def plus(base, **more):
    return base | {name: f"{base[name]}\n{rows}" if name in base else rows for name, rows in more.items()}


def changed(base, dataset, old, new):
    assert old in base[dataset]
    return base | {dataset: base[dataset].replace(old, new)}


def scenarios(count, drop=0):
    rows = [
        f"{n},assets,shares,100,{100 - n},0\n{n},non_life,,50,{20 - n // 2},30"
        for n in range(2, 2 * count + 1, 2)
    ]
    lines = "\n".join(["scenario,block,item,value_0,value_1,claims", *rows]).splitlines()
    return "\n".join(lines[: len(lines) - drop])


COMPANIES = {
    "small": SMALL,
    "thousandfold": SMALL,
    "ceding": changed(SMALL, "policies", "0.8", "0.5"),
    "module": plus(SMALL, financials="rc_tyfs,5000,\nrc_pml,-900,"),
    "filed": plus(SMALL, financials="rcs,7000,\nown_funds,6300,\npaid_in_capital,1000,"),
    "only_filed": {"financials": "item,amount\nrcs,400\ntier_1,500\ntier_3,100"},
    "no_reserves": {
        "financials": "item,amount\nrc_tyfs,1000\nrc_oc,0\n"
        "earned_premium,500\nprior_earned_premium,0\nhas_credit_rating,1"
    },
    "loose_pml": plus(SMALL, financials="pml,300,"),
    "negative": plus(SMALL, financials="rc_oc,-5,"),
    "no_holdings": {name: rows for name, rows in SMALL.items() if name != "holdings"},
    "no_prior": changed(SMALL, "financials", "prior_earned_premium,8000,motor\n", ""),
    "unrated": changed(changed(SMALL, "reinsurance", ",A", ","), "financials", "has_credit_rating,1,\n", ""),
    "bad_row": plus(SMALL, holdings="more,equity,-5,"),
    "no_factor": SMALL
    | {"holdings": "holding,asset_class,value,counterparty_type,rating\nloan,loan,9000,commercial_loan,A"},
    "quake": plus(
        SMALL,
        policies="earthquake,2,2018-12-31,2019-12-31,100,1",
        financials="pml,900,earthquake\nexcess_of_loss_cover,500,earthquake\ncatastrophe_reserve,150,earthquake",
    ),
    "invested": SMALL
    | {
        "holdings": """holding,asset_class,value,currency,rating,duration,maturity,rate,coupon_rate,indexed
bill,government,100,USD,,,2020-12-30,0.05,,
note,corporate,1000,UDI,BBB,3,,,,
par,government,100,EUR,,,2020-12-30,0.1,0.1,
linked,government,500,MXN,,1,,,,1
undated,government,1000,MXN,,,,,,"""
    },
    "whole_premium": changed(SMALL, "financials", ",motor", ","),
    "by_yearbook": plus(
        changed(SMALL, "financials", "earned_premium,9000,motor\nprior_earned_premium,8000,motor\n", ""),
        yearbooks="2017,motor,8000,8000,6400",
    ),
    "own": plus(SMALL, scenarios=scenarios(400))
    | {"holdings": SMALL["holdings"].replace("\n", ",backs\n", 1).replace(",\n", ",,\n") + ",reserves"},
    "own_few": plus(SMALL, scenarios=scenarios(199)),
    "own_uneven": plus(SMALL, scenarios=scenarios(400, drop=1)),
    "own_assets_only": plus(SMALL, scenarios=scenarios(400).replace("non_life", "reinsurers")),
    "own_claims_only": plus(SMALL, scenarios=scenarios(400).replace("assets", "health")),
    "no_catastrophe": plus(
        SMALL, policies="earthquake,2,2018-12-31,2019-12-31,100,1", financials="pml,900,earthquake"
    ),
    "yearbook_line": plus(
        changed(SMALL, "financials", ",motor", ","), yearbooks="2018,health,5000,5000,5000"
    ),
    "line_given_up": plus(SMALL, yearbooks="2018,health,5000,5000,5000"),
    "negative_premium": changed(SMALL, "financials", "9000,motor", "-9000,"),
    "credit_balance": changed(SMALL, "financials", "liabilities,1000", "liabilities,-1000"),
    "negative_tier": changed(SMALL, "financials", "tier_2,500", "tier_2,-500"),
    "line_lost": {"financials": "item,amount,line\nrcs,100,motor\nrcs,n/d?,health\nown_funds,300,"},
    "funds_lost": {"financials": "item,amount,line\nrcs,100,\nown_funds,300,motor\nown_funds,n/d?,health"},
    "other_row_lost": {"financials": "item,amount\nrcs,100\nadmissible_own_funds,300\npml,n/d?"},
    "unreadable": {"financials": "item,amount\nrcs,n/d?"},
    "only_funds": {"financials": "item,amount\nown_funds,300"},
    "run_off": {"policies": "line,policy,start,end,premium\nmotor,1,2016-12-31,2017-12-31,100"},
    "dollars": SMALL
    | {
        "policies": "line,policy,start,end,premium,currency\nmotor,1,2018-12-31,2019-12-31,500,USD",
        "holdings": "holding,asset_class,value,currency\ncash,cash,100,USD",
    },
    "panel": plus(
        SMALL | {"reinsurance": "reinsurer,ceded_premium,default_probability\nRe,1500,0\nShaky,500,0.1"},
        financials="other_assets,700,",
    ),
    "unit_linked": {
        "holdings": SMALL["holdings"],
        "financials": """item,amount,line
rc_tyfs,9000,
earned_premium,1000,life_group
prior_earned_premium,800,life_group
unit_linked_premium,200,
unit_linked_expenses,40,
administered_funds,2000,
administered_fund_expenses,12,
has_credit_rating,1,""",
    },
    "surety": SURETY,
    "surety_base": plus(SURETY, financials="rc_tyff_base,5,"),
    "surety_no_probability": changed(SURETY, "financials", "claim_payment_probability,0.5,\n", ""),
    "surety_percent": changed(SURETY, "financials", "probability,0.5", "probability,50"),
    "surety_recovering": plus(SURETY, recovery_patterns="line,year,share\nbonds_credit,0,0.5"),
    "surety_bare": SURETY | {"bonds": "line,policy,start,bonded_amount\nbonds_credit,1,2018-01-01,1000"},
}


def write(folder, names, settings='copula = "comonotonic"\nscenarios = 10_000', companies=COMPANIES):
    folder.settings(SETTINGS + settings)
    folder.put("market_factors", FACTORS)
    folder.put("series", "series,date,value\nudi,2017-12-31,6\nusd,2018-12-31,20\neur,2018-12-31,22")
    datasets = {}
    for company in names:
        for name, text in companies[company].items():
            rows = pd.read_csv(io.StringIO(text), dtype=str).assign(company=company)
            if company == "thousandfold":
                for column in rows.columns.intersection(MONEY):
                    money = rows["item"] != "has_credit_rating" if "item" in rows else rows.index
                    rows.loc[money, column] += "000"
            datasets.setdefault(name, []).append(
                rows.assign(month="2018-12") if name == "financials" else rows
            )
    for name, frames in datasets.items():
        folder.put(name, pd.concat(frames))
    return folder


class Published:
    def __init__(self, folder):
        self.folder = folder
        self.capital = self.rows("capital").query("regime == 'cusf'").set_index("company")
        parts = self.rows("capital_components").query("regime == 'cusf'")
        self.components = parts.set_index(["company", "component"]).sort_index()
        self._details = self.rows("capital_details").query("regime == 'cusf'")
        self._blocks, self._findings = self.rows("risk_blocks"), self.rows("findings")

    def rows(self, view):
        return self.folder.query(f"FROM {view} WHERE month = '2018-12-31'")

    def amounts(self, company):
        return self.components.loc[company, "amount"].to_dict()

    def blocks(self, company):
        rows = self._blocks[self._blocks.company == company]
        return {(row.kind, row.block): row.stand_alone for row in rows.itertuples()}

    def detail(self, company, component, item):
        rows = self._details.query("company == @company and component == @component and item == @item")
        return (
            rows.amount.item() if rows.line.isna().all() else dict(zip(rows.line, rows.amount, strict=True))
        )

    def rules(self, company):
        return set(self._findings.rule[self._findings.company == company])
