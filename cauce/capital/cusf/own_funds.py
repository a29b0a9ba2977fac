"""Own funds against the RCS."""

from dataclasses import replace

from cauce.capital.assessment import Detail, lacking
from cauce.capital.cusf import rules
from cauce.capital.cusf.business import as_supplied
from cauce.capital.funds import funds_of
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.core.figures import Figure, absent, given
from cauce.core.gaps import Gap, worded
from cauce.valuation.company import Company


def admissible_funds(company: Company, rcs: Figure) -> tuple[Figure, list[Detail]]:
    """As the company reported them, else its tiers within their limits; and the figures behind them."""
    funds, rcs = funds_of(company), replace(rcs, missing=())
    if rcs.assessed:
        ours = funds.eligible(rcs, company.parameters)
    elif funds.tier_2.value or funds.tier_3.value or funds.restricted.value:
        ours = absent(Gap("result", "rcs"))
    else:
        ours = funds.tier_1.named("own_funds")
    ours = lacking(ours, *funds.lacks, *company.set_aside(FINANCIALS))
    used = as_supplied(company, funds.supplied) if funds.supplied.assessed else ours
    if used.missing:
        company.report(rules.NO_OWN_FUNDS, missing=worded(used.missing))
    elif used.value < rcs.value:
        company.report(rules.NOT_COVERED, amount=rcs.value - used.value)
    shown = {"tier_1": funds.tier_1, "tier_2": funds.tier_2, "tier_3": funds.tier_3}
    return used, [
        Detail("own_funds", given(name, figure.value), note=", ".join(figure.missing))
        for name, figure in (shown | {"estimate": ours, "surplus": used - rcs}).items()
    ]
