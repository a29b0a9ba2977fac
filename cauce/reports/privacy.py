"""What a report for one company may say: nothing that names, or was read from the rows of, another."""

import re
import unicodedata
from functools import cache
from types import SimpleNamespace

import duckdb

from cauce.catalog.datasets import all_datasets

_NAMING = ("input_volumes", "findings", "reserves", "capital", "pool_members", "loss_factors", "yearbooks")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_HIDDEN = "[…]"
# Any other column of text is taken for free text.
_KEYS = {"company", "line", "pool_line", "currency", "reserve", "method", "regime", "component", "basis"}
_KEYS |= {"kind", "measure", "status", "state", "severity", "dataset", "result", "part", "policy"}
_KEYS |= {"verdict", "parameter", "decision", "grain"}
_PATHS = ("file", "sheet", "superseded_by")
_SENTENCES = ("waiver", "reason")


class Privacy:
    """Knows every key, name and alias in the warehouse. Without a `company`, it hides nothing.

    A name is matched whatever its case, accents and punctuation, as file names spell it. One with under three
    letters, such as `86`, is matched only in a path: in a sentence it cannot be told from a figure.
    """

    def __init__(self, db: duckdb.DuckDBPyConnection, company: str | None) -> None:
        keys = " UNION ".join(f"SELECT company, company FROM history.{table}" for table in _NAMING)
        query = f"{keys} UNION SELECT company, unnest([company, alias, name]) FROM history.companies"
        named = [row for row in db.sql(query).fetchall() if all(row)] if company is not None else []
        self._own = {_spelling(name) for key, name in named if key == company}
        self._others = {_spelling(name) for key, name in named if key != company} - self._own - {()}
        self._longest = max(map(len, self._own | self._others), default=0)
        self._run_together = [joined for name in self._others if len(joined := "".join(name)) >= 4]
        self._alone = all(key == company for key, _ in named)
        self.hidden = cache(self._hidden)

    def scrubbed(self, row: SimpleNamespace) -> SimpleNamespace:
        """The row of any table, with no other company's name in its text."""
        for name, text in vars(row).items():
            if isinstance(text, str) and name not in _KEYS:
                shown = self.sentence(text) if name in _SENTENCES else self.hidden(text, path=name in _PATHS)
                setattr(row, name, shown)
        return row

    def sentence(self, text: str | None) -> str | None:
        """The actuary's own words. If they name another company they may give its figures, so all of them go."""
        return text if self.allows(text) else _HIDDEN

    def _hidden(self, text: str, *, path: bool = False) -> str:
        """The text with other companies' names taken out."""
        if not self._others:
            return text
        text = unicodedata.normalize("NFC", text)
        found = list(_WORD.finditer(text))
        words = tuple(_folded(word[0]) for word in found)
        kept, copied, at = [], 0, 0
        while at < len(words):
            # The longest name wins, so that `acme` is not hidden inside the company's own `acme_vida`.
            spans = (words[at : at + length] for length in range(self._longest, 0, -1))
            name = next((span for span in spans if span in self._own or span in self._others), ())
            other = name in self._others and (path or sum(map(str.isalpha, "".join(name))) >= 3)
            if other or (path and not name and any(one in words[at] for one in self._run_together)):
                kept += [text[copied : found[at].start()], _HIDDEN]
                copied = found[at + (len(name) or 1) - 1].end()
            at += len(name) or 1
        return "".join(kept) + text[copied:]

    def allows(self, text: str | None, *, path: bool = False) -> bool:
        """Whether the text names no other company."""
        return text is None or self.hidden(text, path=path).count(_HIDDEN) == text.count(_HIDDEN)

    def allows_general(self, dataset: str | None, file: str | None, message: str) -> bool:
        """Whether to show a finding that has no company. One on a file of companies' rows may quote anybody's."""
        if self._alone:
            return True
        return (
            (file is None or self.is_public(dataset))
            and self.allows(message)
            and self.allows(file, path=True)
        )

    def is_public(self, dataset: str | None) -> bool:
        return self._alone or is_of_the_market(dataset)


def is_of_the_market(dataset: str | None) -> bool:
    known = all_datasets().get(dataset or "")
    return known is not None and ("company" not in known.names or dataset == "yearbooks")


def _spelling(name: str) -> tuple[str, ...]:
    return tuple(map(_folded, _WORD.findall(unicodedata.normalize("NFC", name))))


def _folded(word: str) -> str:
    letters = unicodedata.normalize("NFKD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
