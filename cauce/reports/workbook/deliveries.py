"""What each file said of each company, and what became of its rows."""

from cauce.ingest.accounts import COUNTS
from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Column, Sheet, columns


@tab(220, detail=True)
def deliveries_sheet(book: Book) -> Sheet:
    listed = columns(
        dataset="text", company="text", file="text", sheet="text", cut_off="plain", age_days="count"
    )
    listed += [Column(key, "count", totalled=True, title=book.words.name("fate", key)) for key in COUNTS]
    sheet = Sheet("deliveries", book.words, listed + columns(superseded_by="text"))
    for row in book.results.all("deliveries"):
        sheet.add(row)
    return sheet
