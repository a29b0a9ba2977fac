"""The estimate of the RCS under the general formula, and the own funds that cover it."""
