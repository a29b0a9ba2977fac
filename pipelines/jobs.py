"""The jobs: the whole month, validation alone, and the market's recalibration."""

from collections.abc import Iterable
from typing import Any

import dagster as dg

from assets.step import all_steps, steps_to
from cauce.engine.steps import Step
from pipelines import runner
from pipelines.graph.specs import parts

MONTHLY = "monthly_valuation"


def all_jobs() -> list[Any]:
    market = [step.name for step in all_steps().values() if step.group == "market"]
    return [
        _job(MONTHLY, "Value a month, publish it, and write its reports.", all_steps().values()),
        _job("validation", "Read and validate a month's inputs, publishing nothing.", runner.validation()),
        _job(
            "recalibration",
            "Work out the market's pools, factors and credibility when a new yearbook or year of matrices "
            "arrives, to review them before they enter a valuation. Publishes nothing.",
            steps_to("validated", *market),
        ),
    ]


def _job(name: str, description: str, steps: Iterable[Step]) -> Any:
    keys = [part.key for step in steps for part in parts(step)]
    return dg.define_asset_job(name, dg.AssetSelection.assets(*keys), description=description)
