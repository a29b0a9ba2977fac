"""The example plug-in, installed by pip and run by the real command."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.folder import ROOT, Folder


@pytest.mark.slow
def test_the_example_is_installed_run_edited_and_uninstalled(tmp_path, monkeypatch):
    folder, site = Folder(shutil.copytree(ROOT / "examples/plugin", tmp_path / "home")), tmp_path / "site"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--quiet", "--target", site, folder.root], check=True
    )
    path = {"PYTHONPATH": os.pathsep.join(map(str, (ROOT, site))), "PYTHONDONTWRITEBYTECODE": "1"}
    monkeypatch.setattr("tests.folder.environment", lambda: os.environ | path)
    folder.put("financials/slip.csv", SLIP)
    folder.cli("run", "2018-12")

    def acme(columns, view):
        return folder.query(f"SELECT {columns} FROM {view} AND company = 'acme'").to_numpy().tolist()

    assert acme("unpaid", "unpaid_claims WHERE method = 'additive'") == [[pytest.approx(175_000)]]
    sonr = [["additive", pytest.approx(150_000)]]
    assert acme("method, best_estimate", "reserves WHERE reserve = 'sonr'") == sonr
    # A year earlier, the second development year had paid 30% of premium, and 2017's was 200,000.
    assert acme("expected", "actual_vs_expected WHERE method = 'additive'") == [[pytest.approx(60_000)]]
    board = "capital WHERE regime = 'board'"
    assert acme("requirement, cover_ratio, status", board) == [[62_500, 2, "complete"]]
    assert folder.value("SELECT company FROM findings WHERE rule = 'known_claims_above_premium'") == "slip"
    assert folder.value(f"SELECT status FROM {board} AND company = 'slip'") == "incomplete"
    report = folder.root / "reports/2018-12/report.html"
    assert [
        word for word in ("Additive", "175.0", "150.0", "62.5") if word not in report.read_text("utf-8")
    ] == []
    assert "acme,motor,additive,60000" in folder.cli("backtest", 2017).stdout

    regime = site / "cauce_example/regime.py"
    regime.write_text(regime.read_text("utf-8").replace("0.2 *", "0.3 *"), "utf-8")
    folder.cli("run", "2018-12")
    assert acme("revision, requirement", board) == [[2, 92_500]]

    shutil.rmtree(site)
    report.unlink()
    folder.cli("report", "2018-12")
    assert "92.5" in report.read_text("utf-8")
    assert "by additive" in folder.cli("explain", "2018-12", "acme", "sonr").stdout
    assert "If it is a plug-in's, install that" in " ".join(
        folder.cli("run", "2018-12", expect=1).stderr.split()
    )


SLIP = """
company,month,item,line,amount
slip,2018-12-31,written_premium,motor,300
slip,2018-12-31,known_claims,motor,25000
slip,2018-12-31,own_funds,,125000
"""
