"""Only what changed is computed again, and what is kept can never change a figure."""

import random
import shutil
from datetime import date

import pytest

from assets.step import all_steps, steps_to
from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.reserves import RESERVES
from pipelines import runner
from tests import small
from tests.folder import Folder


def valued(folder, month=date(2018, 12, 31)):
    """The steps that had to be computed, and the figures."""
    with runner.trial(folder.home, month) as run:
        for step in runner.calculation():
            runner.execute(run, step)
        return set(run.computed), run.read(RESERVES), run.read(CAPITAL)


def test_correcting_liabilities_runs_no_market_triangle_or_life_step(sample, tmp_path):
    folder, month = Folder(shutil.copytree(sample.root, tmp_path / "home")), date(2019, 2, 28)
    computed, _, before = valued(folder, month)
    assert computed == {"inputs"}

    path = next(
        p
        for p in folder.home.inputs.glob("financials/*.csv")
        if "2019-02-28,other_liabilities" in p.read_text("utf-8")
    )
    lines = path.read_text("utf-8").splitlines()
    number = next(n for n, line in enumerate(lines) if "2019-02-28,other_liabilities" in line)
    cells, at = lines[number].split(","), lines[0].split(",").index("amount")
    cells[at] = str(float(cells[at]) + 1000)
    path.write_text("\n".join([*lines[:number], ",".join(cells), *lines[number + 1 :]]) + "\n", "utf-8")

    computed, _, after = valued(folder, month)
    assert "own_funds" in computed
    assert not {name for name in computed if all_steps()[name].group in ("market", "life")}
    assert not computed & {"unpaid_claims", "actual_vs_expected", "family_reserves", "validated/policies"}
    change = (after.own_funds - before.own_funds)[after.regime == "cusf"].dropna()
    assert change.min() == pytest.approx(-1000)


def test_a_setting_is_felt_by_the_steps_that_read_it(folder):
    valued(small.fill(folder))
    folder.settings("[reserves.patterns]\nmotor = [1, 1]")
    computed, reserves, _ = valued(folder)
    assert "unexpired_risk" in computed
    assert "validated/policies" not in computed
    assert reserves.duration[reserves.reserve == "rrc"].item() == pytest.approx(1.5)


def test_an_error_is_felt_although_the_sound_rows_are_the_same(folder):
    small.fill(folder).put("financials", "company,month,item,amount\nacme,2018-11,rcs,900\n")
    assert valued(folder)[1].status.tolist() == ["complete"]
    folder.put("policies", small.POLICIES + "acme,motor,A2,2018-10-01,2018-01-01,500\n")
    assert valued(folder)[1].status.tolist() == ["incomplete"]


def test_damage_to_what_is_kept_changes_no_figure(folder):
    _, reserves, capital = valued(small.fill(folder))
    rng = random.Random(7)
    for damage in (
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b"1", b"2"),
        lambda data: b"",
    ):
        files = sorted(
            path
            for name in ("work", "parsed")
            for path in (folder.home.scratch / name).rglob("*.*")
            if path.is_file()
        )
        for path in rng.sample(files, len(files) // 3):
            path.write_bytes(damage(path.read_bytes()))
        computed, *figures = valued(folder)
        assert len(computed) > 1
        assert figures[0].equals(reserves) and figures[1].equals(capital)


def test_what_is_kept_is_bounded(folder):
    def kept(pattern):
        return sorted(path.name for path in (folder.home.scratch / "work").glob(pattern))

    for premium in ("1", "2", "3"):
        small.fill(folder, small.POLICIES.replace("3650", premium))
        with runner.trial(folder.home, date(2018, 12, 31)) as run:
            runner.execute_all(run, steps_to("validated/policies"))
    assert len(kept("2018-12/validated.policies/*")) == 2
    folder.settings("[operations]\ncache_megabytes = 0")
    with runner.trial(folder.home, date(2019, 1, 31)):
        assert kept("*") == ["2019-01"]
