"""Claims matrices as the solvency report (RSCF) prints them: origins down, development across, and totals."""

from xlsxwriter.utility import xl_col_to_name

from cauce.reports.results import Row, distinct_matrices, grouped
from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Cell, Column, Live, Marked, Sheet, added, assessed


@tab(110, detail=True)
def triangles_sheet(book: Book) -> Sheet:
    results, words = book.results, book.words
    ages = max((row.development + 1 for row in results.all("matrices")), default=0)
    amounts = [Column(str(at), "pesos") for at in range(ages + 3)]
    sheet = Sheet("triangles", words, [Column("origin", "plain"), *amounts], free=True)
    members = {(row.company, row.line, row.basis): row for row in results.all("pool_members")}
    matrices = distinct_matrices(results.all("matrices"))
    for cells, kinds in sorted(
        matrices, key=lambda one: (one[0][0].company, words.order("line", one[0][0].line))
    ):
        first = cells[0]
        title = (first.company, words.name("line", first.line), first.currency, ", ".join(kinds).upper())
        sheet.rows.append([Marked(" · ".join(filter(None, title)), "strong", "text")])
        member = members.get((first.company, first.line, first.basis))
        if member and (member.doubtful_unit or not member.valued):
            warning = words.name("workbook", "doubtful_unit" if member.doubtful_unit else "set_aside")
            sheet.rows.append([Marked(warning, "alert", "text")])
        _matrix(sheet, cells)
        sheet.rows.append([])
    return sheet


def _matrix(sheet: Sheet, cells: list[Row]) -> None:
    words, first = sheet.words, cells[0]
    ages = range(max(cell.development for cell in cells) + 1)
    last, total = xl_col_to_name(len(ages) + 1), xl_col_to_name(len(ages) + 2)
    caption = words.name("workbook", "by_development").format(measure=words.name("measure", first.measure))
    sheet.rows.append([Marked(caption[0].upper() + caption[1:], style="text")])
    titles = [words.name("column", "origin"), words.name("basis", first.basis).capitalize(), *ages]
    titles += [words("total"), words.name("column", "index")]
    sheet.rows.append([Marked(title, "header") for title in titles])
    for origin, rows in sorted(grouped(cells, "origin").items()):
        known = {cell.development: cell for cell in rows}
        at, exposure = sheet.next_row, rows[0].exposure
        amounts = [assessed(known[age].amount) if age in known else None for age in ages]
        row: list[Cell] = [origin, assessed(exposure), *amounts]
        claims = added(amounts)
        if isinstance(claims, float) and all(cell.amount is not None for cell in rows):
            row.append(Marked(Live(f"SUM(C{at}:{last}{at})", claims), "total"))
            if exposure and first.measure != "count":
                row.append(Marked(Live(f"{total}{at}/B{at}", claims / exposure), style="factor"))
        else:
            row.append(assessed(None))
        sheet.rows.append(row)
