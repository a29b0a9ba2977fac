"""How a column writes its numbers or dates, decided once from all its values."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

import pyarrow as pa

Kind = Literal["decimal", "dates", "percent", "sign"]
UNDECIDED = "undecided"
USUAL: dict[Kind, str] = {"decimal": ".", "dates": "day_first", "percent": UNDECIDED}


@dataclass
class Style:
    """A large file is read a block at a time, on the evidence so far. If the whole column then says
    otherwise, the style is `fixed` and the file read again."""

    kind: Kind
    fixed: str | None = None
    votes: Counter[str] = field(default_factory=Counter)
    """The values that allow only one reading."""
    doubtful: str | None = None
    """The first value that allows two."""
    first_days: set[str] = field(default_factory=lambda: {"day_first", "month_first"})
    """The orders in which every date that allows two readings is the first of a month."""
    used: set[str] = field(default_factory=set)
    seen: dict[tuple[bool, ...], pa.RecordBatch] = field(default_factory=dict)
    """The dates met so far, each with its readings, by what the column allows."""

    def leading(self) -> str | None:
        votes = +self.votes
        return max(votes, key=lambda way: (votes[way], way == USUAL[self.kind]), default=None)

    def choose(self) -> str:
        way = self.fixed or self.leading() or USUAL[self.kind]
        if self.doubtful or self.leading():
            self.used.add(way)
        return way
