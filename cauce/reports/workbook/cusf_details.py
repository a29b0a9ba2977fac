"""Own funds and the closed formulas of the RCS, step by step."""

from cauce.reports.cusf_details import cusf_details, key_of
from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Sheet, columns, status

_STEP = {"charge": "pml_charge", "estimate": "own_funds"}


@tab(45)
def cusf_details_sheet(book: Book) -> Sheet:
    listed = columns(company="text", quantity="text", line="named", amount="pesos", status="named")
    sheet, workings = Sheet("cusf_details", book.words, listed, frozen_columns=2), book.workings
    for company in book.results.companies:
        for row in cusf_details(book.results, company):
            subject = "own_funds/cusf" if row.component == "own_funds" else "capital/cusf"
            # Many steps are 0, and only its value tells one line's from another's.
            step = (
                workings.find(company, subject, _STEP.get(row.item, row.item), row.amount)
                if row.amount
                else None
            )
            sheet.add(
                row,
                quantity=book.words.name("detail", key_of(row)),
                amount=workings.cell(step, row.amount),
                status=status(book.words, "incomplete" if row.note or row.amount is None else "complete"),
            )
    return sheet
