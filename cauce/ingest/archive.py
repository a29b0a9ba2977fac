"""Input files, found and then kept by hash, so that a revision can be recomputed after they have changed."""

import hashlib
import logging
import os
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path

from cauce.catalog.datasets import every_dataset
from cauce.catalog.home import Home
from cauce.core.errors import CauceError

_NOT_DATA = (
    *(
        ".md",
        ".pdf",
        ".doc",
        ".docx",
        ".rtf",
        ".odt",
        ".ppt",
        ".pptx",
        ".msg",
        ".eml",
        ".png",
        ".jpg",
        ".jpeg",
    ),
    *(".sql", ".log", ".ini", ".db", ".lnk", ".url", ".tmp", ".part", ".crdownload"),
)
log = logging.getLogger("cauce")
_LARGE_BYTES, _BLOCK_BYTES = 1 << 25, 1 << 24


def input_files(home: Home, *, monthly: bool = True) -> dict[str, Path]:
    """By their path under `inputs/`: a month's, or else those of `cauce project`, which revise no month. Hidden
    files, Excel's lock files and notes are not inputs."""
    apart = tuple(f"{name}/" for name, one in every_dataset().items() if not one.monthly)
    found = sorted((path.relative_to(home.inputs).as_posix(), path) for path in _walk(home.inputs))
    return {name: path for name, path in found if name.lower().startswith(apart) != monthly}


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Arrival:
    """An input file on its way into the archive. It is hashed at once, and copied by `porter` meanwhile."""

    def __init__(self, home: Home, name: str, path: Path, porter: Executor) -> None:
        self._name, self._path = name, path
        with self._opening():
            self._signature, self.sha256 = signature(path), sha256(path)
        self._copy, self._large = home.archive / self.sha256, self._signature[0] > _LARGE_BYTES
        self._kept = porter.submit(self._keep)

    def source(self) -> Path:
        """What to parse. A large file is read where it is, and what is read counts only after `settle`."""
        if self._large:
            return self._path
        self.settle()
        return self._copy

    def settle(self) -> None:
        """Wait until the archive has the file, and make sure that it is still the one that was hashed."""
        with self._opening():
            if not self._kept.result() or signature(self._path) != self._signature:
                raise self._changed()

    def _keep(self) -> bool:
        if _is_intact(self._copy):
            return True
        self._copy.parent.mkdir(exist_ok=True)
        _copy(self._path, partial := self._copy.with_name("copying"))
        # Hashing a large file again would double the work; that it has not been saved since will do.
        if signature(self._path) != self._signature or not (self._large or sha256(partial) == self.sha256):
            return False
        if self._copy.exists():
            es = f"La copia archivada de {self._name} había sido alterada; se repone desde inputs/."
            en = "The archived copy of %s had been altered, and is replaced from inputs/."
            log.warning(en, self._name, extra={"es": es})
        partial.replace(self._copy)
        return True

    @contextmanager
    def _opening(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            raise self._changed() from None
        except PermissionError:
            raise CauceError(
                f"inputs/{self._name} cannot be opened. Close it in Excel, or allow reading it.",
                f"No se puede abrir inputs/{self._name}. Ciérrelo en Excel o revise sus permisos.",
            ) from None

    def _changed(self) -> CauceError:
        return CauceError(
            f"inputs/{self._name} changed while it was being read. Run again when it has been saved.",
            f"inputs/{self._name} cambió mientras se leía. Vuelva a intentarlo cuando termine de guardarse.",
        )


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


def _copy(source: Path, target: Path) -> None:
    with source.open("rb") as reader, target.open("wb") as writer:
        while writer.write(reader.read(_BLOCK_BYTES)):
            writer.flush()
            os.fsync(writer.fileno())
            # The copy is not read again soon, and would fill as much memory as the file that is.
            if hasattr(os, "posix_fadvise"):
                os.posix_fadvise(writer.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def _walk(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir() if folder.is_dir() else ():
        if path.name.startswith((".", "~$", "__MACOSX")):
            continue
        if path.is_dir():
            yield from _walk(path)
        elif path.suffix.lower() not in _NOT_DATA:
            yield path
