"""What stands against a line's future bond claims: recoveries from collateral, and non-proportional cover."""

import math

from cauce.capital import lacks
from cauce.capital.cusf.business import given_rate
from cauce.capital.surety import Relief
from cauce.catalog.datasets.surety_terms import RECOVERY_PATTERNS
from cauce.catalog.items.cusf import RECOVERY_RATE
from cauce.catalog.items.cusf_terms import CAPACITY, PRIORITY
from cauce.catalog.lines import nearest
from cauce.core.gaps import Gap
from cauce.valuation.company import Company
from cauce.valuation.financials import unreported


def relief_of(company: Company, line: str) -> tuple[Relief, list[str]]:
    """And what it lacks. A cover relieves only the line that it is given for."""
    recoveries, gaps = _recoveries(company, line)
    priority, capacity = (company.by_line(item).get(line) for item in (PRIORITY, CAPACITY))
    if priority and capacity and min(priority.value, capacity.value) >= 0:
        return Relief(recoveries, priority.value, capacity.value), gaps
    for item, figure in ((PRIORITY, priority), (CAPACITY, capacity)) if priority or capacity else ():
        if figure is None:
            gaps.append(unreported(item.name, line))
        elif figure.value < 0:
            gaps.append(lacks.not_negative(unreported(item.name, line)))
    return Relief(recoveries), gaps


def _recoveries(company: Company, line: str) -> tuple[tuple[float, ...], list[str]]:
    """The line's pattern, else its whole's, else the company's. A bare `recovery_rate` says nothing of when:
    it is taken to come in the year after the payment, and the result lacks the pattern."""
    rows = company.records(RECOVERY_PATTERNS)
    level = nearest(line, {row.line for row in rows})
    shares = {int(r.year): r.share for r in rows if (r.line if isinstance(r.line, str) else None) == level}
    gaps: list[str] = [*company.set_aside(RECOVERY_PATTERNS, line=line)]
    if math.fsum(shares.values()) > 1 + 1e-9:
        en = "yearly shares in {name} of {line} that add up to 100% or less"
        es = "porcentajes anuales en {name} de {line} que sumen 100% o menos"
        return (), [*gaps, Gap("value", RECOVERY_PATTERNS.name, line=line, en=en, es=es)]
    if shares:
        return tuple(shares.get(year, 0.0) for year in range(max(shares) + 1)), gaps
    rate = given_rate(company, RECOVERY_RATE, line)
    if rate is None or rate.value == 0:
        return (), gaps
    gaps.append(lacks.of_line("dataset", RECOVERY_PATTERNS.name, line))
    return (0.0, rate.value) if 0 < rate.value <= 1 else (), gaps
