"""What must not stop a run, or must be told with its place and the right advice."""

import io
import re
import zipfile
from datetime import date
from string import ascii_uppercase

import pytest

from cauce.catalog.datasets import dataset_named
from cauce.core.errors import CauceError
from cauce.ingest.notes import is_note
from cauce.readers import read_file
from pipelines.commands.run import run
from tests import small
from tests.english import leaks
from tests.folder import Folder
from tests.readers.conftest import workbook

POLICIES = """\
company,line,policy,start,end,premium,currency
acme,Automóviles,A1,2018-10-01,2019-10-01,3650,MXN
acme,Autmóviles,A2,2018-10-01,2019-10-01,500,MXN
acme,Automóviles,A3,2018-10-01,2019-10-01,700,MXM
euro,Automóviles,E1,2018-10-01,2019-10-01,100,MXN
euro,Automóviles,E2,2018-10-01,2019-10-01,100,EUR
alone,Incedio,F1,2018-10-01,2019-10-01,100,MXN
pets,Mascotas,P1,2018-10-01,2019-10-01,100,MXN
pets,Crédito,P2,2018-10-01,2019-10-01,100,MXN
"""


@pytest.fixture(scope="module")
def findings(tmp_path_factory):
    folder = small.fill(Folder(tmp_path_factory.mktemp("slips")), POLICIES)
    folder.put("policies/LEEME.txt", "Póliza, ramo y prima de 2018.\nLos manda Sistemas, cada día 3.\n")
    folder.put("claims/pendientes.txt", "Falta pedir el auxiliar de diciembre.\n".encode("cp1252"))
    (folder.home.inputs / "README.txt").write_text("The month's exports.")
    return folder.run().query("FROM findings")


def test_notes_among_the_inputs_are_passed_over(findings):
    notes = findings[findings.file.str.endswith(".txt", na=False)]
    assert set(zip(notes.file, notes.severity, strict=True)) == {
        ("policies/LEEME.txt", "info"),
        ("claims/pendientes.txt", "info"),
    }


@pytest.mark.parametrize(
    "text",
    [
        "poliza|ramo|importe\nA|autos|cien\n",
        "poliza,ramo\nuno,autos\n",
        "POLIZA    RAMO     PRIMA\nA         autos    cien\n",
        "A1 autos 2018-10-01 2019-10-01 3650\n",
        "",
    ],
)
def test_a_table_that_cannot_be_read_is_no_note(tmp_path, text):
    (tmp_path / "file").write_text(text)
    assert not is_note("policies/emision.txt", tmp_path / "file")


def test_every_error_has_its_row_and_the_right_advice(findings):
    errors = findings[findings.severity == "error"].set_index("location")
    assert set(errors.file) == {"policies/policies.csv"}
    advice = {
        "row 3, column B": "slip for motor",
        "row 4, column G": "slip for MXN",
        "row 6": "Add the series 'eur'",
        "row 7": '"Incedio" = "fire"',
        "row 8": "'Mascotas' is not a line that Cauce knows",
        "row 9": "the line has no pool",
    }
    assert sorted(errors.index) == list(advice)
    assert [place for place, words in advice.items() if words not in errors.message[place]] == []
    assert errors.loc["row 3, column B", ["line", "amount"]].tolist() == ["motor", 500]
    own = {"acme", "euro", "alone", "pets", "Incedio", "Mascotas", "EUR"}
    assert not [words for text in findings.message_es if (words := leaks(text, own))]


def test_a_name_like_a_known_one_can_be_confirmed(folder):
    small.fill(folder, POLICIES).settings(
        '[[files]]\npattern = "policies/*"\nnames = { "Autmóviles" = "Autmóviles", MXM = "MXM" }'
    )
    assert len(folder.compute(dataset_named("policies"))) == 8


def _workbook(path, stray, *, sized):
    """The far cells are put straight into the sheet's XML, as a writer would walk all the cells between."""
    rows = "".join(
        f'<row r="{cell.lstrip(ascii_uppercase)}"><c r="{cell}"'
        + ("><v>1</v></c>" if value else "/>")
        + "</row>"
        for cell, value in stray.items()
    )
    table = workbook(Emisión=[line.split(",") for line in small.POLICIES.splitlines()])
    with zipfile.ZipFile(io.BytesIO(table)) as whole, zipfile.ZipFile(path, "w") as copy:
        for name in whole.namelist():
            text = whole.read(name).decode().replace("</sheetData>", f"{rows}</sheetData>")
            copy.writestr(name, re.sub("<dimension[^>]*>", '<dimension ref="A1:XFD1048576"/>' * sized, text))
    return lambda: read_file(
        dataset_named("policies"), path, path.with_suffix(".parquet"), name="policies/a.xlsx"
    )


@pytest.mark.parametrize("sized", [True, False])
@pytest.mark.parametrize("cells", [["XFD1048576"], ["XFD9", "B900000"], ["ZZ170000"]])
def test_a_stray_cell_is_named(tmp_path, cells, sized):
    with pytest.raises(CauceError, match=f"sheet Emisión, reaches to cell {' and '.join(cells)},") as refusal:
        _workbook(tmp_path / "a.xlsx", dict.fromkeys(cells, "x"), sized=sized)()
    assert "damaged" not in str(refusal.value)


def test_a_far_cell_with_only_a_format_is_harmless(tmp_path):
    assert _workbook(tmp_path / "a.xlsx", {"XFD1048576": None}, sized=True)().rows == 1


@pytest.mark.slow
def test_a_failure_after_publishing_says_that_the_revision_stands(folder, capsys):
    (small.fill(folder).root / "reports").write_text("in the way")
    with pytest.raises(CauceError, match="reports"):
        run(folder.home, [date(2018, 12, 31)])
    assert "Revision 1 of 2018-12 is published, and stands." in capsys.readouterr().err
    (folder.root / "reports").unlink()
    run(folder.home, [date(2018, 12, 31)])
    assert folder.value("SELECT count(*) FROM valuations") == 1
    assert (folder.root / "reports/2018-12/report.html").exists()
