"""Get any text file as UTF-8."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cauce.errors import CauceError
from cauce.readers.sheets import MOST_ROWS, too_many_rows

_BLOCK = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)".
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_SPANISH = re.compile(r"[áéíóúñüÁÉÍÓÚÑÜ]")
_PUNCTUATION = re.compile(r"(?<![a-zA-Z])[–—’\xa0]|[–—’\xa0](?![a-z])|’s\b|\xa0(?=de\b)")


def as_utf8(path: Path, name: str, scratch: Path, declared: str | None) -> Path:
    """The file itself, or a converted copy in `scratch`."""
    with path.open("rb") as file:
        start = file.read(4096)
    encoding = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), declared)
    if not encoding and start.count(0) > len(start) / 3 and start.strip(b"\0"):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    encoding = encoding or _code_page(path, name)
    if encoding is None:
        return path
    scratch.mkdir(exist_ok=True)
    copy, decoder = scratch / "utf8", codecs.getincrementaldecoder(encoding)()
    try:
        with copy.open("wb") as file:
            for block in _blocks(path):
                file.write(decoder.decode(block).encode())
            decoder.decode(b"", final=True)
    except UnicodeError:
        raise CauceError(
            f"{name} is truncated, or is not {encoding} text. Save it again as CSV UTF-8, or give its "
            "`encoding` under [[files]] in cauce.toml."
        ) from None
    _code_page(copy, name)
    return copy


def _code_page(path: Path, name: str) -> str | None:
    """None for UTF-8; else the code page in which the file has most Spanish letters."""
    decoder, lines, foreign = codecs.getincrementaldecoder("utf-8")(), 0, None
    large = path.stat().st_size > 4 * MOST_ROWS
    for block in _blocks(path):
        if b"\0" in block:
            raise CauceError(
                f"{name} is not a table: it holds binary data, or was damaged in copying. Save it again as "
                "xlsx or CSV."
            )
        if large and (lines := lines + _line_ends(block)) > MOST_ROWS + 1000:
            raise too_many_rows(name)
        if foreign is None and (not block.isascii() or decoder.getstate()[0]):
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                foreign = block
    if foreign is None:
        if decoder.getstate()[0]:
            raise CauceError(
                f"{name} seems truncated: it ends in the middle of a letter. Export it again as CSV UTF-8."
            )
        return None
    if _SPANISH.search(foreign.decode("utf-8", "ignore")) or foreign.startswith(codecs.BOM_UTF8):
        raise CauceError(
            f"{name} mixes UTF-8 with another encoding, as when two exports are joined. Keep them as "
            "separate files, or save it again as CSV UTF-8."
        )
    return max(_CODE_PAGES, key=lambda page: _likeness(foreign[: 2**20].decode(page, "replace"), page))


def _line_ends(block: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def _likeness(text: str, page: str) -> int:
    # Windows' dashes and spaces share their bytes with the others' letters.
    marks = len(_PUNCTUATION.findall(text)) if page == "cp1252" else 0
    return len(_SPANISH.findall(text)) + marks - 10 * text.count("\ufffd")


def has_quotes(path: Path) -> bool:
    return any(b'"' in block for block in _blocks(path))


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            yield block
