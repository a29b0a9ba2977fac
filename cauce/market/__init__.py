"""The market's pools, loss factors, credibility and Solvency I calibration."""

from cauce.market.calibration import calibrate
from cauce.market.credibility import Experience, blend, buhlmann_straub, collective_mean, poisson_gamma
from cauce.market.engines import loss_index
from cauce.market.pool import Matrix, Pool

__all__ = [
    "Experience",
    "Matrix",
    "Pool",
    "blend",
    "buhlmann_straub",
    "calibrate",
    "collective_mean",
    "loss_index",
    "poisson_gamma",
]
