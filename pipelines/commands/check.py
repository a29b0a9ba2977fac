"""`cauce check`: what a run would find in the inputs."""

from datetime import date

from cauce.errors import CauceError
from cauce.home import Home
from cauce.tables.run import FINDINGS, INPUT_SUMMARY
from cauce.warehouse import Warehouse
from pipelines import runner
from pipelines.output import print_findings, print_table
from pipelines.periods import open_month


def check(home: Home, month: date | None, *, strict: bool = False) -> None:
    month = month or open_month(Warehouse(home, home.settings().operations.wait_seconds))
    with runner.trial(home, month) as run:
        # With --strict it must foresee `run --strict`, which counts the errors of every step.
        runner.execute_all(run, runner.calculation() if strict else runner.validation())
        findings, summary = run.read(FINDINGS), run.read(INPUT_SUMMARY)
    print_findings(findings.itertuples(), all_of_them=True)
    standing = findings.loc[findings["waiver"].isna(), "severity"].tolist()
    errors, warnings = standing.count("error"), standing.count("warning")
    rows = summary[["dataset", "rows", "set_aside"]].itertuples(index=False)
    print_table(
        ("dataset", "rows", "set aside"), rows, f"{month:%Y-%m}. Errors: {errors}. Warnings: {warnings}."
    )
    if strict and errors:
        raise CauceError(f"--strict allows no error, and there are {errors}.")
