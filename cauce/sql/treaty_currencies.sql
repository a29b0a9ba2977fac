-- The currencies of the claims, and of the sums insured, that treaties may be applied to.
SELECT currency FROM ledger_totals UNION SELECT currency FROM policies;
