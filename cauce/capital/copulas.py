"""How the blocks depend on each other."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cauce.capital.blocks import Block, Floats
from cauce.catalog.lines import BOND_LINES, ramo
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.capital import Copula
from cauce.core.errors import CauceError

CREDIT_LINES = ("credit", "caucion", *BOND_LINES)
OTHER_KINDS = ("life", "assets", "reinsurers")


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

    @property
    def freedom(self) -> float:
        return self.degrees_of_freedom if self.copula == "student" else math.inf

    def correlations(self, blocks: Sequence[Block]) -> Floats:
        if self.copula == "independent":
            return np.eye(len(blocks))
        lines = np.array([_line(block) for block in blocks])
        credit = np.isin(lines, CREDIT_LINES)
        matrix = np.where(np.outer(credit, credit), self.credit_lines, self.other)
        matrix[(lines[:, None] == lines) & (lines != "")] = self.same_line
        names = np.array([block.name for block in blocks])
        for (one, another), value in self.pairs.items():
            pair = np.outer(names == one, names == another)
            matrix[pair | pair.T] = value
        np.fill_diagonal(matrix, 1)
        return matrix

    def loadings(self, blocks: Sequence[Block]) -> Floats:
        """Each block's score as a weighted sum of uncorrelated ones: the correlations' symmetric root."""
        values, vectors = np.linalg.eigh(self.correlations(blocks))
        if values[0] < -1e-10:
            raise CauceError(
                "cauce.toml: the correlations cannot all hold at once, as their matrix is not positive "
                f"semi-definite over {', '.join(sorted({block.name for block in blocks}))}. "
                "Bring those of [[capital.correlations]] and cusf.correlation closer to each other.",
                "cauce.toml: las correlaciones se contradicen, pues su matriz no es semidefinida positiva en "
                f"{', '.join(sorted({block.name for block in blocks}))}. Acerque entre sí las de "
                "[[capital.correlations]] y cusf.correlation.",
            )
        return np.asarray((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)


def _line(block: Block) -> str:
    """A ramo gains no diversification from being listed by subramo."""
    return "" if block.kind in OTHER_KINDS else ramo(block.name)
