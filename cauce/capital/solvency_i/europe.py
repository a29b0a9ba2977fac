"""The European Union's Solvency I margin, as a benchmark."""

from cauce.capital.assessment import Detail
from cauce.capital.books import book
from cauce.capital.factors import european_non_life
from cauce.catalog.items.regimes import AT_RISK_UP_TO_3_YEARS, AT_RISK_UP_TO_5_YEARS, RETAINED_CLAIMS
from cauce.core.figures import Figure, given, maximum, total
from cauce.valuation.company import Company

_MODEL = "solvency_i.european"
_YEARS = (0, 12, 24)
# Credit, storm, hail and frost: a company that writes nothing else averages its claims over seven years.
_VOLATILE, _VOLATILE_YEARS = {"credit", "hurricane", "agricultural"}, tuple(range(0, 84, 12))


def european_benchmark(company: Company) -> list[Detail]:
    """Each part whose inputs are all there."""
    parts = [_non_life(company)] if book.non_life_lines(company) else []
    parts += [_life(company)] if book.life_lines(company) else []
    return [Detail("european", part) for part in parts if part.assessed]


def _non_life(company: Company) -> Figure:
    lines = book.non_life_lines(company)
    gross = total(book.claims(company, line, ago) for line in lines for ago in _YEARS).named(
        "claims_of_three_years"
    )
    net = total(book.flows(company).get(RETAINED_CLAIMS, line, ago) for line in lines for ago in _YEARS)
    kept = given("retention", 1, note="no claims") if gross.value <= 0 else net / gross
    premium, pesos = (
        total(book.premium(company, line) for line in lines),
        company.valuation.series.exchange_rate("EUR"),
    )
    years = _VOLATILE_YEARS if _VOLATILE.issuperset(lines) else _YEARS
    claims = maximum(total(book.claims(company, line, ago) for line in lines for ago in years), 0) / len(
        years
    )
    return european_non_life(_MODEL, premium, claims, kept, pesos, company.parameters)


def _life(company: Company) -> Figure:
    def rate(name: str) -> Figure:
        return company.parameters.figure(f"{_MODEL}.{name}")

    gross = maximum(book.reserve(company, "life"), 0)
    reserves = maximum(
        gross - book.reserve(company, "life", "recoverable"), rate("minimum_reserve_retention") * gross
    )
    short, middle = company.item(AT_RISK_UP_TO_3_YEARS), company.item_or(AT_RISK_UP_TO_5_YEARS, 0)
    if not short.assessed:
        short = book.life_volume(company, "sum_assured", term="short") - book.life_volume(
            company, "best_estimate", term="short"
        )
    rest = maximum(book.life_at_risk(company) - short - middle, 0)
    at_risk = (
        rate("at_risk.other") * rest
        + rate("at_risk.up_to_3_years") * maximum(short, 0)
        + rate("at_risk.up_to_5_years") * middle
    )
    kept = maximum(book.retention(company, "life"), rate("minimum_retention"))
    return (rate("reserves") * reserves + at_risk * kept).named("life")
