"""The loss factors of the reserves, and Solvency I's."""

from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Cell, Column, Live, Sheet, agree, assessed, columns

_RATES = ("mean", "p995", "sonr_mean", "sonr_p995", "admin_expense")
_BLEND = ("experience", "z", "collective", "blended_mean", "blended_p995")


@tab(50)
def factors_sheet(book: Book) -> Sheet:
    results, words, workings = book.results, book.words, book.workings
    sheet = Sheet(
        "factors",
        words,
        columns(company="text", line="named", basis="named", source="named", in_pool="text")
        + [Column(key, "factor") for key in (*_RATES, *_BLEND)]
        + columns(status="named"),
        frozen_columns=2,
    )
    for row in sorted(
        results.all("loss_factors"), key=lambda row: (row.company or "", words.order("line", row.line))
    ):
        subject = f"factors/{row.line}/{row.basis}"
        cells: dict[str, Cell] = {"mean": assessed(None), "p995": assessed(None)}
        for key in (*_RATES, *_BLEND):
            if (value := getattr(row, key)) is not None:
                step = workings.root(row.company, f"{subject}/{key}")
                step = step or workings.find(row.company, f"{subject}/blended_mean", key, value)
                cells[key] = workings.cell(step, value)
        if all(key in cells for key in _BLEND[:3]) and agree(
            row.z * row.experience + (1 - row.z) * row.collective, row.blended_mean
        ):
            experience, z, collective = map(sheet.here, _BLEND[:3])
            cells["blended_mean"] = Live(f"{z}*{experience}+(1-{z})*{collective}", row.blended_mean)
        cells["in_pool"] = words.name("workbook", "yes" if row.in_pool else "no") if row.company else None
        sheet.add(row, company=row.company or words("market"), **cells)
    return sheet


@tab(60)
def solvency_factors_sheet(book: Book) -> Sheet:
    results, words = book.results, book.words
    sheet = Sheet(
        "solvency_factors",
        words,
        columns(line="named", first_year="plain", last_year="plain", n="count", w="factor", mean="factor")
        + columns(quantile="factor", premium_factor="factor", claims_factor="factor", status="named"),
    )
    for row in sorted(results.all("solvency_factors"), key=lambda row: words.order("line", row.line)):
        mean, quantile, premium = map(sheet.here, ("mean", "quantile", "premium_factor"))
        cells: dict[str, Cell] = {"premium_factor": assessed(row.premium_factor)}
        if None not in (row.mean, row.quantile) and agree(row.quantile - row.mean, row.premium_factor):
            cells["premium_factor"] = Live(f"{quantile}-{mean}", row.premium_factor)
            if row.mean and agree(row.premium_factor / row.mean, row.claims_factor):
                cells["claims_factor"] = Live(f"{premium}/{mean}", row.claims_factor)
        sheet.add(row, **cells)
    return sheet
