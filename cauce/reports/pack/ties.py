"""The pack's totals against the views, added up again in SQL."""

import math
from collections.abc import Sequence

from cauce.reports.results import Results
from cauce.reports.workbook.sheet import Sheet

# A sheet's column, the rows of it that add up, and the same amount in a view.
_LAST, _ALL, _PARTS = slice(-1, None), slice(None), slice(-1)
_CUSF = "regime = 'cusf'"
_TIES = (
    ("rr3", "total", _LAST, "reserves", "total", "true"),
    ("rr3", "recoverable", _LAST, "reserves", "recoverable", "true"),
    ("rscf_f", "total", _ALL, "reserves", "total", "true"),
    ("rr4", "amount", _PARTS, "capital", "requirement", _CUSF),
    ("rscf_a1", "surplus", _ALL, "solvency_parameters", "surplus", "true"),
    ("rscf_b2", "allocated", _ALL, "risk_blocks", "allocated", "true"),
    ("rscf_c1", "amount", _LAST, "capital", "own_funds", _CUSF),
    ("rscf_d2", "total", _LAST, "book_totals", "result", "true"),
    ("rscf_i7", "recoverable", _LAST, "reserves", "recoverable", "true"),
)


def untied(results: Results, sheets: Sequence[Sheet]) -> list[str]:
    """The names of the sheets whose total is not the view's."""
    filled, wrong = {sheet.key: sheet for sheet in sheets if sheet.rows}, []
    for key, column, rows, view, amount, where in _TIES:
        if sheet := filled.get(key):
            text, values = results.selection(view)
            ((published,),) = results.db.execute(
                f"SELECT sum({amount}) {text} AND {where}", values
            ).fetchall()
            shown = math.fsum(one for one in sheet.values(column)[rows] if isinstance(one, int | float))
            if published is not None and not math.isclose(shown, published, rel_tol=1e-9, abs_tol=0.05):
                wrong.append(sheet.name)
    return list(dict.fromkeys(wrong))
