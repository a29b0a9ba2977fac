"""The stored formula trees as live cells, a row for each step.

No arithmetic is written here: each formula is the one that the valuation evaluated, with addresses for its
terms. An input has one cell, which every other use of it points to.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from cauce.reports.results import Results, Row
from cauce.reports.spanish_workings import translator
from cauce.reports.totals import fetched
from cauce.reports.workbook.sheet import (
    FIRST_ROW,
    NOT_ASSESSED,
    Cell,
    Live,
    Marked,
    NotAssessed,
    Sheet,
    Style,
    agree,
    assessed,
    columns,
    if_assessed,
    status,
)

_TERM = re.compile(r"\{(\d+)\}")
_ARITHMETIC = re.compile(r"(?:\{\d+\}|max\(|min\(|sqrt\(|\de[-+]|[-+*/(), .\d])+")
_NEGATION = re.compile(r"-(?=[{(a-z])")
_LONGEST_FORMULA, _MOST_ARGUMENTS = 8192, 255
_SHOWN = ("reserves", "capital", "own_funds")
# Most of the table is the methods that were not booked, and nothing links to those.
_REACHABLE = """
WITH stored AS ({rows})
FROM stored WHERE split_part(subject, '/', 1) IN ? OR subject IN (SELECT link FROM stored)
ORDER BY company, subject, node
"""
_SUBJECT_PARTS = ("subject", "line", "reserve", "method", "regime", "basis", "quantity")


@dataclass(eq=False)
class Node:
    """`stands_for` is the node, or the parameter's address, whose cell this leaf repeats."""

    stored: Row
    value: float | None
    terms: dict[int, "Node"] = field(default_factory=dict)
    stands_for: "Node | str | None" = None
    partial: bool = False
    row: int | None = None

    @property
    def counted_as_zero(self) -> bool:
        """Not assessed, and left out of a total that is marked incomplete."""
        return self.value == 0 and not self.terms and (self.stored.note or "").startswith("not assessed")

    @property
    def assessed(self) -> bool:
        return self.value is not None and not self.counted_as_zero


