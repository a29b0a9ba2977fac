"""People keep notes beside their exports. A note must not stop a run, and a table must never pass for one."""

import re
from pathlib import Path, PurePosixPath

from cauce.core.findings import info
from cauce.readers.words import plain

NOTE = info(
    "file_is_a_note",
    "{file} was not read, because it holds a note and no table.",
    "{file} no se leyó porque contiene una nota y ninguna tabla.",
)
_MOST_BYTES = 50_000
_FIGURE = re.compile(r"\d[\d,./-]*")


def is_note(name: str, path: Path) -> bool:
    """Of a file that could not be read as a table: whether it is short plain text, called a note or written as one."""
    called = PurePosixPath(name)
    if called.suffix.lower() not in ("", ".txt", ".text") or path.stat().st_size > _MOST_BYTES:
        return False
    if plain(called.stem).startswith(("leeme", "leame", "readme")):
        return True
    raw = path.read_bytes()
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "cp1252", "replace")
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    words, figures = len(text.split()), len(_FIGURE.findall(text))
    return bool(lines) and "\0" not in text and 3 * figures < words and not any(map(_has_columns, lines))


def _has_columns(line: str) -> bool:
    """Prose has a space after each comma, and one between words."""
    return bool(re.search(r"[\t|]|\S {3,}\S|[^\d\s][,;]\S|\d[,;][^\d\s]|\d;\d", line))
