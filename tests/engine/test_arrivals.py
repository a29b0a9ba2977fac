"""A large file is parsed while it is copied to the archive."""

import hashlib

import pytest

from cauce.core.errors import CauceError
from cauce.ingest import archive, parsed
from tests import small


@pytest.fixture(autouse=True)
def every_file_is_large(monkeypatch):
    monkeypatch.setattr(archive, "_LARGE_BYTES", 0)


def test_one_saved_over_while_it_is_read_leaves_nothing_under_the_old_hash(folder, monkeypatch):
    small.fill(folder)
    read_file = parsed.read_file

    def saved_over(*arguments, **options):
        if options["name"].startswith("policies"):
            folder.put("policies", small.POLICIES.replace("3650", "36500"))
        return read_file(*arguments, **options)

    with monkeypatch.context() as patch, pytest.raises(CauceError, match="changed while it was being read"):
        patch.setattr(parsed, "read_file", saved_over)
        folder.run()
    assert small.fill(folder).run().value(small.RRC) == pytest.approx(small.BEST_ESTIMATE)
    kept = folder.home.archive / hashlib.sha256(small.POLICIES.encode()).hexdigest()
    assert kept.read_text() == small.POLICIES
