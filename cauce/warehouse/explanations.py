"""The workings that a revision stored, as trees. Nothing is recomputed, so they cannot disagree with it."""

import difflib
import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import duckdb

from cauce.core.errors import CauceError
from cauce.core.findings import Language
from cauce.core.text import company_name
from cauce.core.workings import workings_rows
from cauce.warehouse import Revision

_TERM = re.compile(r"\{(\d+)\}")
_OTHER_NAMES = {"capital": "capital/cusf", "rcs": "capital/cusf", "own_funds": "own_funds/cusf"}
_OTHER_NAMES |= {"journal": "reconciliation", "solvency_parameters": "solvency", "trial_balance": "books"}
_RESERVE_OF = itemgetter("line", "currency", "reserve")
_BY_LINE = ("reconciliation", "booked_backtest", "retention_limits", "books", "solvency")
_POLICY = "policy "


@dataclass(frozen=True)
class Node:
    """A row of `workings`. `formula` has `{n}` for node n of the same subject."""

    subject: str
    node: int
    name: str
    value: float | None
    formula: str | None
    provision: str | None
    source: str | None
    note: str | None
    link: str | None


class Explanations:
    """One company's workings, and the market's, in one revision."""

    def __init__(self, db: duckdb.DuckDBPyConnection, revision: Revision, company: str) -> None:
        self._db, self._revision, self._company = db, revision, company
        self._subjects: dict[str, dict[int, Node]] = defaultdict(dict)
        rows = self._rows("workings", "coalesce(company, $company) = $company")
        own = {row["subject"] for row in rows if row["company"]}
        if not own:
            others = self._rows("workings", "node = 0 AND company <> $company")
            raise no_such_company(revision, company, sorted({row["company"] for row in others}))
        self._add([row for row in rows if row["company"] or row["subject"] not in own])
        self.subjects = sorted(own)

    def find(self, figure: str, line: str | None = None) -> list[Node]:
        """A subject, or else the reserves, regime or component of that name."""
        wanted = _OTHER_NAMES.get(figure.lower(), figure)
        for subject in (wanted, f"capital/{wanted.lower()}", f"solvency/{wanted.lower()}"):
            if subject in self._subjects:
                return [self._subjects[subject][0]]
        if wanted in _BY_LINE:
            mine = (s for s in self.subjects if s.startswith(f"{wanted}/"))
            return [self._subjects[s][0] for s in mine if line in (None, s.rpartition("/")[2])]
        totals = [
            s.split("/")
            for s in self.subjects
            if s.startswith("reserves/") and not s.endswith("/recoverable")
        ]
        reserves = [
            self._subjects["/".join(parts)][0]
            for parts in totals
            if wanted.lower() in ("reserves", parts[-1]) and line in (None, "/".join(parts[1:-2]))
        ]
        regimes = sorted(
            (s for s in self.subjects if s.startswith("capital/")), key=lambda s: s != "capital/cusf"
        )
        named = (
            node
            for s in regimes
            for node in self._subjects[s].values()
            if node.name.lower() == wanted.lower()
        )
        return reserves or [node for node in [next(named, None)] if node]

    def find_policy(self, policy: str, line: str | None = None) -> list[Node]:
        # It brings pandas, which the rest does without.
        from cauce.reserves.one_policy import policy_figure, whole_policy

        mine = "company = $company AND policy = $policy"
        subjects: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for row in self._rows("policy_reserves", f'{mine} ORDER BY line, file, sheet, "row"', policy=policy):
            if row["reserve"] == "life":
                covers = self._rows("life_policy_reserves", mine, policy=policy)
                row |= next(one for one in covers if one.get("rider") == row.get("cover"))
            if line in (None, row["line"]):
                subjects[f"{_POLICY}{policy} ({row['line']}, {row['reserve']})"].append(row)
        found = []
        for subject, rows in subjects.items():
            booked = {key: self._booked(*key) for key in set(map(_RESERVE_OF, rows))}
            figure = whole_policy([(row, policy_figure(row, *booked[_RESERVE_OF(row)])) for row in rows])
            self._add(workings_rows(self._company, subject, figure))
            found.append(self._subjects[subject][0])
        return found

    def _booked(self, line: str, currency: str, reserve: str) -> tuple[dict[str, Any], dict[str, Any]]:
        """Its rows of `estimates` and `reserves`."""
        same = {"line": line, "currency": currency, "reserve": reserve}
        where = "company = $company AND line = $line AND currency = $currency AND reserve = $reserve"
        (booked,) = self._rows("reserves", where, **same)
        estimates = self._rows("estimates", f"{where} AND method = $method", **same, method=booked["method"])
        return estimates[0] if estimates else defaultdict(lambda: None), booked

    def resolved(self, node: Node) -> list[Node]:
        """The node, then each one that it merely stands for: a link's target, or a formula of one term."""
        chain = [node]
        while True:
            last = chain[-1]
            if last.formula and _TERM.fullmatch(last.formula):
                following = self.terms(last)[0]
            elif last.link in self._subjects and not last.formula:
                following = self._subjects[last.link][0]
            else:
                return chain
            if following in chain or not _same(following.value, last.value):
                return chain
            chain.append(following)

    def terms(self, node: Node) -> list[Node]:
        numbers = dict.fromkeys(map(int, _TERM.findall(node.formula or "")))
        return [self._subjects[node.subject][number] for number in numbers]

    def written(self, node: Node, show: Callable[[Node], str]) -> str:
        """The formula, with `show(term)` for each term."""
        return _TERM.sub(lambda term: show(self._subjects[node.subject][int(term[1])]), node.formula or "")

    def status(self, node: Node, language: Language = "en") -> str | None:
        """The published status of the result that a tree explains, with what an incomplete one lacks."""
        kind, _, rest = node.subject.partition("/")
        if kind in ("capital", "own_funds", "solvency"):
            table, key = ("solvency_parameters", "parameter") if kind == "solvency" else ("capital", "regime")
            rows = self._rows(table, f"company = $company AND {key} = $key", key=rest)
        else:
            path = "line || '/' || currency || '/' || reserve"
            rows = self._rows("reserves", f"company = $company AND {path} = $path", path=rest)
        if not rows:
            return None
        status, missing = str(rows[0]["status"]), rows[0].get("missing")
        if language == "en":
            return status + (f": lacks {missing}" if missing else "")
        gaps = (
            self._rows("missing_inputs", "company = $company AND result = $key", key=rest) if missing else []
        )
        lacks = ", ".join(dict.fromkeys(gap["text_es"] for gap in gaps))
        return ("completo" if status == "complete" else "incompleto") + (f"; falta: {lacks}" if lacks else "")

    def gaps(self) -> dict[str, str]:
        """The Spanish of each thing that the company's results lack, by its English."""
        return {row["text_en"]: row["text_es"] for row in self._rows("missing_inputs", "company = $company")}

    def _add(self, rows: list[dict[str, Any]]) -> None:
        for row in rows:
            value = None if row["value"] is None or math.isnan(row["value"]) else row["value"]
            fields: dict[str, Any] = {name: row[name] for name in Node.__dataclass_fields__} | {
                "value": value
            }
            self._subjects[row["subject"]][row["node"]] = Node(**fields)

    def _rows(self, table: str, where: str, **values: object) -> list[dict[str, Any]]:
        values |= {
            "month": self._revision.month,
            "revision": self._revision.revision,
            "company": self._company,
        }
        query = f"FROM history.{table} WHERE month = $month AND revision = $revision AND {where}"
        result = self._db.sql(query, params=values)
        return [dict(zip(result.columns, row, strict=True)) for row in result.fetchall()]


def company_key(db: duckdb.DuckDBPyConnection, revision: Revision, typed: str) -> str:
    """A key may be a whole legal name. Any spelling of it will do, and so will whole words that no other has."""
    query = "SELECT DISTINCT company FROM history.workings WHERE month = ? AND revision = ? AND company IS NOT NULL"
    keys = [row[0] for row in db.execute(query, [revision.month, revision.revision]).fetchall()]
    name = company_name(typed)
    same = [key for key in keys if company_name(key) == name]
    found = same or [key for key in keys if f" {name} " in f" {company_name(key)} "]
    return str(found[0]) if len(found) == 1 and typed not in keys else typed


def no_such_company(revision: Revision, company: str, known: list[str]) -> CauceError:
    near = difflib.get_close_matches(company, known, n=20, cutoff=0) if len(known) > 20 else known
    return CauceError(
        f"{revision.month:%Y-%m} has no results for '{company}'. It has them for: {', '.join(near) or 'nobody'}.",
        f"{revision.month:%Y-%m} no tiene resultados de '{company}'. Los tiene de: {', '.join(near) or 'nadie'}.",
    )


def _same(one: float | None, other: float | None) -> bool:
    return one == other or (one is not None and other is not None and math.isclose(one, other, rel_tol=1e-9))
