"""The recipes of docs/architecture.md, written into a plug-in and a copy of the source, and run."""

import os
import re
import shutil

import pytest

from tests.folder import ROOT, Folder
from tests.manual.test_docs import BLOCK

PAGE = (ROOT / "docs/architecture.md").read_text("utf-8")
INSTALLED = {
    "mine/__init__.py": "",
    "mine-1.dist-info/METADATA": "Name: mine\nVersion: 1\n",
    "mine-1.dist-info/entry_points.txt": "[cauce.plugins]\nmine = mine\n",
}


def test_the_paths_that_the_page_names_exist():
    paths = re.findall(r"`((?:cauce|assets|pipelines|expectations|tests)/[\w./]*)`", PAGE)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []


@pytest.mark.slow
def test_the_recipes_reach_the_published_results(tmp_path, monkeypatch):
    source = tmp_path / "source"
    for package in ("cauce", "assets", "expectations", "pipelines"):
        shutil.copytree(ROOT / package, source / package)
    for name, text in (INSTALLED | {file: body for _, file, body in BLOCK.findall(PAGE) if file}).items():
        (source / name).parent.mkdir(exist_ok=True)
        (source / name).write_text(text, "utf-8")
    monkeypatch.chdir(source)
    monkeypatch.setattr("tests.folder.environment", lambda: os.environ | {"PYTHONPATH": str(source)})

    folder = Folder(shutil.copytree(ROOT / "examples/plugin/inputs", tmp_path / "home/inputs").parent)
    folder.put("disputes", "Compañía,Suerte principal\nacme,1000\nacme,4000\n")
    folder.put("financials/fees.csv", "company,month,item,amount\nacme,2018-12-31,Honorarios legales,345\n")
    folder.settings('booking = [{method = "prudent"}, {method = "half_year", reserve = "rrc"}]')
    folder.cli("run", "2018-12")

    # The factors are 215 / 140 and 100 / 80, and 25,000 of the unpaid claims are known.
    ladder = 135_000 * (100 / 80 - 1) + 160_000 * (215 / 140 * 100 / 80 - 1)
    booked = dict(folder.query("SELECT method, best_estimate FROM reserves").to_numpy().tolist())
    assert booked == pytest.approx(
        {"prudent": 1.1 * ladder - 25_000, "half_year": 150_000, "reported": 25_000}
    )
    assert folder.value("SELECT company FROM findings WHERE rule = 'round_funds'") == "acme"
    assert folder.value("SELECT requirement FROM capital WHERE regime = 'flat'") == pytest.approx(12_000)
    assert folder.value("SELECT cost FROM dispute_costs") == pytest.approx(0.4 * 5000 + 345)
    report = (folder.root / "reports/2018-12/report.html").read_text("utf-8")
    assert [word for word in ("Prudent", "Half a year", "Disputes: 2,345") if word not in report] == []
