"""The additive method: each development year pays the share of premium that it has paid so far."""

from cauce.reserves.triangles import Method
from cauce.reserves.triangles.markets import Market
from cauce.reserves.triangles.stack import Floats, ratio


def additive(market: Market) -> Floats:
    """Arrays are by triangle, origin and development year."""
    triangles = market.triangles
    premium = triangles.exposure[:, :, None]
    shares = ratio(triangles.claims.sum(axis=1), (premium * triangles.observed).sum(axis=1))
    return premium * shares[:, None, :]


ADDITIVE = Method("additive", "Additive", "Aditivo", additive, needs=("development", "exposure"))
