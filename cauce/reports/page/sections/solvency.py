"""The three solvency parameters, and the limits that are breached."""

from cauce.reports.results import Results, Row

STATES = {"covered": "covered", "consistent": "covered", "not_assessed": "incomplete", "review": "warning"}
STATES |= dict.fromkeys(("short", "deficit", "excess", "insufficient"), "short")
_SHOWN = 12


def parameters(results: Results, company: str) -> list[Row]:
    """The page says elsewhere what the RCS lacks. Liquidity is a part of the investment base's verdict."""
    words, rows = results.words, results.of("solvency_parameters", company)
    for row in rows:
        own = (row.parameter, "liquidity") if row.parameter == "investment_base" else (row.parameter,)
        gaps = (gap for gap in results.of("missing_inputs", company) if gap.result in own)
        row.lacks = words.lacks(gap for gap in gaps if gap.name != "cusf")
    return sorted(rows, key=lambda row: words.order("parameter", row.parameter))


def breaches(results: Results, company: str) -> list[Row]:
    """Liquidity, and then the largest. The workbook has them all."""
    rows = [row for row in results.of("investment_limits", company) if round(row.breach or 0, 2)]
    return sorted(rows, key=lambda row: (row.rule != "liquidity", -row.breach))[:_SHOWN]
