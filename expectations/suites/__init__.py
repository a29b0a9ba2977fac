"""Suites, in Great Expectations' own JSON: those beside this file, and a user's."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from cauce.core.findings import Phrase

OWN_CHECK = "own_suites"


class SuiteError(Exception):
    """A suite that cannot be run."""

    def __init__(self, en: str, es: str | None = None) -> None:
        super().__init__(en)
        self.cause = Phrase(en, es or en)


@dataclass(frozen=True)
class Suite:
    """`table` is what it looks at, and `check` the asset check that its findings count towards."""

    name: str
    table: str
    check: str
    notes: str
    expectations: list[dict[str, Any]]

    @property
    def own(self) -> bool:
        return self.check == OWN_CHECK


@cache
def shipped() -> dict[str, Suite]:
    """Each looks at the observations of its name."""
    paths = sorted((path for path in files(__name__).iterdir() if path.name.endswith(".json")), key=str)
    documents = (json.loads(path.read_text("utf-8")) for path in paths)
    return {
        d["name"]: Suite(d["name"], d["name"], d["meta"]["check"], d["notes"], d["expectations"])
        for d in documents
    }


def own_suite(path: Path) -> Suite:
    """A user's suite. It looks at the table that its `meta` names, or else at the one named as the file."""
    if path.suffix.lower() != ".json" or not path.is_file():
        raise SuiteError("it is not a .json file", "no es un archivo .json")
    try:
        document = json.loads(path.read_bytes())
    except json.JSONDecodeError as error:
        raise SuiteError(
            f"it is not valid JSON at line {error.lineno}, column {error.colno}",
            f"no es JSON válido en la línea {error.lineno}, columna {error.colno}",
        ) from None
    except UnicodeDecodeError:
        raise SuiteError("it is not UTF-8 text", "no es texto UTF-8") from None
    listed = document.get("expectations") if isinstance(document, dict) else None
    if not isinstance(listed, list) or not all(map(_well_formed, listed)):
        raise SuiteError(
            'it needs a list "expectations", each with a "type" and its "kwargs"',
            'requiere una lista "expectations", cada una con su "type" y sus "kwargs"',
        )
    meta = document["meta"] if isinstance(document.get("meta"), dict) else {}
    expectations = [_completed(one, str(meta.get("rule") or path.stem)) for one in listed]
    table, notes = str(meta.get("table") or path.stem), str(document.get("notes") or "")
    return Suite(f"{path.parent.name}/{path.name}", table, OWN_CHECK, notes, expectations)


def _well_formed(expectation: Any) -> bool:
    return (
        isinstance(expectation, dict)
        and isinstance(expectation.get("type"), str)
        and isinstance(expectation.get("kwargs"), dict)
        and isinstance(expectation.get("meta") or {}, dict)
    )


def _completed(expectation: dict[str, Any], rule: str) -> dict[str, Any]:
    kwargs = {k: v for k, v in expectation["kwargs"].items() if k not in ("result_format", "batch_id")}
    condition = kwargs.get("row_condition")
    if kwargs.get("condition_parser") == "pandas" or '"pass_through' in json.dumps(condition):
        raise SuiteError(
            'a pandas row condition is code, which Cauce does not run; write it as col("line") == "motor"',
            'una condición de pandas es código, que Cauce no ejecuta; escríbala como col("line") == "motor"',
        )
    if isinstance(condition, str):
        kwargs["condition_parser"] = "great_expectations"
    return {
        "type": expectation["type"],
        "kwargs": kwargs,
        "description": expectation.get("description"),
        "severity": expectation.get("severity") or "warning",
        "meta": {"rule": str((expectation.get("meta") or {}).get("rule") or rule)},
    }
