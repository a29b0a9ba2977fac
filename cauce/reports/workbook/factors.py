"""The loss factors of the reserves, and Solvency I's."""

from cauce.reports.workbook.sheet import Cell, Column, Live, Sheet, agree, assessed, columns, status
from cauce.reports.workbook.source import Source
from cauce.reports.workbook.workings import Workings

_RATES = ("mean", "p995", "sonr_mean", "sonr_p995", "admin_expense")
_BLEND = ("experience", "z", "collective", "blended_mean", "blended_p995")


def factors_sheet(source: Source, workings: Workings) -> Sheet:
    words = source.words
    sheet = Sheet(
        "factors",
        words,
        columns(company="text", line="text", basis="text", source="text", in_pool="text")
        + [Column(key, "factor") for key in (*_RATES, *_BLEND)]
        + columns(status="text"),
        frozen_columns=2,
    )
    sheet.note("factors")
    for row in sorted(
        source.rows("loss_factors"), key=lambda row: (row.company or "", words.order("line", row.line))
    ):
        if not source.concerns(row.line):
            continue
        subject = f"factors/{row.line}/{row.basis}"
        cells: dict[str, Cell] = {}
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
        sheet.add(
            company=row.company or words("market"),
            line=words.name("line", row.line),
            basis=words.name("basis", row.basis),
            source=row.source and words.name("source", row.source),
            in_pool=words.name("workbook", "yes" if row.in_pool else "no") if row.company else None,
            status=status(words, row.status),
            **{"mean": assessed(None), "p995": assessed(None)} | cells,
        )
    return sheet


def solvency_factors_sheet(source: Source) -> Sheet:
    words = source.words
    sheet = Sheet(
        "solvency_factors",
        words,
        columns(line="text", first_year="plain", last_year="plain", n="count", w="factor", mean="factor")
        + columns(quantile="factor", premium_factor="factor", claims_factor="factor", status="text"),
    )
    sheet.note("solvency_factors")
    for row in sorted(source.rows("solvency_factors"), key=lambda row: words.order("line", row.line)):
        if not source.concerns(row.line):
            continue
        mean, quantile, premium = map(sheet.here, ("mean", "quantile", "premium_factor"))
        cells = {column.key: getattr(row, column.key) for column in sheet.columns}
        cells["premium_factor"] = assessed(row.premium_factor)
        if None not in (row.mean, row.quantile) and agree(row.quantile - row.mean, row.premium_factor):
            cells["premium_factor"] = Live(f"{quantile}-{mean}", row.premium_factor)
            if row.mean and agree(row.premium_factor / row.mean, row.claims_factor):
                cells["claims_factor"] = Live(f"{premium}/{mean}", row.claims_factor)
        sheet.add(**cells | {"line": words.name("line", row.line), "status": status(words, row.status)})
    return sheet
