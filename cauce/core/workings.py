"""A figure's tree, flattened for the `workings` table."""

from typing import Any

from cauce.core.figures import Figure


def workings_rows(company: str | None, subject: str, figure: Figure) -> list[dict[str, Any]]:
    """A row for each node. A term used twice is stored once."""
    numbers: dict[int, int] = {}
    rows: list[dict[str, Any]] = []

    def visit(node: Figure) -> int:
        if id(node) not in numbers:
            numbers[id(node)] = len(rows)
            row: dict[str, Any] = {
                "company": company,
                "subject": subject,
                "node": len(rows),
                "name": node.name,
            }
            rows.append(row)
            row["value"] = node.value
            row["formula"] = node.formula.format(*(f"{{{visit(term)}}}" for term in node.terms)) or None
            row |= {name: getattr(node, name) or None for name in ("provision", "source", "note", "link")}
        return numbers[id(node)]

    visit(figure)
    return rows
