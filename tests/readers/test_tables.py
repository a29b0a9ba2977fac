"""Headers, the rows around the data, containers, and what is refused."""

import io
import shutil
import subprocess
import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest

from cauce.catalog.datasets import all_datasets
from cauce.catalog.settings.files import FileRule
from cauce.core.errors import CauceError
from cauce.readers import delimited, files, rules_for, workbooks
from tests.readers.conftest import workbook

HEADER = "company,line,policy,start,end,premium\n"
ROW = "Peña,motor,{},2018-01-31,2019-01-31,{}\n"
CLEAN = HEADER + ROW.format("001", 10.5) + ROW.format("002", 20)
CELLS = [
    HEADER.strip().split(","),
    *(["Peña", "motor", n, date(2018, 1, 31), date(2019, 1, 31), p] for n, p in (("001", 10.5), ("002", 20))),
]


@pytest.fixture(params=["whole", "in blocks"])
def either_way(request, monkeypatch):
    if request.param == "in blocks":
        monkeypatch.setattr(delimited, "READ_WHOLE_BYTES", 150)
        monkeypatch.setattr(delimited, "BLOCK_BYTES", 256)


@pytest.mark.parametrize("spanish", [False, True])
@pytest.mark.parametrize("dataset", all_datasets())
def test_an_untouched_template_has_no_rows(read, dataset, spanish):
    fields = all_datasets()[dataset].fields
    headings = [field.aliases[0] if spanish and field.aliases else field.name for field in fields]
    result = read(dataset, workbook(data=[headings], ayuda=[["company", "line"], ["a", "b"]]))
    assert (result.everything, result.findings) == ([], [])


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_encodings(read, encoding):
    assert read("policies", CLEAN.encode(encoding)).rows == read("policies", CLEAN).rows


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("premium\n", "premium\n,,,,-,$\n"),
        f"```csv\n{CLEAN}```\n",
        "Pólizas de más de un millón de pesos\n" + CLEAN,
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",,\n") + ",,,,,,,\n\x1a",
        "Cartera, al cierre\n\n" + CLEAN + "\nFuente: sistema de emisión\n* Sin coaseguro\n",
        CLEAN.replace("20\n", "20").replace("10.5\n", "10.5\n" + HEADER),
    ],
)
def test_what_surrounds_the_data_changes_nothing(read, text):
    result = read("policies", text.encode())
    assert (result.rows, result.rules) == (read("policies", CLEAN).rows, [])


