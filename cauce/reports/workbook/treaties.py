"""What reinsurers owe under the treaties, and the claims that reach a layer."""

from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Live, Marked, Sheet, columns, totalled


@tab(15)
def recoverables_sheet(book: Book) -> Sheet:
    listed = columns(company="text", line="named", currency="text", reserve="named", treaty="text")
    listed += columns(treaty_start="plain", reinsurer="text") + totalled("pesos", "ceded")
    listed += columns(default_probability="factor") + totalled("pesos", "recoverable")
    sheet = Sheet("recoverables", book.words, listed + columns(status="named"))
    for row in book.results.all("recoverables"):
        sheet.incomplete |= row.status != "complete"
        sheet.add(
            row,
            treaty_start=row.start,
            ceded=Marked(row.ceded, "input"),
            default_probability=Marked(row.default_probability, "input"),
            recoverable=Live(
                f"{sheet.here('ceded')}*(1-{sheet.here('default_probability')})", row.recoverable
            ),
        )
    return sheet


@tab(135, detail=True)
def excess_claims_sheet(book: Book) -> Sheet:
    listed = columns(company="text", line="named", treaty="text", treaty_start="plain")
    listed += columns(excess_claim="text", excess_event="text", gross_incurred="pesos", subject_loss="pesos")
    sheet = Sheet("excess_claims", book.words, listed + totalled("pesos", "ceded_paid", "ceded_outstanding"))
    for row in book.results.all("excess_claims"):
        named = {"treaty_start": row.start, "excess_claim": row.claim, "excess_event": row.event}
        sheet.add(row, gross_incurred=row.incurred, subject_loss=row.subject, **named)
    return sheet
