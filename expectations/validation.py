"""Run a user's suite on a frame. Importing this imports Great Expectations, which takes seconds."""

import logging
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import great_expectations as gx
import pandas as pd
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)

from cauce.core.findings import Severity
from expectations.outcomes import Outcome
from expectations.suites import Suite, SuiteError

SHOWN_ROWS = 100
"""How many offending rows are named for one of a user's expectations, which may look at millions."""
_SEVERITIES: dict[str, Severity] = {"critical": "error", "warning": "warning", "info": "info"}


class Validator:
    """Keeps nothing on disk and calls no server, whatever the environment or the working folder holds."""

    def __init__(self, limits: Mapping[str, float]) -> None:
        self._limits = dict(limits)

    def validate(self, suite: Suite, frame: pd.DataFrame) -> list[Outcome]:
        """Each expectation's outcome, in the suite's order."""
        numbered = [one | {"meta": {"position": n}} for n, one in enumerate(suite.expectations, 1)]
        shown = {
            "result_format": "SUMMARY",
            "partial_unexpected_count": SHOWN_ROWS if suite.own else len(frame),
        }
        with _quiet():
            batch = self._frames.get_batch({"dataframe": frame})
            try:
                validation = batch.validate(
                    gx.ExpectationSuite(name=suite.name, expectations=numbered),
                    expectation_parameters=self._limits,
                    result_format=shown,
                ).to_json_dict()
            except Exception as error:  # a mistaken suite raises errors of many unrelated classes
                if not suite.own:
                    raise
                raise SuiteError(" ".join(str(error.__cause__ or error).split())[:300]) from None
        results = {one["expectation_config"]["meta"]["position"]: one for one in validation["results"]}
        for position, expectation in enumerate(suite.expectations, 1):
            # Great Expectations drops one that it does not know, without a word.
            if position not in results:
                kind = expectation["type"]
                raise SuiteError(f"there is no expectation {kind}", f"no existe la expectativa {kind}")
        return [_outcome(suite, results[position]) for position in sorted(results)]

    @cached_property
    def _frames(self) -> Any:
        config = DataContextConfig(
            store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
            analytics_enabled=False,
            progress_bars=ProgressBarsConfig(globally=False),
        )
        source = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("cauce")
        return source.add_dataframe_asset("month").add_batch_definition_whole_dataframe("whole")


def _outcome(suite: Suite, one: dict[str, Any]) -> Outcome:
    config, result, raised = one["expectation_config"], one["result"], one["exception_info"] or {}
    faults = [raised] if "raised_exception" in raised else list(raised.values())
    fault = next((str(f["exception_message"]) for f in faults if f["raised_exception"]), None)
    position, rows = config["meta"]["position"], result.get("partial_unexpected_index_list") or []
    expectation, severity = suite.expectations[position - 1], _SEVERITIES[config["severity"]]
    return Outcome(position, expectation, config["kwargs"], severity, one["success"], result, rows, fault)


@contextmanager
def _quiet() -> Iterator[None]:
    """What Great Expectations would log, with tracebacks, reaches the actuary as findings."""
    logger = logging.getLogger("great_expectations")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logger.setLevel(level)
