"""A folder's own dagster.yaml."""

import pytest

from cauce.core.errors import CauceError
from pipelines.instance import open_instance


def test_its_keys_replace_ours(folder):
    history = folder.root / "history"
    (folder.root / "dagster.yaml").write_text(f"storage:\n  sqlite:\n    base_dir: {history}\n")
    with open_instance(folder.home) as instance:
        assert instance.get_runs() == []
    assert list(history.rglob("runs.db"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("storage:\n  sqlite:\n    base_dir:\n      env: CAUCE_NOT_SET\n", "CAUCE_NOT_SET"),
        ("storge: {}\n", "storge"),
        ("run_storage:\n  module: not_installed\n  class: Storage\n", "not_installed"),
        ("- a list\n", "not a YAML mapping"),
    ],
)
def test_one_that_cannot_work_is_refused_with_its_cause(folder, text, cause):
    (folder.root / "dagster.yaml").write_text(text)
    with pytest.raises(CauceError, match=rf"dagster\.yaml.*{cause}") as refusal:
        open_instance(folder.home)
    assert "Stack Trace" not in str(refusal.value)
