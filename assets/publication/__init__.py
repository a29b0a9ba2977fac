"""From work tables to a published revision, its exports and its reports."""

from assets.publication.valuation import FRESH_CHECK as FRESH_CHECK
