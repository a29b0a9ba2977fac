"""Reinsurance treaties, applied claim by claim to the ledger."""
