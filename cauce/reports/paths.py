"""Where a report goes, and how it gets there whole."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cauce.catalog.home import Home
from cauce.warehouse import Revision


def report_path(home: Home, revision: Revision, name: str, company: str | None = None) -> Path:
    """`name` itself for the latest revision of everybody. Any other file says its revision, since no later run
    replaces it."""
    stem, _, suffix = name.rpartition(".")
    if company is not None:
        stem += f"-{file_name(company)}"
    if company is not None or not revision.is_latest:
        stem += f"-revision-{revision.revision}"
    return home.reports(revision.month) / f"{stem}.{suffix}"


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
