"""Claims matrices as the solvency report (RSCF) prints them: origins down, development across, and totals."""

from collections import defaultdict

from xlsxwriter.utility import xl_col_to_name

from cauce.reports.workbook.sheet import Cell, Column, Live, Marked, Sheet, added, assessed
from cauce.reports.workbook.source import Row, Source


def triangles_sheet(source: Source) -> Sheet:
    words = source.words
    matrices: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in source.rows("matrices"):
        matrices[row.company, row.line, row.basis, row.currency, row.measure, row.kind].append(row)
    # One matrix often serves both the RRC and the SONR, and is then shown once.
    distinct: dict[object, tuple[list[Row], list[str]]] = {}
    for (*key, kind), cells in matrices.items():
        content = frozenset((cell.origin, cell.development, cell.amount, cell.exposure) for cell in cells)
        distinct.setdefault((*key, content), (cells, []))[1].append(kind.upper())
    ages = max((row.development + 1 for row in source.rows("matrices")), default=0)
    amounts = [Column(str(at), "pesos") for at in range(ages + 3)]
    sheet = Sheet("triangles", words, [Column("origin", "plain"), *amounts], free=True)
    sheet.note("triangles")
    members = {(row.company, row.line, row.basis): row for row in source.rows("pool_members")}
    for cells, kinds in sorted(
        distinct.values(), key=lambda one: (one[0][0].company, words.order("line", one[0][0].line))
    ):
        first = cells[0]
        title = (first.company, words.name("line", first.line), first.currency, ", ".join(kinds))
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
    origins: dict[int, dict[int, Row]] = defaultdict(dict)
    for cell in cells:
        origins[cell.origin][cell.development] = cell
    for origin, known in sorted(origins.items()):
        at, exposure = sheet.next_row, next(iter(known.values())).exposure
        amounts = [assessed(known[age].amount) if age in known else None for age in ages]
        row: list[Cell] = [origin, assessed(exposure), *amounts]
        claims = added(amounts)
        if isinstance(claims, float) and all(cell.amount is not None for cell in known.values()):
            row.append(Marked(Live(f"SUM(C{at}:{last}{at})", claims), "total"))
            if exposure and first.measure != "count":
                row.append(Marked(Live(f"{total}{at}/B{at}", claims / exposure), style="factor"))
        else:
            row.append(assessed(None))
        sheet.rows.append(row)
