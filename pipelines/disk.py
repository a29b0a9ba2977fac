"""Recognise a full disk or a file that is in the way, whichever library meets it."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from cauce.catalog.home import Home
from cauce.core.errors import CauceError

_CODES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_IN_THE_WAY = (PermissionError, FileExistsError, NotADirectoryError, IsADirectoryError)
# As worded by DuckDB, Arrow and SQLite, which give no code.
_WORDS = (
    "no space left",
    "file too large",
    "not enough space",
    "disk is full",
    "disk i/o error",
    "disk quota",
)


@contextmanager
def room_to_write(home: Home) -> Iterator[None]:
    try:
        yield
    except _IN_THE_WAY as error:
        raise CauceError(
            f"{error.filename} cannot be opened: {error.strerror}. Close it in any other program, allow access, "
            "or move it out of the way.",
            f"No se puede abrir {error.filename}. Ciérrelo en cualquier otro programa, revise sus permisos o "
            "quítelo de ahí.",
        ) from None
    except Exception as error:
        worded = any(words in str(error).lower() for words in _WORDS)
        if not worded and getattr(error, "errno", None) not in _CODES:
            raise
        raise CauceError(
            f"The disk is full: there is no room to write in {home.root}. What was already published stands. "
            "Free some space and run again.",
            f"El disco está lleno: no hay espacio para escribir en {home.root}. Lo ya publicado sigue vigente. "
            "Libere espacio y vuelva a intentarlo.",
        ) from None
