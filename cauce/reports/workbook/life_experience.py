"""The life experience study, and the company's own mortality."""

from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Live, Sheet, columns


@tab(122)
def life_experience_sheet(book: Book) -> Sheet:
    listed = columns(company="text", decrement="text", life_product="text", studied_since="plain")
    listed += columns(policy_years="years", exits="count", expected_exits="years", exit_ratio="percent")
    listed += columns(amount_ratio="percent", own_weight="percent", weighted_factor="factor")
    listed += columns(current_factor="factor", suggested_factor="factor", latest_actual="count")
    listed += columns(latest_expected="years", unexplained="count", status="named")
    sheet = Sheet("life_experience", book.words, listed, frozen_columns=3)
    for row in book.results.all("life_experience"):
        ratio = factor = None
        if row.ratio is not None:
            ratio = Live(f"{sheet.here('exits')}/{sheet.here('expected_exits')}", row.ratio)
            factor = Live(f"1+{sheet.here('own_weight')}*({sheet.here('exit_ratio')}-1)", row.factor)
        sheet.add(
            row,
            decrement=book.words.name("decrement", row.risk),
            life_product=row.product or book.words("all_products"),
            studied_since=row.since,
            policy_years=row.exposure,
            exits=row.actual,
            expected_exits=row.expected,
            exit_ratio=ratio,
            own_weight=row.credibility,
            weighted_factor=factor,
        )
    return sheet


@tab(123)
def own_mortality_sheet(book: Book) -> Sheet:
    listed = columns(company="text", lives="named", table_sex="text", table_age="plain", policy_years="years")
    listed += columns(own_deaths="count", crude_rate="factor", graduated_rate="factor", lower_rate="factor")
    listed += columns(upper_rate="factor", mortality_law="text", mortality_shock="percent")
    sheet = Sheet("own_mortality", book.words, listed + columns(longevity_shock="percent", status="named"))
    for row in book.results.all("life_own_tables"):
        named = {"table_sex": row.sex, "table_age": row.age, "mortality_law": row.law.title()}
        sheet.add(row, policy_years=row.exposure, own_deaths=row.deaths, graduated_rate=row.rate, **named)
    return sheet
