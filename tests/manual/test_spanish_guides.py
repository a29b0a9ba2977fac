"""Whoever reads only Spanish gets from the raw exports to a closed month and its pack."""

import shutil

import pytest

from tests.english import leaks
from tests.folder import CASES, Folder
from tests.manual.test_docs import follow

pytestmark = pytest.mark.slow


def test_the_close_can_be_followed(tmp_path):
    shutil.copytree(CASES / "company-close/2018-11", tmp_path, dirs_exist_ok=True)
    assert follow("cierre-mensual.md", tmp_path) == 10
    folder = Folder(tmp_path)
    assert folder.value("SELECT closed FROM valuations WHERE is_latest")
    statuses = "SELECT status FROM reserves UNION SELECT status FROM capital WHERE regime = 'cusf'"
    assert folder.value(statuses) == "complete"
    (pack,) = tmp_path.glob("reports/2018-11/paquete-*")
    assert {"reportes.xlsx", "evidencia.xlsx", "informe.html", "SHA256SUMS"} <= {
        f.name for f in pack.iterdir()
    }
    said = folder.query(
        "SELECT message_es FROM history.findings UNION SELECT text_es FROM history.missing_inputs"
    )
    assert not {text: words for text in said["message_es"] if (words := leaks(text))}


def test_the_start_can_be_followed(tmp_path):
    assert follow("inicio-rapido.md", tmp_path) == 3
