"""lifelib's `BasicTerm_M`, `BasicTerm_ME` and `CashValue_ME`, written as input files and valued by `cauce run`.

python -m benchmarks.life_agreement [FOLDER]      with a folder, keep there a sample of lifelib's figures

Each model is a company. `CashValue_ME` has its random returns set to their median, since Cauce credits one rate.
"""

import math
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Row, peer_python, process

MONTH = pd.Timestamp("2018-12-31")
MONTHLY_RETURN = math.exp((0.02 - 0.03**2 / 2) / 12) - 1
TERM_MODELS = ("BasicTerm_M", "BasicTerm_ME")
_TOLERANCE = 1e-8

_PEER = """
import pathlib, sys
import lifelib, modelx

folder, every = pathlib.Path(sys.argv[1]), int(sys.argv[2])
libraries = pathlib.Path(lifelib.__file__).parent / "libraries"
for name in ("basiclife/BasicTerm_M", "basiclife/BasicTerm_ME", "savings/CashValue_ME"):
    model = modelx.read_model(libraries / name)
    space = model.Projection
    if "savings" in name:
        space.std_norm_rand = 0 * space.std_norm_rand
        values = space.result_pv().rename(columns=str.lower).rename(columns={"surrender": "surrenders"})
        points = space.model_point().assign(policy_term=space.policy_term()).join(values.iloc[:, :6])
        space.surr_charge_table.to_csv(folder / "surrender_charges.csv")
    else:
        values = space.result_pv().iloc[:, :4].set_axis(["premiums", "death", "expenses", "commissions"], axis=1)
        points = space.model_point().assign(premium_pp=space.premium_pp()).join(values)[::every]
    points.rename_axis("policy").to_csv(folder / f"{model.name}.csv")
    for table, file in ((space.mort_table, "mortality.csv"), (space.disc_rate_ann, "discount.csv")):
        text = table.to_csv()
        assert name.endswith("_M") or text == (folder / file).read_text(), "the models no longer share their tables"
        (folder / file).write_text(text)
"""


def rows() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        source, home = Path(folder), Path(folder, "home")
        process([peer_python(), "-c", _PEER, source, 1])
        write_inputs(source, home)
        process([sys.executable, "-m", "pipelines", "run", f"{MONTH:%Y-%m}", "--home", home])
        from cauce.catalog.home import Home
        from cauce.warehouse import Warehouse

        with Warehouse(Home(home)).reading() as db:
            published = db.sql("FROM life_policy_reserves").df()
        worst = {model: differences(source, published, model) for model in TERM_MODELS}
    return [
        Row(
            work=f"Present values of {len(gaps):,} model points, from input files",
            ours="life_policy_reserves",
            beside=f"lifelib {model}",
            peer="result_pv",
            ratio=f"{gaps.max().max():.0e} apart at most",
            target=f"{_TOLERANCE:.0e}",
            met=bool(gaps.max().max() < _TOLERANCE),
        )
        for model, gaps in worst.items()
    ]


def _read(path: Path, dtype: Any = None) -> pd.DataFrame:
    """pandas' usual parser drops the last digits of a small rate."""
    return pd.read_csv(path, dtype=dtype, float_precision="round_trip")


