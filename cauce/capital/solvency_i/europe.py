"""The European Union's Solvency I margin, as a benchmark."""

from cauce.capital.assessment import Detail
from cauce.capital.books.book import Book
from cauce.capital.factors import european_non_life
from cauce.catalog.items.regimes import AT_RISK_UP_TO_3_YEARS, AT_RISK_UP_TO_5_YEARS, RETAINED_CLAIMS
from cauce.core.figures import Figure, given, maximum, total

_MODEL = "solvency_i.european"
_YEARS = (0, 12, 24)
# Credit, storm, hail and frost: a company that writes nothing else averages its claims over seven years.
_VOLATILE, _VOLATILE_YEARS = {"credit", "hurricane", "agricultural"}, tuple(range(0, 84, 12))


def european_benchmark(book: Book) -> list[Detail]:
    """Each part whose inputs are all there."""
    parts = [_non_life(book)] if book.non_life_lines else []
    parts += [_life(book)] if book.life_lines else []
    return [Detail("european", part) for part in parts if part.assessed]


def _non_life(book: Book) -> Figure:
    lines = book.non_life_lines
    gross = total(book.claims(line, ago) for line in lines for ago in _YEARS).named("claims_of_three_years")
    net = total(book.flows.get(RETAINED_CLAIMS, line, ago) for line in lines for ago in _YEARS)
    kept = given("retention", 1, note="no claims") if gross.value <= 0 else net / gross
    premium, pesos = total(map(book.premium, lines)), book.valuation.series.exchange_rate("EUR")
    years = _VOLATILE_YEARS if _VOLATILE.issuperset(lines) else _YEARS
    claims = maximum(total(book.claims(line, ago) for line in lines for ago in years), 0) / len(years)
    return european_non_life(_MODEL, premium, claims, kept, pesos, book.parameters)


def _life(book: Book) -> Figure:
    def rate(name: str) -> Figure:
        return book.parameters.figure(f"{_MODEL}.{name}")

    gross = maximum(book.reserve("life"), 0)
    reserves = maximum(gross - book.reserve("life", "recoverable"), rate("minimum_reserve_retention") * gross)
    short, middle = book.item(AT_RISK_UP_TO_3_YEARS), book.item_or(AT_RISK_UP_TO_5_YEARS, 0)
    if not short.assessed:
        short = book.life_volume("sum_assured", term="short") - book.life_volume(
            "best_estimate", term="short"
        )
    rest = maximum(total(map(book.amount_at_risk, book.life_lines)) - short - middle, 0)
    at_risk = (
        rate("at_risk.other") * rest
        + rate("at_risk.up_to_3_years") * maximum(short, 0)
        + rate("at_risk.up_to_5_years") * middle
    )
    kept = maximum(book.retention("life"), rate("minimum_retention"))
    return (rate("reserves") * reserves + at_risk * kept).named("life")
