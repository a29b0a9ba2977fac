"""How the blocks depend on each other."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cauce.capital.blocks import Block, Floats
from cauce.catalog.lines import BOND_LINES, ramo
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.capital import Copula
from cauce.core.distributions import generator
from cauce.core.errors import CauceError

CREDIT_LINES = ("credit", "caucion", *BOND_LINES)
OTHER_KINDS = ("life", "assets", "reinsurers")

Loadings = dict[tuple[str, ...], float]


@dataclass(frozen=True)
class Dependence:
    """`pairs` gives correlations by two block names, in alphabetical order."""

    copula: Copula
    degrees_of_freedom: float
    same_line: float
    credit_lines: float
    other: float
    pairs: Mapping[tuple[str, str], float] = field(default_factory=dict)

    @classmethod
    def of(
        cls, parameters: Parameters, copula: Copula, pairs: Mapping[tuple[str, str], float] | None = None
    ) -> "Dependence":
        freedom = parameters["cusf.copula.degrees_of_freedom"]
        if freedom < 1:
            raise CauceError(
                "cauce.toml, [parameters]: cusf.copula.degrees_of_freedom must be 1 or more.",
                "cauce.toml, [parameters]: cusf.copula.degrees_of_freedom debe ser 1 o más.",
            )
        return cls(copula, freedom, **parameters.table("cusf.correlation"), pairs=pairs or {})

    def between(self, one: Block, another: Block) -> float:
        if one is another:
            return 1.0
        if (pair := _pair(one, another)) in self.pairs:
            return self.pairs[pair]
        if _line(one) and _line(one) == _line(another):
            return self.same_line
        return self.credit_lines if {_line(one), _line(another)} <= {*CREDIT_LINES} else self.other

    def loadings(self, blocks: Sequence[Block]) -> list[Loadings]:
        """Each block as a weighted sum of named, independent normal factors."""
        if self.copula == "independent":
            return [{(block.kind, block.name): 1.0} for block in blocks]
        nested = 0 <= self.other <= self.credit_lines <= self.same_line <= 1
        if nested and not any(_pair(a, b) in self.pairs for a in blocks for b in blocks):
            return [self._nested(block) for block in blocks]
        values, vectors = np.linalg.eigh([[self.between(a, b) for b in blocks] for a in blocks])
        if values[0] < -1e-10:
            raise CauceError(
                "cauce.toml: the correlations cannot all hold at once, as their matrix is not positive "
                f"semi-definite over {', '.join(sorted({block.name for block in blocks}))}. "
                "Bring those of [[capital.correlations]] and cusf.correlation closer to each other.",
                "cauce.toml: las correlaciones se contradicen, pues su matriz no es semidefinida positiva en "
                f"{', '.join(sorted({block.name for block in blocks}))}. Acerque entre sí las de "
                "[[capital.correlations]] y cusf.correlation.",
            )
        root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
        return [{(b.kind, b.name): float(w) for b, w in zip(blocks, row, strict=True)} for row in root]

    def scores(self, blocks: Sequence[Block], size: int, seed: int, company: str) -> Iterator[Floats]:
        """For each block, numbers whose ranks are the copula's."""
        factors: dict[tuple[str, ...], Floats] = {}
        mixing = None
        if self.copula == "student":
            mixing = generator(seed, company, "copula").chisquare(self.degrees_of_freedom, size) ** -0.5
        for loadings in self.loadings(blocks):
            score = np.zeros(size)
            for name, weight in loadings.items():
                if name not in factors:
                    factors[name] = generator(seed, company, "copula", *name).standard_normal(size)
                score += weight * factors[name]
            yield score if mixing is None else score * mixing

    def _nested(self, block: Block) -> Loadings:
        """A block's draws then depend on no other block, so a new line or reinsurer adds no noise."""
        line = _line(block)
        levels: list[tuple[tuple[str, ...], float]] = [(("all",), self.other)]
        levels += [(("credit lines",), self.credit_lines)] if line in CREDIT_LINES else []
        levels += [(("line", line), self.same_line)] if line else []
        levels += [((block.kind, block.name), 1.0)]
        below = [0.0, *(level for _, level in levels)]
        return {
            name: math.sqrt(level - lower)
            for (name, level), lower in zip(levels, below, strict=False)
            if level > lower
        }


def _line(block: Block) -> str:
    """A ramo gains no diversification from being listed by subramo."""
    return "" if block.kind in OTHER_KINDS else ramo(block.name)


def _pair(one: Block, another: Block) -> tuple[str, str]:
    return min(one.name, another.name), max(one.name, another.name)
