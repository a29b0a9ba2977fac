"""Input files, found and then kept by hash, so that a revision can be recomputed after they have changed."""

import hashlib
import logging
import os
from collections.abc import Iterator
from pathlib import Path

from cauce.catalog.home import Home
from cauce.core.errors import CauceError

_NOT_DATA = (".md", ".pdf", ".doc", ".docx", ".ini", ".db", ".lnk", ".tmp", ".part", ".crdownload")
log = logging.getLogger("cauce")
_CHUNK = 1 << 20


def input_files(home: Home) -> dict[str, Path]:
    """By their path under `inputs/`. Hidden files, Excel's lock files and notes are not inputs."""
    return dict(sorted((path.relative_to(home.inputs).as_posix(), path) for path in _walk(home.inputs)))


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def archive(home: Home, name: str, path: Path) -> str:
    """Keep a copy and return its hash. The copy is what gets parsed, so the hash is that of what was read."""
    try:
        before = signature(path)
        home.archive.mkdir(exist_ok=True)
        partial, sizes = home.archive / "copying", {one.stat().st_size for one in home.archive.iterdir()}
        # A file of a new size is new, and is hashed as it is copied.
        digest = sha256(path) if before[0] in sizes else ""
        if not (kept := bool(digest) and _is_intact(home.archive / digest)):
            digest = _copy(path, partial)
        steady = signature(path) == before
    except FileNotFoundError:
        steady = False
    except PermissionError:
        raise CauceError(
            f"inputs/{name} cannot be opened. Close it in Excel, or allow reading it.",
            f"No se puede abrir inputs/{name}. Ciérrelo en Excel o revise sus permisos.",
        ) from None
    if not steady:
        raise CauceError(
            f"inputs/{name} changed while it was being read. Run again when it has been saved.",
            f"inputs/{name} cambió mientras se leía. Vuelva a intentarlo cuando termine de guardarse.",
        )
    if not kept:
        if (home.archive / digest).exists():
            es = f"La copia archivada de {name} había sido alterada; se repone desde inputs/."
            log.warning(
                "The archived copy of %s had been altered, and is replaced from inputs/.",
                name,
                extra={"es": es},
            )
        partial.replace(home.archive / digest)
    return digest


def intact_copy(home: Home, name: str, digest: str) -> Path:
    path = home.archive / digest
    if not _is_intact(path):
        raise CauceError(
            f"The archived copy of {name} (archive/{digest}) is missing or has been altered. Restore it from a "
            "backup; or, if the input file is still the same, delete the copy and run again.",
            f"La copia archivada de {name} (archive/{digest}) falta o fue alterada. Restáurela de un respaldo; o, "
            "si el archivo de entrada sigue igual, borre la copia y vuelva a intentarlo.",
        )
    return path


def signature(path: Path) -> tuple[int, int]:
    """Changes when the file does, without reading it."""
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _is_intact(copy: Path) -> bool:
    return copy.exists() and sha256(copy) == copy.name


def _copy(source: Path, target: Path) -> str:
    digest = hashlib.sha256()
    with source.open("rb") as reader, target.open("wb") as writer:
        while chunk := reader.read(_CHUNK):
            digest.update(chunk)
            writer.write(chunk)
        writer.flush()
        os.fsync(writer.fileno())
    return digest.hexdigest()


def _walk(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir() if folder.is_dir() else ():
        if path.name.startswith((".", "~$", "__MACOSX")):
            continue
        if path.is_dir():
            yield from _walk(path)
        elif path.suffix.lower() not in _NOT_DATA:
            yield path