def test_workbooks_and_parquet_whatever_their_name(read):
    parquet = pd.DataFrame(CELLS[1:], columns=CELLS[0]).astype({"premium": "float32"}).to_parquet()
    for content in (workbook(Hoja1=CELLS), parquet):
        assert read("policies", content).rows == read("policies", CLEAN).rows


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_spreadsheets(read, tmp_path, kind):
    (tmp_path / "book.xlsx").write_bytes(workbook(Hoja1=[[], *([None, *row] for row in CELLS)]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", kind, "book.xlsx"], cwd=tmp_path, check=True
    )
    result = read("policies", tmp_path / f"book.{kind}")
    assert (result.rows, result.everything[0]["row"]) == (read("policies", CLEAN).rows, 3)


def test_rows_keep_their_place_among_uneven_ones(read, either_way):
    rows = [ROW.format(n, n) for n in range(2, 40)]
    rows[10], rows[20], rows[30] = "\n", ROW.format(22, "1,022"), "Nota: a mitad de la tabla\n"
    result = read("policies", HEADER + "".join(rows) + "Fuente: nuestra\n")
    assert [row["row"] for row in result.everything] == [n for n in range(2, 40) if n not in (12, 32)]
    assert all(row["premium"] == row["row"] for row in result.everything if row["fault"] is None)
    assert [f.location for f in result.findings if f.severity == "error"] == ["row 22, column F"]


def test_the_last_rows_can_decide_how_the_first_are_read(read, either_way):
    rows = "a;motor;1;01/02/2018;2019-01-31;1.500\n" * 30 + "a;motor;1;01/31/2018;2019-01-31;2,5\n"
    result = read("policies", HEADER.replace(",", ";") + rows + "* Cifras en miles de pesos\n")
    assert (result.column("start", "premium")[0], result.rules) == ((date(2018, 1, 2), 1_500_000), [])


def test_an_unclosed_quotation_mark_swallows_no_rows(read, either_way):
    rows = [ROW.format(n, "1,x") for n in range(9)]
    rows[5] = ROW.format(5, '1,"x')
    with pytest.raises(CauceError, match="quotation mark"):
        read("policies", HEADER.replace("\n", ",remark\n") + "".join(rows))


def test_very_many_bad_rows_share_a_finding(read):
    result = read("policies", HEADER + ROW.format(1, "x") * 5000)
    assert len(result.findings) == 101 and "4,900" in result.findings[-1].en
    assert {row["fault"] for row in result.everything} == set(range(101))


def test_totals_are_checks_and_never_data(read):
    text = (
        CLEAN
        + "Subtotal,,,,,30.5\n"
        + ROW.format(3, 5).replace("Peña", "Total Seguros")
        + "Total general,,,,,99\n"
    )
    result = read("policies", text)
    assert result.column("company") == ["Peña", "Peña", "Total Seguros"]
    assert result.totals[["printed", "parts"]].to_numpy().tolist() == [[30.5, 30.5], [99, 35.5]]


def test_a_row_with_only_a_name_is_kept_for_the_contract_to_refuse(read):
    assert read("policies", CLEAN + "Peña,,,,,\n").column("premium") == [10.5, 20, None]


def test_settings_say_what_a_file_does_not(read):
    text = "NUM,inicio,fin,PMA,prima\n1,2018-01-31,2019-01-31,2,9\n"
    settings = {
        "columns": {"policy": "NUM", "premium": "pma"},
        "values": {"currency": "dólares", "as_of": "2018-12"},
    }
    (row,) = read("policies", text, company="a", line="Autos", unit=1000, **settings).rows
    assert [row[name] for name in ("company", "line", "premium", "currency", "as_of")] == [
        "a",
        "motor",
        2000,
        "USD",
        date(2018, 12, 31),
    ]
    with pytest.raises(CauceError, match="nearest is 'premium'"):
        read("policies", CLEAN, columns={"premum": "x"})


def test_patterns():
    rules = [
        FileRule(pattern=p)
        for p in ("policies/**/*.CSV", "inputs/policies/a [1].csv", "bonds/*", "policies\\a*")
    ]
    assert rules_for("policies/a [1].csv", rules) == [rules[0], rules[1], rules[3]]


def test_headings_give_units_and_currencies(read):
    result = read("policies", CLEAN.replace("premium", "Prima (miles de USD)"))
    assert result.column("premium", "currency") == [(10500, "USD"), (20000, "USD")]


def test_units_under_or_beside_the_headings_and_a_currency_in_a_sheet_name(read):
    under = read("policies", CLEAN.replace("premium\n", "premium\n-,,,dd/mm/aaaa,fecha,miles de pesos\n"))
    beside = read("policies", CLEAN.replace("premium\n", "premium,,Cifras en miles\n"))
    assert under.column("premium") == beside.column("premium") == [10500, 20000]
    assert read("policies", workbook(Dólares=CELLS)).column("currency") == ["USD", "USD"]


def test_a_foreign_name_does_not_change_the_code_page(read):
    name = "Münchener Rückversicherung Société Française Zürich Öre"
    assert read("companies", f"company\n{name}\n".encode("cp1252")).column("company") == [name]


def test_a_misspelt_column_is_pointed_out(read):
    result = read("policies", HEADER.replace("\n", ",retension,agente\n") + ROW.format(1, "1,0.5,x"))
    assert result.rules == ["unknown_column"] and "'retention'" in result.findings[0].en


def test_sheets(read):
    bare = [row[:1] + row[2:] for row in CELLS]
    book = workbook(Autos=bare, Salud=bare, hidden=CELLS, Notas=[["Hecho a mano"]], Otra=bare)
    result = read("policies", book)
    assert result.column("line") == ["motor", "motor", "health", "health"]
    assert {f.location: f.severity for f in result.findings} == {
        "hidden": "error",
        "Notas": "info",
        "Otra": "error",
    }
    assert read("policies", book, sheets=["hidden"]).rows == read("policies", CLEAN).rows


def test_failed_formulas_are_not_blanks_and_merged_labels_fill_their_rows(read):
    book = openpyxl.Workbook()
    for row in [[*CELLS[0], "retention"], [*CELLS[1], "#N/A"], [*CELLS[1], "=1/2"], [*CELLS[2], 0.5]]:
        book.active.append(row)
    book.active.merge_cells("A2:A4")
    book.save(file := io.BytesIO())
    result = read("policies", file.getvalue())
    assert result.column("company", "retention") == [("Peña", 0.5)]
    assert [f.location for f in result.findings] == ["Sheet!row 2, column G", "Sheet!row 3, column G"]


def zipped(name, content):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
    return file.getvalue()


REFUSED = {
    "zero bytes": b"",
    "blank lines": b"\r\n\r\n",
    "a PDF": b"%PDF-1.7",
    "web page": b"<html><table>",
    "binary": bytes(range(256)),
    "not a workbook": zipped("a.csv", CLEAN),
    "truncated or damaged workbook": workbook(Hoja1=CELLS)[:2000],
    "damaged Parquet": b"PAR1" + b"x" * 50,
    "password": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "EncryptedPackage".encode("utf-16-le"),
    "middle of a row": (CLEAN + "Peña,motor,003,2018-0").encode(),
    "`encoding`": CLEAN.replace("Peña", "Страховая").encode("cp1251"),
    "mixes UTF-8": CLEAN.encode() + ROW.encode("cp1252"),
    "Is 'premim' meant to be premium": CLEAN.replace("premium", "premim").encode(),
    "no header row": ROW.encode(),
    "two columns headed": CLEAN.replace("premium", "premium,Premium").encode(),
    "second header in row 4": (CLEAN + "company,line,policy,end,start,premium\n").encode(),
    "two units": ("En miles de pesos\n" + CLEAN + "Cifras en millones\n").encode(),
    "no visible sheet": workbook(Hoja1=[]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(read, cause):
    with pytest.raises(CauceError, match=f"^policies/file.csv.*{cause}"):
        read("policies", REFUSED[cause])


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_exhausts_memory(read):
    with pytest.raises(CauceError, match="XFD20000"):
        read("policies", workbook(Hoja1=[*CELLS, *[[]] * 19_996, [None] * 16_383 + ["x"]]))


def test_limits(read, monkeypatch):
    monkeypatch.setattr(files, "MOST_ROWS", 1)
    with pytest.raises(CauceError, match="20,000,000 rows"):
        read("policies", CLEAN)
    monkeypatch.setattr(workbooks, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(CauceError, match="2 GB"):
        read("policies", workbook(Hoja1=CELLS))
    rows = "".join(f"a,motor,{1900 + n},0,1,1\n" for n in range(201))
    with pytest.raises(CauceError, match="201 origins"):
        read("triangles", "company,line,origin,development,amount,exposure\n" + rows)


def test_the_command_prints_sound_rows_and_reports_the_rest(folder, capsys):
    from pipelines.commands.read import read

    folder.settings('[[files]]\npattern = "policies/*.csv"\nunit = 1000\n')
    text = "premium,end,start,policy,line,company\n1.5,2019-01-31,2018-01-31,01,Autos,a\nx,,,,,\n"
    read(folder.home, "policies", folder.put("policies", text))
    assert capsys.readouterr().out == HEADER + "a,motor,01,2018-01-31,2019-01-31,1500.0\n"