def side_by_side(source: Path, published: pd.DataFrame, model: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """lifelib's present values and ours. It counts the cost of issue with its expenses, and we with commissions. A
    policy that has reached its end has no row of ours."""
    theirs = _read(source / f"{model}.csv", dtype={"policy": str}).set_index("policy")
    ours = published[published["company"] == model].set_index("policy").select_dtypes("number")
    ours = ours.reindex(theirs.index, fill_value=0)
    theirs["costs"], ours["costs"] = (
        theirs["expenses"] + theirs["commissions"],
        ours["admin"] + ours["acquisition"],
    )
    return theirs, ours


def differences(source: Path, published: pd.DataFrame, model: str) -> pd.DataFrame:
    """Relative, or absolute for amounts under 1. The net can be cents, so it is measured against its largest part."""
    theirs, ours = side_by_side(source, published, model)
    theirs["best_estimate"] = theirs["death"] + theirs["costs"] - theirs["premiums"]
    names = ["premiums", "death", "costs", "best_estimate"]
    sizes = theirs[names].assign(best_estimate=theirs[names[:-1]].max(axis=1))
    return (ours[names] - theirs[names]).abs() / sizes.clip(lower=1)


def write_inputs(source: Path, home: Path) -> None:
    rates = _read(source / "mortality.csv").melt("Age", var_name="select_year", value_name="rate")
    lapses = pd.DataFrame(
        {"table": "lapse", "age": range(120), "rate": np.maximum(0.1 - 0.02 * np.arange(120), 0.02)}
    )
    # lifelib holds a year's spot rate for all its months.
    months, spot = np.arange(1, 1213), _read(source / "discount.csv")["zero_spot"].to_numpy()
    policies, products = zip(
        *(_company(source, model) for model in (*TERM_MODELS, "CashValue_ME")), strict=True
    )
    files = {
        "tables": pd.concat([rates.rename(columns={"Age": "age"}).assign(table="lifelib"), lapses]),
        "curves": pd.DataFrame(
            {"month": MONTH, "currency": "MXN", "term": months / 12, "rate": spot[months // 12]}
        ),
        "life_policies": pd.concat(policies),
        "life_products": pd.concat(products),
    }
    for name, frame in files.items():
        (folder := home / "inputs" / name).mkdir(parents=True)
        frame.to_csv(folder / f"{name}.csv", index=False)
    waiver = 'rule = "life_term_is_age"\ncompany = "CashValue_ME"\nreason = "Whole life from 50 is 65 years"'
    (home / "cauce.toml").write_text(f'[life]\nclaims_paid = "start"\n[[waivers]]\n{waiver}\n', "utf-8")


def _company(source: Path, model: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    points = _read(source / f"{model}.csv")
    usual = {"company": model, "cover": "term", "mortality_table": "lifelib", "lapse_table": "lapse"}
    usual |= {"expense_inflation": "0.01"}
    single = points.reindex(columns=["premium_type"])["premium_type"] == "SINGLE"
    run = points.reindex(columns=["duration_mth"], fill_value=0)["duration_mth"]
    start = pd.Series([MONTH - pd.offsets.MonthEnd(n) for n in run])
    policies = points.rename(columns={"age_at_entry": "issue_age", "policy_term": "term_years"})
    policies = policies[["policy", "issue_age", "term_years", "policy_count", "sum_assured"]].assign(
        company=model,
        product=points.get("spec_id", "term"),
        start=start,
        issued=start.where(start < MONTH, MONTH),
        premium=points["premium_pp"] * np.where(single, 1, 12),
        premium_mode=np.where(single, "single", "monthly"),
        premium_years=np.where(single, 1, points["policy_term"]),
        fund_value=points.get("av_pp_init", np.nan),
    )
    if model in TERM_MODELS:
        years = {
            "duration": [0, 1],
            "acquisition_rate": [1, 0],
            "acquisition_amount": [300, 0],
            "admin_amount": 60,
        }
        return policies, pd.DataFrame(usual | {"product": "term"} | years)
    charges = _read(source / "surrender_charges.csv")
    fund = {"cost_of_insurance": 1.1, "fund_charge": 0.01, "credited_rate": (1 + MONTHLY_RETURN) ** 12 - 1}
    return policies, pd.concat(
        charges[["duration"]].assign(
            **usual,
            **fund,
            product=spec["spec_id"],
            premium_charge=spec["load_prem_rate"],
            surrender_charge=charges[spec["surr_charge_id"]] if spec["has_surr_charge"] else 0,
            acquisition_rate=0.05,
            acquisition_amount=5000 * (charges["duration"] == 0),
            admin_amount=500,
        )
        for spec in points.to_dict("records")
    )


if __name__ == "__main__":
    if sys.argv[1:]:
        process([peer_python(), "-c", _PEER, sys.argv[1], 67])
    else:
        for row in rows():
            print(f"{row.work}, beside {row.beside}: {row.ratio}")
