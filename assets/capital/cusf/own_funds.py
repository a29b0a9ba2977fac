"""Own funds against the RCS."""

from typing import Any

from assets.capital.cusf import rules
from assets.capital.cusf.book import REGIME, lacking, listed
from assets.capital.funds import FUNDS_READS, BalanceSheets, scale_doubts
from cauce.capital.own_funds import cover_ratio
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.tables.capital import CAPITAL, CAPITAL_DETAILS, REQUIREMENTS
from cauce.core.figures import absent, given
from cauce.core.missing import in_both_languages
from cauce.engine.steps import step
from cauce.engine.work import Work


@step("capital", reads=(REQUIREMENTS, *FUNDS_READS), writes=(CAPITAL, CAPITAL_DETAILS))
def own_funds(work: Work) -> None:
    """Each company's admissible own funds, within the limits by tier, and its cover of the RCS."""
    work.report(*scale_doubts(work))
    requirements: Any = work.read(REQUIREMENTS)
    if requirements.empty:
        return
    sheets, gaps, capital, details = BalanceSheets(work), work.gaps(FINANCIALS), [], []
    for row in requirements.itertuples():
        company, funds = row.company, sheets.funds(row.company)
        rcs = given("rcs", row.rcs, link=f"capital/{REGIME}")
        lower_tiers = funds.tier_2.value or funds.tier_3.value or funds.restricted.value
        if rcs.assessed:
            ours = funds.eligible(rcs, work.parameters)
        else:
            ours = absent("rcs") if lower_tiers else funds.tier_1.named("own_funds")
        set_aside = ["financials set aside"] if gaps.reach(company) else []
        ours = lacking(ours, [*funds.lacks, *set_aside])
        supplied = funds.supplied if funds.supplied.source else lacking(funds.supplied, set_aside)
        used = supplied if supplied.assessed else ours
        lacks = row.missing.split(", ") if isinstance(row.missing, str) else []
        lacks += [name for name in used.missing if name not in lacks]
        capital.append(
            {"company": company, "regime": REGIME, "requirement": rcs.value, "own_funds": used.value}
            | {
                "cover_ratio": cover_ratio(used, rcs),
                "missing": ", ".join(lacks) or None,
                "standing": "estimate",
            }
            | {"status": "incomplete" if lacks else "complete"}
        )
        shown = {"tier_1": funds.tier_1, "tier_2": funds.tier_2, "tier_3": funds.tier_3}
        shown |= {"estimate": ours, "surplus": used - rcs}
        details += [
            {"company": company, "regime": REGIME, "component": "own_funds", "item": item}
            | {"amount": figure.value, "note": listed(figure.missing)}
            for item, figure in shown.items()
        ]
        work.explain(company, f"own_funds/{REGIME}", used)
        if used.missing:
            work.report(rules.NO_OWN_FUNDS.found(company=company, missing=in_both_languages(used.missing)))
        elif used.value < rcs.value:
            work.report(rules.NOT_COVERED.found(company=company, amount=rcs.value - used.value))
    work.write(CAPITAL, capital)
    work.write(CAPITAL_DETAILS, details)
