"""Decisions marked on the workbook's link ratios come back as `judgements`, and the reports show them."""

from datetime import date

import openpyxl
import pytest

from cauce.catalog.tables.methods import UNPAID_CLAIMS
from cauce.reports.page import write_report
from cauce.reports.workbook import write_workbook
from cauce.warehouse import Warehouse
from tests.folder import Folder
from tests.triangles.test_judgements import UNTOUCHED, cells, unpaid

DECIDED = unpaid(f0=1.55, f1=1.25).sum()


def written(folder, write, name, language):
    warehouse = Warehouse(folder.home)
    write(warehouse, warehouse.revision(date(2018, 12, 31)), folder.root / name, language)
    return folder.root / name


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("marked"))
    folder.put("triangles", cells("acme"))
    folder.settings('booking = [{method = "chain_ladder"}]\n[methods]\ndraws = 1000')
    book = openpyxl.load_workbook(written(folder.run(), write_workbook, "es.xlsx", "es"))
    heading, *rows = book["Factores individuales"].iter_rows(min_row=5)
    marks = {
        ("2015", 0): {"Decisión": "Excluir", "Autor": "Actuaría", "Motivo": "Un <b>incendio</b>"},
        (None, 1): {"Decisión": "seleccionar", "Valor": 1.25, "Autor": "Comité", "Motivo": "Más lento"},
    }
    for row in rows:
        named = {title.value: cell for title, cell in zip(heading, row, strict=True)}
        for title, value in marks.get((named["Origen"].value, named["Desarrollo"].value), {}).items():
            named[title].value = value
    book.save(folder.put("judgements/valuation.xlsx", b""))
    return folder.run()


def test_marks_are_read_back_with_no_finding(marked):
    assert marked.value("SELECT best_estimate FROM reserves WHERE reserve = 'sonr'") == pytest.approx(DECIDED)
    rows = marked.query("SELECT decision, author, sheet, row FROM judgement_effects ORDER BY step")
    assert rows.to_numpy().tolist() == [
        ["exclude_ratio", "Actuaría", "Factores individuales", 6],
        ["select_factor", "Comité", "Factores individuales", 12],
    ]
    assert marked.query("SELECT message FROM findings WHERE dataset = 'judgements'")["message"].tolist() == []


def test_the_reports_show_each_decision_beside_the_untouched_estimate(marked):
    page = written(marked, write_report, "report.html", "en").read_text("utf-8")
    assert (
        "Un &lt;b&gt;incendio&lt;/b&gt;" in page and f"{UNTOUCHED:.1f}" in page and f"{DECIDED:.1f}" in page
    )
    assert 'aria-label="Residuals by calendar period"' in page
    book = openpyxl.load_workbook(written(marked, write_workbook, "en.xlsx", "en"), data_only=True)
    heading, *rows = book["Judgements"].iter_rows(min_row=5, values_only=True)
    between = unpaid(f0=1.55).sum()
    assert [row[heading.index("Worth")] for row in rows] == pytest.approx(
        [between - UNTOUCHED, DECIDED - between]
    )


@pytest.mark.parametrize("name", ["beside.xlsx", "valuation.xlsx"])
def test_the_next_workbook_keeps_the_marks_beside_the_last_or_over_it(marked, name):
    (marked.home.inputs / "judgements/beside.xlsx").unlink(missing_ok=True)
    marked.put(f"judgements/{name}", written(marked, write_workbook, "en.xlsx", "en"))
    row = marked.compute(UNPAID_CLAIMS).query("method == 'chain_ladder'").iloc[0]
    assert (row.unpaid, row.status) == (pytest.approx(DECIDED), "complete")
