"""The estimate of the RCS under the CUSF's general formula, and the own funds that cover it."""

from cauce.capital.cusf.company import CUSF, assess

__all__ = ["CUSF", "assess"]
