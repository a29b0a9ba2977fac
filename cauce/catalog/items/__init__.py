"""The items that the `financials` dataset may hold."""

from dataclasses import dataclass
from functools import cache

from cauce.core.discovery import declared
from cauce.core.text import listed


@dataclass(frozen=True)
class Item:
    """`aliases` are other names for it, the usual Spanish one first. A `carried` item is a balance that the
    next month opens with. An item that is not `money` is a rate, a count or a yes (1) or no (0)."""

    name: str
    description: str
    aliases: tuple[str, ...] = ()
    carried: bool = False
    money: bool = True


def item(name: str, description: str, aliases: str = "", *, carried: bool = False) -> Item:
    """An amount of money. Its aliases are parted by `; `."""
    return Item(name, description, listed(aliases), carried)


def number(name: str, description: str, aliases: str = "", *, carried: bool = False) -> Item:
    return Item(name, description, listed(aliases), carried, money=False)


@cache
def all_items() -> dict[str, Item]:
    return {one.name: one for one in sorted(declared(__name__, Item), key=lambda one: one.name)}
