"""What a release promised. The files in `released/` are copies of its surface, and are never regenerated."""

import importlib
import inspect
import os
import pkgutil
import shutil
from pathlib import Path

import pytest

from cauce.core.moved import _MOVED
from tests.folder import ROOT, Folder
from tests.manual.surface import surface


@pytest.mark.parametrize(
    "release", sorted(Path(__file__).with_name("released").iterdir()), ids=lambda p: p.stem
)
def test_every_released_name_works(release):
    now = surface()
    for line in release.read_text("utf-8").splitlines():
        thing, _, parts = line.partition(":")
        if thing.startswith("python "):
            value = pkgutil.resolve_name(thing.removeprefix("python "))
            arguments = list(inspect.signature(value).parameters) if callable(value) else []
            assert arguments[: len(parts.split())] == parts.split(), thing  # they may be given by position
        else:
            assert set(parts.split()) <= set(now[thing]), thing


def test_a_module_that_has_moved_is_the_same_under_its_old_name():
    moved = _MOVED | {"cauce.datasets.companies": "cauce.catalog.datasets.companies"}
    for old, new in moved.items():
        assert importlib.import_module(old) is importlib.import_module(new), old


@pytest.mark.slow
def test_a_users_own_sql_module_does_no_harm(tmp_path, monkeypatch):
    (tmp_path / "sql.py").write_text("raise SystemExit('the wrong sql was imported')")
    path = {"PYTHONPATH": os.pathsep.join(map(str, (tmp_path, ROOT)))}
    monkeypatch.setattr("tests.folder.environment", lambda: os.environ | path)
    folder = Folder(shutil.copytree(ROOT / "examples/term-policy", tmp_path / "home"))
    folder.cli("run", "2018-12")
    assert folder.cli("query", "SELECT revision FROM valuations").stdout.split() == ["revision", "1"]
