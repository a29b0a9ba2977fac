"""`cauce explain`: the tree behind a number."""

from collections.abc import Callable, Iterator
from datetime import date

from cauce.catalog.home import Home
from cauce.catalog.lines import key_of
from cauce.core.errors import CauceError
from cauce.core.language import spoken, tr
from cauce.core.text import printable
from cauce.reports.spanish_workings import in_spanish, translator
from cauce.warehouse import Warehouse
from cauce.warehouse.explanations import Explanations, Node, company_key
from pipelines.output import print_table

_LISTED = ("reserves", "capital", "own_funds", "solvency", "factors")


def explain(
    home: Home,
    month: date,
    company: str,
    figure: str | None = None,
    *,
    policy: str | None = None,
    line: str | None = None,
    depth: int | None = None,
    number: int | None = None,
) -> None:
    warehouse = Warehouse(home)
    revision = warehouse.revision(month, number)
    with warehouse.reading() as db:
        company = company_key(db, revision, company)
        title = f"{company}, {month:%Y-%m}, {tr('revision', 'revisión')} {revision.revision}"
        title += revision.stale * tr(" (stale)", " (desactualizada)")
        stored = Explanations(db, revision, company)
        asked = policy or figure
        if asked is None:
            _list_figures(stored, title)
            return
        line = line and (key_of(line) or line)
        roots = ([] if policy else stored.find(asked, line)) or stored.find_policy(asked, line)
        statuses = [stored.status(root, spoken()) for root in roots]
        said = translator(stored.gaps()) if spoken() == "es" else str
    if not roots:
        raise CauceError(
            f"{title} has no figure or policy '{asked}'{f' in {line}' if line else ''}. "
            "Leave the figure out to list those that there are.",
            f"{title} no tiene la cifra ni la póliza '{asked}'{f' en {line}' if line else ''}. Omita la cifra "
            "para ver las que hay.",
        )
    shown: set[str] = set()
    for root, status in zip(roots, statuses, strict=True):
        print(printable(f"{title}: {said(root.subject)}" + (f" [{status}]" if status else "")))
        for text in _tree(stored, root, "", "", depth, shown, said):
            print(printable(text).replace("\n", " ").rstrip())
        print()


def _list_figures(stored: Explanations, title: str) -> None:
    subjects = [s for kind in _LISTED for s in stored.subjects if s.startswith(f"{kind}/")]
    main = [s for s in subjects if s.rpartition("/")[0] not in subjects]
    if spoken() == "es":
        print_table(
            ("cifra", "qué es", "valor"), [(s, in_spanish(s), stored.find(s)[0].value) for s in main], title
        )
    else:
        print_table(("figure", "value"), [(s, stored.find(s)[0].value) for s in main], title)


def _tree(
    stored: Explanations,
    node: Node,
    branch: str,
    margin: str,
    depth: int | None,
    shown: set[str],
    said: Callable[[str], str],
) -> Iterator[str]:
    chain = stored.resolved(node)
    worked = chain[-1]
    names, values = stored.written(worked, lambda term: said(term.name)), stored.written(worked, _operand)
    provisions = "; ".join(dict.fromkeys(said(one.provision) for one in chain if one.provision))
    heading = f"{branch}{said(node.name)} = {_number(node.value)}" + (
        f"   [{provisions}]" if provisions else ""
    )
    if worked.formula and worked.value is not None and f"{names} = {values}" in shown:
        yield f"{heading}   ({tr('worked out above', 'se desglosa arriba')})"
        return
    yield heading
    terms = stored.terms(worked) if depth != 0 else []
    inside = margin + ("│ " if terms else "  ")
    if worked.formula:
        yield from (f"{inside}= {text}" for text in dict.fromkeys((names, values)))
    elif worked.name != node.name:
        yield f"{inside}= {said(worked.name)}"
    if terms:
        shown.add(f"{names} = {values}")
    for note in dict.fromkeys(one.note for one in chain if one.note):
        yield f"{inside}{said(note)}"
    for source in dict.fromkeys(one.source for one in chain if one.source):
        yield f"{inside}{tr('from', 'fuente:')} {said(source)}"
    if worked.link and not worked.formula:
        yield f"{inside}{tr('see', 'vea')} {worked.link}"
    for term in terms:
        last = term is terms[-1]
        below = None if depth is None else depth - 1
        yield from _tree(
            stored,
            term,
            margin + ("└─ " if last else "├─ "),
            margin + ("   " if last else "│  "),
            below,
            shown,
            said,
        )


def _number(value: float | None) -> str:
    if value is None:
        return tr("not assessed", "no evaluado")
    return f"{value:,.2f}" if abs(value) >= 1000 else f"{value:.8g}"


def _operand(term: Node) -> str:
    return (
        "?" if term.value is None else f"({_number(term.value)})" if term.value < 0 else _number(term.value)
    )
