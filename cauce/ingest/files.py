"""The files that a month is valued from: those under `inputs/`, and those that it takes from the archive."""

import difflib
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from typing import Any

import duckdb
import pandas as pd

from cauce.catalog.datasets import all_datasets, every_dataset
from cauce.catalog.home import Home
from cauce.catalog.settings.files import FileRule
from cauce.core.errors import CauceError, NoCompanyError
from cauce.core.findings import Finding
from cauce.core.text import company_name
from cauce.ingest import rules
from cauce.ingest.archive import Arrival, input_files
from cauce.ingest.notes import NOTE, is_note
from cauce.ingest.parsed import Filed, Parsed
from cauce.ingest.restoring import Basis, restored
from cauce.readers.layouts import merged, rules_for


def rule_of(name: str, settings: Sequence[FileRule]) -> FileRule:
    return merged(rules_for(name, settings)).model_copy(update={"pattern": "**"})


def gather(
    db: duckdb.DuckDBPyConnection,
    home: Home,
    month: date,
    settings: Sequence[FileRule],
    bases: Sequence[Basis],
    parse: Callable[[Filed], Parsed],
) -> tuple[list[Parsed], list[Finding]]:
    """Each file, archived and parsed."""
    sources, nameless = [], []
    with ThreadPoolExecutor(1) as porter:
        arrivals, findings = _arriving(home, settings, porter)
        for name, arrival in arrivals.items():
            file = Filed(name, arrival.sha256, rule_of(name, settings), arrival=arrival)
            try:
                sources.append(parse(file))
            except CauceError as error:
                if is_note(name, home.inputs / name):
                    findings.append(NOTE.found(file=name))
                elif isinstance(error, NoCompanyError):
                    nameless.append((file, error))
                else:
                    raise
            finally:
                arrival.settle()
    for file, refusal in nameless:
        company = _sole_company(sources, refusal)
        sources.append(parse(replace(file, rule=file.rule.model_copy(update={"company": company}))))
        findings.append(
            rules.SOLE_COMPANY.found(dataset=sources[-1].dataset.name, file=file.path, company=company)
        )
    kept = [
        replace(basis, used=[f for f in basis.used if rule_of(f.path, settings).delivery != "withdrawn"])
        for basis in bases
    ]
    sources += restored(db, month, sources, kept, parse)
    names = [*input_files(home), *(file.path for basis in bases for file in basis.read)]
    names += input_files(home, monthly=False)
    for rule in settings:
        if not any(rules_for(name, [rule]) for name in names):
            findings.append(rules.UNUSED_RULE.found(pattern=rule.pattern))
    return sources, findings


def _arriving(
    home: Home, settings: Sequence[FileRule], porter: Executor
) -> tuple[dict[str, Arrival], list[Finding]]:
    files, findings = {}, []
    for name, path in input_files(home).items():
        folder, slash, _ = name.partition("/")
        if rule_of(name, settings).delivery == "withdrawn":
            findings.append(rules.WITHDRAWN.found(file=name))
        elif slash and folder.lower() in all_datasets():
            files[name] = Arrival(home, name, path, porter)
        elif not is_note(name, path):
            nearest = difflib.get_close_matches(folder.lower(), every_dataset(), n=1, cutoff=0)[0]
            findings.append(rules.NOT_A_DATASET.found(file=name, nearest=nearest))
    if not files:
        raise CauceError(
            f"There are no input files in {home.inputs}. Put each in its dataset's folder, such as "
            "inputs/policies/; `cauce init` makes the folders and Excel templates.",
            f"No hay archivos en {home.inputs}. Guarde cada uno en la carpeta que le corresponde, como "
            "inputs/policies/; `cauce init` crea las carpetas y las plantillas de Excel.",
        )
    return files, findings


def _sole_company(sources: list[Parsed], error: CauceError) -> str:
    """A company's own exports often leave its name out. Among several companies, a file must say whose it is."""
    own = (one for one in sources if any(f.name == "company" and f.required for f in one.dataset.fields))
    named = {name for source in own for name in source.companies}
    if len(set(map(company_name, named))) != 1:
        raise error
    return min(named)


def file_rows(home: Home, sources: Sequence[Parsed]) -> list[dict[str, Any]]:
    """As `input_files` has them."""
    return [
        {
            "dataset": one.dataset.name,
            "file": one.file.label,
            "sha256": one.file.sha256,
            "parsed": one.file.key,
        }
        | {"bytes": (home.archive / one.file.sha256).stat().st_size, "rows": one.reading.rows}
        | {"path": one.file.path, "from_archive": one.file.restored, "settings": one.file.settings}
        for one in sources
    ]


def listed_files(rows: pd.DataFrame, settings: Sequence[FileRule] = ()) -> list[Filed]:
    """From rows of `input_files`. Those of format 1 kept no settings of their own, and take the revision's."""
    records: Any = rows.itertuples() if len(rows) else ()
    return [
        Filed(row.path, row.sha256, FileRule.model_validate_json(row.settings), bool(row.from_archive))
        if isinstance(row.settings, str)
        else Filed(row.file, row.sha256, rule_of(row.file, settings))
        for row in records
    ]
