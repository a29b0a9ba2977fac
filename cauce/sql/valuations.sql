-- A month is stale when the balances that it opened with are no longer those that the month before closes
-- with, or when it opened with balances of a month that is itself stale.
CREATE OR REPLACE VIEW main.valuations AS
WITH RECURSIVE
latest AS (SELECT month, max(revision) AS revision FROM history.revisions GROUP BY month),
opened AS (SELECT * FROM history.opening_balances SEMI JOIN latest USING (month, revision)),
used AS (SELECT month, company, item, line, currency, amount, status FROM opened WHERE source = 'computed'),
offered AS (
    SELECT last_day(c.month + 1) AS month, c.company, c.item, c.line, c.currency, c.amount, c.status
    FROM history.closing_balances AS c SEMI JOIN latest USING (month, revision)
    WHERE NOT EXISTS (
        SELECT 1 FROM opened AS o
        WHERE o.source <> 'computed' AND o.month = last_day(c.month + 1) AND o.company = c.company
            AND o.item = c.item AND o.line IS NOT DISTINCT FROM c.line
    )
),
stale (month) AS (
    SELECT month FROM ((FROM used EXCEPT FROM offered) UNION (FROM offered EXCEPT FROM used))
    UNION
    SELECT used.month FROM stale JOIN used ON used.month = last_day(stale.month + 1)
)
SELECT
    r.month, r.revision, r.published_at, r.fingerprint,
    r.revision = latest.revision AS is_latest,
    r.revision = latest.revision AND r.month IN (SELECT month FROM stale) AS stale,
    closings.month IS NOT NULL AS closed,
    r.reason, r.previous_revision, r.code_version, r.seed, r.settings
FROM history.revisions AS r JOIN latest USING (month) LEFT JOIN history.closings USING (month);
