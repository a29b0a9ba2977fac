"""Whose method valued each RRC and SONR, beside the statutory figure."""

from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Cell, Live, Sheet, assessed, columns, status


@tab(95, detail=True)
def applied_methods_sheet(book: Book) -> Sheet:
    """Left out where all are statutory."""
    listed = columns(company="text", line="named", currency="text", reserve="named", method="named")
    listed += columns(standing="named", technical_note="text", registered="plain", best_estimate="pesos")
    listed += columns(statutory="pesos", over_statutory="pesos", status="named", statutory_status="text")
    sheet, rows = (
        Sheet("applied_methods", book.words, listed, frozen_columns=2),
        book.results.all("applied_methods"),
    )
    for row in rows if any(row.standing != "statutory" for row in rows) else ():
        difference: Cell = assessed(row.difference)
        if isinstance(difference, float):
            difference = Live(f"{sheet.here('best_estimate')}-{sheet.here('statutory')}", difference)
        sheet.add(
            row,
            best_estimate=assessed(row.best_estimate),
            statutory=assessed(row.statutory),
            over_statutory=difference,
            statutory_status=status(book.words, row.statutory_status),
        )
    return sheet
