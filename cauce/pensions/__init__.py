"""Social-security pension reserves and mismatch capital.

>>> assets = project_assets([1000], [0.04], [365], [False], horizon=2, reinvestment_rate=0).sum(axis=0)
>>> round(mismatch_capital(mismatch_tranches(assets, [1000, 1035, 1071.225], [1, 0.5, 0.5])), 2)
14.57
"""

from cauce.pensions.bonds import Bond, currency_call
from cauce.pensions.mismatch import mismatch_capital, mismatch_tranches
from cauce.pensions.projection import project_assets

__all__ = ["Bond", "currency_call", "mismatch_capital", "mismatch_tranches", "project_assets"]