class Workings:
    """The trees behind the booked reserves, the requirements and own funds, and all that they link to. With
    more than `most` steps they get no cells, and the other sheets start from values."""

    def __init__(self, results: Results, most: int) -> None:
        self._results, self._words, self._hidden = results, results.words, results.privacy.hidden
        gaps = {
            gap.text_en: gap.text_es for one in results.companies for gap in results.of("missing_inputs", one)
        }
        self._said = translator(gaps) if self._words.language == "es" else str
        self._parameters: dict[str, tuple[str, float]] = {}
        self.parameters = self._list_parameters()
        self._trees: dict[tuple[str | None, str], dict[int, Node]] = defaultdict(dict)
        text, values = results.selection("workings")
        for row in fetched(results.db, _REACHABLE.format(rows=text), [*values, list(_SHOWN)]):
            self._trees[row.company, row.subject][row.node] = Node(row, row.value)
        self._inputs: dict[object, Node] = {}
        self._open: set[Node] = set()
        self._done: set[Node] = set()
        self._used: dict[tuple[str | None, str], None] = {}
        order = {company: n for n, company in enumerate(results.companies)}
        wanted = [key for key in self._trees if key[0] in order and key[1].split("/")[0] in _SHOWN]
        for key in sorted(wanted, key=lambda key: (order[key[0] or ""], _SHOWN.index(key[1].split("/")[0]))):
            self._connect(self._trees[key][0])
        used = sorted(self._used, key=lambda key: order.get(key[0] or "", len(order)))
        nodes = [node for key in used for node in self._trees[key].values()]
        self.sheet = Sheet(
            "workings",
            self._words,
            columns(company="text", subject="prose", quantity="text", value="cents", status="text")
            + columns(arithmetic="prose", provision="text", source="text", note="text"),
        )
        if len(nodes) <= most:
            for number, node in enumerate(nodes, FIRST_ROW):
                node.row = number
        self._list(nodes)

    def root(self, company: str | None, subject: str) -> Node | None:
        return self._trees[company, subject][0] if (company, subject) in self._used else None

    def find(self, company: str | None, subject: str, name: str | None, value: float | None) -> Node | None:
        """The first step of a tree that has this value, and this name if one is given."""
        if (company, subject) not in self._used:
            return None
        for node in self._trees[company, subject].values():
            same = agree(node.value, value) or (value is None and node.counted_as_zero)
            if same and name in (None, node.stored.name.partition(" (")[0]):
                return node
        return None

    def address(self, node: Node | None) -> str | None:
        return self.sheet.address("value", node.row) if node and node.row else None

    def cell(self, node: Node | None, value: float | None) -> Cell:
        """For another sheet: the published `value`, as a reference to its step if there is one."""
        address = self.address(node)
        if node and address and (agree(node.value, value) if node.assessed else value is None):
            return Live(address, assessed(value))
        return assessed(value)

    def restated(self, node: Node | None, value: float | None, beside: Mapping[Node | None, str]) -> Cell:
        """The same, but with the step's own formula when some of its terms are in the cells `beside` it."""
        if node and agree(node.value, value) and any(term in beside for term in node.terms.values()):
            cells = {n: beside.get(term) or self.address(term) for n, term in node.terms.items()}
            if formula := self._formula(node, cells):
                return Live(formula, assessed(value))
        return self.cell(node, value)

    def _list_parameters(self) -> Sheet:
        listed = columns(
            name="text", value="any", valid_from="plain", about="prose", source="prose", mark="named"
        )
        sheet = Sheet("parameters", self._words, listed)
        for row in self._results.stored("parameters"):
            self._parameters[row.name] = sheet.address("value", sheet.next_row), row.value
            dated = row.valid_from and row.valid_from.year > 1900
            since, source = row.valid_from if dated else None, self._said(row.source)
            sheet.add(row, value=Marked(row.value, "input"), valid_from=since, source=source)
        return sheet

    def _connect(self, node: Node) -> None:
        if node in self._done:
            return
        row = node.stored
        self._open.add(node)
        self._used[row.company, row.subject] = None
        tree = self._trees[row.company, row.subject]
        node.terms = {int(n): tree[int(n)] for n in _TERM.findall(row.formula or "")}
        for term in node.terms.values():
            self._connect(term)
        if not row.formula and not node.counted_as_zero:
            node.stands_for = self._original(node)
        below = [*node.terms.values(), node.stands_for]
        node.partial = any(isinstance(one, Node) and (one.partial or one.counted_as_zero) for one in below)
        self._open.remove(node)
        self._done.add(node)

    def _original(self, leaf: Node) -> Node | str | None:
        row = leaf.stored
        tree = self._trees.get((row.company, row.link)) or self._trees.get((None, row.link))
        if tree and tree[0] not in self._open and agree(tree[0].value, leaf.value):
            self._connect(tree[0])
            return None if tree[0].counted_as_zero else tree[0]
        address, value = self._parameters.get(row.name, (None, None))
        if address and agree(value, leaf.value):
            return address
        # The same name and value are the same input only if they come from one place, or serve one reserve.
        parts = row.subject.split("/")
        scope = row.source or ("/".join(parts[:4]) if parts[0] == "estimates" else leaf)
        line = parts[1] if parts[0] == "factors" else None
        first = self._inputs.setdefault((row.company, scope, line, row.name, leaf.value), leaf)
        return None if first is leaf else first

    def _list(self, nodes: Iterable[Node]) -> None:
        subject = ""
        for node in nodes:
            row = node.stored
            if row.node == 0:
                subject = " / ".join(map(self._translated, row.subject.split("/")))
            style: Style = "factor" if node.value and abs(node.value) < 100 else "cents"
            value = self._value(node)
            is_input = not isinstance(value, Live)
            self.sheet.add(
                company=row.company or self._words("market"),
                subject=subject,
                quantity=Marked(self._name(node), "strong" if row.node == 0 else ""),
                value=Marked(value, "input" if is_input else "strong" if row.node == 0 else "", style),
                status=status(self._words, "incomplete") if node.partial else None,
                arithmetic=self._in_words(node),
                provision=row.provision and self._said(row.provision),
                source=self._origin(row),
                note=row.note and self._hidden(self._said(row.note)),
            )

    def _origin(self, row: Row) -> str | None:
        """A market factor cites its pool's files, whose names may tell who the members are."""
        pooled = row.source and row.subject.startswith("factors/")
        if pooled and any(file in row.source for file in self._results.others_files):
            return self._words.name("workbook", "pool_files")
        return row.source and self._hidden(self._said(row.source), path=True)

    def _value(self, node: Node) -> Live | float | NotAssessed:
        value = assessed(node.value) if node.assessed else NOT_ASSESSED
        formula = None
        if node.row and node.terms:
            formula = self._formula(node, {n: f"D{term.row}" for n, term in node.terms.items()})
        elif node.row and node.stands_for:
            formula = f"D{node.stands_for.row}" if isinstance(node.stands_for, Node) else node.stands_for
        return Live(formula, value) if formula else value

    def _formula(self, node: Node, cells: Mapping[int, str | None]) -> str | None:
        """None when a term has no cell, or Excel could not hold the formula."""
        known = {n: cell for n, cell in cells.items() if cell}
        if len(known) < len(cells) or not _ARITHMETIC.fullmatch(node.stored.formula):
            return None
        terms = {n: f"N({cell})" if node.terms[n].counted_as_zero else cell for n, cell in known.items()}
        formula = in_excel(node.stored.formula, terms)
        lacking = [cell for n, cell in known.items() if node.terms[n].value is None]
        if lacking:
            formula = if_assessed(self._words, lacking, formula)
        elif node.value is None:
            return None
        return formula if len(formula) < _LONGEST_FORMULA and formula.count(",") < _MOST_ARGUMENTS else None

    def _in_words(self, node: Node) -> str | None:
        if not node.stored.formula:
            return None
        return _TERM.sub(lambda term: self._name(node.terms[int(term[1])]), node.stored.formula)

    def _name(self, node: Node) -> str:
        if self._words.language == "es":
            return self._hidden(self._said(node.stored.name))
        name, bracket, rest = node.stored.name.partition(" (")
        return self._hidden(self._words.name("quantity", name) + bracket + rest)

    def _translated(self, part: str) -> str:
        names = (self._words.name(kind, part) for kind in _SUBJECT_PARTS)
        return next((name for name in names if name != part), part)


def in_excel(formula: str, cells: Mapping[int, str]) -> str:
    """A stored formula in Excel's notation, in which a minus sign binds more tightly than a power.

    >>> in_excel("max({1} - {2}, 0) + -{1} ** 2", {1: "D7", 2: "D8"})
    'MAX(D7-D8,0)+-1*D7^2'
    """
    if "**" in formula:
        formula = _NEGATION.sub("-1 * ", formula).replace("**", "^")
    return _TERM.sub(lambda term: cells[int(term[1])], formula.upper().replace(" ", ""))
