"""Where a report goes, and how it gets there whole."""

import hashlib
import json
import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from cauce.catalog.home import Home
from cauce.core.findings import Language
from cauce.warehouse import Revision, Warehouse


def report_path(home: Home, revision: Revision, name: str, company: str | None = None) -> Path:
    """`name` itself for the latest revision of everybody. Any other file says its revision, since no later run
    replaces it."""
    stem, _, suffix = name.rpartition(".")
    if company is not None:
        stem += f"-{file_name(company)}"
    if company is not None or not revision.is_latest:
        stem += f"-revision-{revision.revision}"
    return home.reports(revision.month) / f"{stem}.{suffix}"


def keep_current(
    warehouse: Warehouse,
    month: date,
    name: str,
    write: Callable[[Warehouse, Revision, Path, Language], None],
    says_stale: Callable[[Path], bool],
) -> None:
    """Write a month's report, in the language that it was valued with. Restating it can leave later months stale,
    and theirs must not go on looking current."""
    for one in (one for one in warehouse.revisions() if one.is_latest and one.month >= month):
        path = warehouse.home.reports(one.month) / name
        if one.month == month or (path.exists() and says_stale(path) != one.stale):
            write(warehouse, one, path, "es" if json.loads(one.settings).get("language") == "es" else "en")


def file_name(company: str) -> str:
    """Safe on any system. The hash keeps apart keys that differ only in case, accents or punctuation.

    >>> file_name("../Crédito, S.A.")[:-9], file_name("Acme") == file_name("acme")
    ('credito-s-a', False)
    """
    plain = unicodedata.normalize("NFKD", company).encode("ascii", "ignore").decode().lower()
    readable = "-".join(re.findall(r"[a-z0-9_]+", plain))[:40] or "company"
    return f"{readable}-{hashlib.sha256(company.encode()).hexdigest()[:8]}"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which then takes the place of `path` in one move."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
