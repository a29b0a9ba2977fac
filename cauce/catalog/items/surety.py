"""What the surety requirement carries through the year."""

from cauce.catalog.items import item

DECEMBER_CLAIMS_POINT = item(
    "december_claims_p995",
    "Last December's 99.5% point of future bond claims, net of recoveries and cover, by line of R2",
    "percentil de reclamaciones a diciembre",
    carried=True,
)
