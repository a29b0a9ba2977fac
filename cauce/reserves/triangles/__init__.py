"""Unpaid claims from triangles. Each method fits a whole stack of them at once, and gives a `Forecast`.

>>> triangles = Triangles.from_cumulative([[100, 150, 165], [100, 170], [200]])
>>> mack(triangles).summary()[["unpaid", "standard_error"]].round().values.tolist()
[[169.0, 72.0]]
"""

from cauce.reserves.triangles.case_run_off import joint
from cauce.reserves.triangles.development import benktander, bornhuetter_ferguson, cape_cod, chain_ladder
from cauce.reserves.triangles.forecast import Forecast
from cauce.reserves.triangles.mack_errors import mack
from cauce.reserves.triangles.market_credibility import credibility
from cauce.reserves.triangles.method import Method
from cauce.reserves.triangles.munich_ladder import munich
from cauce.reserves.triangles.poisson import bootstrap, odp
from cauce.reserves.triangles.selection import Selection
from cauce.reserves.triangles.stack import Triangles

__all__ = [
    "Forecast",
    "Method",
    "Selection",
    "Triangles",
    "benktander",
    "bootstrap",
    "bornhuetter_ferguson",
    "cape_cod",
    "chain_ladder",
    "credibility",
    "joint",
    "mack",
    "munich",
    "odp",
]
