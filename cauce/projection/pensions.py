"""Social-security pensions: the families' expected payroll, at the technical rate and indexed to the UDI."""

from collections.abc import Iterator

import numpy as np

from cauce.capital.blocks import Floats
from cauce.catalog.items.pensions import PENSION_PAYMENTS
from cauce.catalog.tables.pensions import PENSION_VOLUMES
from cauce.pensions.accounts import technical_rate
from cauce.pensions.annuities import present_value
from cauce.projection.lines import Line, LineYear, Reserve, ratio, scaled
from cauce.projection.plan import Budget
from cauce.projection.shocks import Shocks
from cauce.valuation.company import Company

_YEARS, _USUAL_ANNUITY = 100, 14.0


def project_pensions(line: Line, budget: Budget, shocks: Shocks, company: Company) -> Iterator[LineYear]:
    """A new pension's premium, less acquisition and the margin, is its reserve and contingency reserve. What the
    contingency reserve releases goes to the special fund. The other reserves follow the mathematical one."""
    main = next((row for row in line.reserves if row.reserve == "pension"), None)
    rate, share = technical_rate(company).value, company.parameters["pensions.contingency"]
    opening, kept = (main.best_estimate, 1 - ratio(main.ceded, main.best_estimate)) if main else (0.0, 1.0)
    usual = _payroll(main, rate, 12 * company.item(PENSION_PAYMENTS).value)
    contingency = sum(row.best_estimate for row in line.reserves if row.reserve == "contingency")
    payroll, size, old = usual * opening, 1.0, 1.0
    for year, (plan, finance) in enumerate(zip(budget.terms[line.name], budget.finance, strict=True), 1):
        written, prices = plan.written_premium * shocks.premium(year, line.name), 1 + finance.inflation
        credited = (1 + rate) * prices
        funded = written * max(1 - plan.acquisition_ratio - plan.new_business_margin, 0.0) * credited**0.5
        # What is gathered at a year's end is partly of the year that ends, and partly of the next, as today's is.
        ahead = min(payroll[0] * ratio(payroll[2], payroll[1], 1.0), payroll[1])
        early, late = payroll[0], (payroll[1] - ahead) * prices
        payroll = np.array([ahead, *payroll[2:], 0.0]) * prices
        if fewer := shocks.size("longevity", year, line.name):
            payroll *= 1 + fewer * _longevity(company, usual, rate)
        old *= ratio(float(present_value(payroll, rate)), opening * size)
        payroll += usual * funded / (1 + share)
        before, size = size, ratio(float(present_value(payroll, rate)), opening, 1.0)
        released = max(contingency * (before * credited - size) + funded * share / (1 + share), 0.0)
        reserves = [scaled(row, old if row.reserve == "special" else size) for row in line.reserves]
        admin = (plan.admin_ratio * written + plan.admin_expenses) * shocks.factor(
            "expenses", year, line.name
        )
        expenses, ceded = written * plan.acquisition_ratio + admin, written * (1 - kept)
        trading = written - ceded - expenses
        yield LineYear(
            *(written, written, ceded, early + late, expenses + released),
            cash=trading - released - (early + late) * kept,
            invested=trading / 2 - early * kept,
            reserves=reserves,
            size=size,
            retained_written=written - ceded,
        )


def _longevity(company: Company, usual: Floats, rate: float) -> float:
    """The reserve's relative rise for a fall of 1 in mortality, in proportion to the valuation's shock. Without the
    families, the payments stand for the chances of survival, which lighter mortality raises to a smaller power."""
    fall, blocks = company.parameters["life.shock.longevity"], company.rows(PENSION_VOLUMES)
    if (loss := blocks["longevity_loss"].sum()) > 0:
        return ratio(ratio(loss, blocks["retained"].sum()), fall)
    return ratio(
        float(present_value(np.asarray(usual[0] * (usual / usual[0]) ** (1 - fall), float), rate)) - 1, fall
    )


def _payroll(reserve: Reserve | None, rate: float, yearly: float) -> Floats:
    """Real payments, gathered at years 0, 1, ..., for a peso of reserve. Without the families, they fall at the
    steady pace that the reserve and this year's payments imply."""
    flows = reserve.flows if reserve else None
    if flows is None or not flows.any():
        first = (
            min(ratio(yearly, reserve.best_estimate), 1.0) if reserve and yearly > 0 else 1 / _USUAL_ANNUITY
        )
        flows = ((1 - first) * (1 + rate)) ** np.arange(_YEARS, dtype=np.float64)
    return np.asarray(np.pad(flows, (0, 2)) / present_value(flows, rate))
