"""The three solvency parameters and the limits behind them; the reconciliation, the back-test and retention."""

from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Cell, Column, Live, Sheet, Style, assessed, columns, totalled

_OUTCOME = columns(verdict="named", status="named", missing="prose")


def _less(sheet: Sheet, one: str, other: str, value: float | None) -> Cell:
    return assessed(value) if value is None else Live(f"{sheet.here(one)}-{sheet.here(other)}", value)


@tab(70)
def solvency_sheet(book: Book) -> Sheet:
    amounts = columns(requirement="pesos", cover="pesos", surplus="pesos", cover_ratio="factor")
    sheet = Sheet("solvency", book.words, columns(company="text", parameter="named") + amounts + _OUTCOME)
    rows = book.results.all("solvency_parameters")
    for row in sorted(rows, key=lambda row: (row.company, book.words.order("parameter", row.parameter))):
        sheet.add(
            row,
            requirement=assessed(row.requirement),
            cover=assessed(row.cover),
            surplus=_less(sheet, "cover", "requirement", row.surplus),
            missing=book.results.lacks(row, row.parameter),
        )
    return sheet


@tab(72, detail=True)
def limits_sheet(book: Book) -> Sheet:
    listed = [*columns(company="text", rule="named"), _titled(book, "subject", "text", "limited")]
    listed += columns(exposure="pesos", bound="pesos", breach="pesos", status="named", holdings="prose")
    sheet = Sheet("limits", book.words, listed)
    for row in book.results.all("investment_limits"):
        sheet.add(row)
    return sheet


@tab(74)
def reconciliation_sheet(book: Book) -> Sheet:
    listed = columns(company="text", concept="named", line="named")
    listed += [_titled(book, "computed", "cents", "valued"), _titled(book, "booked", "cents", "in_books")]
    listed += columns(difference="cents", tolerance="cents", accounts="text")
    sheet = Sheet("reconciliation", book.words, listed + _OUTCOME)
    for row in book.results.all("reconciliation"):
        sheet.add(
            row,
            computed=assessed(row.computed),
            booked=assessed(row.booked),
            difference=_less(sheet, "booked", "computed", row.difference),
            missing=row.missing and book.results.lacks(row, "reconciliation", part=row.concept),
        )
    return sheet


@tab(76)
def journal_sheet(book: Book) -> Sheet:
    listed = columns(company="text", entry="count", account="text", name="text")
    listed += totalled("cents", "debit", "credit") + columns(concept="named", line="named", status="named")
    sheet = Sheet("journal", book.words, listed)
    for row in book.results.all("journal"):
        sheet.add(row)
    return sheet


@tab(78)
def backtest_sheet(book: Book) -> Sheet:
    listed = columns(company="text", line="named", reserve="named")
    listed += [_titled(book, "year", "plain", "year_tested"), _titled(book, "estimate", "pesos", "as_booked")]
    listed += columns(p995="pesos", observed="pesos", still_held="pesos")
    listed.append(_titled(book, "ratio", "factor", "outcome_ratio"))
    sheet = Sheet("backtest", book.words, listed + _OUTCOME)
    for row in book.results.all("booked_backtest"):
        lacks = row.missing and book.results.lacks(row, "booked_backtest", part=row.reserve, line=row.line)
        sheet.add(row, estimate=assessed(row.estimate), still_held=assessed(row.still_held), missing=lacks)
    return sheet


@tab(80)
def retention_sheet(book: Book) -> Sheet:
    listed = [*columns(company="text", rule="named", line="named"), _titled(book, "amount", "pesos", "bound")]
    listed += columns(supported="pesos", share_of_funds="percent", opinion_due="text")
    listed += [_titled(book, "largest", "pesos", "largest_kept"), Column("risks_over", "count")]
    sheet = Sheet("retention", book.words, listed + columns(status="named", missing="prose"))
    for row in book.results.all("retention_limits"):
        lacks = row.missing and book.results.lacks(row, "retention_limits", part=row.rule)
        due = book.words("opinion_due") if row.opinion_due else None
        sheet.add(row, amount=assessed(row.amount), opinion_due=due, missing=lacks)
    return sheet


@tab(82, detail=True)
def excesses_sheet(book: Book) -> Sheet:
    listed = columns(company="text", rule="named", line="named")
    listed += [_titled(book, "risk", "text", "risk_over"), _titled(book, "retained", "pesos", "kept_of_it")]
    listed += [_titled(book, "excess", "pesos", "breach"), *columns(status="named")]
    sheet = Sheet("retention_excesses", book.words, listed)
    for row in book.results.all("retention_excesses"):
        sheet.add(row)
    return sheet


def _titled(book: Book, key: str, style: Style, title: str) -> Column:
    return Column(key, style, title=book.words.name("column", title))
